#pragma once

// What --input and --output may name: "A,B", "tdata[15:8]" or "y[1]".

#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace expcert {

/// The indices of a bus or a slice as they are written: [left:right].
struct Bounds {
  int left = 0;
  int right = 0;

  [[nodiscard]] int width() const { return std::abs(left - right) + 1; }
  [[nodiscard]] bool contains(int index) const {
    return std::abs(index - left) + std::abs(index - right) < width();
  }
  /// How far an index is from the rightmost, least significant bit.
  [[nodiscard]] int place_of(int index) const { return std::abs(index - right); }
  bool operator==(const Bounds&) const = default;
};

struct SignalPart {
  std::string text;  ///< as it was written
  std::string name;  ///< a name or a path, without the indices at its end
  /// Of an element, or at last of a bit: only the signal's declaration tells which.
  std::vector<int> indices{};
  std::optional<Bounds> slice{};
};

/// A name with indices and bounds as Verilog, VHDL or Quartus writes them: "y[1][7:0]",
/// "y(1)(7 downto 0)" or "y[7..0]". Whatever is not of this form stays in `name`.
SignalPart parse_signal(std::string_view text);

/// Parts with commas between them, perhaps in braces; the upper one comes first. Throws InputError
/// for an empty part.
std::vector<SignalPart> parse_selection(std::string_view text);

}  // namespace expcert
