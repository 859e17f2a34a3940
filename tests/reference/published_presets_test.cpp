#include <cmath>

#include "tests/support/harness.hpp"
#include "tests/support/published_designs.hpp"

namespace expcert::published_presets_test {
namespace {

class PublishedPresetSystem : public testing::TestWithParam<PublishedWorstCase> {};

// The C library is the judge here, so the figures rest on neither the sweep nor the prover.
TEST_P(PublishedPresetSystem, HasItsWorstCaseUnderAPlainScan) {
  const Design design = design_of(GetParam().preset);
  const Format& in = design.graph().input();
  const Format& out = design.graph().output();
  const Evaluator evaluate(design.graph());
  const long double sign = design.config().text("function") == "exp" ? 1 : -1;
  const auto top = static_cast<long double>(out.codes().last);
  // Only partzsch has inputs beyond 32, and it has long saturated there.
  const Code reach = Code{32} << in.frac_bits;
  const CodeRange inputs{std::max(in.codes().first, -reach), std::min(in.codes().last, reach)};

  Code worst_input = 0;
  long double worst = 0;
  for (Code input = inputs.first; input <= inputs.last; ++input) {
    const long double x = std::ldexp(static_cast<long double>(input), -in.frac_bits);
    const long double truth = std::min(std::ldexp(std::exp(sign * x), out.frac_bits), top);
    const long double error = static_cast<long double>(evaluate(input)) - truth;
    if (std::abs(error) <= std::abs(worst)) continue;
    worst = error;
    worst_input = input;
  }
  const long double ulps = std::ldexp(worst, design.target().ulp_bits() - out.frac_bits);
  EXPECT_NEAR(static_cast<double>(ulps), GetParam().ulps, 1e-6);
  EXPECT_EQ(to_hex(worst_input), to_hex(GetParam().input));
  EXPECT_EQ(to_string(evaluate(worst_input)), to_string(GetParam().output));
}

INSTANTIATE_TEST_SUITE_P(Architectures, PublishedPresetSystem,
                         testing::ValuesIn(kPublishedWorstCases));

}  // namespace
}  // namespace expcert::published_presets_test
