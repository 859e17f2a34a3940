#include "vectors/rtl/netlist.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "reference/graph/operation.hpp"
#include "reference/graph/ranges.hpp"
#include "vectors/rtl/adder_tree.hpp"
#include "vectors/rtl/schedule.hpp"

namespace expcert {
namespace {

/// A node's value as a later node sees it: a cell, or a constant.
struct Word {
  std::optional<std::size_t> cell;
  Format format;
  BigInt constant;

  [[nodiscard]] Bits bits(int low, int width) const {
    if (!cell) return {.constant = low < 0 ? constant << -low : constant >> low, .width = width};
    const bool all_zero = low + width <= 0 || (low >= format.width && !format.is_signed);
    return all_zero ? Bits{.width = width} : Bits{.cell = cell, .low = low, .width = width};
  }
  [[nodiscard]] Bits whole() const { return bits(0, format.width); }
  /// The width that holds it as a signed or an unsigned number.
  [[nodiscard]] int width_as(bool is_signed) const {
    return format.width + (is_signed && !format.is_signed ? 1 : 0);
  }
  [[nodiscard]] Span span() const {
    return cell ? Span{format.min(), format.max()} : Span{constant, constant};
  }
};

Word constant_word(const BigInt& value) {
  const bool negative = value.sign() < 0;
  return {{}, {negative, std::max(value.bit_length() + (negative ? 1 : 0), 1), 0}, value};
}

NetCell copy_of(const Bits& bits) { return {CellKind::Copy, {bits}}; }

NetCell choice(const Bits& condition, const Bits& if_set, const Bits& otherwise) {
  if (!condition.cell) return copy_of(condition.hex() == "1" ? if_set : otherwise);
  return {CellKind::Select, {condition, if_set, otherwise}};
}

/// A comparison that the formats decide becomes a constant, as lint tools object to it.
NetCell comparison(const Word& a, const Word& b) {
  if (a.span().hi < b.span().lo) return copy_of({.constant = 1});
  if (a.span().lo >= b.span().hi) return copy_of({.constant = 0});
  const bool is_signed = a.format.is_signed || b.format.is_signed;
  const int width = std::max(a.width_as(is_signed), b.width_as(is_signed));
  return {CellKind::Less, {a.bits(0, width), b.bits(0, width)}, is_signed};
}

NetCell product(const Word& a, const Word& b, int width) {
  const bool is_signed = a.format.is_signed || b.format.is_signed;
  const auto factor = [&](const Word& x) {
    return x.bits(0, std::min(x.width_as(is_signed), width));
  };
  return {CellKind::Mul, {factor(a), factor(b)}, is_signed};
}

class Lowering {
 public:
  Lowering(const Graph& graph, int latency, const std::vector<std::string>& reserved,
           bool adder_trees)
      : graph_(graph),
        latency_(latency),
        stages_(schedule_stages(graph, latency)),
        fused_widths_(fused_widths(graph)),
        adder_trees_(adder_trees) {
    for (const std::string& name : reserved) netlist_.names.reserve(name);
    // The graph's own names come before those of temporaries and registers.
    for (std::size_t i = 0; i < graph.size(); ++i) {
      const bool is_output = i + 1 == graph.size();
      names_.push_back(i == 0 ? "a" : netlist_.names.take(is_output ? "result" : graph[i].name));
    }
  }

  Netlist run() {
    for (node_ = 0; node_ < graph_.size(); ++node_) delayed_.push_back({lower_node()});
    const Word result = word_at(graph_.size() - 1, latency_);
    std::vector<NetCell>& cells = netlist_.cells;
    if (result.cell != cells.size() - 1 || cells.back().kind != CellKind::Copy) {
      append(copy_of(result.whole()), "", graph_.output(), latency_);
    }
    cells.back().name = "y";
    return std::move(netlist_);
  }

 private:
  Word append(NetCell cell, std::string name, const Format& format, int stage) {
    cell.name = std::move(name);
    cell.format = format;
    cell.stage = stage;
    netlist_.cells.push_back(std::move(cell));
    return {netlist_.cells.size() - 1, format, {}};
  }

  /// A step on the way to the present node.
  Bits step(NetCell cell, const std::string& role, int width) {
    const std::string name = netlist_.names.take(names_[node_] + "_" + role);
    return append(std::move(cell), name, {false, width, 0}, stages_[node_]).whole();
  }

  /// The same, but mere wiring gets no cell.
  Bits temporary(NetCell cell, const std::string& role, int width) {
    return cell.kind == CellKind::Copy ? cell.inputs[0] : step(std::move(cell), role, width);
  }

  /// What the present node adds up, if it is part of a multiply-add that gets an adder tree.
  std::optional<std::vector<Bits>> tree_terms(const Node& node, const std::vector<Word>& x,
                                              int width) {
    if (!adder_trees_) return std::nullopt;
    std::vector<Bits> terms;
    if (node.op == Op::MulHigh && fused_widths_[node_] > 0) {
      return product_rows(x[0], x[1], node.amount, x[1].format.width, width);
    }
    const auto is_open = [&](std::size_t operand) { return open_sums_.contains(operand); };
    if (std::ranges::none_of(node.operands, is_open)) return std::nullopt;
    for (std::size_t k = 0; k < x.size(); ++k) {
      const std::size_t operand = node.operands[k];
      const std::vector<Bits> more =
          is_open(operand) ? open_sums_[operand] : std::vector{x[k].bits(0, width)};
      terms.insert(terms.end(), more.begin(), more.end());
    }
    return terms;
  }

  /// Whether the present node is only a term of a larger sum, with no register between them.
  [[nodiscard]] bool joins_next_sum() const {
    if (fused_widths_[node_] == 0) return false;
    std::size_t reader = node_ + 1;
    while (std::ranges::count(graph_[reader].operands, node_) == 0) ++reader;
    return stages_[reader] == stages_[node_];
  }

  /// A node's value in a later stage, through registers that its readers share.
  Word word_at(std::size_t node, int stage) {
    std::vector<Word>& chain = delayed_[node];
    if (!chain[0].cell) return chain[0];
    const auto delay = static_cast<std::size_t>(stage - stages_[node]);
    while (chain.size() <= delay) {
      const int next = stages_[node] + static_cast<int>(chain.size());
      const std::string name = netlist_.names.take(fmt::format("{}_r{}", names_[node], next));
      chain.push_back(
          append({CellKind::Register, {chain.back().whole()}}, name, chain[0].format, next));
    }
    return chain[delay];
  }

  Word lower_node() {
    const Node& node = graph_[node_];
    if (node.op == Op::Constant) return {{}, node.format, node.lo};
    std::vector<Word> operands;
    operands.reserve(node.operands.size());
    for (const std::size_t operand : node.operands) {
      operands.push_back(word_at(operand, stages_[node_]));
    }
    Format format = node.format;
    format.width = std::max(format.width, fused_widths_[node_]);
    const std::optional<std::vector<Bits>> terms = tree_terms(node, operands, format.width);
    if (terms && joins_next_sum()) {
      open_sums_[node_] = *terms;
      return {};
    }
    const auto make = [&](NetCell part, const std::string& role, int width) {
      return step(std::move(part), role, width);
    };
    NetCell cell = terms ? adder_tree(netlist_, *terms, format.width, make)
                         : operation(node, operands, format.width);
    cell.note = fmt::format("{}, {}{} fraction bits", name_of(node.op),
                            format.is_signed ? "signed, " : "", format.frac_bits);
    return append(std::move(cell), names_[node_], format, stages_[node_]);
  }

  NetCell operation(const Node& node, const std::vector<Word>& x, int w) {
    const int k = node.amount;
    switch (node.op) {
      case Op::Add: return {CellKind::Sum, {x[0].bits(0, w), x[1].bits(0, w)}};
      case Op::Sub:
        if (!x[0].cell && x[0].constant == -1) return {CellKind::Not, {x[1].bits(0, w)}};
        return {CellKind::Sub, {x[0].bits(0, w), x[1].bits(0, w)}};
      case Op::Mul: return product(x[0], x[1], w);
      case Op::MulHigh: return truncated_product(x[0], x[1], k, w);
      case Op::Div: return quotient(x[0], x[1], w);
      case Op::Not: return {CellKind::Not, {x[0].whole()}};
      case Op::Abs: return magnitude(x[0], w);
      case Op::ShiftLeft: return copy_of(x[0].bits(-k, w));
      case Op::Floor:
      case Op::Slice: return copy_of(x[0].bits(k, w));
      case Op::Nearest: return {CellKind::Sum, {x[0].bits(k, w), x[0].bits(k - 1, 1)}};
      case Op::Cast: return copy_of(x[0].bits(0, w));
      case Op::Clamp: return clamped(x[0], constant_word(node.lo), constant_word(node.hi), w);
      case Op::Lookup: return entry(x[0], node);
      case Op::Less: return widened(comparison(x[0], x[1]), w);
      case Op::Select: return choice(x[0].whole(), x[1].bits(0, w), x[2].bits(0, w));
      case Op::Input:
      case Op::Constant: break;
    }
    return {CellKind::Port};
  }

  NetCell widened(const NetCell& flag, int width) {
    if (width == 1) return flag;
    Bits bits = temporary(flag, "flag", 1);
    bits.width = width;
    return copy_of(bits);
  }

  /// Row j is b_j * a * 2^j without its columns below k. These are the rows before `end`.
  std::vector<Bits> product_rows(const Word& a, const Word& b, int k, int end, int width) {
    std::vector<Bits> rows;
    for (int j = std::max(k - a.format.width + 1, 0); j < end; ++j) {
      const int kept = std::min(a.format.width - (k - j), width);
      const NetCell row = choice(b.bits(j, 1), a.bits(k - j, kept), {.width = kept});
      rows.push_back(temporary(row, "row" + std::to_string(j), kept));
    }
    return rows;
  }

  /// The rows from k up lose nothing, so they are one product.
  NetCell truncated_product(const Word& a, const Word& b, int k, int width) {
    NetCell sum{CellKind::Sum, product_rows(a, b, k, std::min(k, b.format.width), width)};
    if (const int rows = b.format.width - k; rows > 0) {
      const int kept = std::min(a.format.width + rows, width);
      const NetCell rest{
          CellKind::Mul,
          {a.bits(0, std::min(a.format.width, kept)), b.bits(k, std::min(rows, kept))}};
      sum.inputs.push_back(temporary(rest, "rows", kept));
    }
    return sum.inputs.empty() ? copy_of({.width = width}) : sum;
  }

  NetCell quotient(const Word& a, const Word& b, int width) {
    if (b.span().hi == 0) return copy_of({.constant = -1, .width = width});
    NetCell full{CellKind::Div, {a.whole(), b.whole()}};
    const int widest = std::max(a.format.width, b.format.width);
    if (widest <= width) return full;
    Bits bits = temporary(full, "full", widest);
    bits.width = width;
    return copy_of(bits);
  }

  NetCell magnitude(const Word& a, int width) {
    if (!a.format.is_signed) return copy_of(a.bits(0, width));
    const Bits negated =
        temporary({CellKind::Sub, {{.width = width}, a.bits(0, width)}}, "negated", width);
    return choice(a.bits(a.format.width - 1, 1), negated, a.bits(0, width));
  }

  NetCell clamped(const Word& a, const Word& lo, const Word& hi, int width) {
    const Bits below = temporary(comparison(a, lo), "below", 1);
    const Bits above = temporary(comparison(hi, a), "above", 1);
    NetCell raised = choice(below, lo.bits(0, width), a.bits(0, width));
    if (!above.cell && above.constant == 0) return raised;
    return choice(above, hi.bits(0, width), temporary(raised, "raised", width));
  }

  NetCell entry(const Word& index, const Node& node) {
    if (!index.cell) {
      const BigInt& value = node.table->entries[as_index(index.constant)];
      return copy_of({.constant = value, .width = node.format.width});
    }
    return {.kind = CellKind::Lookup,
            .inputs = {index.whole()},
            .table = node.table,
            .table_name = netlist_.names.take(names_[node_] + "_rom")};
  }

  const Graph& graph_;
  int latency_;
  std::vector<int> stages_;
  std::vector<int> fused_widths_;
  bool adder_trees_;
  std::map<std::size_t, std::vector<Bits>> open_sums_;  ///< the terms of nodes that get no cell
  std::vector<std::string> names_;
  std::vector<std::vector<Word>> delayed_;  ///< for each node, after 0, 1, ... registers
  std::size_t node_ = 0;
  Netlist netlist_;
};

}  // namespace

std::string Bits::hex() const { return low_bits(constant, width).str(16); }

NetWiring Netlist::wiring(const Bits& bits) const {
  const int available = cells[bits.cell.value()].format.width;
  const int zeros = std::max(-bits.low, 0);
  const int low = std::clamp(bits.low, 0, available - 1);
  const int taken = std::min(bits.width - zeros, available - low);
  return {zeros, low, taken, bits.width - zeros - taken};
}

std::vector<std::vector<bool>> Netlist::bits_read() const {
  std::vector<std::vector<bool>> read;
  for (const NetCell& cell : cells) {
    read.emplace_back(static_cast<std::size_t>(cell.format.width));
    for (const Bits& bits : cell.inputs) {
      if (!bits.cell) continue;
      const NetWiring wires = wiring(bits);
      std::fill_n(read[*bits.cell].begin() + wires.low, wires.taken, true);
    }
  }
  read.back().flip();
  return read;
}

std::vector<int> fused_widths(const Graph& graph) {
  const std::vector<Span> spans = analyse_ranges(graph, graph.input().codes()).spans;
  std::vector<std::vector<std::size_t>> readers(graph.size());
  for (std::size_t i = 0; i < graph.size(); ++i) {
    for (const std::size_t operand : graph[i].operands) readers[operand].push_back(i);
  }
  std::vector<int> widths(graph.size());
  for (std::size_t i = 0; i < graph.size(); ++i) {
    if (graph[i].op != Op::MulHigh) continue;
    std::vector<std::size_t> chain;
    std::size_t last = i;
    while (readers[last].size() == 1 && graph[readers[last][0]].op == Op::Add &&
           exact_span(graph[last], spans).fits(graph[last].format)) {
      chain.push_back(last);
      last = readers[last][0];
    }
    for (const std::size_t term : chain) {
      widths[term] = std::max(graph[term].format.width, graph[last].format.width);
    }
  }
  return widths;
}

bool suits_adder_trees(const Graph& graph) {
  constexpr int kWidestPort = 24;
  return std::max(graph.input().width, graph.output().width) <= kWidestPort;
}

Netlist lower(const Graph& graph, int latency, const std::vector<std::string>& reserved,
              bool adder_trees) {
  return Lowering(graph, latency, reserved, adder_trees).run();
}

}  // namespace expcert
