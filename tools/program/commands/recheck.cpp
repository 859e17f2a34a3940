#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "formal/certificate/certificate.hpp"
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

Rechecked recheck_folder(const std::filesystem::path& folder, const ScriptRunner& runner,
                         const Invocation& call) {
  const Certificate certificate = read_certificate(folder);
  const Design design(certificate.config);
  const Recheck check = recheck_certificate(certificate, folder, runner, call.control());
  if (check.outcome != Recheck::Outcome::Confirmed) {
    return unconfirmed(design_json(design), check.outcome == Recheck::Outcome::Rejected,
                       {fmt::format("{}: {}", folder.string(), check.reason)});
  }
  std::vector<Proof> proofs{certificate.proof};
  if (certificate.relative) proofs.push_back(*certificate.relative);
  const Assessment assessment = assessment_of(design, proofs, {.control = call.control()});
  Json json = assessment_json(design, assessment);
  json.erase("method");
  json.update({{"confirmed", true}, {"rejected", false}, {"problems", Json::array()}});
  return {json,
          assessment_text(design, assessment) +
              fmt::format("The certificate in {} is confirmed, with {}.\n", folder.string(),
                          call.text("--solver")),
          assessment.verdict()};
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
           timeout_option()},
          run_recheck};
}

}  // namespace expcert
