#pragma once

// Every bit's values on sample inputs. Bits that agree on all of them are worth a query.

#include <array>
#include <map>

#include "formal/equivalence/bit_word.hpp"
#include "reference/support/random.hpp"
#include "reference/sweep/block_evaluator.hpp"

namespace expcert {

/// An input of `range`. Most draws are not uniform: they have the long runs of ones or zeros, and
/// the small magnitudes, that reach carry chains and the ends of tables.
Code draw_input(const CodeRange& range, Random& random);

class Signatures {
 public:
  /// `traced` evaluates the graph.
  Signatures(const BlockEvaluator& traced, const CodeRange& inputs);

  /// Adds a sample that the solver found.
  void add(Code input);
  [[nodiscard]] bool agree(BitLiteral a, BitLiteral b) const;
  /// The enrolled bits, or their inverses, that agree with this one; the earliest first.
  [[nodiscard]] std::vector<BitLiteral> candidates(BitLiteral bit) const;
  void enrol(BitLiteral bit);
  /// Undoes the latest enrol() that has not been undone.
  void withdraw(BitLiteral bit);

 private:
  static constexpr std::size_t kSamples = 2048;
  using Signature = std::array<Word, kSamples / 64>;

  [[nodiscard]] Signature signature(BitLiteral bit) const;
  /// The bit or its inverse, whichever is 0 on the first sample.
  [[nodiscard]] BitLiteral starting_low(BitLiteral bit) const;
  [[nodiscard]] bool agree_on_added(BitLiteral a, BitLiteral b) const;

  const BlockEvaluator& traced_;
  std::vector<std::vector<Word>> samples_;
  std::vector<std::vector<std::vector<Word>>> added_;
  std::map<Signature, std::vector<BitLiteral>> classes_;
};

}  // namespace expcert
