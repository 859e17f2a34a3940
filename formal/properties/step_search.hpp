#pragma once

// The search for the largest step that the output takes against its function.

#include <optional>
#include <vector>

#include "formal/properties/graph_queries.hpp"

namespace expcert {

/// For each a of `from`, the output must not step against `direction` (1 or -1) from a to a + 1.
struct StepRun {
  CodeRange from;
  int direction = 1;
};

struct WrongSteps {
  Code largest = 0;           ///< the largest found, in output codes
  Code input = 0;             ///< where it starts
  bool complete = false;      ///< no step is larger
  std::optional<Code> count;  ///< of all wrong-way steps, if every input was visited
  Methods methods;
};

/// `cap` is a size that no wrong-way step can pass; the search ends at a step that reaches it.
WrongSteps find_wrong_steps(GraphQueries& queries, const std::vector<StepRun>& runs,
                            const std::optional<Code>& cap);

}  // namespace expcert
