#include "vectors/inputs/carries.hpp"

#include <algorithm>
#include <set>

#include "vectors/faults/candidates.hpp"
#include "vectors/faults/simulator.hpp"

namespace expcert {
namespace {

/// A side gets between half this many multiples and this many. Where the function is steep, only
/// some of them have an input whose value rounds up to the multiple.
constexpr Code kOutputMultiples = 64;
/// Carries shorter than this come by chance.
constexpr int kShortCarry = 8;
constexpr Work kCarryBudget = 400'000'000;

/// The correctly rounded output on a side, negated if it falls, so that it rises.
class RisingOutput {
 public:
  RisingOutput(const Target& target, const CodeRange& side)
      : target_(target),
        side_(side),
        sign_(rounded(side.last) < rounded(side.first) ? -1 : 1),
        values_{at(side.first), at(side.last)} {}

  [[nodiscard]] const CodeRange& values() const { return values_; }

  /// The first input from `from` on whose output is at least `level`, or the last input. It doubles
  /// its stride and then bisects, so a near one is found quickly.
  [[nodiscard]] Code first_reaching(Code level, Code from, Code stride) const {
    Code below = from - 1;
    Code reached = from;
    for (; reached < side_.last && at(reached) < level; stride *= 2) {
      below = reached;
      reached = std::min(reached + stride, side_.last);
    }
    while (reached - below > 1) {
      const Code middle = below + (reached - below) / 2;
      (at(middle) < level ? below : reached) = middle;
    }
    return reached;
  }

 private:
  [[nodiscard]] Code rounded(Code input) const { return target_.rounded(input, Toward::Nearest); }
  [[nodiscard]] Code at(Code input) const { return sign_ * rounded(input); }

  const Target& target_;
  CodeRange side_;
  Code sign_;
  CodeRange values_;
};

std::set<Code> carry_levels(const CodeRange& values) {
  std::set<Code> levels;
  Code step = Code{1} << kShortCarry;
  for (; values.size() / step > kOutputMultiples; step *= 2) levels.insert({step, -step});
  for (Code level = values.first / step * step; level <= values.last; level += step) {
    levels.insert(level);
  }
  std::erase_if(levels, [&](Code level) { return !values.contains(level); });
  return levels;
}

bool is_adder(Op op) {
  return op == Op::Add || op == Op::Sub || op == Op::Nearest || op == Op::Abs;
}

/// A carry that runs on leaves zeros in the sum, and a borrow ones. So long ones are found where a
/// sum passes a multiple of a large power of two, and bisection between two inputs leads there.
class CarrySearch {
 public:
  CarrySearch(const Graph& graph, const CodeRange& range, std::span<const Word> useful)
      : graph_(graph), range_(range), useful_(useful), simulator_(graph) {}

  [[nodiscard]] Work work() const { return simulator_.work(); }

  void search(std::size_t adder, std::size_t pairs, std::set<Word>& found) {
    const std::vector<Word> inputs = crossings(adder, pairs);
    simulator_.load(inputs);
    std::vector<int> lengths(inputs.size());
    for (int bit = 1; bit < std::min(graph_[adder].format.width + dropped(adder), 127); ++bit) {
      Lanes lanes;
      for (std::uint32_t lane = 0; lane < inputs.size(); ++lane) {
        lengths[lane] = carries_into(adder, lane, bit) ? lengths[lane] + 1 : 0;
        if (lengths[lane] >= kShortCarry) lanes.push_back(lane);
      }
      if (lanes.empty() || bit < dropped(adder)) continue;
      simulator_.keep_observed(adder, bit - dropped(adder), Change::Flip, lanes);
      const auto best = std::ranges::max_element(lanes, {}, [&](auto i) { return lengths[i]; });
      if (best != lanes.end()) found.insert(inputs[*best]);
    }
  }

 private:
  __extension__ using Bits = unsigned __int128;

  /// The low bits of the sum that the node does not keep.
  [[nodiscard]] int dropped(std::size_t adder) const {
    return graph_[adder].op == Op::Nearest ? graph_[adder].amount : 0;
  }

  /// The low 128 bits of a loaded code.
  [[nodiscard]] Code code(std::size_t node, std::size_t lane) const {
    const Format& format = graph_[node].format;
    const Word low = simulator_.words(node)[lane];
    if (format.width <= 64) return code_of(low, format);
    return static_cast<Code>(Bits{simulator_.words(node, 64)[lane]} << 64 | low);
  }

  /// Whether the carry or the borrow into a bit is 1.
  [[nodiscard]] bool carries_into(std::size_t adder, std::size_t lane, int bit) const {
    const Node& node = graph_[adder];
    const Bits mask = (Bits{1} << bit) - 1;
    const Code a = code(node.operands[0], lane);
    const Bits low = static_cast<Bits>(a) & mask;
    if (node.op == Op::Abs) return a < 0 && low == 0;
    if (node.op == Op::Nearest) {
      return bit >= node.amount && low + (Bits{1} << (node.amount - 1)) > mask;
    }
    const Bits other = static_cast<Bits>(code(node.operands[1], lane)) & mask;
    // Only a bit that passes a carry on makes it longer; one that makes its own starts a new one.
    const bool differ = ((low ^ other) >> (bit - 1)) != 0;
    return node.op == Op::Add ? low + other > mask && differ : low < other && !differ;
  }

  /// Four neighbouring inputs for each of `pairs` bisections, which run side by side.
  std::vector<Word> crossings(std::size_t adder, std::size_t pairs) {
    const Format& port = graph_.input();
    Candidates candidates(port, range_, adder);
    std::vector<Word> low = candidates.draw(pairs, useful_);
    std::vector<Word> high = candidates.draw(pairs, useful_);
    const std::vector<Code> low_sums = sums(adder, low);
    const std::vector<Code> high_sums = sums(adder, high);
    std::vector<Code> levels(pairs);
    for (std::size_t i = 0; i < pairs; ++i) {
      if (high_sums[i] < low_sums[i]) std::swap(low[i], high[i]);
      levels[i] = level_between(std::min(low_sums[i], high_sums[i]),
                                std::max(low_sums[i], high_sums[i]), static_cast<int>(i % 8));
    }
    std::vector<Word> middle(pairs);
    for (int step = 0; step < port.width; ++step) {
      for (std::size_t i = 0; i < pairs; ++i) {
        middle[i] = word_of((code_of(low[i], port) + code_of(high[i], port)) >> 1);
      }
      const std::vector<Code> middle_sums = sums(adder, middle);
      for (std::size_t i = 0; i < pairs; ++i) {
        (middle_sums[i] < levels[i] ? low : high)[i] = middle[i];
      }
    }
    std::vector<Word> inputs;
    for (std::size_t i = 0; i < pairs; ++i) {
      const Code lower = std::min(code_of(low[i], port), code_of(high[i], port));
      for (Code input = lower - 1; input <= lower + 2; ++input) {
        inputs.push_back(word_of(std::clamp(input, range_.first, range_.last)));
      }
    }
    return inputs;
  }

  /// The value above `low` and up to `high` with the most trailing zeros, or with `fewer` less.
  static Code level_between(Code low, Code high, int fewer) {
    int zeros = 0;
    while (zeros < 126 && low >> (zeros + 1) != high >> (zeros + 1)) ++zeros;
    zeros = std::max(zeros - fewer, 0);
    return high >> zeros << zeros;
  }

  std::vector<Code> sums(std::size_t adder, const std::vector<Word>& inputs) {
    // The operand of an absolute value is what passes the multiple.
    const std::size_t node = graph_[adder].op == Op::Abs ? graph_[adder].operands[0] : adder;
    simulator_.load(inputs);
    std::vector<Code> values(inputs.size());
    for (std::size_t i = 0; i < inputs.size(); ++i) values[i] = code(node, i);
    return values;
  }

  const Graph& graph_;
  CodeRange range_;
  std::span<const Word> useful_;
  FaultSimulator simulator_;
};

}  // namespace

std::vector<Code> output_carry_inputs(const Target& target, const CodeRange& side) {
  const RisingOutput output(target, side);
  std::vector<Code> inputs;
  Code from = side.first;
  for (const Code level : carry_levels(output.values())) {
    // A unit within an ulp rounds up to the level somewhere in this window.
    const Code first = output.first_reaching(level - 1, from, side.size() / kOutputMultiples + 1);
    const Code last = output.first_reaching(level + 2, first, 1);
    constexpr Code kParts = 7;
    for (Code part = 0; part <= kParts; ++part) {
      inputs.push_back(std::max(first - 1 + (last - first + 1) * part / kParts, side.first));
    }
    from = first;
  }
  return inputs;
}

std::vector<Word> adder_carry_inputs(const Graph& graph, const CodeRange& range,
                                     std::span<const Word> useful, const Control& control) {
  std::vector<std::size_t> adders;
  for (std::size_t n = graph.size(); n-- > 0;) {
    if (is_adder(graph[n].op) && graph[n].format.width > kShortCarry) adders.push_back(n);
  }
  CarrySearch search(graph, range, useful);
  std::set<Word> found;
  for (const std::size_t adder : adders) {
    if (control.expired()) break;
    // Past the budget the remaining adders get a shorter search, and none is left out.
    search.search(adder, FaultSimulator::kBlock / (search.work() < kCarryBudget ? 4 : 32), found);
  }
  return {found.begin(), found.end()};
}

}  // namespace expcert
