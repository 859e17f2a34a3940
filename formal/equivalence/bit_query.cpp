#include "formal/equivalence/bit_query.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <stdexcept>

#include "formal/smt/encoding.hpp"
#include "reference/graph/operation.hpp"

namespace expcert {
namespace {

constexpr std::size_t kMaxOpenRows = 3;        ///< of a multiplier that the solver is shown
constexpr std::size_t kMaxOpenProducts = 100;  ///< or its partial products
constexpr int kMaxOpenIndexBits = 7;
constexpr int kNearDepth = 3;

std::string miter_symbol(std::size_t node) { return fmt::format("n{}", node); }

/// A word of literals, with each run of one node's bits as one extract.
std::string word_term(const std::vector<BitLiteral>& bits) {
  std::string term;
  for (std::size_t low = 0, end = 0; low < bits.size(); low = end) {
    const BitLiteral first = bits[low];
    const auto continues = [&](std::size_t i) {
      if (is_constant(first)) return bits[i] == first;
      return bits[i] == first + 2 * (i - low) && node_of(bits[i]) == node_of(first);
    };
    for (end = low + 1; end < bits.size() && continues(end);) ++end;
    std::string run = is_constant(first)
                          ? fmt::format("(_ bv0 {})", end - low)
                          : fmt::format("((_ extract {} {}) {})", place_of(bits[end - 1]),
                                        place_of(first), miter_symbol(node_of(first)));
    if (is_inverted(first)) run = fmt::format("(bvnot {})", run);
    term = low == 0 ? run : fmt::format("(concat {} {})", run, term);
  }
  return term;
}

std::size_t live_bits(const BitWord& word) {
  const std::vector<BitLiteral> bits = word.shortest();
  return bits.size() - static_cast<std::size_t>(std::ranges::count(bits, kZeroBit));
}

}  // namespace

bool BitQueries::is_opaque(std::size_t index) const {
  const Node& node = graph_[index];
  if (node.op == Op::Input) return true;
  if (node.op == Op::Lookup) return graph_[node.operands[0]].format.width > kMaxOpenIndexBits;
  if (node.op == Op::Div) {
    const auto length = [&](std::size_t i) { return known_.words[node.operands[i]].bits.size(); };
    return length(0) * length(1) > kMaxOpenProducts;
  }
  if (node.op != Op::Mul && node.op != Op::MulHigh) return false;
  const std::size_t a = live_bits(known_.words[node.operands[0]]);
  const std::size_t b = live_bits(known_.words[node.operands[1]]);
  const bool shifts = known_.one_hot[node.operands[0]] || known_.one_hot[node.operands[1]];
  return !(shifts && node.op == Op::Mul) && std::min(a, b) > kMaxOpenRows &&
         a * b > kMaxOpenProducts;
}

std::string BitQueries::definition(std::size_t index) const {
  const Node& node = graph_[index];
  const int width = node.format.width;
  std::string script;
  std::vector<std::string> terms(index);
  for (const std::size_t operand : node.operands) {
    if (!terms[operand].empty()) continue;
    terms[operand] = fmt::format("n{}_{}", index, operand);
    script += bv_define(terms[operand], graph_[operand].format.width,
                        word_term(known_.words[operand].bits));
  }
  std::string term = encode_node(graph_, index, terms);
  for (std::size_t side = 0; node.op == Op::Mul && side < 2; ++side) {
    if (!known_.one_hot[node.operands[side]]) continue;
    // At most one row of the multiplier is not zero, so no adder is needed.
    const std::size_t other = node.operands[1 - side];
    const std::string row = bv_resized(terms[other], graph_[other].format, width);
    term = fmt::format("(bvor {0} {0}", bv_literal(0, width));
    for (int j = 0; j < width; ++j) {
      const BitLiteral bit = known_.words[node.operands[side]].at(static_cast<std::size_t>(j));
      if (bit == kZeroBit) continue;
      term += fmt::format(" (ite (= {} #b1) (bvshl {} {}) {})", word_term({bit}), row,
                          bv_literal(j, width), bv_literal(0, width));
    }
    term += ")";
  }
  return script + bv_define(miter_symbol(index), width, term);
}

/// Nodes more than `depth` steps behind the pairs are left free too.
BitQueries::Cone BitQueries::cone_of(const BitPairs& pairs, int depth) const {
  std::map<std::size_t, int> left;  // the steps that remain behind each node
  const auto reach = [&](BitLiteral bit, int steps) {
    if (!is_constant(bit)) left[node_of(bit)] = std::max(left[node_of(bit)], steps);
  };
  for (const auto& [a, b] : pairs) {
    reach(a, depth);
    reach(b, depth);
  }
  Cone cone;
  std::vector<std::string> parts;
  while (!left.empty()) {
    const auto [index, steps] = *left.rbegin();
    left.erase(index);
    const Format& format = graph_[index].format;
    const std::string symbol = miter_symbol(index);
    if (steps > 0 && !is_opaque(index)) {
      parts.push_back(definition(index));
      for (const std::size_t operand : graph_[index].operands) {
        for (const BitLiteral bit : known_.words[operand].bits) reach(bit, steps - 1);
      }
    } else {
      // The node's word ties its own bits to those that it shares with others.
      const std::vector<BitLiteral>& bits = known_.words[index].bits;
      const Span& span = known_.spans[index];
      parts.push_back(bv_declare(symbol, format.width) +
                      fmt::format("(assert (= {} {}))\n(assert {})\n", symbol, word_term(bits),
                                  bv_within(symbol, format, span.lo, span.hi)));
      for (const BitLiteral bit : bits) {
        if (!is_constant(bit) && node_of(bit) != index) reach(bit, steps);
      }
      cone.cut_short = cone.cut_short || !is_opaque(index);
    }
    cone.nodes.push_back(index);
  }
  for (std::size_t i = parts.size(); i-- > 0;) cone.script += parts[i];
  return cone;
}

/// The guard against a vacuous proof: a real input's values must meet the hypotheses.
bool BitQueries::is_met_by_an_input(const Cone& cone) {
  if (trace_.empty()) trace_ = Evaluator(graph_).trace(known_.spans[0].lo.to_code()).values;
  std::string script = cone.script;
  for (const std::size_t node : cone.nodes) {
    script += fmt::format("(assert (= {} {}))\n", miter_symbol(node),
                          bv_literal(trace_[node], graph_[node].format.width));
  }
  const Answer answer = solver_.solve({.script = script, .hard = true}, control_).answer;
  if (answer == Answer::Unsat) throw std::logic_error("an equivalence query excludes a real input");
  return answer == Answer::Sat;
}

BitAnswer BitQueries::compare(const BitPairs& pairs, unsigned effort) {
  std::vector<BitLiteral> left;
  std::vector<BitLiteral> right;
  for (const auto& [a, b] : pairs) {
    left.push_back(a);
    right.push_back(b);
  }
  const int width = static_cast<int>(pairs.size());
  const std::string goal =
      bv_define("differing", width,
                fmt::format("(bvxor {} {})", word_term(left), word_term(right))) +
      fmt::format("(assert (distinct differing {}))\n", bv_literal(0, width));
  BitAnswer result;
  for (const int depth : {kNearDepth, 4 * kNearDepth, static_cast<int>(graph_.size())}) {
    const Cone cone = cone_of(pairs, depth);
    ++count_;
    const Solution solution = solver_.solve({.script = cone.script + goal,
                                             .wanted = {miter_symbol(0), "differing"},
                                             .hard = true,
                                             .effort = effort},
                                            control_);
    if (solution.answer == Answer::Unsat && is_met_by_an_input(cone)) return {Answer::Unsat};
    if (solution.answer != Answer::Sat) break;
    const Span& inputs = known_.spans[0];
    const BigInt input = wrap_into(solution.values[0], graph_.input());
    result = {Answer::Sat, std::clamp(input, inputs.lo, inputs.hi).to_code(), solution.values[1]};
    if (!cone.cut_short) break;
  }
  return result;
}

}  // namespace expcert
