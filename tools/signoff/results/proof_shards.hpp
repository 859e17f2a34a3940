#pragma once

// The JSON of one shard of `prove`, and the joining of all of them.

#include <vector>

#include "reference/support/shard.hpp"
#include "tools/signoff/results/proof_result.hpp"

namespace expcert {

/// Proves one shard. Its "verdict" is never "proved", since it covers only some inputs; its
/// "complete" says whether it finished its share.
Json prove_shard_json(const Design& design, const ProveOptions& options, const Shard& shard);

/// The unsharded result, from the JSON of every shard in order of index. `origins` name them in
/// messages. Throws InputError if they are not shards of one plan for this design.
Assessment merge_prove_shards(const Design& design, const std::vector<Json>& shards,
                              const std::vector<std::string>& origins, const Control& control);

}  // namespace expcert
