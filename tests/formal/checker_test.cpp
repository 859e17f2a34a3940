// Each kind of obligation holds where it should, and fails where it must.

#include <nlohmann/json.hpp>

#include "formal/analysis/analysis.hpp"
#include "formal/checker/conclusion.hpp"
#include "formal/checker/expansion.hpp"
#include "tests/formal/proof_support.hpp"

namespace expcert::checker_test {
namespace {

Target line_for(const Graph& graph) {
  return {graph.input(), graph.output(), graph.output().frac_bits, {{{}, {.n1 = 0, .slope = 1}}}};
}

Rational value_at(const Chebyshev& polynomial, const std::array<Rational, 3>& at) {
  Rational sum;
  for (const Chebyshev::Term& term : polynomial.terms()) {
    Rational product = Rational(term.units).scaled(polynomial.exponent());
    for (std::size_t variable = 0; variable < at.size(); ++variable) {
      Rational before = at[variable];  // T(-1) = T(1)
      Rational now = 1;
      for (int k = term.degree(static_cast<int>(variable)); k > 0; --k) {
        before = std::exchange(now, at[variable] * now * 2 - before);
      }
      product = product * now;
    }
    sum = sum + product;
  }
  return sum;
}

TEST(Chebyshev, ItsArithmeticIsThatOfItsValues) {
  Random random(1);
  for (int round = 0; round < 100; ++round) {
    std::array<Rational, 3> at;
    for (Rational& t : at) t = Rational(random.between(-3, 3), 3);
    Chebyshev polynomial(1);
    Rational value = 1;
    for (int step = 0; step < 5; ++step) {
      const int variable = random.between(0, 2);
      const Rational a = Rational(random.between(-99, 99)).scaled(-5);
      const Rational t = at[static_cast<std::size_t>(variable)];
      polynomial = polynomial * (Chebyshev::spanning(variable, -3, 1) + polynomial.scaled(-9)) -
                   Chebyshev(a);
      value = value * (t * 2 - 1 + value.scaled(-9)) - a;
      if (polynomial.terms().size() > 30) break;
    }
    EXPECT_EQ(value_at(polynomial, at), value);
    EXPECT_TRUE(polynomial.range().lo <= value && value <= polynomial.range().hi);
    const Chebyshev kept = polynomial.cut(-3);
    EXPECT_EQ(kept.norm() + (polynomial - kept).norm(), polynomial.norm());
  }
  EXPECT_THROW(Chebyshev(Rational(1, 3)), std::domain_error);
}

/// The laws of expansions, at values that they know nothing of.
TEST(Expansion, HoldsTheStepWhateverTheHint) {
  Random random(2);
  Table table;
  for (int n = 0; n < 64; ++n) table.entries.emplace_back(n * n + random.between(0, 9));
  const auto fraction = [&](int most) { return Rational(random.between(-most * 8, most * 8), 8); };
  const auto polynomial = [&] {
    const Chebyshev t = Chebyshev::spanning(0, -1, 1);
    return Chebyshev(fraction(2)) * t * t + Chebyshev::spanning(random.between(0, 1), 28, 36);
  };
  for (int round = 0; round < 600; ++round) {
    const std::array<Rational, 3> at{fraction(1), fraction(1), 0};
    const std::array kinds{Step::Kind::Product, Step::Kind::Quotient, Step::Kind::Entry};
    Step step{kinds[static_cast<std::size_t>(round % 3)], {0, 1}};
    step.table = std::make_shared<Table>(table);
    if (step.kind == Step::Kind::Entry) step.operands = {0};
    Expansion hint{
        polynomial().scaled(random.between(-5, 5)), {}, {random.between(20, 40), 3, 2, {}}};
    for (int k = random.between(0, 4); k >= 0; --k) {
      hint.curve.coefficients.emplace_back(random.between(-999, 999));
    }
    std::vector<Model> models;
    std::vector<Span> spans;
    Rational expected = value_at(hint.polynomial, at);
    for (std::size_t i = 0; i < step.operands.size(); ++i) {
      const Chebyshev own = polynomial();
      const BigInt code = value_at(own, at).round(Toward::Down) + random.between(-3, 3);
      const Rational deviation = code - value_at(own, at);
      models.push_back({own, abs(deviation)});
      spans.push_back({code, code});
      hint.gains.push_back(fraction(40));
      expected = expected + hint.gains.back() * deviation;
    }
    const BigInt& a = spans.front().lo;
    const BigInt value = step.kind == Step::Kind::Product ? a * spans[1].lo
                         : step.kind == Step::Kind::Quotient
                             ? a / spans[1].lo
                             : table.entries[static_cast<std::size_t>(a.to_code())];
    const Interval slack = slack_of(linearise(step, spans, models, hint), models, hint);
    EXPECT_TRUE(slack.lo <= value - expected && value - expected <= slack.hi) << round;
  }
}

TEST(Obligation, ContradictoryHypothesesProveNothing) {
  const std::string x = real_declare("x");
  EXPECT_EQ(answer_to({"", "QF_LRA", x + assertion("(< 1 x 2)"), "(< 0 x)"}), Answer::Unsat);
  EXPECT_EQ(answer_to({"", "QF_LRA", x + assertion("(< 2 x 1)"), "(< 0 x)"}), Answer::Unknown);
}

TEST(Checker, LemmasHoldForRandomGraphs) {
  Random random(1);
  for (int round = 0; round < 12; ++round) {
    const Graph graph = random_datapath(random);
    for (const Obligation& lemma : Checker(graph, line_for(graph)).lemmas()) {
      EXPECT_EQ(answer_to(lemma), Answer::Unsat) << lemma.file_text();
    }
  }
}

TEST(Checker, ALemmaFailsIfTheEncodingIsAnotherOperation) {
  Builder g({false, 8, 4});
  const Graph graph = g.finish(g.quantise(g.input(), 2));
  Obligation lemma = Checker(graph, line_for(graph)).lemmas().back();
  ASSERT_EQ(answer_to(lemma), Answer::Unsat);
  lemma.hypotheses.replace(lemma.hypotheses.find("extract 7 2"), 11, "extract 6 1");
  EXPECT_EQ(answer_to(lemma), Answer::Sat);
}

TEST(Checker, NoPieceHoldsBelowItsTrueError) {
  for (const char* preset : {"paper-variable", "tanh-16", "gaussian-16"}) {
    const Design design = design_of(preset);
    const Checker checker(design.graph(), design.target());
    const CodeRange inputs{0x1fa0, 0x1fbf};
    const Rational truth = swept_worst(design.graph(), design.target(), inputs).error.magnitude();
    const auto [hints, predicted, ends_decide] = Analysis(checker).propose(inputs);
    const auto holds = [&, &hints = hints](Evidence evidence, const Rational& bound) {
      return piece_holds(checker, {inputs, evidence, bound}, hints);
    };
    EXPECT_TRUE(holds(Evidence::Composition, predicted.value())) << preset;
    EXPECT_FALSE(holds(Evidence::Composition, *predicted - Rational(1, 100))) << preset;
    EXPECT_FALSE(holds(Evidence::Ends, 100)) << preset;
    EXPECT_LE(truth, *predicted);
    if (design.config().text("function") != "exp_neg") continue;
    EXPECT_TRUE(holds(Evidence::BitVector, truth + Rational(1, 400)));
    EXPECT_FALSE(holds(Evidence::BitVector, truth - Rational(1, 1'000'000)));
  }
}

TEST(Checker, ItsObligationsLinkTheInputToTheErrorByTheNamesOfNodes) {
  const Design design = design_of("faithful-16");
  const Checker checker(design.graph(), design.target());
  const Piece piece{{0x2000, 0x20ff}, Evidence::Composition, 1};
  const std::string text =
      checker.obligations(piece, Analysis(checker).hints_for(piece)).back().file_text();
  for (const char* part :
       {"(define-fun n.a ", "(define-fun n.Ts ", "(define-fun n.y ", "(- n.y truth)"}) {
    EXPECT_THAT(text, testing::HasSubstr(part));
  }
}

TEST(Checker, ASpanThatIsTooNarrowFails) {
  const Design design = design_of("faithful-8");
  const Checker checker(design.graph(), design.target());
  const Piece piece{{0, 0x1ff}, Evidence::Enumeration, {}};
  const Hints hints = Analysis(checker).hints_for(piece);
  ASSERT_TRUE(piece_holds(checker, piece, hints));
  for (std::size_t step = 0; step < checker.steps().size(); ++step) {
    for (const bool at_top : {false, true}) {
      Hints narrow = hints;
      Span& span = narrow.cases.at(0).spans[step];
      span = at_top ? Span{span.lo, span.hi - 1} : Span{span.lo + 1, span.hi};
      EXPECT_FALSE(piece_holds(checker, piece, narrow)) << checker.steps()[step].symbol;
    }
  }
}

TEST(Checker, NoHintHidesAWrapOrADivisionByZero) {
  Builder g({false, 6, 0});
  const Graph cast = g.finish(g.cast(g.input(), {false, 5, 0}));
  const Graph quotient = g.finish(g.divide(g.constant(9), g.input(), 0));
  for (const Graph& graph : {cast, quotient}) {
    const Checker checker(graph, line_for(graph));
    const Analysis analysis(checker);
    const Piece piece{{0, 63}, Evidence::Enumeration, {}};
    EXPECT_TRUE(analysis.hints_for(piece).cases.empty());
    Case one{.spans = analysis.output_spans()};
    one.spans[0] = {0, 63};
    EXPECT_FALSE(piece_holds(checker, piece, {{one}}));
    one.is_empty = true;
    EXPECT_FALSE(piece_holds(checker, piece, {{one}}));
  }
}

TEST(Checker, CasesMustLeaveNothingOut) {
  Builder g({false, 20, 10});
  const Graph graph = g.finish(g.quantise(g.input(), 4, Rounding::Floor));
  const Checker checker(graph, line_for(graph));
  const Piece piece{{0, 0x7ffff}, Evidence::Enumeration, {}};
  const std::size_t digit = 1;
  Hints hints;
  for (const bool at_least : {false, true}) {
    hints.cases.push_back({.assumptions = {{digit, at_least, 1}},
                           .spans = Analysis(checker).hints_for(piece).cases.at(0).spans});
  }
  EXPECT_TRUE(piece_holds(checker, piece, hints));
  hints.cases[1].assumptions[0].border = 2;
  EXPECT_FALSE(piece_holds(checker, piece, hints));
  hints.cases.pop_back();
  EXPECT_FALSE(piece_holds(checker, piece, hints));
  EXPECT_FALSE(piece_holds(checker, {piece.inputs, Evidence::Composition, 100}, {}));
}

/// Changes one number, anywhere in the JSON form of the hints.
void change_a_number(nlohmann::ordered_json& json, Random& random) {
  if (json.is_structured() && !json.empty()) {
    auto part = json.begin();
    std::advance(part, random.between(0, static_cast<int>(json.size()) - 1));
    change_a_number(*part, random);
  } else if (json.is_number()) {
    json = std::max(0L, json.get<long>() + random.between(-2, 2));
  } else if (json.is_string()) {
    auto& text = json.get_ref<std::string&>();
    char& digit =
        text[static_cast<std::size_t>(random.between(0, static_cast<int>(text.size()) - 1))];
    if (digit >= '0' && digit <= '9') digit = static_cast<char>('0' + random.between(0, 9));
  }
}

TEST(CheckerSystem, NoChangeToTheHintsProvesAFalseBound) {
  Random random(7);
  for (const char* preset : {"compact-16", "tanh-16", "gaussian-16"}) {
    const Design design = design_of(preset);
    const Checker checker(design.graph(), design.target());
    const CodeRange inputs{0x4000, 0x5fff};
    const Proposal proposal = Analysis(checker).propose(inputs);
    const nlohmann::ordered_json honest = hints_json(proposal.hints);
    const Hints read = hints_from_json(nlohmann::ordered_json::parse(honest.dump()), preset);
    ASSERT_TRUE(
        piece_holds(checker, {inputs, Evidence::Composition, proposal.bound.value()}, read));
    const Rational under =
        swept_worst(design.graph(), design.target(), inputs).error.least_magnitude() -
        Rational(1, 1000);
    for (int round = 0; round < 60; ++round) {
      nlohmann::ordered_json changed = honest;
      for (int i = random.between(1, 3); i > 0; --i) change_a_number(changed, random);
      try {
        EXPECT_FALSE(piece_holds(checker, {inputs, Evidence::Composition, under},
                                 hints_from_json(changed, preset)));
      } catch (const InputError& error) {
        EXPECT_THAT(error.what(), testing::HasSubstr("unreadable hints"));
      }
    }
  }
}

TEST(Checker, RefusesMalformedHintsAndPortsThatDiffer) {
  for (const char* text :
       {"[]", R"({"cases":[{"spans":["1:x"]}]})", R"({"cases":[{"opaque":[-1]}]})",
        R"({"cases":[{"truth":[99999999]}]})", R"({"cases":[{"models":[{}]}]})"}) {
    EXPECT_THAT([&] { hints_from_json(nlohmann::ordered_json::parse(text), "f"); },
                refuses("f has unreadable hints"));
  }
  EXPECT_THAT([] { Checker(design_of("faithful-8").graph(), design_of("faithful-12").target()); },
              refuses("ports"));
}

TEST(Checker, ACoverFailsWithAGapOrALowBound) {
  const CodeRange domain{-8, 7};
  const auto answer = [&](Code second, const Rational& bound) {
    const Proof proof{.bound = bound, .pieces = {{{-8, -1}, {}, 1}, {{second, 7}, {}, 2}}};
    EXPECT_EQ(tiles(proof.pieces, domain), second == 0);
    return answer_to(covers_of(proof, domain, {}).at(0));
  };
  EXPECT_EQ(answer(0, 2), Answer::Unsat);
  EXPECT_EQ(answer(1, 2), Answer::Sat);
  EXPECT_EQ(answer(0, Rational(199, 100)), Answer::Sat);
}

}  // namespace
}  // namespace expcert::checker_test
