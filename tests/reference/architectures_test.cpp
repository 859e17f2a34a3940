#include <fmt/core.h>

#include <cmath>
#include <numbers>

#include "reference/architectures/coefficients.hpp"
#include "reference/architectures/seco_terms.hpp"
#include "reference/functions/function.hpp"
#include "reference/graph/ranges.hpp"
#include "tests/support/harness.hpp"

namespace expcert::architectures_test {
namespace {

using testing::DoubleNear;

double output_at(const Design& design, double x) {
  const auto code = static_cast<Code>(std::ldexp(x, design.graph().input().frac_bits));
  return design.graph().output().value(Evaluator(design.graph())(code)).to_double();
}

/// The largest |error|, in ulps, at both ends of the port and on a grid over [-16, 16].
double sampled_ulps(const Design& design) {
  constexpr int kPoints = 97;
  const Evaluator evaluate(design.graph());
  const CodeRange port = design.graph().input().codes();
  const Code reach = Code{16} << design.graph().input().frac_bits;
  const CodeRange busy{std::max(port.first, -reach), std::min(port.last, reach)};
  std::vector<Code> inputs{port.first, port.last, 0};
  for (int i = 0; i < kPoints; ++i) inputs.push_back(busy.first + busy.size() * i / kPoints);
  Rational largest;
  for (const Code input : inputs) {
    largest = std::max(largest, design.target().measure(input, evaluate(input)).error.magnitude());
  }
  return largest.to_double();
}

Design with_defaults(const std::string& architecture, std::vector<std::string> keys) {
  keys.insert(keys.end(), {"architecture=" + architecture, "out_rounding=nearest"});
  return Design(Config::parse("", keys));
}

const Node& node_named(const Graph& graph, const std::string& name) {
  return graph[static_cast<std::size_t>(std::ranges::find(graph.nodes(), name, &Node::name) -
                                        graph.nodes().begin())];
}

bool has_node(const Design& design, const std::string& name) {
  return std::ranges::count(design.graph().nodes(), name, &Node::name) == 1;
}

struct Published {
  const char* name;
  double ulps;  ///< that its defaults keep to with 16 fraction bits, whatever the function
};
void PrintTo(const Published& published, std::ostream* out) { *out << published.name; }

class EveryPublished : public testing::TestWithParam<Published> {};

TEST_P(EveryPublished, ComputesEveryFunctionWithNoWrap) {
  for (const Function& function : core_functions()) {
    SCOPED_TRACE(function.name);
    const Design design = design_of(GetParam().name, {"function=" + function.name});
    // The error of a reciprocal grows with the square of its result.
    const bool reciprocal = function.name == "exp" && design.config().has("div_bits");
    if (!reciprocal) {
      EXPECT_LE(sampled_ulps(design), GetParam().ulps);
    }
    EXPECT_FALSE(analyse_ranges(design.graph(), design.graph().input().codes()).may_wrap);
  }
}

TEST_P(EveryPublished, TakesPortsOfOddShapes) {
  for (const auto& [int_bits, frac_bits] : {std::pair{0, 1}, {6, 0}, {1, 3}, {40, 6}}) {
    for (const char* function : {"function=exp_neg", "function=sigmoid"}) {
      SCOPED_TRACE(fmt::format("{}.{} {}", int_bits, frac_bits, function));
      const Design design = with_defaults(
          GetParam().name, {function, fmt::format("in_int_bits={}", int_bits),
                            fmt::format("in_frac_bits={}", frac_bits), "out_frac_bits=6"});
      EXPECT_LE(sampled_ulps(design), 2);
    }
  }
}

TEST_P(EveryPublished, TakesAnOutputWithNoFractionBits) {
  EXPECT_LE(sampled_ulps(with_defaults(GetParam().name, {"out_frac_bits=0"})), 2);
}

INSTANTIATE_TEST_SUITE_P(Architectures, EveryPublished,
                         testing::Values(Published{"partzsch", 1},
                                         Published{"partzsch-modified", 4}, Published{"nilsson", 1},
                                         Published{"seco", 64}, Published{"ts-efa", 2},
                                         Published{"cordic", 1}, Published{"parabolic", 4}));

TEST(Architectures, DefaultsFollowThePorts) {
  for (const char* name : {"partzsch", "nilsson", "cordic", "parabolic"}) {
    for (const int bits : {8, 24, 32}) {
      for (const char* function : {"function=exp_neg", "function=exp"}) {
        SCOPED_TRACE(fmt::format("{} {} {}", name, bits, function));
        const Design design = with_defaults(name, {function, fmt::format("in_frac_bits={}", bits)});
        EXPECT_LE(sampled_ulps(design), name == std::string("parabolic") ? 3 : 1);
      }
    }
  }
  EXPECT_LE(sampled_ulps(with_defaults("partzsch-modified", {"in_frac_bits=32"})), 3);
}

TEST(Architectures, PresetsHaveThePublishedShape) {
  EXPECT_EQ(Config::load("nilsson").integer("taylor_degree"), 6);
  EXPECT_EQ(Config::load("seco").integer("terms"), 6);
  EXPECT_EQ(Config::load("seco").text("threshold"), "0.75");
  EXPECT_EQ(Config::load("parabolic").integer("sub_functions"), 4);
  const Design two_tables = design_of("ts-efa");
  EXPECT_EQ(node_named(two_tables.graph(), "template_lut").table->entries.size(), 256U);
  EXPECT_EQ(node_named(two_tables.graph(), "scaling_lut").table->entries.size(), 256U);

  const Design partzsch = design_of("partzsch");
  EXPECT_EQ(partzsch.graph().input(), (Format{true, 32, 15}));
  EXPECT_EQ(partzsch.graph().output(), (Format{true, 32, 15}));
  EXPECT_EQ(node_named(partzsch.graph(), "frac_lut").table->entries.size(), 64U);
  const auto& powers = node_named(partzsch.graph(), "int_lut").table->entries;
  EXPECT_EQ(std::ranges::find(powers, powers.back()) - powers.begin() + 1, 23);
}

TEST(Architectures, PartzschSaturatesAtBothEnds) {
  const Design design = design_of("partzsch");
  const double largest = 65536 - std::ldexp(1, -15);
  for (const double x : {11.1, 12.0, 65535.0}) EXPECT_EQ(output_at(design, x), largest);
  for (const double x : {-11.01, -65536.0}) EXPECT_EQ(output_at(design, x), 0);
  EXPECT_THAT(output_at(design, 11), DoubleNear(std::exp(11), 3e-5));
  EXPECT_EQ(output_at(design, 0), 1);
}

// With long words only the method's own error is left, so each must match its formula.
TEST(Architectures, LongWordsGiveThePublishedFormulas) {
  const auto precise = [](const char* preset, std::vector<std::string> keys) {
    keys.insert(keys.end(), {"out_frac_bits=44", "mult_bits=50"});
    return design_of(preset, keys);
  };
  const double x = 0.875;
  const double c3 = 0.1666259765625;
  EXPECT_THAT(
      output_at(precise("partzsch", {"frac_lut_bits=0"}), x),
      DoubleNear(1 + x + x * x / 2 + c3 * std::pow(x, 3) + 0.04296875 * std::pow(x, 4), 1e-12));
  EXPECT_THAT(output_at(precise("partzsch-modified", {"frac_lut_bits=0"}), x),
              DoubleNear(1 - x + x * x / 2 - c3 * std::pow(x, 3), 1e-12));
  double taylor = 0;
  for (int k = 0; k <= 6; ++k) taylor += std::exp(0.5) * std::pow(x - 0.5, k) / std::tgamma(k + 1);
  EXPECT_THAT(output_at(precise("nilsson", {"taylor_degree=6"}), x), DoubleNear(taylor, 1e-12));

  const auto shifted = [](double t) {
    return 1 + t + t * t / 2 + std::pow(t, 3) * (1.0 / 8 + 1.0 / 32) + std::pow(t, 4) / 16;
  };
  const Design seco = precise("seco", {"terms=6"});
  EXPECT_THAT(output_at(seco, 0.5), DoubleNear(shifted(0.5), 1e-12));
  EXPECT_THAT(output_at(seco, 0.75), DoubleNear(std::numbers::e * shifted(-0.25), 1e-12));

  // Four sub-functions are exact at the multiples of 1/8, and nowhere between.
  const Design parabolic = precise("parabolic", {"sub_functions=4"});
  for (int i = 0; i < 8; ++i) {
    EXPECT_THAT(output_at(parabolic, i / 8.0), DoubleNear(std::exp(i / 8.0), 1e-12));
  }
  EXPECT_GT(std::abs(output_at(parabolic, 0.9375) - std::exp(0.9375)), 1e-6);
}

TEST(Architectures, CordicRepeatsItsSteps4And13) {
  for (const auto& [iterations, stages] : {std::pair{3, 3}, {4, 5}, {12, 13}, {13, 15}}) {
    const Design design = design_of("cordic", {fmt::format("iterations={}", iterations)});
    EXPECT_TRUE(has_node(design, fmt::format("w{}", stages))) << iterations;
    EXPECT_FALSE(has_node(design, fmt::format("w{}", stages + 1))) << iterations;
  }
}

TEST(Architectures, ShorterWordsShowAsLargerErrors) {
  for (const char* name : {"partzsch", "partzsch-modified", "nilsson", "ts-efa", "cordic"}) {
    EXPECT_GT(sampled_ulps(design_of(name, {"mult_bits=11"})), 4) << name;
  }
}

TEST(Architectures, SecoTakesAThresholdAtEitherEnd) {
  for (const int threshold : {0, 1}) {
    EXPECT_EQ(seco_terms(5, threshold).size(), 5U);
    EXPECT_LT(sampled_ulps(design_of("seco", {fmt::format("threshold={}", threshold)})), 1000);
  }
}

TEST(Architectures, RefuseWhatTheyCannotBuild) {
  EXPECT_THAT([] { design_of("seco", {"threshold=1.5"}); }, refuses("threshold = 1.5"));
  EXPECT_THAT([] { with_defaults("ts-efa", {"in_frac_bits=32"}); }, refuses("2^18 and 2^19"));
}

TEST(Architectures, ShiftAddIsAnExactProduct) {
  Builder g({false, 8, 8});
  const Graph graph = g.finish(shift_add(g, g.input(), partzsch_c3()));
  EXPECT_EQ(graph.output().value(Evaluator(graph)(201)), Rational(201, 256) * partzsch_c3());
  EXPECT_EQ(std::ranges::count(graph.nodes(), Op::Mul, &Node::op), 0);
}

}  // namespace
}  // namespace expcert::architectures_test
