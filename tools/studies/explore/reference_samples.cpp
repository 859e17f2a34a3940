#include "tools/studies/explore/reference_samples.hpp"

#include <cmath>
#include <utility>

#include "reference/support/random.hpp"
#include "reference/sweep/block_evaluator.hpp"
#include "reference/sweep/fast_reference.hpp"

namespace expcert {
namespace {

constexpr std::size_t kLessonSize = 96;

/// The output code nearest to the true value, from a guess at it, and how far the true value lies
/// above that code. A double resolves 53 bits of the distance, so a far guess takes a second look.
std::pair<Code, double> true_code(const FastReference& reference, Code input, Code guess) {
  constexpr double kNear = 0x1p16;
  for (;;) {
    const double error = reference.error(input, guess, 0x1p-26).value;
    const double codes = std::round(error);
    guess -= static_cast<Code>(codes);
    if (std::abs(error) < kNear) return {guess, codes - error};
  }
}

/// Pairs of neighbours. Most lie near zero, where the functions are steep, and half straddle a
/// carry, where tables switch entries and the residual is largest.
std::vector<Code> sampled_inputs(const Format& port, std::size_t count) {
  const CodeRange all = port.codes();
  Random random(1);
  std::vector<Code> inputs{all.first, all.first + 1, all.last - 1, all.last, 0, 1};
  while (inputs.size() < count) {
    const int int_bits = port.width - port.frac_bits;
    Code input = random.in(all) >> random.between(0, int_bits);
    if (random.between(0, 1) == 0) input |= (Code{1} << random.between(0, port.width - 1)) - 1;
    input = std::min(input, all.last - 1);
    inputs.insert(inputs.end(), {input, input + 1});
  }
  return inputs;
}

}  // namespace

ReferenceSamples::ReferenceSamples(const Design& problem, std::size_t most) {
  const Target& target = problem.target();
  const Config& config = problem.config();
  const CodeRange all = target.input().codes();
  exhaustive_ = all.size() <= most;
  const std::vector<Code> sample =
      exhaustive_ ? std::vector<Code>() : sampled_inputs(target.input(), most);
  const double one = std::ldexp(1.0, target.output().frac_bits);
  const double step = std::ldexp(1.0, target.ulp_bits()) / one;
  const double tighter =
      config.has("relative_bound_ulps")
          ? config.decimal("bound_ulps").to_double() /
                std::max(config.decimal("relative_bound_ulps").to_double(), 1e-30)
          : 0;
  const bool monotonic = config.boolean("monotonic");
  const FastReference reference(target);
  std::pair<Code, double> last{0, 0};
  for (std::size_t i = 0; i < (exhaustive_ ? static_cast<std::size_t>(all.size()) : most); ++i) {
    const Code input = exhaustive_ ? all.first + static_cast<Code>(i) : sample[i];
    const auto [code, rest] = true_code(reference, input, last.first);
    if (monotonic && i > 0 && inputs_.back() + 1 == word_of(input)) {
      // Where the function is too flat to tell, the proof alone decides.
      const double rise = static_cast<double>(code - last.first) + (rest - last.second);
      direction_.back() = static_cast<std::int8_t>(rise > 0 ? 1 : rise < 0 ? -1 : 0);
    }
    last = {code, rest};
    const double size = std::abs(static_cast<double>(code)) / one;
    inputs_.push_back(word_of(input));
    nearest_.push_back(word_of(code));
    rest_.push_back(static_cast<float>(rest));
    ulps_per_code_.push_back(
        static_cast<float>(step * std::max(1.0, tighter / std::max(1.0, size))));
    direction_.push_back(0);
    if (const double least = std::abs(error(i, nearest_[i])); least > least_error_) {
      least_error_ = least;
      hardest_input_ = input;
    }
  }
}

std::vector<Word> ReferenceSamples::outputs(const Graph& graph) const {
  std::vector<Word> outputs(size());
  const BlockEvaluator evaluate(graph);
  if (exhaustive_) {
    evaluate.run(graph.input().codes().first, outputs);
  } else {
    evaluate.run(inputs_, outputs);
  }
  return outputs;
}

bool ReferenceSamples::steps_wrong(std::size_t position, std::span<const Word> outputs) const {
  if (direction_[position] == 0) return false;
  const auto rise = static_cast<std::int64_t>(outputs[position + 1] - outputs[position]);
  return direction_[position] > 0 ? rise < 0 : rise > 0;
}

ErrorSpan ReferenceSamples::measure(std::span<const Word> outputs) const {
  ErrorSpan span;
  for (std::size_t i = 0; i < outputs.size(); ++i) {
    const double e = error(i, outputs[i]);
    if (e < span.lo) span.lo = e;
    if (e > span.hi) span.hi = e;
    if (steps_wrong(i, outputs)) ++span.wrong_steps;
  }
  return span;
}

void ReferenceSamples::append(const ReferenceSamples& other, std::size_t position, bool with_step) {
  inputs_.push_back(other.inputs_[position]);
  nearest_.push_back(other.nearest_[position]);
  rest_.push_back(other.rest_[position]);
  ulps_per_code_.push_back(other.ulps_per_code_[position]);
  direction_.push_back(with_step ? other.direction_[position] : std::int8_t{0});
}

void ReferenceSamples::learn(const ReferenceSamples& larger, std::span<const Word> outputs,
                             double limit) {
  if (exhaustive_) return;
  // Inputs that nearly fail this design are likely to fail its neighbours.
  const double near = limit - (limit - larger.least_error_) / 8;
  std::vector<std::pair<double, std::size_t>> failures;
  std::size_t steps = 0;
  for (std::size_t i = 0; i < outputs.size(); ++i) {
    if (const double e = std::abs(larger.error(i, outputs[i])); e > near)
      failures.emplace_back(-e, i);
    if (larger.steps_wrong(i, outputs) && ++steps <= kLessonSize) {
      append(larger, i, true);
      append(larger, i + 1, false);
    }
  }
  const auto kept = static_cast<std::ptrdiff_t>(std::min(failures.size(), kLessonSize));
  std::partial_sort(failures.begin(), failures.begin() + kept, failures.end());
  for (const auto& failure : std::span(failures.begin(), failures.begin() + kept)) {
    append(larger, failure.second, false);
  }
}

}  // namespace expcert
