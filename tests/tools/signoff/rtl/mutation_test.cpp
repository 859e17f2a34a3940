// Mutants of small units, each judged by both proofs and by simulation of every input.
// EXPCERT_MUTANTS=N runs N of each unit.

#include <cstdlib>
#include <map>
#include <regex>

#include "reference/support/file.hpp"
#include "tests/support/harness.hpp"
#include "tools/signoff/rtl/rtl_proof.hpp"

namespace expcert {
namespace {

/// `source` with one operator, number, sign or register stage changed.
std::string mutant_of(const std::string& source, Random& random) {
  static const std::regex token(R"(\$signed|>>>|>>|<<|>=|<=|1'b0|\b\w+_1\b|\b\d+\b|[-+*/<>&|])");
  static const std::map<std::string, std::vector<std::string>> kSwaps{
      {"$signed", {"$unsigned"}}, {">>>", {">>"}},    {">>", {">>>", "<<"}}, {"<<", {">>"}},
      {">=", {">", "!="}},        {"<", {"<=", ">"}}, {">", {">=", "=="}},   {"+", {"-", "|", "^"}},
      {"-", {"+", "^"}},          {"*", {"+"}},       {"/", {"%"}},          {"&", {"|"}},
      {"|", {"^", "&"}},          {"1'b0", {"1'b1"}}, {"n_1", {"n"}},        {"rest_1", {"rest"}}};
  const std::size_t body = source.find('\n', source.find("Mutations start here"));
  const std::vector<std::smatch> tokens(
      std::sregex_iterator(source.begin() + static_cast<std::ptrdiff_t>(body), source.end(), token),
      {});
  for (;;) {
    const std::smatch& old = tokens[random.next() % tokens.size()];
    std::string text;
    if (const auto swaps = kSwaps.find(old.str()); swaps != kSwaps.end()) {
      text = swaps->second[random.next() % swaps->second.size()];
    } else if (old.str().find_first_not_of("0123456789") == std::string::npos) {
      text = std::to_string(std::stoi(old.str()) ^ (1 << random.between(0, 2)));
    } else {
      continue;
    }
    return std::string(source.begin(), old[0].first) + text +
           std::string(old[0].second, source.end());
  }
}

struct MutatedUnit {
  const char* name;
  std::vector<std::string> keys;
};

void PrintTo(const MutatedUnit& unit, std::ostream* out) { *out << unit.name; }

Verdict verdict_by_simulation(const Judgement& judgement) {
  EXPECT_TRUE(judgement.exhaustive) << judgement.reason;
  return judgement.verdict == UnitVerdict::Pass ? Verdict::Proved : Verdict::Refuted;
}

/// False if the mutant is no Verilog.
bool expect_agreement(const Design& original, VerifyOptions rtl) {
  Judgement exact;
  try {
    exact = verify_rtl(original, rtl, {}).judgement;
  } catch (const InputError&) {
    return false;
  }
  const RtlProof equal = prove_rtl(original, rtl, {});
  if (exact.unknown > 0 && equal.verdict == Verdict::Undecided) {
    // A simulator spreads an X further than the undefined bit can reach.
    return true;
  }
  EXPECT_EQ(equal.verdict, verdict_by_simulation(exact)) << equal.finding;
  if (equal.unit.hazard) return true;

  rtl.accuracy_only = true;
  const Judgement accurate = verify_rtl(original, rtl, {}).judgement;
  const RtlProof own = prove_rtl(original, rtl, {});
  EXPECT_EQ(own.verdict, verdict_by_simulation(accurate)) << own.finding;
  if (own.verdict == Verdict::Proved) {
    const Proof& proof = own.accuracy.value().assessment.proof;
    EXPECT_TRUE(proof.exact);
    EXPECT_EQ(proof.worst.input, accurate.worst.value().input);
  }
  return true;
}

class RtlMutantsSystem : public testing::TestWithParam<MutatedUnit> {};

TEST_P(RtlMutantsSystem, ProofsAgreeWithExhaustiveSimulation) {
  const std::string name = std::string(GetParam().name) + ".v";
  VerifyOptions rtl{{.files = {source_path("tests/tools/signoff/rtl/" + name)}}};
  rtl.simulator = "icarus";  // Verilator takes some mutants that are no Verilog
  const std::string source = read_file(rtl.files[0], 1 << 16);
  const Design ports(Config::parse("architecture = \"external\"", GetParam().keys));
  const Design original = RtlModel(ports, rtl, {}).design();
  ASSERT_EQ(verify_rtl(original, rtl, {}).judgement.verdict, UnitVerdict::Pass);

  const char* wanted = std::getenv("EXPCERT_MUTANTS");
  const ScratchFolder scratch;
  rtl.files = {scratch / name};
  Random random(source.size());
  for (int left = wanted == nullptr ? 3 : std::stoi(wanted); left > 0;) {
    const std::string mutant = mutant_of(source, random);
    SCOPED_TRACE(mutant);
    write_file(rtl.files[0], mutant);
    if (expect_agreement(original, rtl)) --left;
  }
}

INSTANTIATE_TEST_SUITE_P(
    , RtlMutantsSystem,
    testing::Values(MutatedUnit{"sigmoid_chain",
                                {"function=sigmoid", "in_int_bits=3", "in_frac_bits=6",
                                 "out_frac_bits=7", "bound_ulps=3"}},
                    MutatedUnit{"exp_shifter",
                                {"in_int_bits=3", "in_frac_bits=7", "bound_ulps=1.2"}},
                    MutatedUnit{"tanh_ratio",
                                {"function=tanh", "in_int_bits=2", "in_frac_bits=7",
                                 "out_frac_bits=6", "bound_ulps=2.5"}}));

}  // namespace
}  // namespace expcert
