#pragma once

// The exact state that one shard of `sweep` stores, and the joining of all of them.

#include "tools/signoff/shards/shard_files.hpp"
#include "tools/signoff/shards/sweep_result.hpp"

namespace expcert {

/// Adds "shard", "plan" and "state" to the JSON of a shard's result.
void add_shard_state(Json& json, const Design& design, const SweepResult& result);

/// The unsharded result. Throws InputError if a shard is unfinished, changed, or of another
/// release or datapath.
SweepResult merge_sweep_shards(const ShardFiles& files);

}  // namespace expcert
