#pragma once

// One check for each property. The datapath is the graph of `queries`; `design` gives the function.

#include <optional>
#include <vector>

#include "formal/properties/graph_queries.hpp"
#include "formal/properties/properties.hpp"
#include "formal/properties/step_search.hpp"
#include "reference/functions/function.hpp"

namespace expcert {

Property check_range(GraphQueries& queries, const Design& design,
                     const std::optional<CodeRange>& proved_outputs);
/// An output within `bound` ulps of its limit passes.
Property check_saturation(GraphQueries& queries, const Design& design,
                          const std::optional<Rational>& bound = std::nullopt);
/// `bound` is proved to hold for the absolute error of every input.
Property check_monotonic(GraphQueries& queries, const Design& design,
                         const std::optional<Rational>& bound);
Property check_symmetry(GraphQueries& queries, const Target& target, const Symmetry& symmetry);

/// Every step of the input with the way that the true function goes, saturated or not.
std::vector<StepRun> step_runs_of(const Design& design);

}  // namespace expcert
