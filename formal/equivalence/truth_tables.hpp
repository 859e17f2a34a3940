#pragma once

// A bit that depends on few others is known by its truth table. That matches ROMs however they are
// split, merged, reordered or written as logic.

#include <map>
#include <unordered_map>

#include "formal/equivalence/bit_word.hpp"
#include "reference/graph/ranges.hpp"

namespace expcert {

class TruthTables {
 public:
  /// `words` and `spans` describe the nodes so far, and grow as they are matched.
  TruthTables(const Graph& graph, const std::vector<BitWord>& words, const std::vector<Span>& spans)
      : graph_(graph), words_(words), spans_(spans) {}

  /// Offers `word` the bits whose tables were seen before. Returns whether the node was tabulated
  /// and is always zero or a power of two, so that a product with it is a shift.
  bool match(std::size_t node, BitWord& word);
  /// Records the tables of that node once it is in `words`.
  void record(std::size_t node);

 private:
  /// Row r sets variable i to bit i of r.
  struct BitFunction {
    std::vector<BitLiteral> variables;  ///< upright, in order
    std::vector<bool> rows;
    bool operator<(const BitFunction& other) const {
      return variables != other.variables ? variables < other.variables : rows < other.rows;
    }
  };
  struct Definition {
    const BitFunction* function = nullptr;
    bool inverted = false;
  };

  [[nodiscard]] std::vector<BitLiteral> variables_of(const Node& node, bool expand) const;
  [[nodiscard]] std::vector<BigInt> values_of(const BitWord& word,
                                              const std::vector<BitLiteral>& variables,
                                              bool expand) const;

  const Graph& graph_;
  const std::vector<BitWord>& words_;
  const std::vector<Span>& spans_;
  /// Each with a first row of 0, and no variable that it ignores.
  std::map<BitFunction, BitLiteral> literals_;
  std::unordered_map<BitLiteral, Definition> definitions_;
  /// The last node's bits, and whether each is the inverse of its function.
  std::vector<std::pair<BitFunction, bool>> pending_;
};

}  // namespace expcert
