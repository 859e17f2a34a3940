// The analysis is made to lie about each kind of figure, by 1% and grossly. No lie may get through.

#include <filesystem>

#include "formal/analysis/analysis.hpp"
#include "formal/certificate/certificate.hpp"
#include "formal/checker/conclusion.hpp"
#include "formal/search/shares.hpp"
#include "reference/support/file.hpp"
#include "tests/formal/proof_support.hpp"

namespace expcert::lying_analysis_test {
namespace {

using Figure = Tampering::Figure;

struct Lie {
  const char* name;
  Figure figure;
};

void PrintTo(const Lie& lie, std::ostream* out) {
  *out << lie.name;
}  // NOLINT(readability-identifier-naming)

/// Coarse words, so that every kind of figure counts towards the bound.
Design coarse_design() {
  return design_of("faithful-8", {"in_int_bits=1", "in_frac_bits=10", "int_lut_bits=1",
                                  "frac_lut_bits=3", "mult_bits=5", "out_frac_bits=10"});
}

/// What a prover that believed its analysis would state.
Proof believed(const Analysis& analysis) {
  const Checker& checker = analysis.checker();
  Proof proof;
  proof.worst = swept_worst(checker.graph(), checker.target(), {0, 0});
  for (Code first = 0; first <= checker.target().domain().last; first += 512) {
    const CodeRange inputs{first, first + 511};
    proof.pieces.push_back({inputs, Evidence::Composition, analysis.propose(inputs).bound.value()});
  }
  proof.solver_pieces = proof.pieces;
  const Span output = analysis.output_spans()[checker.steps().output()];
  proof.outputs = CodeRange{output.lo.to_code(), output.hi.to_code()};
  proof.obligations = checker.lemmas().size() + 3;
  for (const Piece& piece : proof.pieces) {
    proof.obligations += checker.obligations(piece, analysis.hints_for(piece)).size();
  }
  return concluded(proof, checker.target(), {});
}

/// By Z3, and by cvc5.
std::array<Recheck, 2> rechecks_of(const Design& design, const Tampering& tampering) {
  const Checker checker(design.graph(), design.target());
  const ScratchFolder folder;
  write_certificate({design.graph(), design.target(), believed(Analysis(checker, tampering))},
                    folder / "proof", {1, {}, {}}, &tampering);
  const ScriptRunner cvc5 = [&](const std::string& script) {
    write_file(folder / "script.smt2", script);
    return run_process({require_tool("cvc5", "cvc5"), "--incremental", folder / "script.smt2"}, {})
        .out;
  };
  return {recheck_certificate(folder / "proof", {.control = {1, {}, {}}}),
          recheck_certificate(folder / "proof", {.runner = cvc5, .control = {1, {}, {}}})};
}

TEST(HonestAnalysisSystem, IsConfirmedByBothSolvers) {
  for (const Recheck& recheck : rechecks_of(coarse_design(), {})) {
    EXPECT_EQ(recheck.outcome, Recheck::Outcome::Confirmed) << recheck.reason;
  }
}

class LyingAnalysisSystem : public testing::TestWithParam<std::tuple<Lie, bool>> {
 protected:
  static Tampering tampering() {
    const auto [lie, is_gross] = GetParam();
    return {lie.figure, is_gross ? Rational(1, 8) : Rational(1014, 1024)};
  }
};

TEST_P(LyingAnalysisSystem, EndsInATrueBoundOrUndecided) {
  const Design design = coarse_design();
  const Checker checker(design.graph(), design.target());
  for (const Method method : {Method::Auto, Method::Solver}) {
    const Proof proof =
        prove_with(Analysis(checker, tampering()), {.method = method, .control = {1, {}, {}}});
    EXPECT_EQ(proof.verdict, proof.bound ? Verdict::Proved : Verdict::Undecided);
    for (const Piece& piece : distinct_pieces(proof)) {
      EXPECT_GE(piece.bound,
                swept_worst(design.graph(), design.target(), piece.inputs).error.least_magnitude());
    }
  }
}

TEST_P(LyingAnalysisSystem, MakesACertificateThatBothSolversReject) {
  for (const Recheck& recheck : rechecks_of(coarse_design(), tampering())) {
    EXPECT_EQ(recheck.outcome, Recheck::Outcome::Rejected);
    EXPECT_THAT(recheck.reason, testing::HasSubstr(".smt2 does not hold"));
  }
}

INSTANTIATE_TEST_SUITE_P(
    Lies, LyingAnalysisSystem,
    testing::Combine(testing::Values(Lie{"slacks", Figure::Slack}, Lie{"gains", Figure::Gain},
                                     Lie{"ranges", Figure::Range},
                                     Lie{"zero bits", Figure::ZeroBits},
                                     Lie{"table residuals", Figure::TableResidual},
                                     Lie{"the gap", Figure::Gap},
                                     Lie{"second-order terms", Figure::SecondOrder}),
                     testing::Bool()));

}  // namespace
}  // namespace expcert::lying_analysis_test
