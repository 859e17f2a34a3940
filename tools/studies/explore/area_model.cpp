#include "tools/studies/explore/area_model.hpp"

#include <algorithm>
#include <cstdint>
#include <set>
#include <unordered_map>

namespace expcert {
namespace {

/// Fitted to Yosys by least squares on the relative error; docs/explore.md gives the method.
constexpr GateCount kAreaOf{.partial_products = 143,
                            .truncated_products = 191,
                            .constant_products = 238,
                            .full_adders = 80,
                            .half_adders = 72,
                            .divider_cells = 116,
                            .table_nodes = 29,
                            .selector_bits = 10};
/// Arithmetic on fewer independent bits than this has many equal signals, which Yosys merges.
constexpr double kIndependentBits = 9;

/// For each bit of a word, whether it can be 1.
using LiveBits = std::vector<bool>;

bool is_live(const LiveBits& bits, int position) {
  return position >= 0 && position < std::ssize(bits) && bits[static_cast<std::size_t>(position)];
}

LiveBits varying_bits(const Node& table) {
  const BigInt ones = table.format.max() - table.format.min();
  BigInt always = ones;
  BigInt never = ones;
  for (const BigInt& entry : table.table->entries) {
    always = always & entry;
    never = never & (-1 - entry);
  }
  LiveBits bits;
  for (int i = 0; i < table.format.width; ++i) bits.push_back((((always + never) >> i) & 1) == 0);
  return bits;
}

/// The inner nodes of one reduced decision diagram that all bits of a table share.
double diagram_nodes(const Node& table) {
  std::unordered_map<std::uint64_t, std::uint64_t> nodes;
  std::uint64_t count = 0;
  const std::vector<BigInt>& entries = table.table->entries;
  std::vector<std::uint64_t> level;
  for (int low = 0; low < table.format.width; low += 64) {
    std::vector<Code> words;
    words.reserve(entries.size());
    for (const BigInt& entry : entries) words.push_back(((entry >> low) & UINT64_MAX).to_code());
    for (int bit = 0; bit < std::min(64, table.format.width - low); ++bit) {
      level.clear();
      for (const Code word : words) level.push_back(static_cast<std::uint64_t>(word >> bit) & 1);
      for (std::uint64_t depth = 0; level.size() > 1; ++depth) {
        for (std::size_t i = 0; i < level.size() / 2; ++i) {
          const std::uint64_t zero = level[2 * i];
          const std::uint64_t one = level[2 * i + 1];
          level[i] = zero;
          if (zero == one) continue;
          const auto [node, is_new] = nodes.try_emplace(depth << 58 | zero << 29 | one, count + 2);
          if (is_new) ++count;
          level[i] = node->second;
        }
        level.resize(level.size() / 2);
      }
    }
  }
  return static_cast<double>(count);
}

class GateCounter {
 public:
  explicit GateCounter(const Graph& graph) : graph_(graph) {
    for (const Node& node : graph.nodes()) {
      sources_.push_back(sources_of(node));
      count(node, share_kept(sources_.back()));
      live_.push_back(live_bits(node));
    }
  }

  [[nodiscard]] const GateCount& total() const { return total_; }

 private:
  [[nodiscard]] bool is_constant(const Node& node, std::size_t operand) const {
    return graph_[node.operands[operand]].op == Op::Constant;
  }
  [[nodiscard]] int operand_width(const Node& node, std::size_t operand) const {
    return graph_[node.operands[operand]].format.width;
  }

  /// The nearest slices, or the input, that decide the value of the next node.
  [[nodiscard]] std::set<std::size_t> sources_of(const Node& node) const {
    if (node.op == Op::Input || node.op == Op::Slice) return {sources_.size()};
    std::set<std::size_t> sources;
    for (const std::size_t operand : node.operands) {
      sources.insert(sources_[operand].begin(), sources_[operand].end());
    }
    return sources;
  }

  [[nodiscard]] double share_kept(const std::set<std::size_t>& sources) const {
    int bits = 0;
    for (const std::size_t source : sources) bits += graph_[source].format.width;
    const double share = std::min(bits / kIndependentBits, 1.0);
    return share * share;
  }

  [[nodiscard]] LiveBits live_bits(const Node& node) const {
    if (node.op == Op::Lookup) return varying_bits(node);
    LiveBits bits(static_cast<std::size_t>(node.format.width), true);
    const bool is_wiring = node.op == Op::ShiftLeft || node.op == Op::Floor ||
                           node.op == Op::Slice || node.op == Op::Cast;
    for (int i = 0; i < node.format.width; ++i) {
      auto bit = bits[static_cast<std::size_t>(i)];
      if (node.op == Op::Constant) bit = ((node.lo >> i) & 1) != 0;
      if (!is_wiring || graph_[node.operands[0]].format.is_signed) continue;
      const int source = node.op == Op::ShiftLeft ? i - node.amount : i + node.amount;
      bit = is_live(live_[node.operands[0]], source);
    }
    return bits;
  }

  void count_product(const Node& node, double share) {
    const int dropped = node.op == Op::MulHigh ? node.amount : 0;
    // A signed product extends both factors to the width of the result.
    const auto reach = [&](std::size_t k) {
      return graph_[node.operands[k]].format.is_signed ? node.format.width : operand_width(node, k);
    };
    const auto has = [&](std::size_t k, int i) {
      return is_live(live_[node.operands[k]], std::min(i, operand_width(node, k) - 1));
    };
    int bits = 0;
    for (int i = 0; i < reach(0); ++i) {
      for (int j = std::max(dropped - i, 0); j < reach(1) && has(0, i); ++j) {
        if (has(1, j) && i + j - dropped < node.format.width) ++bits;
      }
    }
    if (is_constant(node, 0) || is_constant(node, 1)) {
      const int first_row = operand_width(node, is_constant(node, 0) ? 1 : 0);
      total_.constant_products += share * std::max(bits - first_row, 0);
    } else {
      (dropped > 0 ? total_.truncated_products : total_.partial_products) += share * bits;
    }
  }

  /// No carry runs below the first column in which two bits meet.
  void count_sum(const Node& node, double share) {
    const bool has_constant = is_constant(node, 0) || is_constant(node, 1);
    bool carries = false;
    for (int i = 0; i < node.format.width; ++i) {
      const bool a = is_live(live_[node.operands[0]], i);
      const bool b = is_live(live_[node.operands[1]], i);
      carries = carries || (b && (a || node.op == Op::Sub));
      if (carries) (a && b && !has_constant ? total_.full_adders : total_.half_adders) += share;
    }
  }

  void count(const Node& node, double share) {
    const int width = node.format.width;
    switch (node.op) {
      case Op::Mul:
      case Op::MulHigh: count_product(node, share); break;
      case Op::Add:
      case Op::Sub: count_sum(node, share); break;
      case Op::Div: total_.divider_cells += operand_width(node, 0) * operand_width(node, 1); break;
      case Op::Abs:
      case Op::Nearest: total_.half_adders += share * width; break;
      case Op::Lookup: total_.table_nodes += diagram_nodes(node); break;
      case Op::Clamp: total_.selector_bits += width; break;
      case Op::Select: total_.selector_bits += 2 * width; break;
      case Op::Less: total_.selector_bits += operand_width(node, 0); break;
      default: break;
    }
  }

  const Graph& graph_;
  std::vector<LiveBits> live_;
  std::vector<std::set<std::size_t>> sources_;
  GateCount total_;
};

}  // namespace

GateCount count_gates(const Graph& graph) { return GateCounter(graph).total(); }

double estimate_area(const Graph& graph) {
  const GateCount n = count_gates(graph);
  return n.partial_products * kAreaOf.partial_products +
         n.truncated_products * kAreaOf.truncated_products +
         n.constant_products * kAreaOf.constant_products + n.full_adders * kAreaOf.full_adders +
         n.half_adders * kAreaOf.half_adders + n.divider_cells * kAreaOf.divider_cells +
         n.table_nodes * kAreaOf.table_nodes + n.selector_bits * kAreaOf.selector_bits;
}

}  // namespace expcert
