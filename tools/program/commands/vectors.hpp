#pragma once

#include <filesystem>
#include <vector>

#include "tools/program/cli/command.hpp"

namespace expcert {

/// What `merge` does with the shards of `vectors`. Each path is a shard's folder, its
/// manifest.json, or what it printed with --json; both files have "command": "vectors". It checks
/// that the shards make one whole run, prints the unsharded result, and with --out writes the
/// unsharded folder.
Exit merge_vector_shards(const Invocation& call, const std::vector<std::filesystem::path>& paths);

}  // namespace expcert
