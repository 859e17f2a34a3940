#include "tools/studies/fit/reference_samples.hpp"

#include <cmath>
#include <utility>

#include "reference/support/random.hpp"
#include "reference/sweep/block_evaluator.hpp"
#include "reference/sweep/fast_reference.hpp"

namespace expcert {
namespace {

constexpr std::size_t kLessonSize = 96;

/// Pairs of neighbours. Most lie near zero, where the functions are steep, and half straddle a
/// carry, where tables switch entries and the residual is largest.
std::vector<Code> sampled_inputs(const Target& target, std::size_t count) {
  const Format& port = target.input();
  const CodeRange& all = target.domain();
  const auto inside = [&](Code input) { return std::clamp(input, all.first, all.last - 1); };
  const Code zero = inside(0);
  Random random(1);
  std::vector<Code> inputs{all.first, all.first + 1, all.last - 1, all.last, zero, zero + 1};
  while (inputs.size() < count) {
    const int int_bits = std::clamp(port.width - port.frac_bits, 0, port.width);
    Code input = random.in(all)-zero;
    input = zero + (input >> random.between(0, int_bits));
    if (random.between(0, 1) == 0) input |= (Code{1} << random.between(0, port.width - 1)) - 1;
    inputs.insert(inputs.end(), {inside(input), inside(input) + 1});
  }
  return inputs;
}

bool opposes(Code change, int direction) { return change != 0 && change * direction <= 0; }

}  // namespace

CodeRange TrueValue::within(double limit, const CodeRange& port) const {
  const double reach = std::min(limit * codes_per_ulp, 0x1p62);
  return {std::max(nearest - static_cast<std::int64_t>(std::max(reach - rest, 0.0)), port.first),
          std::min(nearest + static_cast<std::int64_t>(std::max(reach + rest, 0.0)), port.last)};
}

ReferenceSamples::ReferenceSamples(const Design& problem, std::size_t most)
    : problem_(&problem),
      reference_(std::make_shared<FastReference>(problem.target())),
      monotonic_(problem.config().boolean("monotonic")) {
  const Target& target = problem.target();
  const Config& config = problem.config();
  if (config.has("relative_bound_ulps")) {
    tighter_ = config.decimal("bound_ulps").to_double() /
               std::max(config.decimal("relative_bound_ulps").to_double(), 1e-30);
  }
  const CodeRange& all = target.domain();
  const bool whole = all.size() <= most;
  const std::vector<Code> sample = whole ? std::vector<Code>() : sampled_inputs(target, most);
  TrueValue truth;
  hardest_input_ = all.first;
  for (std::size_t i = 0; i < (whole ? static_cast<std::size_t>(all.size()) : most); ++i) {
    const Code input = whole ? all.first + static_cast<Code>(i) : sample[i];
    truth = measured(input, truth.nearest);
    if (i > 0 && inputs_.back() + 1 == word_of(input)) {
      if (const std::optional<int> way = step(input - 1))
        direction_.back() = static_cast<std::int8_t>(*way);
    }
    inputs_.push_back(word_of(input));
    nearest_.push_back(word_of(truth.nearest));
    rest_.push_back(static_cast<float>(truth.rest));
    ulps_per_code_.push_back(static_cast<float>(1 / truth.codes_per_ulp));
    direction_.emplace_back();
    if (const double least = std::abs(error(i, nearest_[i])); least > least_error_) {
      least_error_ = least;
      hardest_input_ = input;
    }
  }
  exhaustive_ = whole;
}

/// A double resolves 53 bits of the distance from the guess, so a far guess takes a second look.
TrueValue ReferenceSamples::measured(Code input, Code guess) const {
  constexpr double kNear = 0x1p16;
  const Target& target = problem_->target();
  for (;;) {
    const double error = reference_->error(input, guess, 0x1p-26).value;
    const double codes = std::round(error);
    guess -= static_cast<Code>(codes);
    if (std::abs(error) >= kNear) continue;
    TrueValue truth{guess, codes - error, std::ldexp(1.0, reference_->ulp_exponent())};
    if (tighter_ > 1) {
      const double size =
          std::ldexp(std::abs(static_cast<double>(guess)), -target.output().frac_bits);
      truth.codes_per_ulp /= std::max(1.0, tighter_ / std::max(1.0, size));
    }
    return truth;
  }
}

TrueValue ReferenceSamples::true_value(Code input) const {
  if (!exhaustive_) return measured(input, 0);
  const Target& target = problem_->target();
  const auto i = static_cast<std::size_t>(input - target.domain().first);
  return {code_of(nearest_[i], target.output()), rest_[i], 1.0 / ulps_per_code_[i]};
}

std::optional<int> ReferenceSamples::step(Code input) const {
  const Target& target = problem_->target();
  const CodeRange& domain = target.domain();
  if (!monotonic_ || input < domain.first || input >= domain.last) return std::nullopt;
  if (!exhaustive_) return target.step(input);
  return direction_[static_cast<std::size_t>(input - domain.first)];
}

bool ReferenceSamples::allows(Code input, Code change) const {
  const std::optional<int> way = step(input);
  return !way || !opposes(change, *way);
}

std::vector<Word> ReferenceSamples::outputs(const Graph& graph) const {
  std::vector<Word> outputs(size());
  const BlockEvaluator evaluate(graph);
  if (exhaustive_) {
    evaluate.run(problem_->target().domain().first, outputs);
  } else {
    evaluate.run(inputs_, outputs);
  }
  return outputs;
}

bool ReferenceSamples::steps_wrong(std::size_t position, std::span<const Word> outputs) const {
  const std::optional<std::int8_t>& direction = direction_[position];
  if (!direction) return false;
  const auto rise = static_cast<std::int64_t>(outputs[position + 1] - outputs[position]);
  return opposes(rise, *direction);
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
  direction_.push_back(with_step ? other.direction_[position] : std::nullopt);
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
