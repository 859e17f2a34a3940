// From a request to a manifest and its golden vectors.

#include <fmt/core.h>

#include <algorithm>

#include "reference/graph/fingerprint.hpp"
#include "reference/support/random.hpp"
#include "reference/support/sha256.hpp"
#include "reference/support/text.hpp"
#include "reference/sweep/block_evaluator.hpp"
#include "reference/sweep/pair_judge.hpp"
#include "vectors/folder/contents.hpp"
#include "vectors/folder/int8_tables.hpp"
#include "vectors/inputs/directed.hpp"

namespace expcert {
namespace {

/// Half the distance between two outputs, in ulps. No bound below it can always be met.
Rational half_step(const Target& target) {
  return Rational(1).scaled(target.ulp_bits() - target.output().frac_bits - 1);
}

/// Computes any block of a manifest's vectors, from any thread.
class GoldenRows {
 public:
  GoldenRows(const Design& design, const Manifest& manifest, std::vector<Code> directed)
      : target_(design.target()),
        manifest_(manifest),
        offset_(even_share({0, manifest.total - 1}, manifest.shard).first),
        directed_(std::move(directed)) {
    if (design.has_graph()) model_.emplace(design.graph());
    if (!design.has_graph() || manifest.admissible) judge_.emplace(target_);
  }

  void fill(RowBlock& block) const {
    block.words.resize(manifest_.columns.size());
    for (std::size_t c = 0; c < (manifest_.admissible ? 4 : 2); ++c) {
      block.words[c].resize(block.rows);
    }
    fill_inputs(offset_ + block.first, block.words[0]);
    fill_outputs(block.words[0], block.words[1]);
    if (manifest_.admissible) {
      fill_admissible(block.words[0], *manifest_.admissible, block.words[2], block.words[3]);
    }
    if (model_ && manifest_.columns.back().is_node) {
      auto nodes = model_->trace(block.words[0]);
      std::move_backward(nodes.begin() + 1, nodes.end() - 1, block.words.end());
    }
  }

 private:
  void fill_inputs(Code number, std::vector<Word>& inputs) const {
    Random random(manifest_.seed, word_of(number));
    for (Word& input : inputs) {
      switch (manifest_.inputs) {
        case InputSet::Exhaustive: input = word_of(manifest_.range.first + number++); break;
        case InputSet::Directed: input = word_of(directed_[word_of(number++)]); break;
        case InputSet::Random: input = word_of(random.in(manifest_.range)); break;
      }
    }
  }

  void fill_outputs(const std::vector<Word>& inputs, std::vector<Word>& outputs) const {
    if (!model_) {
      // Of two outputs at half a step the higher comes last, so ties go up.
      fill_admissible(inputs, half_step(target_), outputs, outputs);
    } else if (manifest_.inputs == InputSet::Exhaustive) {
      model_->run(code_of(inputs.front(), manifest_.input), outputs);
    } else {
      model_->run(inputs, outputs);
    }
  }

  void fill_admissible(const std::vector<Word>& inputs, const Rational& bound,
                       std::vector<Word>& lowest, std::vector<Word>& highest) const {
    if (!judge_) return;
    std::size_t i = 0;
    for (const std::optional<CodeRange>& outputs : judge_->admissible(inputs, bound)) {
      if (!outputs) {
        throw InputError(fmt::format(
            "no output is within {} ulps at input {}; a bound of {} or more can always be met",
            bound.str(), to_hex(code_of(inputs[i], manifest_.input)), half_step(target_).str()));
      }
      lowest[i] = word_of(outputs->first);
      highest[i++] = word_of(outputs->last);
    }
  }

  const Target& target_;
  const Manifest& manifest_;
  Code offset_;
  std::vector<Code> directed_;
  std::optional<BlockEvaluator> model_;
  std::optional<PairJudge> judge_;
};

std::vector<Column> requested_columns(const Design& design, const Manifest& manifest, bool nodes) {
  std::vector<Column> columns = port_columns(manifest);
  for (std::size_t i = 1; nodes && i + 1 < design.graph().size(); ++i) {
    std::string name = design.graph()[i].name;
    while (std::ranges::find(columns, name, &Column::name) != columns.end()) name += '_';
    columns.push_back(node_column(name, design.graph()[i].format));
  }
  return columns;
}

void check_request(const Design& design, const VectorRequest& request, const CodeRange& range) {
  const CodeRange port = design.target().domain();
  if (range.size() < 1 || !port.contains(range.first) || !port.contains(range.last)) {
    throw InputError("the range is empty or outside the input port or its domain");
  }
  if (request.shard.index >= request.shard.count) throw InputError("there is no such shard");
  if (request.count < 1 || request.count > Code{1} << 64) {
    throw InputError("the count must be from 1 to 2^64");
  }
  if ((request.nodes || (request.tables && !has_int8_ports(design))) && !design.has_graph()) {
    throw InputError("an external design has no model, and so no nodes or tables to write");
  }
  if (request.testbench && request.unit.accuracy_only && !request.admissible) {
    throw InputError("a testbench of accuracy alone needs a bound; add --bound");
  }
}

/// The bytes of the manifest's own format; decimal numbers are taken at their longest.
std::string size_text(const Manifest& manifest) {
  const Notation notation = syntax_of(manifest.format).notation;
  const bool decimal = notation == Notation::Decimal || notation == Notation::CLiteral;
  double bytes = 0;
  for (const VectorFile& file : main_files(manifest)) bytes += static_cast<double>(file.row_size());
  for (const Column& column : manifest.columns) {
    if (!decimal) break;
    bytes -=
        static_cast<double>(cell_size(notation, column.format) - column.format.max().str().size());
  }
  return with_commas(static_cast<Code>(bytes * static_cast<double>(manifest.count) / 1e9) + 1) +
         " GB";
}

void check_size(const Manifest& manifest, bool force) {
  if (manifest.total < manifest.shard.count) {
    throw InputError(fmt::format("{} vectors are too few for {} shards; use fewer shards",
                                 with_commas(manifest.total), manifest.shard.count));
  }
  if (manifest.count > kMaxUnforcedVectors && !force) {
    throw InputError(fmt::format(
        "that is {} vectors, about {}, and more than 2^28; add --force to write them, or take "
        "fewer with --range, --shard or --inputs directed",
        with_commas(manifest.count), size_text(manifest)));
  }
}

TestbenchOptions testbench_for(const Manifest& manifest, TestbenchOptions unit, Code count) {
  unit.input = manifest.input;
  unit.output = manifest.output;
  unit.count = count;
  return unit;
}

std::string selection_hash(const std::vector<Code>& inputs) {
  Sha256 hash;
  for (const Code input : inputs) hash.add(to_string(input) + "\n");
  return hash.finish();
}

struct Selection {
  Manifest manifest;  ///< with no files yet
  std::vector<Code> directed{};
};

Selection select_vectors(const Design& design, const VectorRequest& request) {
  Selection chosen{{design.config(), design.target().input(), design.target().output()}};
  Manifest& manifest = chosen.manifest;
  manifest.range = request.range.value_or(design.target().domain());
  check_request(design, request, manifest.range);
  if (design.has_graph()) manifest.graph = fingerprint(design.graph());
  manifest.inputs = request.inputs;
  manifest.format = request.format;
  manifest.seed = request.seed;
  manifest.shard = request.shard;
  manifest.admissible = request.admissible;
  manifest.columns = requested_columns(design, manifest, request.nodes);
  manifest.tables = request.tables;
  // A bad port name is refused before the long work.
  if (request.testbench) testbench_files(testbench_for(manifest, request.unit, 1));

  manifest.total = request.inputs == InputSet::Random ? request.count : manifest.range.size();
  if (request.inputs == InputSet::Directed) {
    DirectedSet set =
        directed_inputs(design, {manifest.range, request.worst_inputs, true, request.control});
    chosen.directed = std::move(set.inputs);
    manifest.faults = std::move(set.faults);
    manifest.total = chosen.directed.size();
    manifest.selection = selection_hash(chosen.directed);
  }
  manifest.count = even_share({0, manifest.total - 1}, manifest.shard).size();
  check_size(manifest, request.force);
  if (request.testbench) manifest.testbench = testbench_for(manifest, request.unit, manifest.count);
  return chosen;
}

RowSource source_of(const GoldenRows& rows) {
  return {[&rows](RowBlock& block) { rows.fill(block); }};
}

}  // namespace

Manifest write_vector_folder(const Design& design, const VectorRequest& request,
                             const std::filesystem::path& folder) {
  Selection chosen = select_vectors(design, request);
  const GoldenRows rows(design, chosen.manifest, std::move(chosen.directed));
  write_contents(
      design, chosen.manifest, [&] { return source_of(rows); }, folder, request.control);
  return chosen.manifest;
}

Manifest stream_vectors(const Design& design, const VectorRequest& request, const ByteSink& sink) {
  if (syntax_of(request.format).file_per_column || request.tables) {
    throw InputError(
        (request.tables ? "each table has a file of its own"
                        : "the format " + name_of(request.format) + " has a file for each column") +
        ", so it needs a folder; a stream holds vectors as testfloat, csv, vhdl, c or bin");
  }
  VectorRequest rows_alone = request;
  rows_alone.testbench = false;
  Selection chosen = select_vectors(design, rows_alone);
  const GoldenRows rows(design, chosen.manifest, std::move(chosen.directed));
  const std::vector<VectorFile> files = main_files(chosen.manifest);
  chosen.manifest.files[files[0].name] =
      pump_rows(files, {sink}, source_of(rows), request.control)[0];
  return chosen.manifest;
}

}  // namespace expcert
