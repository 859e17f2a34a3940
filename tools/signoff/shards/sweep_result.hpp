#pragma once

// All that `sweep` finds out about a design, and how it is told.

#include <expcert/design.hpp>
#include <expcert/prove.hpp>
#include <optional>
#include <string>

#include "formal/properties/properties.hpp"
#include "reference/support/json.hpp"
#include "reference/sweep/sweep.hpp"

namespace expcert {

struct SweepResult {
  CodeRange range{};  ///< of all shards together
  std::optional<Shard> shard{};
  Statistics statistics{};
  /// For a function with a relative bound: the pair with the largest relative error.
  std::optional<Sample> relative_worst{};
  bool complete = true;                ///< false if the deadline passed first
  std::optional<Property> symmetry{};  ///< as swept_symmetry gives it
};

/// The decision on `symmetric = true`, for a finished sweep of the whole domain. A shard or a range
/// need not hold the negations of its inputs.
std::optional<Property> swept_symmetry(const Design& design, const SweepResult& result,
                                       const Control& control);

SweepResult sweep_design(const Design& design, const CodeRange& range,
                         const std::optional<Shard>& shard, const Control& control);

/// Refuted if a measured input breaks a requirement of the configuration: `bound_ulps`,
/// `relative_bound_ulps`, `monotonic` or `symmetric`. Otherwise undecided if the sweep is not
/// complete, or the symmetry is undecided.
Verdict sweep_status(const Design& design, const SweepResult& result);

/// The figures that a sample of the inputs has too: the extremes, moments, shares and histogram.
Json spread_json(const Statistics& found);

/// That of a shard also has "plan" and "state", which `merge` reads.
Json sweep_json(const Design& design, const SweepResult& result);
std::string sweep_text(const Design& design, const SweepResult& result);

}  // namespace expcert
