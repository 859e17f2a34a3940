#pragma once

// The ports of the user's unit, and the bits of them that a name selects.

#include <cstdlib>
#include <expcert/number.hpp>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "vectors/dump/selection.hpp"

namespace expcert {

/// The bounds of a declaration, as in [7:0] or (1 to 8).
struct IndexRange {
  int left = 0;
  int right = 0;

  [[nodiscard]] int size() const { return std::abs(left - right) + 1; }
  /// The index that stands `offset` places from the right end.
  [[nodiscard]] int at(int offset) const { return left >= right ? right + offset : right - offset; }
  /// The inverse of at(); none outside the bounds.
  [[nodiscard]] std::optional<int> offset_of(int index) const;
};

/// Bit 0 is the rightmost bit of the declaration; of an array, that of its rightmost element.
struct UnitPort {
  enum class Use { Open, Tied, Input, Output, Clock, Reset, InValid, InReady, OutValid, OutReady };
  enum class Type { Logic, Bit, Boolean, Integer };  ///< of a VHDL port or its elements

  // What a simulator or a synthesis tool reports.
  std::string name;
  bool is_input = false;
  int width = 1;  ///< of all elements together
  /// Of a vector, or of each element of an array. None means down to 0, or in VHDL no vector.
  std::optional<IndexRange> bits{};
  std::optional<IndexRange> elements{};  ///< of an array of words
  bool is_unpacked = false;              ///< of a SystemVerilog array
  Type type = Type::Logic;
  std::string range{};  ///< of a VHDL integer, as " range 0 to 255"

  // What wire_ports adds.
  Use use = Use::Open;
  bool inverted = false;   ///< active low
  BigInt level{};          ///< of a tied port, and of those bits of a data input that no lane has
  bool is_enable = false;  ///< of a tied port: at its other level it should pause the unit

  [[nodiscard]] int element_width() const { return elements ? width / elements->size() : width; }
  [[nodiscard]] IndexRange bit_range() const {
    return bits.value_or(IndexRange{element_width() - 1, 0});
  }
};

struct PortBit {
  std::size_t port = 0;  ///< its place among the unit's ports
  int bit = 0;

  auto operator<=>(const PortBit&) const = default;  // NOLINT(modernize-use-nullptr)
};

/// Bits that carry one value, the lowest first.
using PortWord = std::vector<PortBit>;

/// Neighbouring bits of one element of one port.
struct PortSlice {
  std::size_t port = 0;
  int low = 0;
  int width = 0;
};

/// The word in as few slices as can be, the lowest first.
std::vector<PortSlice> slices_of(const PortWord& word, std::span<const UnitPort> ports);
/// As --input takes it: "a", "hi,lo", "tdata[15:8]" or "x[1]".
std::string word_name(const PortWord& word, std::span<const UnitPort> ports);
/// The bits of `port` that a part's indices and slice select, the lowest first. Throws InputError,
/// starting with `option`, if the port lacks one.
std::vector<int> selected_bits(const UnitPort& port, const SignalPart& part,
                               std::string_view option);

}  // namespace expcert
