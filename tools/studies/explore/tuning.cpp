#include "tools/studies/explore/tuning.hpp"

#include <cmath>
#include <limits>

#include "reference/support/text.hpp"

namespace expcert {
namespace {

std::string offsets_text(std::vector<int> offsets) {
  while (!offsets.empty() && offsets.back() == 0) offsets.pop_back();
  std::vector<std::string> items;
  items.reserve(offsets.size());
  for (const int offset : offsets) items.push_back(std::to_string(offset));
  return "[" + join(items, ", ") + "]";
}

/// The key NAME_offsets moves the table of the node NAME.
std::optional<std::size_t> table_moved_by(const Key& offsets, const Graph& graph) {
  for (std::size_t i = 0; i < graph.size(); ++i) {
    if (graph[i].op == Op::Lookup && graph[i].name + "_offsets" == offsets.name) return i;
  }
  return std::nullopt;
}

/// A graph whose output is the index of a table.
Graph index_graph(const Graph& graph, std::size_t table) {
  std::vector<Node> nodes = graph.nodes();
  nodes.resize(graph[table].operands[0] + 1);
  return Graph(std::move(nodes));
}

Graph with_entries_moved(const Graph& graph, std::size_t table, int step) {
  std::vector<Node> nodes = graph.nodes();
  Table moved = *nodes[table].table;
  for (BigInt& entry : moved.entries) {
    entry = std::clamp(entry + step, BigInt(), nodes[table].format.max());
  }
  nodes[table].table = std::make_shared<const Table>(std::move(moved));
  return Graph(std::move(nodes));
}

/// The sum of the 16th powers of the errors that each entry has a part in. It follows the worst
/// error, but depends less on which inputs the sample set happens to hold.
std::vector<double> strain_by_entry(const Graph& graph, std::span<const Word> index,
                                    std::size_t entries, const ReferenceSamples& samples) {
  const std::vector<Word> outputs = samples.outputs(graph);
  std::vector<double> strain(entries);
  for (std::size_t i = 0; i < outputs.size(); ++i) {
    double power = samples.error(i, outputs[i]);
    for (int squarings = 0; squarings < 4; ++squarings) power *= power;
    strain[index[i]] += power;
  }
  return strain;
}

}  // namespace

Datapath centred(const Candidate& candidate, const Key& bias) {
  const Config& config = candidate.design.config();
  const double middle = (candidate.errors.lo + candidate.errors.hi) / 2;
  const double codes = std::ldexp(middle, config.integer("mult_bits") - config.integer("ulp_bits"));
  Datapath datapath = candidate.datapath;
  if (std::abs(codes) < bias.max) move_by(datapath, bias, -static_cast<int>(std::lround(codes)));
  return datapath;
}

Datapath with_tuned_table(const Candidate& candidate, const Key& offsets, const Tester& tester) {
  const Graph& graph = candidate.design.graph();
  const std::optional<std::size_t> table = table_moved_by(offsets, graph);
  if (!table || graph[graph[*table].operands[0]].op == Op::Constant) return candidate.datapath;
  const std::vector<BigInt>& entries = graph[*table].table->entries;
  const std::vector<Word> index = tester.samples().outputs(index_graph(graph, *table));
  std::vector<int> before = candidate.design.config().integers(offsets.name);
  before.resize(entries.size());
  std::vector<int> after = before;
  std::vector<double> least(entries.size(), std::numeric_limits<double>::infinity());
  for (const int step : {0, -1, 1, -2, 2}) {
    const std::vector<double> strain = strain_by_entry(with_entries_moved(graph, *table, step),
                                                       index, entries.size(), tester.samples());
    for (std::size_t i = 0; i < entries.size(); ++i) {
      if (strain[i] >= least[i]) continue;
      least[i] = strain[i];
      after[i] = before[i] + step;
    }
  }
  Datapath datapath = candidate.datapath;
  datapath[offsets.name] = offsets_text(after);
  return datapath;
}

Datapath with_first_entry_toggled(const Candidate& candidate, const Key& offsets) {
  std::vector<int> values = candidate.design.config().integers(offsets.name);
  if (values.empty()) values.push_back(0);
  values[0] = values[0] < 0 ? 0 : -1;
  Datapath datapath = candidate.datapath;
  datapath[offsets.name] = offsets_text(values);
  return datapath;
}

}  // namespace expcert
