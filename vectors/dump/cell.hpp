#pragma once

// One number of a dump.

#include <array>
#include <expcert/graph.hpp>
#include <optional>
#include <string>
#include <string_view>

namespace expcert {

/// A Marked number names its own radix, as 0x1f, 21'h1f and x"1F" do. It is kept apart from Hex,
/// where 0x1f is a word whose second digit is unknown.
enum class Radix { Dec, Hex, Bin, Oct, Marked, Real };
inline constexpr std::array kRadixes{Radix::Dec, Radix::Hex,    Radix::Bin,
                                     Radix::Oct, Radix::Marked, Radix::Real};
const char* name_of(Radix radix);

struct Cell {
  enum class Kind { Number, Unknown, Unreadable };

  Code value = 0;
  Kind kind = Kind::Unreadable;
  int bits = 0;  ///< how many the digits spell; 0 for a decimal
  bool is_real = false;
};

/// The real value v is the code v * codes_per_unit + zero_code.
struct RealScale {
  double codes_per_unit = 1;
  double zero_code = 0;
};

/// A real value becomes a code, if its digits single one out.
Cell read_scaled_cell(std::string_view text, Radix radix, const RealScale& scale);
Cell read_cell(std::string_view text, Radix radix, int frac_bits = 0);
/// The bits of a whole number of any length as '0', '1' and 'x', the lowest first. The last stands
/// for all those above it. Empty if it cannot be read.
std::string read_bits(std::string_view text, Radix radix);
/// Whether some radix reads it, if only as X.
bool is_cell(std::string_view text);

/// Takes words to the codes of a port. A negative code may come with a minus sign, sign-extended,
/// or as the port's own bits with zeros above, but one source must keep to one way: otherwise an
/// output that overflows upwards would read as the negative code with the same bits.
class PortFit {
 public:
  /// `width` is that of the signal which carries the words, or 0 if it is not known.
  PortFit(const Format& port, int width);

  /// A word that is no code of the port comes back outside the port's range.
  Code operator()(const Cell& cell);

 private:
  enum class Negatives { Unseen, Minus, Extended, Padded };
  bool keeps_to(Negatives way);

  CodeRange codes_;
  int port_width_;
  int width_;
  Negatives negatives_ = Negatives::Unseen;
};

}  // namespace expcert
