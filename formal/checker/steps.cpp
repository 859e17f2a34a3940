#include "formal/checker/steps.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <stdexcept>

#include "reference/graph/operation.hpp"

namespace expcert {
namespace {

using Kind = Step::Kind;

class Lowering {
 public:
  Lowering(const Graph& graph, Steps& steps) : graph_(graph), steps_(steps) {
    // A cast has its operand's code, so the two are cut into the same digits.
    for (const Node& node : graph.nodes()) {
      source_.push_back(node.op == Op::Cast ? source_[node.operands[0]] : source_.size());
      if (node.op != Op::Floor && node.op != Op::Slice) continue;
      std::set<int>& cuts = cuts_[source_[node.operands[0]]];
      cuts.insert(node.amount);
      if (node.op == Op::Slice) cuts.insert(node.amount + node.format.width);
    }
  }

  void run() {
    std::set<std::size_t> named;
    for (; node_ < graph_.size(); ++node_) {
      const std::size_t step = lower(graph_[node_]);
      steps_.of_node.push_back(step);
      if (named.insert(step).second) steps_.list[step].symbol = "n." + graph_[node_].name;
    }
  }

 private:
  /// At a cut of a value a: floor(a / 2^cut), and the bits of a from the cut before up to this one.
  struct Cut {
    std::size_t above = 0;
    std::size_t digit = 0;
  };

  std::size_t add(Step step) {
    step.node = node_;
    step.symbol = "n." + graph_[node_].name + "." + std::to_string(steps_.size());
    steps_.list.push_back(std::move(step));
    return steps_.size() - 1;
  }

  std::size_t sum(std::vector<std::size_t> operands, std::vector<BigInt> factors,
                  const BigInt& constant = 0, int bits = 0) {
    return add({Kind::Sum, std::move(operands), bits, std::move(factors), constant});
  }

  std::size_t constant(const BigInt& value) { return sum({}, {}, value); }

  Cut cut(std::size_t value, int bits) {
    const std::size_t digit = add({Kind::Remainder, {value}, bits});
    return {sum({value, digit}, {1, -1}, 0, bits), digit};
  }

  /// Every floor and slice of one value comes from one chain of cuts, so that a proof sees how its
  /// parts add up to it.
  const std::map<int, Cut>& digits_of(std::size_t node) {
    std::map<int, Cut>& chain = digits_[source_[node]];
    if (!chain.empty()) return chain;
    chain[0] = {steps_.of_node[node]};
    for (const int at : cuts_.at(source_[node])) {
      const auto [before, last] = *chain.rbegin();
      if (at > before) chain[at] = cut(last.above, at - before);
    }
    return chain;
  }

  std::size_t slice(const Node& node) {
    const std::map<int, Cut>& chain = digits_of(node.operands[0]);
    std::vector<std::size_t> digits;
    std::vector<BigInt> weights;
    for (auto at = chain.find(node.amount); at->first < node.amount + node.format.width;) {
      weights.push_back(BigInt(1) << (at->first - node.amount));
      digits.push_back((++at)->second.digit);
    }
    return digits.size() == 1 ? digits[0] : sum(digits, weights);
  }

  std::size_t lower(const Node& node) {
    std::array<std::size_t, 3> operands{};
    std::ranges::transform(node.operands, operands.begin(),
                           [&](std::size_t i) { return steps_.of_node[i]; });
    const auto [a, b, c] = operands;
    const int k = node.amount;
    // Braces fix the order in which their steps are added.
    switch (node.op) {
      case Op::Input: return add({Kind::Input});
      case Op::Constant: return constant(node.lo);
      case Op::Add: return sum({a, b}, {1, 1});
      case Op::Sub: return sum({a, b}, {1, -1});
      case Op::Mul: return add({Kind::Product, {a, b}});
      case Op::MulHigh:
        return sum({add({Kind::Product, {a, b}}), add({Kind::Dropped, {a, b}, k})}, {1, -1}, 0, k);
      case Op::Div: return add({Kind::Quotient, {a, b}});
      case Op::Not: return sum({a}, {-1}, node.format.min() + node.format.max());
      case Op::Abs: return add({Kind::Choice, {a, constant(0), sum({a}, {-1}), a}});
      case Op::ShiftLeft: return sum({a}, {BigInt(1) << k});
      case Op::Floor: return digits_of(node.operands[0]).at(k).above;
      case Op::Nearest: return cut(sum({a}, {1}, BigInt(1) << (k - 1)), k).above;
      case Op::Cast: return a;
      case Op::Slice: return slice(node);
      case Op::Clamp: {
        const std::size_t lo = constant(node.lo);
        const std::size_t hi = constant(node.hi);
        const std::size_t raised = add({Kind::Choice, {a, lo, lo, a}});
        return add({Kind::Choice, {hi, raised, hi, raised}});
      }
      case Op::Lookup: return add({.kind = Kind::Entry, .operands = {a}, .table = node.table});
      case Op::Less: return add({Kind::Choice, {a, b, constant(1), constant(0)}});
      case Op::Select: return add({Kind::Choice, {constant(0), a, b, c}});
    }
    throw std::logic_error("an unknown operation");
  }

  const Graph& graph_;
  Steps& steps_;
  std::size_t node_ = 0;
  std::vector<std::size_t> source_;
  std::map<std::size_t, std::set<int>> cuts_;
  std::map<std::size_t, std::map<int, Cut>> digits_;
};

/// More low bits than any step has.
constexpr int kAllBits = 8 * kMaxNodeWidth;

int zeros_of(const BigInt& value) { return value.sign() == 0 ? kAllBits : value.trailing_zeros(); }

LowBits congruent(const BigInt& value, int bits) {
  return bits <= 0 ? LowBits{}
                   : LowBits{std::min(bits, kAllBits), low_bits(value, std::min(bits, kAllBits))};
}

Span hull_of(const std::array<BigInt, 4>& corners) {
  const auto [lo, hi] = std::minmax_element(corners.begin(), corners.end());
  return {*lo, *hi};
}

}  // namespace

Steps::Steps(const Graph& graph) { Lowering(graph, *this).run(); }

std::optional<BigInt> block_of(const Step& step, const std::vector<Span>& spans) {
  const Span& a = spans[step.operands[0]];
  const BigInt block = a.lo >> step.bits;
  if (block != a.hi >> step.bits) return std::nullopt;
  return block << step.bits;
}

std::optional<std::size_t> chosen_by(const Step& step, const std::vector<Span>& spans) {
  const Span& a = spans[step.operands[0]];
  const Span& b = spans[step.operands[1]];
  if (a.hi < b.lo) return step.operands[2];
  if (a.lo >= b.hi) return step.operands[3];
  return std::nullopt;
}

LowBits low_bits_of(const Step& step, const std::vector<Span>& spans,
                    const std::vector<LowBits>& known) {
  if (const Span& own = spans[known.size()]; own.is_point()) return {kAllBits, own.lo};
  const auto of = [&](std::size_t i) -> const LowBits& { return known[step.operands[i]]; };
  switch (step.kind) {
    case Kind::Sum: {
      LowBits total{kAllBits, step.constant};
      for (std::size_t i = 0; i < step.factors.size(); ++i) {
        total.bits = std::min(total.bits, of(i).bits + zeros_of(step.factors[i]));
        total.residue = total.residue + step.factors[i] * of(i).residue;
      }
      return congruent(total.residue >> step.bits, total.bits - step.bits);
    }
    case Kind::Remainder: return congruent(of(0).residue, std::min(of(0).bits, step.bits));
    case Kind::Product:
      // (r + 2^i u) (s + 2^j v) = r s + 2^i s u + 2^j r v + 2^(i + j) u v.
      return congruent(of(0).residue * of(1).residue,
                       std::min({of(0).bits + zeros_of(of(1).residue),
                                 of(1).bits + zeros_of(of(0).residue), of(0).bits + of(1).bits}));
    case Kind::Choice: {
      const std::optional<std::size_t> chosen = chosen_by(step, spans);
      return chosen ? known[*chosen] : LowBits{};
    }
    default: return {};
  }
}

Span nonlinear_span(const Step& step, const std::vector<Span>& spans,
                    const std::vector<LowBits>& known) {
  const Span& a = spans[step.operands.front()];
  const Span& b = spans[step.operands.back()];
  switch (step.kind) {
    case Kind::Remainder: {
      const LowBits& low = known[step.operands[0]];
      const int fixed = std::min(low.bits, step.bits);
      const BigInt least = low_bits(low.residue, fixed);
      return {least, least + (BigInt(1) << step.bits) - (BigInt(1) << fixed)};
    }
    case Kind::Product: {
      // A product is linear in each operand, so it has its extremes at the corners.
      Span product = hull_of({a.lo * b.lo, a.lo * b.hi, a.hi * b.lo, a.hi * b.hi});
      if (step.operands[0] == step.operands[1]) product.lo = std::max(product.lo, BigInt());
      return product;
    }
    case Kind::Dropped: {
      // Setting a bit of an unsigned operand only adds partial products.
      const auto ones = [](const Span& s) {
        return s.is_point() ? s.lo : (BigInt(1) << s.hi.bit_length()) - 1;
      };
      const BigInt most = dropped_products(ones(a), ones(b), step.bits);
      return {a.is_point() && b.is_point() ? most : BigInt(), most};
    }
    case Kind::Quotient:
      return {a.lo / std::max<BigInt>(b.hi, 1), a.hi / std::max<BigInt>(b.lo, 1)};
    case Kind::Entry: {
      const std::vector<BigInt>& entries = step.table->entries;
      const auto at = [&](const BigInt& index) {
        return &entries[as_index(std::clamp<BigInt>(index, 0, entries.size() - 1))];
      };
      const auto [lo, hi] = std::minmax_element(at(a.lo), at(a.hi) + 1);
      return {*lo, *hi};
    }
    default: throw std::logic_error("a linear step has no span of its own");
  }
}

}  // namespace expcert
