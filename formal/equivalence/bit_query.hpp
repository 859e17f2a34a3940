#pragma once

// Asks the solver whether pairs of bits are equal. A query holds only the logic behind them, back
// to the multipliers, dividers and large tables, whose results are free within their ranges.

#include <string>
#include <utility>

#include "formal/equivalence/bit_word.hpp"
#include "formal/smt/solver.hpp"
#include "reference/graph/ranges.hpp"

namespace expcert {

/// What is known of the nodes matched so far.
struct MatchedNodes {
  std::vector<BitWord> words;
  std::vector<Span> spans;
  std::vector<bool> one_hot;  ///< always zero or a power of two
};

using BitPairs = std::vector<std::pair<BitLiteral, BitLiteral>>;

struct BitAnswer {
  Answer answer = Answer::Unknown;  ///< Unsat if every pair is equal
  /// With Sat: an input, and the pairs that differ. As some nodes were free, it may be spurious.
  Code input = 0;
  BigInt differing{};
};

class BitQueries {
 public:
  BitQueries(const Graph& graph, const MatchedNodes& known, Solver& solver, const Control& control)
      : graph_(graph), known_(known), solver_(solver), control_(control) {}

  /// Whether queries leave this node free.
  [[nodiscard]] bool is_opaque(std::size_t node) const;
  BitAnswer compare(const BitPairs& pairs, unsigned effort);
  [[nodiscard]] std::size_t count() const { return count_; }

 private:
  struct Cone {
    std::string script;
    std::vector<std::size_t> nodes;
    bool cut_short = false;
  };

  [[nodiscard]] std::string definition(std::size_t index) const;
  [[nodiscard]] Cone cone_of(const BitPairs& pairs, int depth) const;
  bool is_met_by_an_input(const Cone& cone);

  const Graph& graph_;
  const MatchedNodes& known_;
  Solver& solver_;
  const Control& control_;
  std::vector<BigInt> trace_;  ///< of the range's first input
  std::size_t count_ = 0;
};

}  // namespace expcert
