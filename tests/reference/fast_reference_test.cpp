#include "reference/sweep/fast_reference.hpp"

#include "reference/sweep/error_block.hpp"
#include "reference/sweep/lane_program.hpp"
#include "tests/reference/sweep_support.hpp"

namespace expcert {
namespace {

/// Any shape of formula, with coefficients from tiny to past the range of a double.
Target random_formula_target(Random& random) {
  const auto number = [&](int zeros) {
    if (random.between(0, 3) < zeros) return Rational(0);
    const int size = random.between(0, 19) == 0 ? random.between(-400, 400) : random.between(-4, 4);
    return Rational(random.between(-999, 999) * 2 + 1, random.between(0, 1) * 487 + 512)
        .scaled(size);
  };
  const auto port = [&] {
    const int width = random.between(4, 64);
    return Format{random.between(0, 1) == 1, width, width - random.between(0, 9)};
  };
  Formula f{number(2), number(1), number(2), number(2), number(1), abs(number(0)), abs(number(2))};
  if (!f.uses_exponential()) f.slope = number(0);
  const Format input = port();
  const Format output = port();
  const Target target(input, output, output.frac_bits, {{std::nullopt, f}});
  return random.between(0, 2) == 0 ? target.relative() : target;
}

void expect_enclosed(const Target& target, Code input, Code output, const Estimate& estimate) {
  const Interval error = target.measure(input, output, 200).error;
  const Rational distance = abs(error.middle() - Rational::from_double(estimate.value));
  EXPECT_LE(distance, Rational::from_double(estimate.tolerance) + (error.hi - error.lo))
      << to_hex(input);
  EXPECT_LE(estimate.tolerance, 0x1p-14 * (1 + std::abs(estimate.value)));
}

void check_tolerances(std::uint64_t first_seed, std::uint64_t count) {
  for (std::uint64_t seed = first_seed; seed < first_seed + count; ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Random random(seed);
    const Target target = random_formula_target(random);
    const FastReference reference(target);
    ErrorBlock block(reference, kBlock);
    for (const FloatBranch& float_branch : reference.float_branches()) {
      const CodeRange window =
          random_window(random, float_branch.inputs(), 1 << random.between(2, 11));
      const CodeRange inputs = leading_block(reference, window);
      const auto size = static_cast<std::size_t>(inputs.size());
      std::vector<Word> outputs(size, word_of(random.in(target.output().codes())));
      const std::array<std::size_t, 3> picked{0, size - 1, random.next() % size};
      for (const std::size_t i : picked) {
        outputs[i] = word_of(target.rounded(inputs.first + i, Toward::Nearest));
      }
      if (random.between(0, 1) == 0) std::ranges::fill(outputs, outputs[0]);
      block.measure(inputs.first, outputs);
      for (const std::size_t i : {picked[0], picked[1], picked[2], size / 3}) {
        const Code input = block.input(i);
        const Code output = block.output(i);
        const Interval error = target.measure(input, output, 200).error;
        EXPECT_LE(abs(error.middle() - Rational::from_double(block.errors()[i])),
                  Rational::from_double(block.tolerance()) + (error.hi - error.lo));
        for (const double wanted : {FastReference::kCoarse, FastReference::kFine}) {
          expect_enclosed(target, input, output, reference.error(input, output, wanted));
        }
      }
    }
  }
}

TEST(FastReference, StaysWithinItsToleranceOnRandomFormulas) { check_tolerances(0, 40); }
TEST(FastReferenceSystem, StaysWithinItsToleranceOnRandomFormulas) { check_tolerances(40, 2000); }

TEST(FastReference, NeedsNoMpfrForA64BitPort) {
  const Target target({false, 64, 60}, {false, 64, 63}, 63, {{std::nullopt, {.q1 = -1}}});
  const FastReference reference(target);
  Random random(4);
  for (int i = 0; i < 600; ++i) {
    const Code input = random.in({0, Code{1} << 62});
    const auto p = reference.float_branches()[0].polynomial({input, input + kBlock - 1}, 0x1p-29);
    ASSERT_TRUE(p.has_value());
    const double tolerance = p.value_or(Polynomial{}).tolerance;
    EXPECT_LT(tolerance, 0x1p-28);
    const Code output = target.rounded(input, Toward::Nearest);
    expect_enclosed(target, input, output, {p.value_or(Polynomial{}).error(0, output), tolerance});
  }
}

TEST(FastReference, AsksMpfrAboutALevelInsideItsTolerance) {
  const Target target = design_of("faithful-12").target();
  const FastReference reference(target);
  for (Code input = 1; input < 40; ++input) {
    const Code output = target.rounded(input, Toward::Nearest);
    const Interval error = target.measure(input, output, 200).error;
    const double nearer_zero = error.lo.to_double();
    const int sign = error.lo.sign();
    EXPECT_EQ(reference.side(input, output, nearer_zero), sign);
    EXPECT_EQ(reference.side(input, output, std::nextafter(nearer_zero, sign)), -sign);
  }
  EXPECT_EQ(reference.side(0, 4095, -1), 0);
}

}  // namespace
}  // namespace expcert
