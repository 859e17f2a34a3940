#include "tools/signoff/shards/shard_files.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "reference/graph/graph_json.hpp"
#include "reference/support/file.hpp"
#include "reference/support/sha256.hpp"
#include "reference/support/text.hpp"
#include "vectors/folder/folder.hpp"

namespace expcert {
namespace {

constexpr Code kMostShards = 65536;

bool holds_manifest(const std::filesystem::path& folder) {
  std::error_code ignored;
  return std::filesystem::is_regular_file(folder / kManifestFile, ignored);
}

std::vector<std::filesystem::path> shards_in(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> paths;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    const std::filesystem::path& path = entry.path();
    // What a killed run left half written is hidden.
    if (path.filename().string().starts_with('.')) continue;
    if (lower_case(path.extension().string()) == ".json" || holds_manifest(path))
      paths.push_back(path);
  }
  if (paths.empty()) throw InputError("the folder " + quote(folder.string()) + " holds no shard");
  std::ranges::sort(paths);
  return paths;
}

Shard shard_of(const Json& json, const std::string& origin) {
  if (!json.contains("shard")) {
    throw InputError(origin + " is not a shard; it was made without --shard K/N");
  }
  const Code index = code_at(json["shard"], "index", origin);
  const Code count = code_at(json["shard"], "count", origin);
  if (index < 0 || index >= count || count > kMostShards) {
    throw InputError(origin + ": \"shard\" needs 0 <= index < count <= 65536");
  }
  return {static_cast<unsigned>(index), static_cast<unsigned>(count)};
}

Config config_of(const Json& json, const std::string& origin) {
  return config_from_json(json.value("config", Json()), origin);
}

/// How a shard differs from those of the first one's run; empty if it does not.
std::string foreign_part(const Json& first, const Config& config, const Json& json,
                         const std::string& origin) {
  for (const char* key : {"command", "range"}) {
    if (!Json::diff(first.value(key, Json()), json.value(key, Json())).empty()) return key;
  }
  if (shard_of(first, origin).count != shard_of(json, origin).count) return "number of shards";
  const Config other = config_of(json, origin);
  for (const auto& [a, b] : {std::pair(&config, &other), std::pair(&other, &config)}) {
    for (const Config::Entry& entry : a->entries()) {
      if (!b->has(entry.key) || b->text(entry.key) != entry.text) return "key " + entry.key;
    }
  }
  return "";
}

/// Such as "3,7-9", which is how Slurm takes the tasks of an array.
std::string missing_indices(const std::map<unsigned, std::size_t>& present, unsigned count) {
  std::vector<std::string> runs;
  for (unsigned index = 0; index < count; ++index) {
    if (present.contains(index)) continue;
    const auto next = present.upper_bound(index);
    const unsigned last = (next == present.end() ? count : next->first) - 1;
    runs.push_back(last == index ? std::to_string(index) : fmt::format("{}-{}", index, last));
    index = last;
  }
  return join(runs, ",");
}

}  // namespace

std::string digest_of_keys(const Json& json, std::initializer_list<const char*> keys) {
  nlohmann::json sorted;
  for (const char* key : keys) sorted[key] = nlohmann::json(json.at(key));
  return sha256(sorted.dump());
}

void require_result_file(const std::filesystem::path& path) {
  std::error_code ignored;
  if (path.filename().empty() || std::filesystem::is_directory(path, ignored)) {
    throw InputError("--out needs the name of a file, not " + quote(path.string()));
  }
  if (std::filesystem::exists(path, ignored) && std::filesystem::file_size(path, ignored) != 0) {
    try {
      text_at(read_stored_json(path), "command", path.string());
    } catch (const InputError&) {
      throw InputError("--out: " + quote(path.string()) +
                       " is there already and is no result of expcert; choose another name");
    }
  }
  const AtomicFile trial(path);
}

std::vector<std::filesystem::path> shard_paths(const std::vector<std::string>& arguments) {
  std::vector<std::filesystem::path> paths;
  for (const std::filesystem::path path : arguments) {
    std::error_code ignored;
    if (std::filesystem::is_directory(path, ignored) && !holds_manifest(path)) {
      std::ranges::move(shards_in(path), std::back_inserter(paths));
    } else {
      paths.push_back(path);
    }
  }
  return paths;
}

std::string sharded_command(const std::filesystem::path& path) {
  if (holds_manifest(path)) return "vectors";
  std::string command = text_at(read_stored_json(path), "command", path.string());
  if (command != "sweep" && command != "prove" && command != "vectors") {
    throw InputError(
        fmt::format("{} is a result of {}; merge takes those of sweep, prove and vectors",
                    path.string(), quote(command)));
  }
  return command;
}

ShardFiles read_shard_files(const std::vector<std::filesystem::path>& paths) {
  const std::string first_origin = paths.at(0).string();
  const Json first = read_stored_json(paths[0]);
  const unsigned count = shard_of(first, first_origin).count;
  const Config config = config_of(first, first_origin);
  ShardFiles files{first.contains("datapath")
                       ? Design(config, graph_from_json(first["datapath"], first_origin))
                       : Design(config),
                   {},
                   {}};
  std::vector<Json> shards;
  std::map<unsigned, std::size_t> positions;
  for (const std::filesystem::path& path : paths) {
    const std::string origin = path.string();
    shards.push_back(read_stored_json(holds_manifest(path) ? path / kManifestFile : path));
    const std::string part = foreign_part(first, files.design.config(), shards.back(), origin);
    if (!part.empty()) {
      throw InputError(fmt::format("{} is a shard of another run than {}: the {} differs", origin,
                                   first_origin, part));
    }
    const unsigned index = shard_of(shards.back(), origin).index;
    if (const auto [known, is_new] = positions.try_emplace(index, shards.size() - 1); !is_new) {
      throw InputError(fmt::format("shard {}/{} is repeated, in {} and {}", index, count,
                                   paths[known->second].string(), origin));
    }
  }
  if (positions.size() < count) {
    throw InputError(fmt::format("{0} of {1} shards missing; run --shard K/{1} for K = {2}",
                                 count - positions.size(), count,
                                 missing_indices(positions, count)));
  }
  for (const auto& [index, position] : positions) {
    files.shards.push_back(std::move(shards[position]));
    files.origins.push_back(paths[position].string());
  }
  return files;
}

}  // namespace expcert
