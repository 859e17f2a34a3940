#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "formal/certificate/certificate.hpp"
#include "formal/certificate/proof_json.hpp"
#include "reference/oracle/target_json.hpp"
#include "reference/support/file.hpp"
#include "reference/support/text.hpp"
#include "tools/program/cli/command.hpp"
#include "tools/program/cli/invocation.hpp"
#include "tools/signoff/report/recheck_signoff.hpp"
#include "tools/signoff/results/proof_result.hpp"
#include "tools/support/process/process.hpp"
#include "tools/support/summary/summary.hpp"

namespace expcert {
namespace {

/// None for Z3, which is linked.
ScriptRunner script_runner(const Invocation& call) {
  if (call.text("--solver") == "z3") return {};
  return [cvc5 = require_tool("cvc5", "cvc5"),
          deadline = call.control().deadline](const std::string& script) {
    const ScratchFolder scratch;
    write_file(scratch / "obligations.smt2", script);
    const ProcessResult result = run_process({cvc5, "--incremental", "obligations.smt2"},
                                             {.folder = scratch.path(), .deadline = deadline});
    return result.succeeded() ? result.out : std::string();
  };
}

struct Rechecked {
  Json json;
  std::string text{};
  Verdict verdict = Verdict::Undecided;
};

/// A folder that is not confirmed states nothing that can be relied on, so none of it is repeated.
Rechecked unconfirmed(Json json, bool rejected, const std::vector<std::string>& problems) {
  const Verdict verdict = rejected ? Verdict::Refuted : Verdict::Undecided;
  json.update({{"verdict", name_of(verdict)},
               {"confirmed", false},
               {"rejected", rejected},
               {"problems", problems}});
  std::string text = rejected ? "REJECTED: this is not a sound record of the design\n"
                              : "UNDECIDED: the check did not finish\n";
  for (const std::string& problem : problems) text += "  " + problem + "\n";
  return {std::move(json), text, verdict};
}

/// A graph from the Builder has no configuration to name its function by.
Rechecked own_graph_result(const Certificate& certificate, Json json) {
  const Proof& proof = certificate.proof;
  const Verdict verdict = certificate.verdict();
  json.update(proof_json(proof, certificate.claim));
  json.update({{"verdict", name_of(verdict)}, {"target", target_json(certificate.target)}});
  const auto ulps = [](const std::optional<Rational>& bound) {
    return bound ? bound_text(*bound) + " ulps" : "none";
  };
  std::string text =
      std::array{"PROVED", "REFUTED", "UNDECIDED"}.at(static_cast<std::size_t>(verdict));
  text += fmt::format(": the certificate's own graph, against the \"target\" in {}\n",
                      kCertificateFile) +
          port_rows(certificate.target) + summary_row("claim", ulps(certificate.claim)) +
          summary_row("proved bound", ulps(proof.bound)) +
          summary_row(proof.exact ? "exact worst case" : "worst found",
                      sample_text(proof.worst, certificate.target));
  if (proof.wrap) {
    text += summary_row("wraps", proof.wrap->node + " at input " + to_hex(proof.wrap->input));
  }
  return {std::move(json), text, verdict};
}

Rechecked design_result(const CheckedCertificate& checked) {
  const Certificate& certificate = checked.certificate;
  const Design design = certificate.design();
  const Assessment assessment{.proof = certificate.proof,
                              .relative = certificate.relative,
                              .properties = checked.properties};
  Json json = assessment_json(design, assessment);
  json.erase("method");
  return {std::move(json), assessment_text(design, assessment), assessment.verdict()};
}

void add_rtl_record(const RtlRecord& rtl, Rechecked& result) {
  Json& json = result.json["rtl"];
  json = {{"top", rtl.top},
          {"equivalence", result.json["graph_is_given"] == true ? Json() : Json("proved")},
          {"counterexample", nullptr},
          {"latency", rtl.latency},
          {"assumptions", rtl.assumptions},
          {"sources", Json::array()}};
  result.text += fmt::format("RTL {}, with latency {}\n", quote(rtl.top), rtl.latency);
  for (const RtlRecord::Source& source : rtl.sources) {
    json["sources"].push_back({{"path", source.name}, {"sha256", source.sha256}});
    result.text += summary_row("source", quote(source.name) + " " + quote(source.sha256));
  }
  for (const std::string& assumption : rtl.assumptions) {
    result.text += summary_row("assumed", assumption);
  }
}

Rechecked recheck_folder(const std::filesystem::path& folder, const ScriptRunner& runner,
                         const Invocation& call) {
  const CheckedCertificate checked =
      check_certificate(folder, {runner, call.has("--thorough"), call.control()});
  const auto& [check, certificate, properties] = checked;
  Json head{{"schema", kSchema},
            {"config", certificate.config ? config_json(*certificate.config) : Json()},
            {"input", format_json(certificate.target.input())},
            {"output", format_json(certificate.target.output())}};
  if (check.outcome != Recheck::Outcome::Confirmed) {
    return unconfirmed(head, check.outcome == Recheck::Outcome::Rejected,
                       {fmt::format("{}: {}", folder.string(), check.reason)});
  }
  Rechecked result =
      certificate.config ? design_result(checked) : own_graph_result(certificate, head);
  result.json.update({{"confirmed", true},
                      {"rejected", false},
                      {"problems", Json::array()},
                      {"certificate_schema", certificate.schema},
                      {"proved_afresh", certificate.schema == 1},
                      {"graph_is_given", certificate.graph_is_given},
                      {"notes", check.notes}});
  if (certificate.rtl) add_rtl_record(*certificate.rtl, result);
  result.text += fmt::format("The certificate in {} is confirmed, with {}.\n", folder.string(),
                             call.text("--solver"));
  for (const std::string& note : check.notes) result.text += "  " + note + "\n";
  return result;
}

/// The verdict comes before the certificate's, which may be the kinder one.
std::string signoff_lines(const SignoffAudit::Report& report, Verdict verdict) {
  const bool simulated = !report.certificate && verdict == Verdict::Proved;
  std::string text = fmt::format(
      "Sign-off of {}: {}\n", quote(report.name),
      simulated ? "passed by exhaustive simulation, which was not run again" : name_of(verdict));
  for (const Requirement& row : report.requirements) {
    if (row.required && verdict_of(row.outcome) != Verdict::Proved) {
      text += summary_row(name_of(row.outcome), "the requirement " + quote(row.id));
    }
  }
  return text;
}

Rechecked recheck_signoff(const std::filesystem::path& folder, const ScriptRunner& runner,
                          const Invocation& call) {
  const SignoffAudit audit = audit_signoff(folder, call.control());
  Rechecked whole{{{"schema", kSchema}}, "", Verdict::Proved};
  if (!audit.problems.empty()) return unconfirmed(whole.json, true, audit.problems);
  if (audit.reports.empty()) return unconfirmed(whole.json, true, {"it holds no report"});
  Json reports = Json::array();
  for (const SignoffAudit::Report& report : audit.reports) {
    Rechecked part{whole.json};
    if (report.certificate) {
      part = recheck_folder(*report.certificate, runner, call);
      if (part.json["confirmed"] == false) return part;
    }
    // The report's verdict also counts the user's design, which is named by hash but not kept.
    if (!report.certificate || part.verdict == Verdict::Proved) part.verdict = report.verdict;
    if (whole.verdict != Verdict::Refuted && part.verdict != Verdict::Proved) {
      whole.verdict = part.verdict;
    }
    part.json.update({{"name", report.name}, {"verdict", name_of(part.verdict)}});
    reports.push_back(part.json);
    whole.text += signoff_lines(report, part.verdict) + part.text + "\n";
  }
  if (reports.size() == 1) {
    whole.json = reports[0];
  } else {
    whole.json["reports"] = reports;
  }
  whole.json.update({{"verdict", name_of(whole.verdict)},
                     {"confirmed", true},
                     {"rejected", false},
                     {"problems", Json::array()},
                     {"files", audit.files}});
  whole.text += fmt::format("All {} files are as they were signed off.\n",
                            with_commas(static_cast<Code>(audit.files)));
  return whole;
}

Exit run_recheck(const Invocation& call) {
  const std::filesystem::path folder = call.text("DIR");
  const bool is_signoff = is_signoff_folder(folder);
  if (!is_signoff && !std::filesystem::exists(folder / kCertificateFile)) {
    throw InputError(fmt::format(
        "{} holds neither a sign-off nor a {}; give the folder of signoff --out or of prove "
        "--certificate",
        quote(folder.string()), kCertificateFile));
  }
  const ScriptRunner runner = script_runner(call);
  Rechecked result =
      is_signoff ? recheck_signoff(folder, runner, call) : recheck_folder(folder, runner, call);
  result.json.update({{"command", "recheck"}, {"solver", call.text("--solver")}});
  call.print(result.json, result.text);
  return exit_status(result.verdict);
}

}  // namespace

Command recheck_command() {
  return {"recheck",
          "Check a certificate or a sign-off folder again",
          "expcert recheck signoff --solver cvc5",
          {argument("DIR", "The folder of prove --certificate or of signoff --out"),
           {"--solver", "SOLVER", "Decides the obligations", "z3", {"z3", "cvc5"}},
           {"--thorough", "", "Repeat even the longest enumerations with the plain evaluator"},
           timeout_option()},
          run_recheck};
}

}  // namespace expcert
