#pragma once

// Yosys connects cells bit by bit. This finds the words again: neighbouring bits of one term, with
// their sign extension or zero padding.

#include <span>
#include <vector>

#include "tools/hdl/import/terms.hpp"

namespace expcert {

/// One bit of a term, in two's complement.
struct TermBit {
  TermId term = Terms::kZero;
  int index = 0;

  bool operator==(const TermBit&) const = default;
  [[nodiscard]] bool is_constant() const { return term <= Terms::kOne; }
};

/// The lowest first.
using TermBits = std::vector<TermBit>;
using BitSpan = std::span<const TermBit>;

inline int width_of(BitSpan bits) { return static_cast<int>(bits.size()); }
inline TermBit constant_bit(bool level) { return {level ? Terms::kOne : Terms::kZero, 0}; }

/// The low bits of a term. No wrap is made until they are read as a word.
TermBits bits_of(const Terms& terms, TermId term, int width);
/// Cut, or extended by the top bit or with zeros.
TermBits resized(TermBits bits, int width, bool is_signed);
TermBits inverted(Terms& terms, BitSpan bits);

TermId flag_of(Terms& terms, TermBit bit);
/// The flag that some bit is 1.
TermId any_of(Terms& terms, BitSpan bits);

/// The value of the bits, in two's complement or unsigned.
TermId exact_word(Terms& terms, BitSpan bits, bool is_signed);
/// Whichever of those two spans less; `is_signed` breaks a tie.
TermId tight_word(Terms& terms, BitSpan bits, bool is_signed);
/// A term with these low bits, and as few wraps as can be.
TermId modular_word(Terms& terms, BitSpan bits, bool is_signed);

}  // namespace expcert
