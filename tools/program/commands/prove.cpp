#include "tools/program/commands/prove.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "formal/certificate/certificate.hpp"
#include "reference/support/file.hpp"
#include "tools/program/cli/command.hpp"
#include "tools/program/cli/invocation.hpp"
#include "tools/program/cli/rtl_options.hpp"
#include "tools/signoff/results/proof_shards.hpp"
#include "tools/signoff/rtl/rtl_result.hpp"
#include "tools/signoff/shards/shard_files.hpp"
#include "tools/support/output/staged_folder.hpp"

namespace expcert {
namespace {

void report_proof(const Invocation& call, const Json& json, const std::string& text) {
  if (call.has("--out")) write_file(call.text("--out"), dump_json(json));
  call.print(json, text);
}

Exit run_prove_shard(const Invocation& call, const Design& design, const ProveOptions& options) {
  if (call.has("--certificate")) {
    throw InputError("a shard has no certificate of its own; give --certificate to merge");
  }
  const Shard shard = call.shard();
  const Json json = prove_shard_json(design, options, shard);
  const bool refuted = json["verdict"] == name_of(Verdict::Refuted);
  const bool complete = json["complete"];
  report_proof(call, json,
               fmt::format("Shard {} of {} {}, with {} counterexample. Only merge gives a verdict, "
                           "from the JSON of every shard (--out FILE or --json).\n",
                           shard.index, shard.count, complete ? "is done" : "did not finish",
                           refuted ? "a" : "no"));
  if (refuted) return Exit::Refuted;
  return complete ? Exit::Holds : Exit::Undecided;
}

std::optional<StagedFolder> certificate_folder(const Invocation& call) {
  if (!call.has("--certificate")) return std::nullopt;
  return std::optional<StagedFolder>(std::in_place, call.text("--certificate"), "certificate",
                                     std::vector<std::string>{kCertificateFile});
}

/// Returns the line that says so.
std::string store_certificate(const Invocation& call, const Certificate& certificate,
                              StagedFolder& folder) {
  write_certificate(certificate, folder.path(), call.control());
  folder.commit();
  return "Certificate: " + call.text("--certificate") + "\n";
}

Exit run_prove_rtl(const Invocation& call, const Design& design, const VerifyOptions& rtl,
                   const ProveOptions& options) {
  if (call.has("--shard")) throw InputError("--shard cuts the proof of a model, and not of --rtl");
  std::optional<StagedFolder> folder = certificate_folder(call);
  RtlProof proof = prove_rtl(design, rtl, options);
  inherit_accuracy(proof, design, rtl, options);
  std::string text = rtl_proof_text(design, proof);
  if (folder && proof.accuracy) {
    const auto& [judged, assessment] = *proof.accuracy;
    Certificate certificate =
        make_certificate(judged, assessment.proof, assessment.relative, assessment.properties);
    certificate.rtl = rtl_record(proof);
    text += store_certificate(call, certificate, *folder);
  } else if (folder) {
    text += "No certificate is written, as no bound was sought.\n";
  }
  report_proof(call, rtl_proof_json(design, proof), text);
  return exit_status(overall_verdict(proof));
}

Exit run_prove(const Invocation& call) {
  const Design design = call.design();
  const ProveOptions options{.method = method_named(call.text("--method")),
                             .exact = call.has("--exact"),
                             .control = call.control()};
  if (options.exact && options.method != Method::Auto) {
    throw InputError("--exact enumerates, so it needs --method auto");
  }
  if (call.has("--out")) require_result_file(call.text("--out"));
  if (const std::optional<VerifyOptions> rtl = rtl_options(call)) {
    return run_prove_rtl(call, design, *rtl, options);
  }
  if (call.has("--shard")) return run_prove_shard(call, design, options);
  return report_assessment(call, design, [&] { return assess(design, options); });
}

}  // namespace

Exit report_assessment(const Invocation& call, const Design& design,
                       const std::function<Assessment()>& make) {
  std::optional<StagedFolder> folder = certificate_folder(call);
  const Assessment assessment = make();
  std::string text = assessment_text(design, assessment);
  if (folder) {
    text += store_certificate(
        call,
        make_certificate(design, assessment.proof, assessment.relative, assessment.properties),
        *folder);
  }
  report_proof(call, assessment_json(design, assessment), text);
  return exit_status(assessment.verdict());
}

Command prove_command() {
  return {
      "prove", "Prove or refute a bound on the error, and find the worst case",
      "expcert prove paper-fixed --bound 1.4956 --certificate proof",
      with_rtl_options(
          {config_argument(),
           bound_option(),
           {"--method",
            "METHOD",
            "solver never enumerates; bitblast is one query, for small widths",
            "auto",
            {"auto", "solver", "bitblast"}},
           {"--exact", "", "Go on to the exact worst case, however long it takes"},
           {"--certificate", "DIR", "Write the proof as files that recheck confirms"},
           shard_option(),
           {"--out", "FILE", "Also write the JSON result to this file"},
           timeout_option(),
           {"--accuracy-only", "", "Prove the RTL's own bound, and not that it equals the model"}},
          "Prove this Verilog, SystemVerilog or VHDL design"),
      run_prove};
}

}  // namespace expcert
