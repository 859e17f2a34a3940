#include "formal/checker/conclusion.hpp"
#include "formal/search/shares.hpp"
#include "tests/formal/proof_support.hpp"
#include "tests/support/glitch.hpp"
#include "tests/support/random_function.hpp"

namespace expcert::prove_test {
namespace {

constexpr std::array kMethods{Method::Auto, Method::Solver, Method::Bitblast};

Design tiny_design() { return design_of("faithful-8", {"in_frac_bits=5", "mult_bits=8"}); }

TEST(ProveSystem, FindsTheExactWorstCaseOfEachPreset) {
  const std::vector<std::tuple<std::string, std::string, Code, Code>> presets{
      {"paper-fixed", "-1.495541", 0x14401, 36967},
      {"paper-variable", "4.408858", 0x1fbe, 115796},
      {"paper-19", "0.678599", 0x1fef, 462808},
      {"faithful-8", "-0.671015", 0x55, 183},
      {"faithful-12", "-0.701650", 0x184e, 896},
      {"faithful-16", "0.969426", 0x12469, 20914},
      {"faithful-24", "-0.761039", 0x1040ffd, 6074822},
      {"faithful-32", "-0.773022", 0x11cc0b4d2, 1412171337}};
  for (const auto& [name, error, input, output] : presets) {
    SCOPED_TRACE(name);
    const Design design = design_of(name);
    const Proof proof = proof_of(design);
    EXPECT_EQ(proof.verdict, Verdict::Proved);
    EXPECT_TRUE(proof.exact);
    EXPECT_EQ(proof.worst.error.middle().decimal(6, Toward::Nearest), error);
    EXPECT_EQ(proof.worst.input, input);
    EXPECT_EQ(proof.worst.output, output);
    EXPECT_LT(proof.bound.value() - proof.worst.error.magnitude(), Rational(1, 1'000'000'000));
    EXPECT_GT(proof.covered(Evidence::Composition), design.graph().input().codes().size() / 2);
    EXPECT_LE(proof.outputs.value().last, Code{1} << design.graph().output().frac_bits);
  }
}

TEST(ProveSystem, TheSolverAloneComesClose) {
  const std::vector<std::pair<std::string, int>> percents{
      {"paper-fixed", 110}, {"paper-variable", 110}, {"paper-19", 110},
      {"faithful-16", 115}, {"sigmoid-16", 125},     {"tanh-16", 125},
      {"gaussian-16", 125}, {"elu-16", 125},         {"decay-16", 125}};
  for (const auto& [name, percent] : percents) {
    SCOPED_TRACE(name);
    const Design design = design_of(name);
    const Proof proof = proof_of(design, {.method = Method::Solver});
    const Rational truth = swept_worst(design).error.magnitude();
    EXPECT_TRUE(std::ranges::all_of(proof.pieces, is_solved));
    EXPECT_EQ(proof.bound, proof.solver_bound);
    EXPECT_GE(proof.bound.value(), truth);
    EXPECT_LE(proof.bound.value(), truth * Rational(percent, 100));
  }
}

TEST(ProveSystem, BoundsWideDesigns) {
  const Proof wide = proof_of(design_of("faithful-48"), {.claim = 1});
  EXPECT_EQ(wide.verdict, Verdict::Proved);
  EXPECT_LE(wide.bound.value(), wide.worst.error.magnitude() * Rational(105, 100));
  EXPECT_EQ(proof_of(design_of("sigmoid-32"), {.claim = 1}).verdict, Verdict::Proved);

  const Proof port = proof_of(design_of("faithful-16", {"in_int_bits=48"}), {.claim = 1});
  EXPECT_EQ(port.verdict, Verdict::Proved);
  EXPECT_EQ(port.worst.input, 0x12469);
  EXPECT_EQ(port.pieces.back().inputs.last, (Code{1} << 64) - 1);
}

TEST(ProveSystem, PuttingTheClaimFirstGivesUpOnlyExactness) {
  const Design design = design_of("faithful-32", {"cubic_bits=14", "square_bits=25"});
  const Proof loose = proof_of(design, {.claim = 1, .claim_first = true});
  EXPECT_EQ(loose.verdict, Verdict::Proved);
  EXPECT_FALSE(loose.exact);
  EXPECT_GE(loose.bound.value(), Rational::parse("0.7973581"));
  const Proof tight = proof_of(design, {.claim = Rational::parse("0.797"), .claim_first = true});
  EXPECT_EQ(tight.verdict, Verdict::Refuted);
}

TEST(ProveSystem, DecidesClaimsBesideTheWorstCase) {
  const Design design = tiny_design();
  const Sample truth = swept_worst(design);
  const Rational step(1, 1'000'000'000);
  for (const Method method : kMethods) {
    SCOPED_TRACE(name_of(method));
    EXPECT_EQ(proof_of(design, {truth.error.magnitude() + step, method}).verdict, Verdict::Proved);
    const Proof refuted = proof_of(design, {truth.error.magnitude() - step, method});
    EXPECT_EQ(refuted.verdict, Verdict::Refuted);
    EXPECT_EQ(refuted.worst.input, truth.input);
  }
}

class SeededProofSystem : public testing::TestWithParam<int> {};

/// Every piece is held against a sweep, since the search for counterexamples would hide an unsound
/// bound from the verdict alone.
void expect_sound(const Design& design, Method method) {
  SCOPED_TRACE(design.config().to_toml());
  const Sample truth = swept_worst(design);
  const Rational under = truth.error.least_magnitude() * Rational(999'999, 1'000'000);
  const Proof proof = proof_of(design, {.claim = under, .method = method, .control = {1, {}, {}}});
  EXPECT_EQ(proof.verdict, truth.error.magnitude() == 0 ? Verdict::Proved : Verdict::Refuted);
  EXPECT_GE(proof.solver_bound.value(), truth.error.least_magnitude());
  EXPECT_TRUE(method != Method::Auto || proof.exact);
  const WorstCaseFinder finder(design.graph(), design.target());
  for (const Piece& piece : proof.solver_pieces) {
    EXPECT_GE(piece.bound, finder.find(piece.inputs, {1, {}, {}})->error.least_magnitude());
  }
  if (proof.exact) {
    EXPECT_GE(proof.worst.error.magnitude(), truth.error.least_magnitude());
  }
}

TEST_P(SeededProofSystem, NeverProvesBelowTheSweptMaximum) {
  Random random(static_cast<std::uint64_t>(GetParam()));
  for (int i = 0; i < 12; ++i) expect_sound(Design(random_config(random, 8)), Method::Solver);
  for (int i = 0; i < 12; ++i)
    expect_sound(Design(random_function_config(random, 8)), Method::Auto);
}

INSTANTIATE_TEST_SUITE_P(Seeds, SeededProofSystem, testing::Range(0, 4));

Graph with_flipped_entry(const Graph& graph, std::size_t entry, int bit) {
  return with_changed(graph, "frac_lut", [&](Node& node) {
    Table table = *node.table;
    table.entries.at(entry) = table.entries.at(entry).to_code() ^ (Code{1} << bit);
    node.table = std::make_shared<Table>(table);
  });
}

/// The output's rounding adds its half in the low bits alone, so no carry leaves them.
Graph with_dropped_carry(const Graph& graph) {
  return with_changed(graph, "y", [](Node& node) { node.op = Op::Floor; });
}

TEST(ProveSystem, RefutesBrokenGraphsByEveryMethod) {
  const Design design = tiny_design();
  const Graph& graph = design.graph();
  const Graph narrow = with_changed(graph, "c", [](Node& node) { --node.format.width; });
  for (const Method method : kMethods) {
    SCOPED_TRACE(name_of(method));
    const ProveOptions options{1, method};
    EXPECT_EQ(prove(graph, design.target(), options).verdict, Verdict::Proved);
    for (const Graph& broken : {with_flipped_entry(graph, 3, 4), with_dropped_carry(graph)}) {
      const Proof proof = prove(broken, design.target(), options);
      EXPECT_EQ(proof.verdict, Verdict::Refuted);
      EXPECT_TRUE(
          design.target().exceeds(proof.worst.input, Evaluator(broken)(proof.worst.input), 1));
    }
    // A wrap is refuted however loose the claim.
    const Proof proof = prove(narrow, design.target(), {1000, method});
    EXPECT_EQ(proof.verdict, Verdict::Refuted);
    EXPECT_EQ(proof.wrap.value().node, "c");
    EXPECT_FALSE(proof.bound);
  }
}

TEST(ProveSystem, FindsOneBadEntryOrInputAt32Bits) {
  const Design design = design_of("faithful-32");
  const Proof entry = prove(with_flipped_entry(design.graph(), 777, 3), design.target(), {1});
  EXPECT_EQ(entry.verdict, Verdict::Refuted);
  EXPECT_EQ(entry.worst.input >> 22 & 1023, 777);

  const Code input = 0x512345677;
  const int away = design.target().measure(input, Evaluator(design.graph())(input)).error.lo.sign();
  const Proof glitch = prove(with_glitch(design.graph(), input, away), design.target(), {1});
  EXPECT_EQ(glitch.verdict, Verdict::Refuted);
  EXPECT_EQ(glitch.worst.input, input);
}

TEST(ProveSystem, AgreesWithASweepOnRandomGraphs) {
  Random random(9);
  int wraps = 0;
  for (int round = 0; round < 60; ++round) {
    SCOPED_TRACE(round);
    const Graph graph = random_datapath(random);
    const Target target(graph.input(), graph.output(), 8, {{{}, {.q1 = Rational(-1, 4)}}});
    const Evaluator evaluate(graph);
    const CodeRange all = graph.input().codes();
    bool wrapped = false;
    for (Code a = all.first; a <= all.last; ++a) wrapped = wrapped || evaluate.trace(a).wrapped;
    const Proof proof = prove(graph, target, {.control = {1, {}, {}}});
    EXPECT_EQ(proof.verdict, wrapped ? Verdict::Refuted : Verdict::Proved);
    wraps += wrapped ? 1 : 0;
    if (wrapped) continue;
    EXPECT_TRUE(proof.exact);
    EXPECT_EQ(proof.worst.input, swept_worst(graph, target, all).input);
  }
  EXPECT_GT(wraps, 2);
}

TEST(Prove, AnExactErrorMayEqualTheClaim) {
  Builder g({false, 64, 8});
  const Graph graph = g.finish(g.quantise(g.input(), 4, Rounding::Nearest));
  const Target target(graph.input(), graph.output(), 4, {{{}, {.n1 = 0, .slope = 1}}});
  const Proof proof = prove(graph, target, {Rational(1, 2)});
  EXPECT_EQ(proof.verdict, Verdict::Proved);
  EXPECT_TRUE(proof.exact);
}

TEST(Prove, APassedDeadlineProvesNothing) {
  const Proof proof =
      proof_of(tiny_design(), {.claim = 1, .control = {1, Control::Clock::now(), {}}});
  EXPECT_EQ(proof.verdict, Verdict::Undecided);
  EXPECT_EQ(proof.reason, "the time ran out");
  EXPECT_FALSE(proof.bound);
  EXPECT_FALSE(proof.exact);
}

TEST(ProveSystem, ADeadlineKeepsTheBoundSoFar) {
  const Design design = design_of("faithful-16");
  ProveOptions options{.claim = 1};
  options.control = {1, Control::Clock::now() + std::chrono::hours(1), {}};
  // The time runs out as the first piece after the three interim proofs is settled.
  int finished = 0;
  options.control.progress = [&](std::string_view stage, double done) {
    if (stage != "proving") return;
    if (finished == 3) options.control.deadline = Control::Clock::now();
    finished += done == 1 ? 1 : 0;
  };
  const Proof proof = proof_of(design, options);
  EXPECT_EQ(proof.verdict, Verdict::Undecided);
  EXPECT_FALSE(proof.exact);
  EXPECT_GT(proof.bound.value(), 1);
  EXPECT_LT(proof.bound.value(), 2);
  EXPECT_GT(proof.worst.error.magnitude(), Rational(3, 4));
}

TEST(Prove, SharesJoinToTheWholeAndNeedEachOther) {
  const Design design = tiny_design();
  const ProveOptions options{.claim = 1};
  std::vector<ProofShare> shares;
  for (unsigned k = 0; k < 3; ++k) {
    shares.push_back(prove_share(design.graph(), design.target(), options, {k, 3}));
  }
  const Proof joined = join_shares(design.graph(), design.target(), options, shares);
  const Proof whole = proof_of(design, {.claim = 1, .control = {1, {}, {}}});
  EXPECT_EQ(joined.verdict, Verdict::Proved);
  EXPECT_TRUE(joined.pieces == whole.pieces && joined.solver_pieces == whole.solver_pieces);
  EXPECT_EQ(joined.worst.input, whole.worst.input);
  shares.pop_back();
  EXPECT_EQ(join_shares(design.graph(), design.target(), options, shares).verdict,
            Verdict::Undecided);
}

}  // namespace
}  // namespace expcert::prove_test
