#include "reference/functions/exact_tail.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "reference/functions/parts.hpp"
#include "reference/support/parallel.hpp"
#include "reference/support/text.hpp"
#include "reference/sweep/block_evaluator.hpp"

namespace expcert {
namespace {

constexpr Code kMostTailInputs = Code{1} << 32;
constexpr int kFinestTailUlp = 36;
constexpr Code kTailBlock = 1 << 14;

/// The datapath up to e^-u.
Graph core_graph(const Design& design) {
  const Config& config = design.config();
  const Architecture& core = find_architecture(config.text("architecture"));
  const Function& function = find_function(config.text("function"));
  Builder g(design.graph().input());
  if (!core.has_core()) {
    throw InputError(fmt::format("the architecture '{}' has no exponential core", core.name));
  }
  if (core.exp != nullptr && !function.reciprocal_keys.empty()) {
    throw InputError(
        fmt::format("the architecture '{}' gives e^x with no arithmetic after it; "
                    "use an ordinary sweep",
                    core.name));
  }
  const Value e = core_exp_neg(g, core, function.exponent(g, config), config);
  if (e.format.width > kMaxPortWidth) {
    throw InputError("the measure with exact arithmetic takes a core of at most 64 bits");
  }
  return g.finish(e);
}

/// A formula and the output's range, in doubles or in exact numbers.
template <class T>
class Tail {
 public:
  Tail(const Formula& f, const Format& port, T (*as)(const Rational&))
      : n0_(as(f.n0)),
        n1_(as(f.n1)),
        d0_(as(f.d0)),
        d1_(as(f.d1)),
        lowest_(as(port.value(port.min()))),
        highest_(as(port.value(port.max()))) {}

  /// The formula's E is e, or 1 / e where its exponent is positive.
  [[nodiscard]] T at(const T& e, bool reciprocal) const {
    const T denominator = reciprocal ? d0_ * e + d1_ : d0_ + d1_ * e;
    if (denominator == T(0)) return highest_;
    return std::clamp<T>((reciprocal ? n0_ * e + n1_ : n0_ + n1_ * e) / denominator, lowest_,
                         highest_);
  }

 private:
  T n0_, n1_, d0_, d1_, lowest_, highest_;
};

struct TailBlock {
  CodeRange inputs;
  const Formula* formula;
  double error = -1;  ///< the largest in size
  Code worst = 0;
};

void scan_tail(TailBlock& block, const std::vector<Code>& cores, const Graph& graph,
               const Format& port) {
  const Formula& f = *block.formula;
  block.worst = block.inputs.first;
  if (!f.uses_exponential()) return;
  const Tail<double> tail(f, port, [](const Rational& value) { return value.to_double(); });
  // The exponent as a polynomial in the distance from the block's start, which nothing cancels.
  const Rational start = graph.input().value(block.inputs.first);
  const double q0 = f.exponent(start).to_double();
  const double q1 = (f.q1 + f.q2 * start * 2).to_double();
  const double q2 = f.q2.to_double();
  const double input_unit = graph.input().value(1).to_double();
  const double core_unit = graph.output().value(1).to_double();
  for (std::size_t i = 0; i < cores.size(); ++i) {
    const double t = static_cast<double>(i) * input_unit;
    const double q = q0 + (q1 + q2 * t) * t;
    const bool reciprocal = q2 == 0 && q > 0;
    const double error = std::abs(tail.at(static_cast<double>(cores[i]) * core_unit, reciprocal) -
                                  tail.at(std::exp(-std::abs(q)), reciprocal));
    if (error > block.error) {
      block.error = error;
      block.worst = block.inputs.first + i;
    }
  }
}

Interval exact_tail_error(const Target& target, const Graph& graph, const Formula& f, Code input) {
  if (!f.uses_exponential()) return point(0);
  const Tail<Rational> tail(f, target.output(), [](const Rational& value) { return value; });
  const Rational value = tail.at(graph.output().value(Evaluator(graph)(input)),
                                 f.exponent(graph.input().value(input)).sign() > 0);
  return (point(value) - target.value(input, target.ulp_bits() + 64)).scaled(target.ulp_bits());
}

}  // namespace

ExactTail measure_exact_tail(const Design& design, const Control& control,
                             const std::optional<CodeRange>& range) {
  const Target& target = design.target();
  const CodeRange inputs = range.value_or(target.domain());
  if (inputs.size() > kMostTailInputs) {
    throw InputError(
        fmt::format("the measure with exact arithmetic visits at most 2^32 inputs, "
                    "and here are {}; narrow the range",
                    with_commas(inputs.size())));
  }
  if (target.ulp_bits() > kFinestTailUlp) {
    throw InputError(fmt::format("the measure with exact arithmetic needs ulp_bits of at most {}",
                                 kFinestTailUlp));
  }
  const Graph graph = core_graph(design);
  const Function& function = find_function(design.config().text("function"));
  const std::vector<Clause> clauses = function.clauses(design.config());
  std::vector<TailBlock> blocks;
  for (const Branch& branch : target.branches()) {
    const Formula& formula = clause_at(clauses, target.input().value(branch.inputs.first)).formula;
    const Code last = std::min(branch.inputs.last, inputs.last);
    for (Code a = std::max(branch.inputs.first, inputs.first); a <= last; a += kTailBlock) {
      blocks.push_back({{a, std::min(a + kTailBlock - 1, last)}, &formula});
    }
  }
  if (blocks.empty()) throw InputError("the range holds no input");
  const BlockEvaluator evaluate(graph);
  parallel_for(blocks.size(), control, [&](std::size_t i, unsigned) {
    if (control.expired()) throw EnvironmentError("the time ran out before every input was seen");
    scan_tail(blocks[i], evaluate.outputs(blocks[i].inputs), graph, target.output());
    control.report(function.name, static_cast<double>(i) / static_cast<double>(blocks.size()));
  });
  const TailBlock& worst = *std::ranges::max_element(blocks, {}, &TailBlock::error);
  return {function.name, worst.worst, exact_tail_error(target, graph, *worst.formula, worst.worst)};
}

std::vector<ExactTail> table_one(const Config& config, const Control& control) {
  std::vector<ExactTail> column;
  for (const std::string function : {"exp_neg", "sigmoid", "tanh"}) {
    const Design design(
        Config::parse(config.to_toml(), {"function=" + function, "out_int_bits=1"}));
    column.push_back(measure_exact_tail(design, control));
  }
  return column;
}

}  // namespace expcert
