#include "formal/equivalence/matching.hpp"

#include <algorithm>
#include <set>
#include <stdexcept>
#include <tuple>

#include "formal/equivalence/bit_algebra.hpp"
#include "formal/equivalence/bit_query.hpp"
#include "formal/equivalence/signatures.hpp"
#include "formal/equivalence/truth_tables.hpp"

namespace expcert {
namespace {

constexpr unsigned kPairEffort = 3'000'000;
constexpr unsigned kOutputEffort = 10'000'000;
constexpr int kRoundsPerNode = 6;
constexpr int kMaxGivenUp = 4;

Graph side_by_side(const Graph& model, const Graph& unit) {
  std::vector<Node> nodes = model.nodes();
  for (Node node : unit.nodes()) {
    for (std::size_t& operand : node.operands) operand += model.size();
    if (node.op == Op::Input) {
      node.op = Op::Cast;
      node.operands = {0};
    }
    nodes.push_back(std::move(node));
  }
  for (std::size_t i = 0; i < nodes.size(); ++i) nodes[i].name = "n" + std::to_string(i);
  return Graph(std::move(nodes));
}

bool is_set(const BigInt& value, std::size_t place) {
  return ((value >> static_cast<int>(place)) & 1) == 1;
}

/// a < 0 is the sign of a, and a < 2^k is bit k inverted if that is the top one. Otherwise open.
BitLiteral top_bit_test(const BitWord& a, const BitWord& b) {
  const std::vector<BitLiteral> bits = a.shortest();
  if (b.shortest() == std::vector{kZeroBit}) return bits.back();
  if (bits.size() < 2 || bits.back() != kZeroBit) return kOpenBit;
  std::vector power(bits.size(), kZeroBit);
  power[bits.size() - 2] = kOneBit;
  return b.shortest() == power ? bits[bits.size() - 2] ^ 1 : kOpenBit;
}

class BitMatcher {
 public:
  BitMatcher(const Miter& miter, const CodeRange& inputs, MatchingEffort effort, Solver& solver,
             const Control& control, const std::function<bool(Code)>& refutes)
      : graph_(miter.graph),
        model_output_(miter.model_output),
        inputs_(inputs),
        effort_(effort),
        control_(control),
        refutes_(refutes),
        signatures_(miter.traced, inputs),
        tables_(graph_, known_.words, known_.spans),
        queries_(graph_, known_, solver, control) {
    using enum BitAlgebra::Expand;
    for (const auto expand : {Nothing, Sums, Factors}) {
      algebras_.emplace_back(graph_, known_.words, expand);
    }
  }

  Matching run() {
    for (std::size_t i = 0; i < graph_.size() && !stopped(); ++i) match(i);
    const bool equal = !stopped() && are_equal(known_.words[model_output_], known_.words.back());
    return {equal, used_solver_, queries_.count(), given_up_};
  }

 private:
  /// An operation on operands of known bits, and a place in its exact result.
  using Computation = std::tuple<Op, int, BigInt, BigInt, std::vector<std::vector<BitLiteral>>>;

  [[nodiscard]] bool stopped() const {
    return refuted_ || given_up_ > kMaxGivenUp || control_.expired();
  }

  void match(std::size_t index) {
    const Node& node = graph_[index];
    const Format& format = node.format;
    Span span = index == 0 ? Span{inputs_.first, inputs_.last} : exact_span(node, known_.spans);
    const bool fits = (node.op == Op::Slice ? known_.spans[node.operands[0]] : span).fits(format);
    if (!span.fits(format)) span = {format.min(), format.max()};

    BitWord word{std::vector(static_cast<std::size_t>(format.width), kOpenBit), format.is_signed};
    wire(node, word);
    const bool computes = index > 0 && is_open(word);
    for (std::size_t i = 0; i < word.bits.size(); ++i) {
      const int place = static_cast<int>(i);
      if (span.lo >> place == span.hi >> place) word.bits[i] = is_set(span.lo, i) ? 1 : 0;
    }
    for (BitAlgebra& algebra : algebras_) algebra.match(index, fits, word);
    auto [repeated, lowest] = earlier_results(node);
    for (std::size_t i = 0; computes && i < word.bits.size(); ++i) {
      const auto seen = repeated->find(lowest + static_cast<int>(i));
      if (seen != repeated->end()) word.offer(i, seen->second);
    }
    const bool one_hot = computes && is_open(word) && tables_.match(index, word);
    name_open_bits(index, span, word);
    known_.words.push_back(std::move(word));
    known_.spans.push_back(std::move(span));
    known_.one_hot.push_back(one_hot);
    merge_by_solver(index);

    const BitWord& settled = known_.words.back();
    for (std::size_t i = 0; i < settled.bits.size(); ++i) {
      if (computes) repeated->emplace(lowest + static_cast<int>(i), settled.bits[i]);
      if (!signatures_.agree(settled.bits[i], bit_literal(index, i))) {
        throw std::logic_error("two bits were matched that differ on a sample");
      }
    }
    tables_.record(index);
    share_with_first_equal(index);
  }

  static bool is_open(const BitWord& word) { return std::ranges::count(word.bits, kOpenBit) > 0; }

  /// The operations that only move or invert bits.
  void wire(const Node& node, BitWord& word) const {
    const auto k = static_cast<std::size_t>(node.amount);
    const auto operand = [&](std::size_t i) -> const BitWord& {
      return known_.words[node.operands[i]];
    };
    for (std::size_t i = 0; i < word.bits.size(); ++i) {
      BitLiteral& bit = word.bits[i];
      switch (node.op) {
        case Op::Cast: bit = operand(0).at(i); break;
        case Op::Not: bit = operand(0).at(i) ^ 1; break;
        case Op::ShiftLeft: bit = i < k ? kZeroBit : operand(0).at(i - k); break;
        case Op::Floor:
        case Op::Slice: bit = operand(0).at(i + k); break;
        case Op::Less: bit = i == 0 ? top_bit_test(operand(0), operand(1)) : kZeroBit; break;
        case Op::Select:
          if (operand(0).at(0) == kOneBit || operand(1).at(i) == operand(2).at(i)) {
            bit = operand(1).at(i);
          } else if (operand(0).at(0) == kZeroBit) {
            bit = operand(2).at(i);
          }
          break;
        default: return;
      }
    }
  }

  /// The bits that the same operation gave on the same operands, by place, and the place of this
  /// node's lowest bit. Quotients of operands that differ by powers of two share their bits.
  std::pair<std::map<int, BitLiteral>*, int> earlier_results(const Node& node) {
    std::vector<std::vector<BitLiteral>> operands;
    int lowest = 0;
    for (const std::size_t operand : node.operands) {
      std::vector<BitLiteral> bits = known_.words[operand].shortest();
      while (node.op == Op::Div && bits.size() > 1 && bits.front() == kZeroBit) {
        bits.erase(bits.begin());
        lowest += operands.empty() ? -1 : 1;
      }
      operands.push_back(std::move(bits));
    }
    // No two tables are taken to be the same here.
    const int detail = node.op == Op::Lookup ? static_cast<int>(known_.words.size()) : node.amount;
    return {&results_[{node.op, detail, node.lo, node.hi, std::move(operands)}], lowest};
  }

  /// Each bit still open becomes an atom, but those that only repeat the sign.
  static void name_open_bits(std::size_t index, const Span& span, BitWord& word) {
    for (std::size_t i = 0; i < word.bits.size(); ++i) {
      const int below = static_cast<int>(i) - 1;
      const bool repeats = i > 0 && span.lo >> below == -1 && span.hi >> below == 0;
      word.offer(i, repeats ? word.bits[i - 1] : bit_literal(index, i));
    }
  }

  /// Replaces the node's own atoms by earlier bits that agree on the samples and are proved equal.
  void merge_by_solver(std::size_t index) {
    std::vector<BitLiteral>& bits = known_.words[index].bits;
    std::vector<BitLiteral> own;
    for (std::size_t i = 0; i < bits.size(); ++i) {
      if (bits[i] == bit_literal(index, i)) own.push_back(bits[i]);
    }
    const int rounds = queries_.is_opaque(index) ? 0 : kRoundsPerNode;
    for (int round = 0; round < rounds && !stopped(); ++round) {
      const BitPairs pairs = candidates_of(own);
      if (!is_worth_asking(index, pairs, own.size())) break;
      const BitAnswer answer = ask(pairs, kPairEffort);
      if (answer.answer == Answer::Unknown) break;
      for (std::size_t k = 0; k < pairs.size(); ++k) {
        const auto [bit, other] = pairs[k];
        if (answer.answer == Answer::Unsat) {
          std::ranges::replace(bits, bit, other);
          std::erase(own, bit);
        } else if (is_set(answer.differing, k) && signatures_.agree(bit, other)) {
          unshown_.emplace(bit, other);
        }
      }
      if (answer.answer == Answer::Unsat) break;
    }
    for (const BitLiteral bit : own) signatures_.enrol(bit);
  }

  [[nodiscard]] bool is_worth_asking(std::size_t index, const BitPairs& pairs,
                                     std::size_t open) const {
    if (pairs.empty() || effort_ == MatchingEffort::Bits) return !pairs.empty();
    const auto in_model = [&](const auto& pair) {
      return !is_constant(pair.second) && node_of(pair.second) <= model_output_;
    };
    const auto shared = static_cast<std::size_t>(std::ranges::count_if(pairs, in_model));
    return index > model_output_ ? pairs.size() == open || 2 * shared >= open : open == 1;
  }

  /// A candidate may also be a lower bit of the same node. The upper bits of many words agree on
  /// samples, so a node that offers a candidate for most of the bits is preferred.
  BitPairs candidates_of(const std::vector<BitLiteral>& bits) {
    std::map<BitLiteral, std::vector<BitLiteral>> offers;
    std::map<std::size_t, std::set<BitLiteral>> served;
    std::vector<BitLiteral> alone;
    for (const BitLiteral bit : bits) {
      for (const BitLiteral other : signatures_.candidates(bit)) {
        if (unshown_.contains({bit, other})) continue;
        offers[bit].push_back(other);
        if (!is_constant(other)) served[node_of(other)].insert(bit);
      }
      if (!offers.contains(bit)) signatures_.enrol(alone.emplace_back(bit));
    }
    for (; !alone.empty(); alone.pop_back()) signatures_.withdraw(alone.back());
    const auto best =
        std::ranges::max_element(served, {}, [](const auto& node) { return node.second.size(); });
    const bool leads = best != served.end() && best->second.size() > bits.size() / 2 + 1;
    BitPairs pairs;
    for (const auto& [bit, others] : offers) {
      const auto chosen = std::ranges::find_if(others, [&](BitLiteral other) {
        return leads && !is_constant(other) && node_of(other) == best->first;
      });
      pairs.emplace_back(bit, chosen != others.end() ? *chosen : others.front());
    }
    return pairs;
  }

  BitAnswer ask(const BitPairs& pairs, unsigned effort) {
    BitAnswer answer = queries_.compare(pairs, effort);
    if (answer.answer == Answer::Unsat) used_solver_ = true;
    if (answer.answer == Answer::Unknown) ++given_up_;
    if (answer.answer == Answer::Sat) {
      refuted_ = refutes_(answer.input);
      signatures_.add(answer.input);
    }
    return answer;
  }

  void share_with_first_equal(std::size_t index) {
    const std::size_t first = firsts_.emplace(known_.words[index].shortest(), index).first->second;
    Span& span = known_.spans[index];
    span = {std::max(span.lo, known_.spans[first].lo), std::min(span.hi, known_.spans[first].hi)};
    if (known_.one_hot[first]) known_.one_hot[index] = true;
    for (BitAlgebra& algebra : algebras_) algebra.record(index, first);
  }

  bool are_equal(const BitWord& a, const BitWord& b) {
    BitPairs pairs;
    for (std::size_t i = 0; i <= std::max(a.bits.size(), b.bits.size()); ++i) {
      if (a.at(i) != b.at(i)) pairs.emplace_back(a.at(i), b.at(i));
    }
    return pairs.empty() || ask(pairs, kOutputEffort).answer == Answer::Unsat;
  }

  const Graph& graph_;
  std::size_t model_output_;
  CodeRange inputs_;
  MatchingEffort effort_;
  const Control& control_;
  const std::function<bool(Code)>& refutes_;
  MatchedNodes known_;
  Signatures signatures_;
  TruthTables tables_;
  BitQueries queries_;
  std::vector<BitAlgebra> algebras_;
  std::map<Computation, std::map<int, BitLiteral>> results_;
  std::map<std::vector<BitLiteral>, std::size_t> firsts_;
  /// Pairs that may be equal, but that only an opaque node could show to be.
  std::set<std::pair<BitLiteral, BitLiteral>> unshown_;
  bool used_solver_ = false;
  bool refuted_ = false;
  int given_up_ = 0;
};

}  // namespace

Miter::Miter(const Graph& model, const Graph& unit)
    : graph(side_by_side(model, unit)), model_output(model.size() - 1), traced(graph) {}

Matching match_outputs(const Miter& miter, const CodeRange& inputs, MatchingEffort effort,
                       Solver& solver, const Control& control,
                       const std::function<bool(Code)>& refutes) {
  if (miter.graph.size() > kMaxMatchedNodes) return {};
  return BitMatcher(miter, inputs, effort, solver, control, refutes).run();
}

}  // namespace expcert
