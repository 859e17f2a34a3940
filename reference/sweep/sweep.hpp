#pragma once

#include <cstddef>
#include <expcert/control.hpp>
#include <expcert/graph.hpp>
#include <expcert/target.hpp>
#include <optional>

#include "reference/support/shard.hpp"
#include "reference/sweep/statistics.hpp"

namespace expcert {

struct SweepOptions {
  std::optional<CodeRange> inputs{};  ///< the domain if not set
  Shard shard{};                      ///< the part of `inputs` to measure
  /// The envelope has at most this many buckets, each as wide as a power of two; 0 for none.
  std::size_t buckets = 0;
  Control control{};
};

struct Sweep {
  CodeRange inputs{};  ///< of this shard; `last` is below `first` if it has none
  Statistics statistics{};

  /// False if the deadline passed, and the statistics are of only some inputs.
  [[nodiscard]] bool complete() const { return statistics.count == inputs.size(); }
};

/// The consecutive inputs that one shard of a sweep measures. Shards meet at multiples of 2,048.
CodeRange sweep_share(const CodeRange& inputs, const Shard& shard);

/// Measures every input. Adding the statistics of all shards gives those of the whole, bit for
/// bit, whatever the threads and the processor. Throws InputError if the ports differ.
Sweep sweep(const Graph& graph, const Target& target, const SweepOptions& options = {});

}  // namespace expcert
