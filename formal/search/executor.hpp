#pragma once

#include <deque>
#include <expcert/prove.hpp>
#include <optional>
#include <vector>

#include "formal/analysis/analysis.hpp"
#include "formal/search/measurement.hpp"
#include "formal/search/plan.hpp"
#include "reference/support/shard.hpp"

namespace expcert {

/// Carries out plans. A piece appears in a result only if the solver answered "unsat" for each of
/// the checker's obligations for it, and if it is a measured piece, it was measured to its end.
class Executor {
 public:
  Executor(const Analysis& analysis, const ProveOptions& options);

  /// Whether the solver discharges every one.
  bool discharge(const std::vector<Obligation>& obligations);
  /// Adds one shard's share of the plan to `proof`: its pieces, their count of obligations, its
  /// worst case and wrap. False, with the reason in `proof`, if some piece was not settled.
  bool run(const Plan& plan, const Shard& shard, Proof& proof);

 private:
  struct Outcome {
    std::vector<Piece> pieces;  ///< that take the place of the planned one
    std::size_t obligations = 0;
    std::optional<Sample> worst;
    std::optional<Proof::Wrap> wrap;
    std::string failure;
  };
  Outcome settle(const Piece& piece, Solver& solver) const;
  bool holds(const Obligation& obligation, Solver& solver) const;
  bool confirm(const Piece& piece, const Hints& hints, Solver& solver, Outcome& outcome) const;
  void decide_directly(const Piece& piece, Solver& solver, Outcome& outcome) const;
  void measure(const Piece& piece, Solver& solver, Outcome& outcome) const;

  const Analysis& analysis_;
  const Checker& checker_;
  const ProveOptions& options_;
  Measurer measurer_;
  std::deque<Solver> solvers_;  ///< one for each thread
};

}  // namespace expcert
