#pragma once

// Sums and products as polynomials in bits. A multiplier is the sum of a_i b_j 2^(i+j) however it
// is swapped, scaled, sign-extended, tiled or written as shifts and adds, so equal polynomials
// match such nodes where a solver cannot.

#include <map>
#include <memory>
#include <utility>

#include "formal/equivalence/bit_word.hpp"

namespace expcert {

/// A node's value is congruent to this modulo 2^precision.
struct BitPolynomial {
  /// Two upright literals in order; kZeroBit stands for no factor.
  using Monomial = std::pair<BitLiteral, BitLiteral>;
  static constexpr int kExact = 1 << 28;

  std::map<Monomial, BigInt> terms;  ///< none is zero
  int precision = kExact;
};

class BitAlgebra {
 public:
  /// Which operands stand for their own polynomials, rather than for their bits. No one choice
  /// matches everything: a (1 - t) = a - a t needs Factors, and a tiled multiplier needs Sums.
  enum class Expand { Nothing, Sums, Factors };

  /// `words` holds the bits of the nodes so far, and grows as they are matched.
  BitAlgebra(const Graph& graph, const std::vector<BitWord>& words, Expand expand);

  /// Offers `word` the bits that the next node's polynomial settles. `fits` says that the node
  /// loses no upper bits.
  void match(std::size_t node, bool fits, BitWord& word);
  /// Records that node once it is in `words`. `first` is the first node with the same value.
  void record(std::size_t node, std::size_t first);

 private:
  using Shared = std::shared_ptr<const BitPolynomial>;
  /// A node whose value is congruent to 2^zeros times `odd`.
  struct Multiple {
    std::size_t node = 0;
    int zeros = 0;
    BitPolynomial odd;
  };

  [[nodiscard]] Shared field_of_select(std::size_t index, bool fits) const;
  [[nodiscard]] Shared polynomial_of(std::size_t index, int precision) const;

  const Graph& graph_;
  const std::vector<BitWord>& words_;
  Expand expand_;
  std::vector<int> used_bits_;
  std::vector<Shared> polynomials_;
  /// By the monomials with odd coefficients, which decide the lowest bit that is not zero.
  std::map<std::vector<BitPolynomial::Monomial>, std::vector<Multiple>> multiples_;
};

}  // namespace expcert
