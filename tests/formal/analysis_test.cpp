// What the analysis proposes is true, and the solver can confirm it.

#include "formal/analysis/analysis.hpp"

#include "formal/analysis/budget.hpp"
#include "tests/formal/proof_support.hpp"
#include "tests/support/random_function.hpp"

namespace expcert::analysis_test {
namespace {

/// Checks a random piece, and returns whether it had a bound.
bool check_random_piece(const Analysis& analysis, Random& random) {
  const Checker& checker = analysis.checker();
  const Target& target = checker.target();
  const Code first = random.in(target.domain());
  const Code length = random.in({1, Code{1} << random.between(0, 8)});
  const CodeRange inputs{first, std::min(first + length, target.branch_at(first).inputs.last)};
  const Proposal proposal = analysis.propose(inputs);
  if (!proposal.bound) return false;
  const Evaluator evaluate(checker.graph());
  for (Code input = inputs.first; input <= inputs.last; ++input) {
    EXPECT_FALSE(evaluate.trace(input).wrapped) << to_hex(input);
  }
  EXPECT_LE(swept_worst(checker.graph(), target, inputs).error.least_magnitude(), *proposal.bound);
  for (const Obligation& obligation :
       checker.obligations({inputs, Evidence::Composition, *proposal.bound}, proposal.hints)) {
    EXPECT_EQ(answer_to(obligation), Answer::Unsat) << obligation.file_text();
  }
  return true;
}

/// EXPCERT_ROUNDS=N makes a campaign N times as long.
int rounds(int usual) {
  const char* times = std::getenv("EXPCERT_ROUNDS");  // NOLINT(concurrency-mt-unsafe)
  return usual * (times == nullptr ? 1 : std::stoi(times));
}

TEST(AnalysisSystem, BoundsTheErrorOfRandomDesigns) {
  Random random(3);
  for (int round = 0; round < rounds(40) && !HasFailure(); ++round) {
    const Design design(random_function_config(random, 10));
    SCOPED_TRACE(design.config().to_toml());
    const Checker checker(design.graph(),
                          round % 4 == 0 ? design.target().relative() : design.target());
    const Analysis analysis(checker);
    for (int i = 0; i < 4; ++i) EXPECT_TRUE(check_random_piece(analysis, random));
  }
}

TEST(AnalysisSystem, BoundsTheErrorOfRandomGraphs) {
  Random random(4);
  int bounded = 0;
  for (int round = 0; round < rounds(200) && !HasFailure(); ++round) {
    SCOPED_TRACE(round);
    const Graph graph = random_datapath(random);
    const Formula line{.n1 = 0, .slope = random.between(-1, 1)};
    const Checker checker(graph, Target(graph.input(), graph.output(), 8, {{{}, line}}));
    const Analysis analysis(checker);
    for (int i = 0; i < 3; ++i) bounded += check_random_piece(analysis, random) ? 1 : 0;
    EXPECT_EQ(answer_to(checker.output_obligation(analysis.output_spans())) == Answer::Unsat ||
                  prove(graph, checker.target()).wrap,
              true);
  }
  EXPECT_GT(bounded, 400);
}

TEST(Analysis, AWrongCurveOnlyLoosensIt) {
  const Design design = design_of("faithful-8");
  const Graph misled = with_changed(design.graph(), "frac_lut", [](Node& node) {
    node.table = std::make_shared<Table>(Table{node.table->entries, Curve{2, Rational(1, 5)}});
  });
  const Checker checker(misled, design.target());
  Random random(5);
  for (int i = 0; i < 20; ++i) EXPECT_TRUE(check_random_piece(Analysis(checker), random));
}

TEST(Analysis, FitsATableThatHasNoCurve) {
  const Design design = design_of("faithful-32");
  const Graph bare = with_changed(design.graph(), "frac_lut", [](Node& node) {
    node.table = std::make_shared<Table>(Table{node.table->entries, {}});
  });
  const Checker checker(bare, design.target());
  const Piece piece{{0, 0x1fffffff}, Evidence::Composition, Rational(85, 100)};  // 128 entries
  EXPECT_TRUE(piece_holds(checker, piece, Analysis(checker).hints_for(piece)));
}

/// Ways in which designers round away the low 20 of 40 bits. None errs by more than half an ulp.
TEST(Analysis, FollowsTheIdiomsOfRounding) {
  for (int idiom = 0; idiom < 4; ++idiom) {
    Builder g({false, 40, 20});
    const Value x = g.input();
    const auto bit = [&](int at) { return g.scale(g.slice(x, at, 1), 20 - at); };
    const Value sticky = g.less(g.constant(0), g.slice(x, 0, 19));
    const Value kept = g.slice(x, 20, 20);
    const std::array rounded{
        g.quantise(x, 0, Rounding::Even), g.add(kept, bit(19)),
        g.add(kept, g.select(bit(19), g.select(sticky, g.constant(1), bit(20)), g.constant(0))),
        g.add(kept, g.lookup(g.add(g.add(bit(20), g.mul(sticky, g.constant(2))),
                                   g.mul(bit(19), g.constant(4))),
                             {{0, 0, 0, 0, 0, 1, 1, 1}, {}}, 0))};
    const Graph graph = g.finish(rounded.at(static_cast<std::size_t>(idiom)));
    const Checker checker(graph, {graph.input(), graph.output(), 0, {{{}, {.n1 = 0, .slope = 1}}}});
    const Piece piece{{0, Code{1} << 39}, Evidence::Composition, Rational(501, 1000)};
    EXPECT_TRUE(piece_holds(checker, piece, Analysis(checker).hints_for(piece))) << idiom;
  }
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
