#include "tools/hdl/simulate/stimulus.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "reference/support/random.hpp"
#include "reference/support/text.hpp"
#include "vectors/inputs/directed.hpp"

namespace expcert {
namespace {

/// Every other draw is uniform. The rest are spread over magnitudes, since in a wide port nearly
/// all uniform inputs saturate.
Code random_input(const CodeRange& range, std::uint64_t seed, Code number) {
  Random random(seed, static_cast<std::uint64_t>(number) * 2);
  const Code uniform = random.in(range);
  const Code shrunk = uniform >> random.between(0, BigInt(range.size()).bit_length() - 1);
  return number % 2 == 1 && range.contains(shrunk) ? shrunk : uniform;
}

/// Near the golden section, and prime to `size`, so that its multiples visit every place once.
Code scattering_stride(Code size) {
  auto stride = static_cast<std::uint64_t>(size * 618'034 / 1'000'000 + 1);
  while (std::gcd(stride, static_cast<std::uint64_t>(size)) != 1) ++stride;
  return stride;
}

}  // namespace

Stimulus::Stimulus(const Design& design, const VerifyOptions& options)
    : range_(options.range.value_or(design.target().input().codes())),
      whole_port_(range_ == design.target().input().codes()),
      seed_(options.seed) {}

Stimulus Stimulus::planned(const Design& design, const VerifyOptions& options,
                           const Control& control) {
  Stimulus stimulus(design, options);
  if (stimulus.range_.size() <= Code{1} << options.exhaustive_bits) {
    // In rising order, neighbours in a pipeline would be too alike to show a stage out of step.
    stimulus.drawn_ = stimulus.range_.size();
    stimulus.stride_ = scattering_stride(stimulus.drawn_);
  } else {
    stimulus.directed_ =
        directed_inputs(design, {.range = stimulus.range_, .control = control}).inputs;
    stimulus.drawn_ = options.samples;
  }
  return stimulus;
}

Stimulus Stimulus::spot_check(const Design& design, const VerifyOptions& options, Code count) {
  Stimulus stimulus(design, options);
  stimulus.directed_ = directed_inputs(design, {.range = stimulus.range_, .grade = false}).inputs;
  stimulus.drawn_ = count;
  return stimulus;
}

std::vector<Code> Stimulus::part(Code first, Code count) const {
  std::vector<Code> inputs;
  const Code listed = std::ssize(directed_);
  const Code end = std::min(first + count, size());
  const Code span = range_.size();
  for (Code number = first; number < end; ++number) {
    inputs.push_back(stride_ != 0      ? range_.first + number * stride_ % span
                     : number < listed ? directed_[static_cast<std::size_t>(number)]
                                       : random_input(range_, seed_, number - listed));
  }
  return inputs;
}

std::string Stimulus::describe() const {
  const char* where = whole_port_ ? "" : " of the range";
  if (stride_ != 0) return fmt::format("every input{}, in scattered order", where);
  return fmt::format("{} directed and {} random inputs{} (seed {})",
                     with_commas(std::ssize(directed_)), with_commas(drawn_), where, seed_);
}

std::vector<Code> lively_inputs(const Target& target) {
  const CodeRange codes = target.input().codes();
  const auto true_output = [&](Code input) { return target.rounded(input, Toward::Nearest); };
  std::set<Code> outputs{true_output(codes.first), true_output(codes.last)};
  std::vector<Code> inputs{codes.last, codes.first};
  for (Code number = 0; number < 1000 && inputs.size() < 16; ++number) {
    const Code input = random_input(codes, 0, number);
    if (outputs.insert(true_output(input)).second) inputs.push_back(input);
  }
  return inputs;
}

}  // namespace expcert
