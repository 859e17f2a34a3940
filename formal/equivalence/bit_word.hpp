#pragma once

// The bits of nodes as literals. Two bits with one literal are equal on every input of the range.

#include <cstddef>
#include <cstdint>
#include <expcert/graph.hpp>
#include <vector>

namespace expcert {

/// Twice an atom, plus one if it is inverted. An atom is a bit of a node; atom 0 is the constant 0.
using BitLiteral = std::uint32_t;
inline constexpr BitLiteral kZeroBit = 0;
inline constexpr BitLiteral kOneBit = 1;
inline constexpr BitLiteral kOpenBit = ~BitLiteral{0};  ///< not matched yet
inline constexpr std::size_t kMaxMatchedNodes = std::size_t{1} << 20;

inline BitLiteral bit_literal(std::size_t node, std::size_t bit) {
  return static_cast<BitLiteral>(2 * (node * kMaxNodeWidth + bit + 1));
}
inline bool is_constant(BitLiteral literal) { return literal <= kOneBit; }
inline bool is_inverted(BitLiteral literal) { return (literal & 1) != 0; }
inline BitLiteral upright(BitLiteral literal) { return literal & ~BitLiteral{1}; }
inline std::size_t node_of(BitLiteral literal) { return (literal / 2 - 1) / kMaxNodeWidth; }
inline std::size_t place_of(BitLiteral literal) { return (literal / 2 - 1) % kMaxNodeWidth; }

struct BitWord {
  std::vector<BitLiteral> bits;  ///< lowest first
  bool is_signed = false;

  /// A bit of the value in two's complement of unlimited width.
  [[nodiscard]] BitLiteral at(std::size_t place) const {
    return place < bits.size() ? bits[place] : is_signed ? bits.back() : kZeroBit;
  }

  /// The same value as the shortest signed word, whatever its format was.
  [[nodiscard]] std::vector<BitLiteral> shortest() const {
    std::vector<BitLiteral> word = bits;
    word.push_back(at(bits.size()));
    while (word.size() > 1 && word.back() == word[word.size() - 2]) word.pop_back();
    return word;
  }

  /// Gives a bit its literal, unless it has one.
  void offer(std::size_t place, BitLiteral literal) {
    if (place < bits.size() && bits[place] == kOpenBit) bits[place] = literal;
  }
};

}  // namespace expcert
