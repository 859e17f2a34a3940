// The trusted arithmetic under a composition, against values computed without it.

#include "formal/analysis/budget.hpp"
#include "formal/analysis/composition.hpp"
#include "formal/analysis/taylor.hpp"
#include "tests/formal/proof_support.hpp"
#include "tests/support/random_function.hpp"

namespace expcert::analysis_test {
namespace {

bool holds(const Interval& outer, const Interval& inner) {
  return outer.lo <= inner.hi && inner.lo <= outer.hi;
}

Rational value_at(const ExactPolynomial& polynomial, const Rational& v) {
  Rational sum;
  for (int power = 16; power >= 0; --power) sum = sum * v + polynomial.coefficient(power);
  return sum;
}

TEST(ExactPolynomial, RangeAndTrimmingEncloseItsValues) {
  Random random(1);
  for (int round = 0; round < 100; ++round) {
    std::array<Rational, 3> at;
    for (Rational& v : at) v = Rational(random.between(-2, 2), 2);
    ExactPolynomial polynomial(1);
    Rational value = 1;
    for (int step = 0; step < 6; ++step) {
      const int index = random.between(0, 2);
      const Rational a = Rational(random.between(-99, 99)).scaled(-5);
      const Rational b = Rational(random.between(-99, 99)).scaled(-6);
      polynomial =
          polynomial * (ExactPolynomial::variable(index) + ExactPolynomial(a)) - ExactPolynomial(b);
      value = value * (at[static_cast<std::size_t>(index)] + a) - b;
    }
    EXPECT_TRUE(holds(polynomial.range(), point(value)));
    EXPECT_LE(abs(value), polynomial.norm());
    ExactPolynomial trimmed = polynomial;
    const Rational lost = trimmed.trim({6, 3});
    EXPECT_EQ((polynomial - trimmed).norm(), lost);
  }
}

TEST(ExactPolynomial, BernsteinCoefficientsGiveTheRangeOfAMonotonicCubic) {
  const ExactPolynomial x = ExactPolynomial::spanning(0, 0, 2);
  const Interval range = (x * x * x).range();
  EXPECT_EQ(range.lo, 0);
  EXPECT_EQ(range.hi, 8);
  EXPECT_THROW(ExactPolynomial(Rational(1, 3)), std::logic_error);
}

TEST(TaylorModel, EnclosesEachFunctionEvenWhenCoarse) {
  Random random(2);
  int modelled = 0;
  for (int round = 0; round < 150; ++round) {
    const Target target = Design(random_function_config(random, 8)).target();
    const Code centre = random.in(target.input().codes());
    const Branch& branch = target.branch_at(centre);
    const Code reach = random.between(1, 64);
    const Precision precision{random.between(8, 40), random.between(1, 8)};
    const auto model = formula_model(branch.formula, target.input().value(centre),
                                     target.input().value(reach), precision);
    if (!model) continue;
    ++modelled;
    for (const Code offset : {-reach, -reach / 2, Code{0}, reach}) {
      if (!branch.inputs.contains(centre + offset)) continue;
      const Interval enclosure = point(value_at(model->polynomial, Rational(offset, reach))) +
                                 plus_or_minus(model->radius);
      EXPECT_TRUE(holds(enclosure, target.value(centre + offset, 200))) << round;
    }
  }
  EXPECT_GT(modelled, 80);
}

/// Checks the signed error on a random piece, and returns whether that had a composition.
bool check_random_piece(const Composer& composer, Random& random) {
  const Target& target = composer.target();
  const Code first = random.in(target.input().codes());
  const Code length = random.in({1, Code{1} << random.between(0, 7)});
  const CodeRange inputs{first, std::min(first + length, target.branch_at(first).inputs.last)};
  const std::optional<Composition> composition = composer.compose(inputs);
  if (!composition) return false;
  const int shift = target.ulp_bits() - target.output().frac_bits;
  const Interval errors =
      composition->gap + plus_or_minus(composition->nodes.back().limit.scaled(shift));
  const Evaluator evaluate(composer.graph());
  for (Code input = inputs.first; input <= inputs.last; ++input) {
    const Evaluator::Trace trace = evaluate.trace(input);
    const Interval error = target.measure(input, trace.values.back().to_code()).error;
    EXPECT_FALSE(trace.wrapped);
    EXPECT_TRUE(target.is_relative() || holds(errors, error)) << to_hex(input);
    EXPECT_LE(error.least_magnitude(), composition->bound) << to_hex(input);
  }
  return true;
}

TEST(Composition, EnclosesTheErrorOfRandomDesigns) {
  Random random(3);
  for (int round = 0; round < 80 && !HasFailure(); ++round) {
    const Design design(random_function_config(random, 10));
    SCOPED_TRACE(design.config().to_toml());
    const Composer composer(design.graph(),
                            round % 4 == 0 ? design.target().relative() : design.target());
    for (int i = 0; i < 6; ++i) EXPECT_TRUE(check_random_piece(composer, random));
  }
}

TEST(Composition, EnclosesTheOutputOfRandomGraphs) {
  Random random(4);
  int composed = 0;
  for (int round = 0; round < 400 && !HasFailure(); ++round) {
    SCOPED_TRACE(round);
    const Graph graph = random_datapath(random);
    const Formula line{.n1 = 0, .slope = random.between(-1, 1)};
    const Composer composer(graph, Target(graph.input(), graph.output(), 8, {{{}, line}}));
    for (int i = 0; i < 4; ++i) composed += check_random_piece(composer, random) ? 1 : 0;
  }
  EXPECT_GT(composed, 1000);
}

TEST(Composition, AWrongCurveOnlyLoosensIt) {
  const Design design = design_of("faithful-8");
  const Graph misled = with_changed(design.graph(), "frac_lut", [](Node& node) {
    node.table = std::make_shared<Table>(Table{node.table->entries, Curve{2, Rational(1, 5)}});
  });
  const Composer composer(misled, design.target());
  Random random(5);
  for (int i = 0; i < 40; ++i) EXPECT_TRUE(check_random_piece(composer, random));
}

TEST(Composition, RefusesPortsThatDiffer) {
  EXPECT_THAT([] { Composer(design_of("faithful-8").graph(), design_of("faithful-12").target()); },
              refuses("ports"));
}

TEST(ErrorBudget, AddsUpAndBlamesTheShortWord) {
  const Design design = design_of("paper-variable");
  const std::vector<Contribution> budget = error_budget(design.graph(), design.target(), 0x1fbe);
  double sum = 0;
  for (const Contribution& part : budget) sum += part.at_worst;
  EXPECT_NEAR(sum, 4.408858, 1e-5);
  EXPECT_EQ(std::ranges::max_element(budget, {}, &Contribution::highest)->signal, "Ts");
  // What the roundings do not explain is the cubic's own error, 1.042e-5 at most.
  EXPECT_EQ(budget.back().kind, Contribution::Kind::Approximation);
  EXPECT_NEAR(budget.back().highest, 1.042e-5 * 65536, 0.03);
}

}  // namespace
}  // namespace expcert::analysis_test
