#pragma once

// The search by the area model, in stages that each give fewer designs more time. The result
// depends on the seed and the effort, but not on the threads.

#include <cstdint>
#include <functional>
#include <set>
#include <string>
#include <vector>

#include "tools/studies/explore/tester.hpp"

namespace expcert {

struct SearchOptions {
  int effort = 100;  ///< the length of the annealing, in per cent
  std::uint64_t seed = 1;
};

struct Findings {
  /// Each was measured on the full sample set. None is proved. The smallest comes first.
  std::vector<Candidate> designs{};
  double limit =
      0;  ///< the error on the sample set up to which a design is taken to meet the bound
  /// The limits for which a design was sought, the tightest first; `limit` is one of them.
  std::vector<double> levels{};
  std::size_t tried = 0;
  /// The architectures whose outline was small enough to go on with.
  std::set<std::string> pursued{};

  /// The first `count` designs, with different graphs, whose errors are within `level`.
  [[nodiscard]] std::vector<Candidate> smallest_within(double level, std::size_t count) const;
  /// Of those within `limit`: the smallest of each architecture and table split that comes near
  /// the smallest of all, then the second smallest of each, and so on. If `timed`, the smallest of
  /// each degree and the table come first, however large, as they may be the only ones fast enough.
  [[nodiscard]] std::vector<Candidate> diverse_smallest(std::size_t count, bool timed) const;
};

/// Told each stage as it ends, while no other thread runs.
using StageListener = std::function<void(const std::string& stage, const Findings&)>;

/// Ends early if the deadline passes.
Findings search_designs(const Terrain& terrain, const SearchOptions& options,
                        const StageListener& on_stage);

}  // namespace expcert
