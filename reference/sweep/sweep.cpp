#include "reference/sweep/sweep.hpp"

#include <atomic>
#include <expcert/error.hpp>
#include <mutex>

#include "reference/support/parallel.hpp"
#include "reference/sweep/tally.hpp"

namespace expcert {
namespace {

/// Threads take aligned chunks of 2^kChunkBits inputs.
constexpr int kChunkBits = 18;

Code bucket_size(const CodeRange& inputs, const Format& port, std::size_t buckets) {
  if (buckets == 0) return 0;
  const Code start = port.codes().first;
  int bits = 0;
  while (((inputs.last - start) >> bits) - ((inputs.first - start) >> bits) >= Code{buckets})
    ++bits;
  return Code{1} << bits;
}

}  // namespace

// Shards meet between blocks, so each block has the same roundings however the work is split.
CodeRange sweep_share(const CodeRange& inputs, const Shard& shard) {
  const auto aligned = [&](Code start) {
    return start > inputs.last ? start : std::max(inputs.first, start & ~Code{kBlock - 1});
  };
  const CodeRange even = even_share(inputs, shard);
  return {aligned(even.first), aligned(even.last + 1) - 1};
}

Sweep sweep(const Graph& graph, const Target& target, const SweepOptions& options) {
  require_same_ports(graph, target);
  if (options.shard.index >= options.shard.count) throw InputError("shard K/N needs K < N");
  const CodeRange all = options.inputs.value_or(target.domain());
  if (all.size() <= 0) return {{all.first, all.first - 1}, {}};
  require_inputs(all, graph.input());
  Sweep result{sweep_share(all, options.shard), {}};
  const CodeRange share = result.inputs;
  if (share.size() == 0) return result;

  SweepPlan plan{with_residual_tables(lower_graph(graph, {graph.size() - 1})),
                 FastReference(target), std::nullopt, all,
                 bucket_size(all, graph.input(), options.buckets)};
  if (target.is_relative()) plan.absolute.emplace(target, false);

  const Control& control = options.control;
  const Code first_chunk = share.first >> kChunkBits;
  const auto chunks = static_cast<std::size_t>((share.last >> kChunkBits) - first_chunk + 1);
  std::atomic<std::size_t> next = 0;
  std::mutex mutex;
  const std::size_t threads = std::min<std::size_t>(thread_count(control), chunks);
  parallel_for(threads, control, [&](std::size_t, unsigned) {
    Tally tally(plan);
    for (std::size_t chunk = next++; chunk < chunks && !control.expired(); chunk = next++) {
      const Code start = (first_chunk + chunk) * (Code{1} << kChunkBits);
      const Code end = start + (Code{1} << kChunkBits);
      tally.measure({std::max(start, share.first), std::min(end - 1, share.last)});
      control.report("sweep", static_cast<double>(chunk + 1) / static_cast<double>(chunks));
    }
    const Statistics part = tally.statistics();
    const std::scoped_lock lock(mutex);
    result.statistics.add(part, target);
  });
  return result;
}

}  // namespace expcert
