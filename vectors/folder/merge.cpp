// Joins the folders of shards. Headers, addresses and testbenches depend on the count, so the rows
// are read and encoded again.

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "reference/graph/graph_json.hpp"
#include "reference/support/text.hpp"
#include "vectors/folder/stored_rows.hpp"

namespace expcert {
namespace {

struct ShardFolder {
  std::filesystem::path path;
  Manifest manifest;
};

/// The first key, other than a shard's own, in which two manifests differ.
std::optional<std::string> foreign_key(const Manifest& a, const Manifest& b) {
  const Json left = manifest_json(a);
  const Json right = manifest_json(b);
  if (a.shard.count != b.shard.count) return "shard";
  for (const Json* json : {&left, &right}) {
    for (const auto& item : json->items()) {
      const std::string& key = item.key();
      if (key == "shard" || key == "count" || key == "files") continue;
      if (left.value(key, Json()) != right.value(key, Json())) return key;
    }
  }
  return std::nullopt;
}

/// One folder for each shard, in order.
std::vector<ShardFolder> whole_run(const std::vector<std::filesystem::path>& folders) {
  if (folders.empty()) throw InputError("there are no shards to merge");
  std::vector<ShardFolder> shards;
  for (const std::filesystem::path& folder : folders) {
    shards.push_back({folder, read_manifest(folder)});
    if (const auto key = foreign_key(shards.front().manifest, shards.back().manifest)) {
      throw InputError(fmt::format("{} is a shard of another run than {}: \"{}\" differs",
                                   quote(folder.string()), quote(folders[0].string()), *key));
    }
  }
  std::ranges::stable_sort(shards, {}, [](const ShardFolder& s) { return s.manifest.shard.index; });
  const unsigned count = shards.front().manifest.shard.count;
  for (std::size_t i = 1; i < shards.size(); ++i) {
    if (const unsigned index = shards[i].manifest.shard.index;
        index == shards[i - 1].manifest.shard.index) {
      throw InputError(fmt::format("shard {}/{} is repeated, in {} and {}", index, count,
                                   quote(shards[i - 1].path.string()),
                                   quote(shards[i].path.string())));
    }
  }
  for (unsigned i = 0; i < count; ++i) {
    if (i == shards.size() || shards[i].manifest.shard.index != i) {
      throw InputError(fmt::format("shard {0}/{1} is missing; run --shard {0}/{1}", i, count));
    }
  }
  return shards;
}

Design stored_design(const ShardFolder& shard) {
  if (!shard.manifest.files.contains(kDatapathFile)) return Design(shard.manifest.config);
  const std::filesystem::path file = shard.path / kDatapathFile;
  return {shard.manifest.config,
          graph_from_json(read_stored_json(file).value("nodes", Json()), file.string())};
}

/// The rows of all shards, one after another.
class JoinedRows {
 public:
  explicit JoinedRows(const std::vector<ShardFolder>& shards) : shards_(shards) {}

  void fill(RowBlock& block) {
    const std::vector<Column>& columns = shards_.front().manifest.columns;
    block.words.resize(columns.size());
    for (std::size_t done = 0; done < block.rows;) {
      const RowBlock& part = next_rows(block.rows - done);
      for (std::size_t c = 0; c < columns.size(); ++c) {
        const std::size_t words = word_count(columns[c].format);
        block.words[c].resize(words * block.rows);
        for (std::size_t w = 0; w < words; ++w) {
          std::copy_n(&part.words[c][w * part.rows], part.rows,
                      &block.words[c][w * block.rows + done]);
        }
      }
      done += part.rows;
    }
  }

 private:
  const RowBlock& next_rows(std::size_t rows) {
    if (current_) {
      if (const RowBlock& part = current_->read(rows); part.rows > 0) return part;
    }
    const ShardFolder& shard = shards_.at(next_++);
    current_.reset();
    return current_.emplace(shard.path, shard.manifest, shard.manifest.columns.size()).read(rows);
  }

  const std::vector<ShardFolder>& shards_;
  std::size_t next_ = 0;
  std::optional<StoredRows> current_;
};

}  // namespace

Manifest merge_vector_folders(const std::vector<std::filesystem::path>& shards,
                              const std::optional<std::filesystem::path>& folder,
                              const Control& control) {
  const std::vector<ShardFolder> run = whole_run(shards);
  Manifest manifest = run.front().manifest;
  const Design design = stored_design(run.front());
  if (!describes(manifest, design)) {
    throw InputError(quote(run.front().path.string()) +
                     " holds the vectors of another datapath than its configuration's");
  }
  manifest.shard = {};
  manifest.count = manifest.total;
  if (manifest.testbench) manifest.testbench->count = manifest.total;
  const auto open_source = [&] {
    const auto rows = std::make_shared<JoinedRows>(run);
    return RowSource{[rows](RowBlock& block) { rows->fill(block); }, true};
  };
  write_contents(design, manifest, open_source, folder, control);
  return manifest;
}

}  // namespace expcert
