#pragma once

// A proof in shares, which separate machines can work on.

#include <expcert/prove.hpp>
#include <vector>

#include "reference/support/shard.hpp"

namespace expcert {

class Analysis;

/// What prove() gives, with hints from this analysis.
Proof prove_with(const Analysis& analysis, const ProveOptions& options);

struct ProofShare {
  /// Only its worst case, wrap, reason, pieces and their count of obligations are set.
  Proof proof;
  bool complete = false;  ///< it has every piece of its share of the plan
};

ProofShare prove_share(const Graph& graph, const Target& target, const ProveOptions& options,
                       const Shard& shard);

/// What prove() gives, from one or more shares. Their pieces are taken on trust; that they cover
/// the inputs is checked.
Proof join_shares(const Graph& graph, const Target& target, const ProveOptions& options,
                  const std::vector<ProofShare>& shares);

}  // namespace expcert
