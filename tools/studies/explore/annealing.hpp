#pragma once

// The second part of the search: simulated annealing over every key but the table split.

#include <cstdint>
#include <functional>

#include "tools/studies/explore/tester.hpp"

namespace expcert {

struct Schedule {
  int steps = 0;
  double heat =
      0;  ///< the growth in area, as a fraction, that the first steps take in their stride
  bool tune_tables = false;
  std::uint64_t seed = 0;
};

/// The smallest design met on the way that passes the full sample set. `start` need not pass.
/// `on_step` is called at each step.
std::optional<Candidate> anneal(Candidate start, const Schedule& schedule, Tester& tester,
                                const std::function<void()>& on_step);

}  // namespace expcert
