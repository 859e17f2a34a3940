#include "vectors/folder/contents.hpp"

#include <algorithm>
#include <bit>
#include <deque>
#include <nlohmann/json.hpp>

#include "reference/graph/graph_json.hpp"
#include "reference/support/file.hpp"
#include "reference/support/parallel.hpp"
#include "reference/support/sha256.hpp"
#include "vectors/folder/int8_tables.hpp"

namespace expcert {
namespace {

constexpr std::size_t kBlockBytes = std::size_t{1} << 20;
constexpr std::size_t kBlocksPerThread = 4;
constexpr std::size_t kMaxBlocksAtOnce = 24;
/// Well below the usual limit of 1,024 for a process.
constexpr std::size_t kMaxOpenFiles = 256;

std::size_t rows_per_block(const std::vector<VectorFile>& files) {
  std::size_t bytes = 0;
  for (const VectorFile& file : files)
    bytes += file.row_size() + file.columns.size() * sizeof(Word);
  return std::clamp<std::size_t>(std::bit_floor(kBlockBytes / bytes), 64, 16384);
}

/// Those of the format, and the .mem files that the testbenches read.
std::vector<VectorFile> row_files(const Manifest& manifest) {
  std::vector<VectorFile> files = main_files(manifest);
  if (manifest.testbench && manifest.format != VectorFormat::Mem) {
    std::ranges::move(vector_files(VectorFormat::Mem, port_columns(manifest), manifest.count),
                      std::back_inserter(files));
  }
  return files;
}

/// A table in the manifest's format if that is one for memories, and otherwise as .mem.
TestbenchFile rom_image(const std::string& name, const Format& word_format,
                        const std::vector<BigInt>& entries, VectorFormat format) {
  RowBlock block{0, entries.size(), {{}}};
  for (std::size_t w = 0; w < word_count(word_format); ++w) {
    for (const BigInt& entry : entries) {
      const BigInt word = (entry >> static_cast<int>(64 * w)) & Code{~Word{0}};
      block.words[0].push_back(word_of(word.to_code()));
    }
  }
  const VectorFile file =
      vector_files(syntax_of(format).file_per_column ? format : VectorFormat::Mem,
                   {{name, "tables/" + name, word_format}}, entries.size())[0];
  std::string rows;
  file.encode(block, rows);
  return {file.name, file.header() + rows + file.footer()};
}

std::vector<TestbenchFile> small_files(const Design& design, const Manifest& manifest) {
  std::vector<TestbenchFile> files;
  if (manifest.testbench) files = testbench_files(*manifest.testbench);
  if (design.graph_is_given()) {
    files.push_back(
        {kDatapathFile,
         Json{{"schema", kSchema}, {"nodes", graph_json(design.graph())}}.dump() + "\n"});
  }
  if (!manifest.tables) return files;
  // Shards that were written without the int8 tables are merged without them.
  const bool listed = manifest.files.empty() || manifest.files.contains("tables/int8-tosa.bin");
  for (const auto& [name, entries] :
       listed&& has_int8_ports(design) ? int8_tables(design) : std::vector<Int8Table>()) {
    files.push_back(
        rom_image(name, {true, 8, 0}, {entries.begin(), entries.end()}, manifest.format));
    files.push_back({"tables/" + name + ".bin", {entries.begin(), entries.end()}});
  }
  if (!design.has_graph()) return files;
  for (const Node& node : design.graph().nodes()) {
    if (node.op == Op::Lookup)
      files.push_back(rom_image(node.name, node.format, node.table->entries, manifest.format));
  }
  return files;
}

void write_row_files(const std::vector<VectorFile>& files, const RowSource& source,
                     const std::optional<std::filesystem::path>& folder, const Control& control,
                     Manifest& manifest) {
  std::deque<AtomicFile> outputs;
  std::vector<ByteSink> sinks;
  for (const VectorFile& file : files) {
    AtomicFile* output = folder ? &outputs.emplace_back(*folder / file.name) : nullptr;
    sinks.emplace_back([output](std::string_view bytes) {
      if (output != nullptr) output->write(bytes);
    });
  }
  const std::vector<std::string> hashes = pump_rows(files, sinks, source, control);
  for (AtomicFile& output : outputs) output.commit();
  for (std::size_t i = 0; i < files.size(); ++i) manifest.files[files[i].name] = hashes[i];
}

}  // namespace

std::vector<Column> port_columns(const Manifest& manifest) {
  std::vector<Column> columns{{"input", "inputs", manifest.input},
                              {"output", "expected", manifest.output}};
  if (manifest.admissible) {
    for (const char* name : {"lowest", "highest"}) columns.push_back({name, name, manifest.output});
  }
  return columns;
}

Column node_column(const std::string& name, const Format& format) {
  return {name, "nodes/" + name, format, true};
}

std::vector<VectorFile> main_files(const Manifest& manifest) {
  return vector_files(manifest.format, manifest.columns, manifest.count);
}

std::vector<std::string> pump_rows(const std::vector<VectorFile>& files,
                                   const std::vector<ByteSink>& sinks, const RowSource& source,
                                   const Control& control) {
  std::vector<Sha256> hashes(files.size());
  const auto emit = [&](std::size_t file, std::string_view bytes) {
    hashes[file].add(bytes);
    sinks[file](bytes);
  };
  for (std::size_t f = 0; f < files.size(); ++f) emit(f, files[f].header());

  const Code count = files.front().count;
  const Code rows = rows_per_block(files);
  std::vector<RowBlock> blocks(
      std::min(kBlocksPerThread * thread_count(control), kMaxBlocksAtOnce));
  std::vector encoded(blocks.size(), std::vector<std::string>(files.size()));
  for (Code done = 0; done < count;) {
    std::size_t used = 0;
    for (; used < blocks.size() && done < count; done += blocks[used++].rows) {
      blocks[used].first = done;
      blocks[used].rows = static_cast<std::size_t>(std::min(rows, count - done));
      if (source.in_order) source.fill(blocks[used]);
    }
    parallel_for(used, control, [&](std::size_t b, unsigned) {
      if (!source.in_order) source.fill(blocks[b]);
      for (std::size_t f = 0; f < files.size(); ++f) files[f].encode(blocks[b], encoded[b][f]);
    });
    parallel_for(files.size(), control, [&](std::size_t f, unsigned) {
      for (std::size_t b = 0; b < used; ++b) emit(f, encoded[b][f]);
    });
    control.report("writing vectors", static_cast<double>(done) / static_cast<double>(count));
  }

  std::vector<std::string> digests;
  for (std::size_t f = 0; f < files.size(); ++f) {
    emit(f, files[f].footer());
    digests.push_back(hashes[f].finish());
  }
  return digests;
}

void write_contents(const Design& design, Manifest& manifest,
                    const std::function<RowSource()>& open_source,
                    const std::optional<std::filesystem::path>& folder, const Control& control) {
  const std::vector<TestbenchFile> whole_files = small_files(design, manifest);
  manifest.files.clear();
  for (const TestbenchFile& file : whole_files) {
    manifest.files[file.name] = sha256(file.text);
    if (folder) write_file(*folder / file.name, file.text);
  }
  const std::vector<VectorFile> files = row_files(manifest);
  for (auto next = files.begin(); next != files.end();) {
    const auto first = next;
    next += std::min<std::ptrdiff_t>(kMaxOpenFiles, files.end() - next);
    write_row_files({first, next}, open_source(), folder, control, manifest);
  }
  if (folder) write_file(*folder / kManifestFile, dump_json(manifest_json(manifest)));
}

}  // namespace expcert
