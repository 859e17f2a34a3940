// Each bit of each node is 0, 1, or a number that stands for its function. The number of a choice
// is its multilinear form modulo 2^64, so equal choices get equal numbers and are counted once, as
// synthesis builds them once. A complement is 1 less the number.

#include "tools/studies/explore/area_model.hpp"

#include <algorithm>
#include <set>
#include <unordered_set>

#include "reference/graph/ranges.hpp"
#include "reference/support/random.hpp"
#include "reference/sweep/word.hpp"
#include "vectors/rtl/netlist.hpp"

namespace expcert {
namespace {

/// Fitted to Yosys by least squares on the relative error; docs/search.md gives the method.
constexpr GateCount kAreaOf{.partial_products = 170,
                            .truncated_products = 187,
                            .tree_products = 182,
                            .constant_products = 206,
                            .sign_products = 65,
                            .full_adders = 90,
                            .half_adders = 15,
                            .divider_cells = 105,
                            .table_gates = 22,
                            .table_multiplexers = 39,
                            .gates = 16,
                            .multiplexers = 54};
/// Arithmetic on fewer independent bits than this has many equal signals, which Yosys merges.
constexpr double kIndependentBits = 9;

class GateCounter {
 public:
  explicit GateCounter(const Graph& graph)
      : graph_(graph),
        fused_(fused_widths(graph)),
        spans_(analyse_ranges(graph, graph.input().codes()).spans) {
    for (const Node& node : graph.nodes()) {
      sources_.push_back(sources_of(node));
      count_arithmetic(node, share_kept(sources_.back()));
      signals_.push_back(signals_of(node));
    }
  }

  [[nodiscard]] const GateCount& total() const { return total_; }

 private:
  [[nodiscard]] const Node& operand(const Node& node, std::size_t k) const {
    return graph_[node.operands[k]];
  }
  [[nodiscard]] bool is_constant(const Node& node, std::size_t k) const {
    return spans_[node.operands[k]].is_point();
  }
  [[nodiscard]] bool inverts(const Node& node) const {
    return node.op == Op::Not ||
           (node.op == Op::Sub && is_constant(node, 0) && operand(node, 0).lo == -1);
  }
  /// Bit i of operand k, which goes on with zeros below and with its sign above.
  [[nodiscard]] Word bit(const Node& node, std::size_t k, int i) const {
    const std::vector<Word>& bits = signals_[node.operands[k]];
    if (i >= std::ssize(bits)) return operand(node, k).format.is_signed ? bits.back() : 0;
    return i < 0 ? 0 : bits[static_cast<std::size_t>(i)];
  }

  /// The nearest slices, or the input, that decide the value of the next node.
  [[nodiscard]] std::set<std::size_t> sources_of(const Node& node) const {
    if (node.op == Op::Input || node.op == Op::Slice) return {sources_.size()};
    std::set<std::size_t> sources;
    for (const std::size_t k : node.operands)
      sources.insert(sources_[k].begin(), sources_[k].end());
    return sources;
  }

  [[nodiscard]] double share_kept(const std::set<std::size_t>& sources) const {
    int bits = 0;
    for (const std::size_t source : sources) bits += graph_[source].format.width;
    const double share = std::min(bits / kIndependentBits, 1.0);
    return share * share;
  }

  Word choice(Word condition, Word if_set, Word otherwise, double& gates, double& multiplexers) {
    const Word result = otherwise + condition * (if_set - otherwise);
    const bool is_wire = if_set == otherwise || std::max(if_set, otherwise) <= 1 || condition <= 1;
    if (!is_wire && built_.insert(std::min(result, 1 - result)).second) {
      ++(std::min(if_set, otherwise) <= 1 ? gates : multiplexers);
    }
    return result;
  }

  /// Each bit is a tree of choices, with the lowest bit of the index at its leaves.
  std::vector<Word> table_signals(const Node& node) {
    std::vector<Word> signals;
    std::vector<Word> words(node.table->entries.size());
    for (int i = 0; i < node.format.width; ++i) {
      for (std::size_t e = 0; i % 64 == 0 && e < words.size(); ++e) {
        words[e] = word_of(((node.table->entries[e] >> i) & UINT64_MAX).to_code());
      }
      std::vector<Word> level(words.size());
      for (std::size_t e = 0; e < words.size(); ++e) level[e] = words[e] >> (i % 64) & 1;
      for (int depth = 0; level.size() > 1; ++depth) {
        const Word condition = bit(node, 0, depth);
        for (std::size_t e = 0; e < level.size() / 2; ++e) {
          level[e] = choice(condition, level[2 * e + 1], level[2 * e], total_.table_gates,
                            total_.table_multiplexers);
        }
        level.resize(level.size() / 2);
      }
      signals.push_back(level.front());
    }
    return signals;
  }

  Word signal_of(const Node& node, int i) {
    if (inverts(node)) return 1 - bit(node, node.operands.size() - 1, i);
    switch (node.op) {
      case Op::ShiftLeft: return bit(node, 0, i - node.amount);
      case Op::Floor:
      case Op::Slice: return bit(node, 0, i + node.amount);
      case Op::Cast: return bit(node, 0, i);
      case Op::Select:
        return choice(bit(node, 0, 0), bit(node, 1, i), bit(node, 2, i), total_.gates,
                      total_.multiplexers);
      default: break;
    }
    const auto& [lo, hi] = spans_[signals_.size()];
    return (lo >> i) == (hi >> i) ? word_of(((lo >> i) & 1).to_code()) : random_.next() | 3;
  }

  std::vector<Word> signals_of(const Node& node) {
    if (node.op == Op::Lookup) return table_signals(node);
    std::vector<Word> signals(static_cast<std::size_t>(node.format.width));
    for (int i = 0; Word & signal : signals) signal = signal_of(node, i++);
    return signals;
  }

  void count_product(const Node& node, double share) {
    const int dropped = node.op == Op::MulHigh ? node.amount : 0;
    // A signed product extends both factors to the width of the result.
    const auto reach = [&](std::size_t k) {
      const Format& format = operand(node, k).format;
      return format.is_signed ? node.format.width : format.width;
    };
    // A square has most partial products twice.
    if (node.operands[0] == node.operands[1]) share /= 2;
    int bits = 0;
    for (int i = 0; i < reach(0); ++i) {
      for (int j = std::max(dropped - i, 0); j < reach(1) && bit(node, 0, i) != 0; ++j) {
        if (bit(node, 1, j) == 0 || i + j - dropped >= node.format.width) continue;
        if (i < operand(node, 0).format.width && j < operand(node, 1).format.width) {
          ++bits;
        } else {
          total_.sign_products += share;
        }
      }
    }
    if (is_constant(node, 0) || is_constant(node, 1)) {
      const int first_row = operand(node, is_constant(node, 0) ? 1 : 0).format.width;
      total_.constant_products += share * std::max(bits - first_row, 0);
      return;
    }
    const bool fused = fused_[signals_.size()] > 0;
    double& truncated =
        fused && suits_adder_trees(graph_) ? total_.tree_products : total_.truncated_products;
    (dropped > 0 ? truncated : total_.partial_products) += share * bits;
  }

  /// No carry runs below the first column in which two bits meet. A term that joins a multiply-add
  /// costs only its own bits.
  void count_sum(const Node& node, double share) {
    const bool joins = operand(node, 0).op == Op::Add && fused_[node.operands[0]] > 0;
    bool carries = false;
    for (int i = 0; i < node.format.width; ++i) {
      const Word a = bit(node, 0, i);
      const Word b = bit(node, 1, i);
      carries = (carries && !joins) || (b != 0 && (a != 0 || node.op == Op::Sub));
      if (carries) (a > 1 && b > 1 ? total_.full_adders : total_.half_adders) += share;
    }
  }

  void count_arithmetic(const Node& node, double share) {
    if (inverts(node) || spans_[signals_.size()].is_point()) return;
    const auto width = [&](std::size_t k) { return operand(node, k).format.width; };
    switch (node.op) {
      case Op::Mul:
      case Op::MulHigh: count_product(node, share); break;
      case Op::Add:
      case Op::Sub: count_sum(node, share); break;
      case Op::Div: total_.divider_cells += width(0) * width(1); break;
      case Op::Abs: total_.multiplexers += share * node.format.width; [[fallthrough]];
      case Op::Nearest: total_.half_adders += share * node.format.width; break;
      case Op::Clamp: total_.gates += 2 * node.format.width; break;
      case Op::Less:
        if (!is_constant(node, 1) || operand(node, 1).lo != 0) total_.gates += width(0);
        break;
      default: break;
    }
  }

  const Graph& graph_;
  std::vector<int> fused_;
  std::vector<Span> spans_;
  Random random_{1};
  std::vector<std::vector<Word>> signals_;
  std::unordered_set<Word> built_;
  std::vector<std::set<std::size_t>> sources_;
  GateCount total_;
};

}  // namespace

GateCount count_gates(const Graph& graph) { return GateCounter(graph).total(); }

double estimate_area(const Graph& graph) {
  using G = GateCount;
  const GateCount count = count_gates(graph);
  double area = 0;
  for (const auto kind :
       {&G::partial_products, &G::truncated_products, &G::tree_products, &G::constant_products,
        &G::sign_products, &G::full_adders, &G::half_adders, &G::divider_cells, &G::table_gates,
        &G::table_multiplexers, &G::gates, &G::multiplexers}) {
    area += count.*kind * kAreaOf.*kind;
  }
  return area;
}

}  // namespace expcert
