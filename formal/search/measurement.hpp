#pragma once

// Evidence that comes from the oracle, not from the solver.

#include <expcert/prove.hpp>
#include <optional>

#include "reference/sweep/worst_case.hpp"

namespace expcert {

/// The first node that wraps at this input.
std::optional<Proof::Wrap> wrap_at(const Graph& graph, const Evaluator& evaluate, Code input);

struct MeasuredPiece {
  Sample worst;
  std::optional<Proof::Wrap> wrap;
};

/// Safe to share between threads.
class Measurer {
 public:
  Measurer(const Graph& graph, const Target& target);

  /// An input's output by the plain evaluator, and its error by the oracle.
  [[nodiscard]] Sample replay(Code input) const;
  /// The exact worst case of a piece of Enumeration or of Ends, and its first wrap if the solver
  /// has not ruled wraps out. Nothing if the deadline passed.
  [[nodiscard]] std::optional<MeasuredPiece> measure(const Piece& piece, bool may_wrap,
                                                     const Control& control) const;

 private:
  Graph graph_;
  Target target_;
  Evaluator evaluate_;
  WorstCaseFinder finder_;
};

}  // namespace expcert
