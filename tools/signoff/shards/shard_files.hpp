#pragma once

// The JSON results of the shards of one run of `sweep` or `prove`.

#include <filesystem>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "reference/support/json.hpp"

namespace expcert {

/// Refuses, before the work starts, a path that cannot be written or that holds something other
/// than an earlier result.
void require_result_file(const std::filesystem::path& path);

/// Replaces each folder that is no vector folder by the shards in it: its .json files and its
/// vector folders. Throws InputError if a folder has none.
std::vector<std::filesystem::path> shard_paths(const std::vector<std::string>& arguments);

/// The command whose result this file or vector folder is. Throws InputError if it is of none
/// that has shards.
std::string sharded_command(const std::filesystem::path& path);

struct ShardFiles {
  Design design;
  std::vector<Json> shards;  ///< in order of index
  std::vector<std::string> origins;
};

/// Throws InputError, naming the files, unless these are all shards of one run, each once.
ShardFiles read_shard_files(const std::vector<std::filesystem::path>& paths);

/// A checksum of what `merge` reads from a shard, whatever the order of the keys. It shows
/// accidents; whoever forges a shard can compute it again.
std::string digest_of_keys(const Json& json, std::initializer_list<const char*> keys);

}  // namespace expcert
