#pragma once

// The trusted core of every proof. It turns untrusted hints into closed obligations: if a solver
// shows that they hold, then what they are about is true of the graph, whatever the hints were.
// docs/proofs.md gives the argument.

#include <expcert/prove.hpp>
#include <stdexcept>
#include <vector>

#include "formal/checker/hints.hpp"
#include "formal/checker/obligation.hpp"
#include "formal/checker/steps.hpp"

namespace expcert {

/// The hints are not of a shape that obligations can be written from. Nothing is proved.
class UnusableHints : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Safe to share between threads.
class Checker {
 public:
  /// Throws InputError if the ports differ.
  Checker(Graph graph, Target target);

  [[nodiscard]] const Graph& graph() const { return graph_; }
  [[nodiscard]] const Target& target() const { return target_; }
  [[nodiscard]] const Steps& steps() const { return steps_; }

  /// What all other obligations rest on: the laws of products, and that each node is its steps.
  [[nodiscard]] std::vector<Obligation> lemmas() const;

  /// If these and the lemmas hold, no node wraps on the piece's inputs, and by its evidence:
  /// - Composition or BitVector: |error| <= the piece's bound there;
  /// - Ends: the error is largest at the first input or the last, which the caller must measure;
  /// - Enumeration: no more. The caller must measure every input. With no cases there are no
  ///   obligations, and the caller must also look for a wrap at each input.
  /// A BitVector piece's own query comes last. Throws UnusableHints.
  [[nodiscard]] std::vector<Obligation> obligations(const Piece& piece, const Hints& hints) const;

  /// If this holds and no node wraps on the domain, each step stays in its span there; so the
  /// output stays in `spans[steps().output()]`. Throws UnusableHints.
  [[nodiscard]] Obligation output_obligation(const std::vector<Span>& spans) const;

  /// Whether the error is monotonic on these inputs, if the output is `output` on all of them.
  [[nodiscard]] bool ends_decide(const CodeRange& inputs, const BigInt& output) const;

 private:
  Graph graph_;
  Target target_;
  Steps steps_;
};

}  // namespace expcert
