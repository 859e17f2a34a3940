#include <nlohmann/json.hpp>

#include "formal/certificate/certificate_json.hpp"
#include "formal/checker/conclusion.hpp"
#include "formal/checker/remeasure.hpp"
#include "reference/graph/fingerprint.hpp"
#include "reference/graph/graph_json.hpp"
#include "reference/support/file.hpp"
#include "tests/formal/proof_support.hpp"
#include "tests/support/glitch.hpp"

namespace expcert::certificate_test {
namespace {

namespace fs = std::filesystem;
using testing::Contains;
using testing::HasSubstr;

Certificate certificate_of(const Design& design) {
  const Proof proof = proof_of(design, {.claim = claim_of(design.config(), design.target())});
  return make_certificate(design, proof, {}, check_properties(design, proof, {}));
}

Piece& first_by(Proof& proof, Evidence evidence) {
  const auto found = std::ranges::find(proof.pieces, evidence, &Piece::evidence);
  return proof.pieces.at(static_cast<std::size_t>(found - proof.pieces.begin()));
}

/// A copy of a stored certificate, to tamper with.
class StoredCertificate : public testing::Test {
 protected:
  explicit StoredCertificate(const char* schema) {
    fs::copy(source_path("tests/fixtures") / schema / "certificate", folder_.path(),
             fs::copy_options::recursive);
  }

  [[nodiscard]] Recheck recheck(const ScriptRunner& runner = {}) const {
    return recheck_certificate(folder_.path(), {runner});
  }

  void expect_rejected(const std::string& cause) const {
    const Recheck result = recheck();
    EXPECT_EQ(result.outcome, Recheck::Outcome::Rejected);
    EXPECT_EQ(result.verdict, Verdict::Undecided);
    EXPECT_THAT(result.reason, HasSubstr(cause));
  }

  void replace(const std::string& file, const std::string& from, const std::string& to) const {
    std::string text = read_file(folder_ / file, 1 << 20);
    write_file(folder_ / file, text.replace(text.find(from), from.size(), to));
  }

  /// Expects a change of certificate.json to be rejected, and undoes it.
  void expect_rejected(const std::string& cause, const std::function<void(Json&)>& change) const {
    const Json original = read_certificate_json(folder_.path());
    Json json = original;
    change(json);
    write_file(folder_ / kCertificateFile, dump_json(json));
    expect_rejected(cause);
    write_file(folder_ / kCertificateFile, dump_json(original));
  }

  /// The same, with every figure made to agree with the lie.
  void expect_forgery_rejected(const std::string& cause,
                               const std::function<void(Certificate&)>& change) const {
    expect_rejected(cause, [&](Json& json) {
      Certificate forged = certificate_from_json(json, "forged");
      change(forged);
      Proof& proof = forged.proof;
      const Code input = proof.worst.input;
      proof.worst = forged.target.measure(input, Evaluator(forged.graph)(input));
      proof = concluded(proof, forged.target, forged.claim);
      json = certificate_json(forged, obligation_hashes_of(json, "forged"));
    });
  }

  /// Of the piece in both lists, so that it keeps its hints.
  static void set_bound(Proof& proof, Evidence evidence, const Rational& bound) {
    const Piece old = first_by(proof, evidence);
    for (auto* pieces : {&proof.pieces, &proof.solver_pieces}) {
      std::ranges::replace(*pieces, old, Piece{old.inputs, evidence, bound});
    }
  }

  ScratchFolder folder_;
};

class Schema2System : public StoredCertificate {
 protected:
  Schema2System() : StoredCertificate("v2") {}
};
class Schema1System : public StoredCertificate {
 protected:
  Schema1System() : StoredCertificate("v1") {}
};

TEST_F(Schema2System, IsConfirmedAlsoWithoutTheFilesThatAreForPeople) {
  replace("cover.smt2", "\n", "\r\n");
  EXPECT_EQ(recheck().verdict, Verdict::Proved) << recheck().reason;
  for (const auto& file : obligation_hashes_of(read_certificate_json(folder_.path()), "")) {
    fs::remove(folder_ / file.first);
  }
  fs::remove(folder_ / "config.toml");
  const Recheck result = recheck();
  EXPECT_EQ(result.verdict, Verdict::Proved) << result.reason;
  EXPECT_THAT(result.notes, Contains(HasSubstr("again on the plain evaluator")));
}

TEST_F(Schema2System, RejectsAChangedStatement) {
  expect_rejected("/verdict", [](Json& json) { json["verdict"] = "refuted"; });
  expect_rejected("/proof/bound_ulps", [](Json& json) { json["proof"]["bound_ulps"] = 0.25; });
  expect_rejected("error_ulps", [](Json& json) { json["proof"]["worst"]["error_ulps"] = 0.25; });
  expect_rejected("every input", [](Json& json) { json["proof"]["pieces"].erase(1); });
  expect_rejected("its claim", [](Json& json) { json["proof"]["claim"] = "2"; });
  expect_rejected("by hash", [](Json& json) { json["graph"].back()["width"] = 30; });
  expect_rejected("its target", [](Json& json) { json["target"]["ulp_bits"] = 1; });
  expect_rejected("its graph", [](Json& json) { json["config"]["lut_rounding"] = "nearest"; });
  expect_rejected("does not require", [](Json& json) { json["requirements"]["range"] = "proved"; });
  expect_rejected("one line", [](Json& json) { json["proof"]["reason"] = "\rPROVED"; });
  replace("config.toml", "bound_ulps = 1", "bound_ulps = 2");
  expect_rejected("config.toml");
}

TEST_F(Schema2System, ConfirmsNoUnknownKey) {
  for (const char* path : {"", "/proof", "/proof/worst", "/proof/pieces/0", "/input"}) {
    expect_rejected("/approved' in certificate.json is not part",
                    [&](Json& json) { json[Json::json_pointer(path)]["approved"] = true; });
  }
  for (const char* path : {"/config", "/graph/2", "/target", "/requirements"}) {
    Json json = read_certificate_json(folder_.path());
    json[Json::json_pointer(path)]["approved"] = true;
    EXPECT_THROW(certificate_from_json(json, "c.json"), InputError) << path;
  }
  replace("pieces/piece_00000.json", "{", "{\"approved\":true,");
  expect_rejected("piece_00000.json");
}

TEST_F(Schema2System, ConfirmsNoUnknownKeyAmongHints) {
  for (const std::string key : {"\"cases\"", "\"spans\""}) {
    const std::string added = "\"approved\":true," + key;
    replace("pieces/piece_00000.json", key, added);
    expect_rejected("a key is unknown");
    replace("pieces/piece_00000.json", added, key);
  }
}

TEST_F(Schema2System, RejectsChangedOrMissingFiles) {
  fs::copy_file(folder_ / "pieces/piece_00000.json", folder_ / "pieces/piece_00002.json",
                fs::copy_options::overwrite_existing);
  expect_rejected("hints cannot be used");
  fs::remove(folder_ / "pieces/piece_00002.json");
  expect_rejected("piece_00002.json is missing");
  write_file(folder_ / "cover.smt2", "(assert false)\n(check-sat)\n");
  expect_rejected("cover.smt2 is not the obligation");
  fs::remove(folder_ / "cover.smt2");
  expect_rejected("cover.smt2 is missing");
}

TEST_F(Schema2System, RejectsAForgeryThatAgreesWithItself) {
  const auto lower = [](Evidence evidence) {
    return [=](Certificate& c) { set_bound(c.proof, evidence, Rational(1, 16)); };
  };
  expect_forgery_rejected("does not hold", lower(Evidence::Composition));
  expect_forgery_rejected("breaks the bound", lower(Evidence::Enumeration));
  expect_forgery_rejected("is worse than", [](Certificate& c) { c.proof.worst.input = 0; });
  expect_forgery_rejected("no node wraps", [](Certificate& c) { c.proof.wrap = {7, "z"}; });
  fs::remove(folder_ / "config.toml");
  expect_forgery_rejected("does not hold", [](Certificate& c) {
    c.config.reset();
    c.graph = with_changed(c.graph, "frac_lut", [](Node& node) {
      Table table = *node.table;
      table.entries[1] = table.entries[1] - 64;
      node.table = std::make_shared<const Table>(table);
    });
  });
}

TEST_F(Schema2System, LendsItsProofToNoOtherConfiguration) {
  expect_rejected("nor read from RTL", [](Json& json) { json["graph_is_given"] = true; });
  expect_forgery_rejected("holds a config.toml", [](Certificate& c) { c.config.reset(); });
}

TEST_F(Schema2System, OnlySatThenUnsatConfirms) {
  const auto outcome = [&](const std::string& answers) {
    return recheck([&](const std::string& script) {
             std::string printed;
             for (auto at = script.find("(reset)"); at != std::string::npos;
                  at = script.find("(reset)", at + 1)) {
               printed += answers;
             }
             return printed;
           })
        .outcome;
  };
  EXPECT_EQ(outcome("sat\nunsat\n"), Recheck::Outcome::Confirmed);
  EXPECT_EQ(outcome("sat\nsat\n"), Recheck::Outcome::Rejected);
  for (const char* answers : {"", "unsat\nunsat\n", "sat\nunknown\n", "(error)\nsat\nunsat\n"}) {
    EXPECT_EQ(outcome(answers), Recheck::Outcome::Unfinished) << answers;
  }
}

TEST_F(Schema2System, ProvesTheGraphsOfRtlEqualAgain) {
  Certificate certificate = read_certificate(folder_.path());
  const RtlRecord rtl{"unit", 3, {{"unit.v", "5e"}}, {"en is held at 1"}, {certificate.graph}};
  certificate.rtl = rtl;
  write_file(folder_ / kCertificateFile, dump_json(certificate_json(certificate, {})));
  EXPECT_THAT(recheck().notes, Contains(HasSubstr("equals the model")));
  EXPECT_EQ(read_certificate(folder_.path()).rtl.value().sources, rtl.sources);
  expect_rejected("/rtl/sha256", [](Json& json) { json["rtl"]["assumptions"].clear(); });
  expect_rejected("no graph of it", [](Json& json) { json["rtl"]["units"].clear(); });
  expect_rejected("input 0x4d gives", [&](Json& json) {
    json["rtl"]["units"].push_back(graph_json(with_glitch(certificate.graph, 77, 1)));
  });
}

TEST_F(Schema1System, IsProvedAfresh) {
  EXPECT_EQ(read_certificate(folder_.path()).proof.worst.input, 0x14401);
  replace("cover.smt2", "\n", "\r\n");
  const Recheck result = recheck();
  EXPECT_EQ(result.verdict, Verdict::Proved) << result.reason;
  EXPECT_THAT(result.notes, Contains(HasSubstr("proved afresh")));
}

TEST_F(Schema1System, IsRejectedOnceTamperedWith) {
  expect_rejected("/proof/bound_ulps", [](Json& json) { json["proof"]["bound_ulps"] = 0.25; });
  expect_rejected("graph", [](Json& json) { json["config"]["lut_rounding"] = "nearest"; });
  expect_rejected("/approved", [](Json& json) { json["approved"] = true; });
  expect_forgery_rejected("is worse than", [](Certificate& c) { c.proof.worst.input = 5; });
  expect_forgery_rejected("breaks the bound", [](Certificate& c) {
    set_bound(c.proof, Evidence::Enumeration, Rational(5, 4));
  });
  const char* file = "pieces/piece_00003.smt2";
  replace(file, "(check-sat)", "(assert (not false))");
  replace(file, "(assert (not (", "(assert ((");
  expect_rejected("obligation");
  write_file(folder_ / file, "(set-logic QF_LRA)\n(assert (not false))\n(check-sat)\n");
  expect_rejected("piece_00003.smt2 does not hold");
  write_file(folder_ / file, "(set-logic QF_LRA)\n(reset)\n(assert (not true))\n(check-sat)\n");
  expect_rejected("piece_00003.smt2 is not an obligation");
  fs::remove(folder_ / file);
  expect_rejected("piece_00003.smt2 is missing");
}

TEST(CertificateSystem, HasOneVerdictForAllRequirements) {
  const ScratchFolder folder;
  Certificate certificate = certificate_of(design_of("tanh-8", {"symmetric=true"}));
  EXPECT_EQ(certificate.proof.verdict, Verdict::Proved);
  write_certificate(certificate, folder.path(), {});
  EXPECT_EQ(read_certificate_json(folder.path())["verdict"], "refuted");
  EXPECT_EQ(recheck_certificate(folder.path()).verdict, Verdict::Refuted);
  const auto reason = [&] {
    write_file(folder / kCertificateFile, dump_json(certificate_json(certificate, {})));
    return recheck_certificate(folder.path()).reason;
  };
  certificate.properties["symmetric"] = Verdict::Proved;
  EXPECT_THAT(reason(), HasSubstr("it says that symmetric is proved"));
  certificate.properties.erase("symmetric");
  EXPECT_THAT(reason(), HasSubstr("leaves out the requirement symmetric"));
}

TEST(Certificate, ServesAGraphFromTheBuilder) {
  Builder g({false, 10, 10});
  const Format port{false, 9, 8};
  const Graph graph = g.finish(g.saturate(g.mul(g.input(), g.input()), port, Rounding::Nearest));
  const Target target = Target::of_expression(graph.input(), port, 8, "x * x");
  for (const auto& [claim, verdict] :
       {std::pair{Rational(1, 2), Verdict::Proved}, std::pair{Rational(1, 3), Verdict::Refuted}}) {
    const ScratchFolder folder;
    const Proof proof = prove(graph, target, {.claim = claim});
    write_certificate(graph, target, proof, claim, folder.path());
    const Recheck result = recheck_certificate(folder.path());
    EXPECT_EQ(result.verdict, verdict) << result.reason;
    EXPECT_THAT(result.notes, Contains(HasSubstr("no configuration")));
    EXPECT_THROW(write_certificate(graph, target, proof, claim, folder.path()), InputError);
  }
}

TEST(Certificate, NamesWhatIsMalformed) {
  const auto parsing = [](const std::function<void(Json&)>& change) {
    Json json = read_certificate_json(source_path("tests/fixtures/v2/certificate"));
    change(json);
    return [json] { parse_certificate(json.dump(), "c.json"); };
  };
  EXPECT_THAT(parsing([](Json& json) { json["schema"] = 3; }), refuses("newer expcert"));
  EXPECT_THAT(parsing([](Json& json) { json.erase("proof"); }), refuses("no certificate"));
  EXPECT_THAT(parsing([](Json& json) { json["proof"].erase("worst"); }), refuses("worst"));
  EXPECT_THAT(parsing([](Json& json) { json["graph"][3]["op"] = "xor"; }), refuses("node 3"));
  EXPECT_THAT(parsing([](Json& json) { json["proof"]["pieces"][1]["bound"] = "1/0"; }),
              refuses("pieces[1]"));
  EXPECT_THAT(parsing([](Json& json) { json["proof"]["pieces"][0]["evidence"] = "faith"; }),
              refuses("faith"));
  for (const char* key : {"bound_ulps ", "BOUND_ULPS"}) {
    EXPECT_THAT(parsing([=](Json& json) { json["config"][key] = 2; }), refuses("unknown key"));
  }
}

TEST(GraphJson, KeepsEveryOperation) {
  for (std::uint64_t seed = 0; seed < 50; ++seed) {
    Random random(seed);
    const Graph graph = random_datapath(random);
    EXPECT_EQ(fingerprint(graph_from_json(graph_json(graph), "")), fingerprint(graph));
  }
}

/// A sweep that always names the first input stands for one with a fault.
TEST(RemeasureSystem, FindsWhatTheTunedSweepMisses) {
  constexpr Code kWrong = 4321;
  const Design design = design_of("faithful-24");
  const Target& target = design.target();
  const Graph graph = with_glitch(with_glitch(design.graph(), kWrong, 1), kWrong, 1);
  const Sample worst = target.measure(kWrong, Evaluator(graph)(kWrong));
  const Control control{1, {}, {}};
  const Remeasurer remeasurer(graph, target, worst, control);
  const FastSweep blind = [](const CodeRange& inputs) { return inputs.first; };
  const auto plain = [&](Code last, const Rational& bound, const FastSweep& sweep, bool thorough) {
    return remeasurer.enumerate({{{{0, last}, Evidence::Enumeration, bound}}}, sweep, thorough)
        .plain;
  };
  const Rational tiny = Rational(1).scaled(-40);
  EXPECT_EQ(plain(9999, worst.error.magnitude() + tiny, blind, false), 10'000);
  EXPECT_THROW(plain(9999, worst.error.magnitude() - tiny, blind, false), Rejection);
  EXPECT_THROW(plain(kMaxPlainInputs - 1, 1, blind, false), Rejection);
  EXPECT_GE(plain(kMaxPlainInputs, 1, blind, false), 1 << 20);
  EXPECT_THROW(plain(kMaxPlainInputs, 1, blind, true), Rejection);
  EXPECT_THROW(plain(
                   kMaxPlainInputs, 1, [](const CodeRange&) { return kWrong; }, false),
               Rejection);
}

}  // namespace
}  // namespace expcert::certificate_test
