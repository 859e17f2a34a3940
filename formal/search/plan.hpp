#pragma once

// Chooses the pieces of a proof and the evidence for each. The work is limited by counts, not by
// time, so every shard makes the same plan.

#include <expcert/prove.hpp>
#include <string>
#include <vector>

#include "formal/search/partition.hpp"

namespace expcert {

/// Pieces that are still to be proved. A solved piece has the bound that the solver should
/// confirm, and a measured piece has none yet.
struct Plan {
  std::vector<Piece> pieces;
  /// A second, coarser cover with solved pieces alone; empty if there is none, or if `pieces` is
  /// one.
  std::vector<Piece> solver_pieces;
  std::string shortfall;  ///< why the plan does not reach the exact worst case
};

/// Solved pieces for the regions as they are; none if a node may wrap.
Plan plan_as_is(const Partition& partition);
/// Refines the partition as the method needs.
Plan make_plan(Partition& partition, const Analysis& analysis, const ProveOptions& options);

/// A bound that a direct obligation can reach if no input is worse than `sample`.
Rational just_above(const Sample& sample);

}  // namespace expcert
