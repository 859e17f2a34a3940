// Each node's own error at an input, times the output's derivative with respect to that node.

#include "formal/analysis/budget.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "formal/analysis/rules.hpp"
#include "reference/graph/operation.hpp"
#include "reference/oracle/exponential.hpp"
#include "reference/support/random.hpp"

namespace expcert {
namespace {

double as_double(const BigInt& code) { return Rational(code).to_double(); }

/// The builder names a node after its operation if the design gives it no name.
bool has_own_name(const Node& node) {
  const std::string stem = std::string(name_of(node.op)) + "_";
  return !node.name.starts_with(stem) ||
         node.name.find_first_not_of("0123456789_", stem.size()) != std::string::npos;
}

/// The named signal that a node is a step towards, where only cuts, casts and complements follow.
std::size_t signal_of(const Graph& graph, std::size_t node) {
  std::size_t at = node;
  for (std::size_t next = at + 1; next < graph.size() && !has_own_name(graph[at]); ++next) {
    const std::vector<std::size_t>& operands = graph[next].operands;
    if (std::ranges::find(operands, at) == operands.end()) continue;
    const Op op = graph[next].op;
    if (op == Op::Floor || op == Op::Nearest || op == Op::Mul || op == Op::Div) break;
    at = next;
  }
  return has_own_name(graph[at]) ? at : node;
}

/// A node's code less what exact arithmetic on its operands gives; nothing if it is always exact.
std::optional<double> own_error(const Node& node, const BigInt& code,
                                const std::vector<BigInt>& values) {
  const auto operand = [&](std::size_t i) { return values[node.operands[i]]; };
  switch (node.op) {
    case Op::Floor:
    case Op::Nearest: return (code - Rational(operand(0)).scaled(-node.amount)).to_double();
    case Op::MulHigh:
      return (code - Rational(operand(0) * operand(1)).scaled(-node.amount)).to_double();
    case Op::Div:
      return operand(1) == 0 ? 0 : (code - Rational(operand(0), operand(1))).to_double();
    case Op::Not: return -1;
    default: return std::nullopt;
  }
}

/// Passes a node's derivative on to its operands.
void pass_back(const Graph& graph, std::size_t index, const std::vector<BigInt>& values,
               const std::vector<Span>& points, std::vector<double>& slopes) {
  const Node& node = graph[index];
  const double slope = slopes[index];
  if (const std::optional<Rule> rule = settled_rule(node, points)) {
    for (const auto& [operand, factor] : rule->value.terms) {
      slopes[operand] += std::ldexp(slope * as_double(factor), -rule->shift);
    }
  } else if (node.op == Op::Slice && node.amount == 0) {
    slopes[node.operands[0]] += slope;
  } else if (node.operands.size() == 2) {
    const std::size_t a = node.operands[0];
    const std::size_t b = node.operands[1];
    if (node.op != Op::Div) {
      slopes[a] += std::ldexp(slope * as_double(values[b]), -node.amount);
      slopes[b] += std::ldexp(slope * as_double(values[a]), -node.amount);
    } else if (values[b] != 0) {
      slopes[a] += slope / as_double(values[b]);
      slopes[b] -= slope * as_double(values[index]) / as_double(values[b]);
    }
  }
}

class Accountant {
 public:
  Accountant(const Graph& graph, const Target& target)
      : graph_(graph), target_(target), evaluate_(graph) {}

  /// In ulps, by the position of the signal; past the last node stands all that remains.
  [[nodiscard]] std::map<std::size_t, double> shares_at(Code input) const {
    const std::vector<BigInt> values = evaluate_.trace(input).values;
    std::vector<Span> points;
    points.reserve(values.size());
    for (const BigInt& value : values) points.push_back({value, value});
    std::vector<double> slopes(graph_.size());
    slopes.back() = std::ldexp(1.0, target_.ulp_bits() - graph_.output().frac_bits);
    std::map<std::size_t, double> shares;
    double rest = target_.measure(input, values.back().to_code(), 24).error.middle().to_double();
    for (std::size_t i = graph_.size(); i-- > 1;) {
      pass_back(graph_, i, values, points, slopes);
      const bool is_table = graph_[i].op == Op::Lookup;
      const std::optional<double> error =
          is_table ? entry_error(graph_[i], values) : own_error(graph_[i], values[i], values);
      if (!error) continue;
      shares[is_table ? i : signal_of(graph_, i)] += slopes[i] * *error;
      rest -= slopes[i] * *error;
    }
    shares[graph_.size()] = rest;
    return shares;
  }

 private:
  static std::optional<double> entry_error(const Node& node, const std::vector<BigInt>& values) {
    if (!node.table->curve) return std::nullopt;
    const BigInt& index = values[node.operands[0]];
    const Rational scale = node.table->curve->scale.scaled(node.format.frac_bits);
    const Rational exponent = std::min(node.table->curve->rate * index, Rational(kMaxExponent));
    const int bits = abs(scale).round(Toward::Up).bit_length() + 24;
    return (node.table->entries[as_index(index)] - scale * exp_enclosure(exponent, bits).middle())
        .to_double();
  }

  const Graph& graph_;
  const Target& target_;
  Evaluator evaluate_;
};

}  // namespace

std::vector<Contribution> error_budget(const Graph& graph, const Target& target, Code worst_input) {
  const Accountant accountant(graph, target);
  std::map<std::size_t, Contribution> budget;
  for (const auto& [node, share] : accountant.shares_at(worst_input)) {
    Contribution& part = budget[node] = {.lowest = share, .highest = share, .at_worst = share};
    if (node == graph.size()) continue;
    part.kind =
        graph[node].op == Op::Lookup ? Contribution::Kind::Table : Contribution::Kind::Rounding;
    part.signal = graph[node].name;
    part.format = graph[node].format;
  }
  // Errors are largest near zero and near the worst input, so samples thin out away from those.
  Random random(1);
  const CodeRange all = target.domain();
  for (int i = 0; i < kBudgetSamples; ++i) {
    const Code centre = i % 2 == 0 ? worst_input : std::clamp<Code>(0, all.first, all.last);
    const Code reach = all.size() >> random.between(0, std::min(graph.input().width, 10));
    const Code input =
        random.in({std::max(all.first, centre - reach), std::min(all.last, centre + reach)});
    for (const auto& [node, share] : accountant.shares_at(input)) {
      budget[node].lowest = std::min(budget[node].lowest, share);
      budget[node].highest = std::max(budget[node].highest, share);
    }
  }
  std::vector<Contribution> parts;
  parts.reserve(budget.size());
  for (auto& entry : budget) parts.push_back(std::move(entry.second));
  return parts;
}

}  // namespace expcert
