#include "reference/graph/operation.hpp"
#include "tests/support/harness.hpp"
#include "tests/support/random_piecewise.hpp"

namespace expcert::direct_architectures_test {
namespace {

using Words = std::vector<std::string>;

Rational cut(const Rational& value, int frac_bits) {
  return Rational(value.scaled(frac_bits).round(Toward::Down)).scaled(-frac_bits);
}

/// docs/piecewise.md, line for line, in fractions.
BigInt specified_output(const Piecewise& unit, Code x, const Format& port) {
  const auto& [framing, words, segments] = unit;
  const bool mirrored = framing.fold != Fold::None && x < framing.origin;
  Code u = mirrored ? framing.origin - x - (framing.ones_complement ? 1 : 0) : x - framing.origin;
  Code length = 0;
  for (const PolynomialSegment& segment : segments) length += Code{1} << segment.bits;
  u &= length - 1;
  auto segment = segments.begin();
  for (; u >= Code{1} << segment->bits; ++segment) u -= Code{1} << segment->bits;
  const Code place = segment->reversed ? (Code{1} << segment->bits) - 1 - u : u;

  Rational product;
  for (std::size_t k = words.degree(); k >= 1; --k) {
    const Rational t = Rational(segment->coefficients[k]).scaled(-words.sum_bits[k]) + product;
    product = 0;
    for (int i = 1; i <= std::min(words.residual_bits[k - 1], segment->bits); ++i) {
      if ((place >> (segment->bits - i) & 1) == 0) continue;
      product = product + cut(cut(t, words.factor_bits[k - 1]).scaled(-i), words.sum_bits[k - 1]);
    }
  }
  Rational w = Rational(segment->coefficients[0]).scaled(-words.sum_bits[0]);
  w = segment->negated ? w - product : w + product;
  if (framing.ramp_shift) {
    w = w + Rational(std::max(x - framing.ramp_start, Code{0})).scaled(*framing.ramp_shift);
  }
  BigInt y = w.round(Toward::Down);
  if (mirrored && framing.fold == Fold::Odd) y = BigInt(framing.sum) - y;
  return framing.saturate ? std::clamp(y, port.min(), port.max()) : y;
}

TEST(Piecewise, ComputesWhatItsPageSpecifies) {
  Random random(15);
  for (int trial = 0; trial < 150; ++trial) {
    const Piecewise unit = random_piecewise(random);
    const Config config = config_of_piecewise(unit, random);
    SCOPED_TRACE(config.to_toml());
    const Graph graph = Design(Config::parse(config.to_toml())).graph();
    const Evaluator evaluate(graph);
    for (int i = 0; i < 48; ++i) {
      const Code x = random.in(graph.input().codes());
      const BigInt y = specified_output(unit, x, graph.output());
      const Evaluator::Trace trace = evaluate.trace(x);
      ASSERT_EQ(trace.values.back(), wrap_into(y, graph.output())) << to_string(x);
      // Only an output that does not fit may wrap.
      ASSERT_EQ(trace.wrapped.has_value(), y != trace.values.back()) << to_string(x);
    }
  }
}

TEST(Piecewise, SaysWhatItsKeysLack) {
  const auto expect_refusal = [](const Words& settings, const std::string& reason) {
    const char* unit =
        "architecture = 'piecewise'\ndegree = 1\nsum_bits = [2, 0]\nresidual_bits = [4]\n"
        "segment_bits = [3, 3, 4]\nc0 = [1, 2, 3]\nc1 = [4, 5, 6]\n";
    EXPECT_NO_THROW(Design(Config::parse(unit)));
    EXPECT_THAT([&] { Design(Config::parse(unit, settings)); }, refuses(reason));
  };
  EXPECT_THAT([] { design_of("sigmoid-16", {"architecture=piecewise"}); },
              refuses("lacks them; they are never fitted on loading"));
  expect_refusal({"c1=[4, 5]"}, "c1 has 2 items, and needs 3");
  expect_refusal({"negated=[1]"}, "negated has 1 items, and needs 3");
  expect_refusal({"degree=2"}, "sum_bits has 2 items, and needs 3");
  expect_refusal({"c2=[0, 0, 0]"}, "c2 is past degree = 1");
  expect_refusal({"segment_bits=[3, 4, 3]"}, "segment 1 starts at 8");
  expect_refusal({"segment_bits=[3, 3, 3]"}, "add up to 24");
  expect_refusal({"segmentation=uniform"}, "different lengths");
  expect_refusal({"factor_bits=[1]"}, "keeps 1 bits of t1");
  expect_refusal({"origin=0.5"}, "origin counts codes");
  expect_refusal({"fold=odd", "ramp_shift=0"}, "remove ramp_shift");
  expect_refusal({"fold_sum=8"}, "fold_sum has no effect");
  expect_refusal({"ramp_start=8"}, "ramp_start has no effect");
}

TEST(TableArchitecture, IsCorrectlyRoundedUnlessItHasEntries) {
  for (const Words& problem :
       {Words{"function=tanh", "in_int_bits=2", "in_frac_bits=4"},
        Words{"function=log2", "in_frac_bits=3", "out_int_bits=2", "domain=1.25:3.5"},
        Words{"function=gelu", "in_frac_bits=3", "in_scale=1/3", "domain=-1:2"}}) {
    const Design design(Config::parse("architecture = 'table'", problem));
    const CodeRange domain = design.target().domain();
    std::string entries;
    for (Code x = domain.first; x <= domain.last; ++x) {
      EXPECT_EQ(Evaluator(design.graph())(x), design.target().rounded(x, Toward::Nearest));
      entries += (entries.empty() ? "entries=" : ",") + to_string(x & 7);
    }
    const Evaluator stored(Design(Config::parse(design.config().to_toml(), {entries})).graph());
    for (Code x = domain.first; x <= domain.last; ++x) EXPECT_EQ(stored(x), x & 7);
  }
}

TEST(TableArchitecture, RefusesWhatItCannotHold) {
  const auto build = [](const Words& settings) {
    return [=] { Design(Config::parse("architecture = 'table'\nin_int_bits = 1", settings)); };
  };
  EXPECT_THAT(build({"in_frac_bits=16"}), refuses("the domain has 131,072 inputs"));
  EXPECT_THAT(build({"in_frac_bits=1", "entries=[1, 2, 3]"}), refuses("needs 4"));
  EXPECT_THAT(build({"in_frac_bits=1", "entries=[1, 2, 3, 4]"}), refuses("4 is not a code"));
}

}  // namespace
}  // namespace expcert::direct_architectures_test
