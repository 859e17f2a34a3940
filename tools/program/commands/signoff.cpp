#include "tools/signoff/report/signoff.hpp"

#include <fmt/core.h>

#include <limits>
#include <nlohmann/json.hpp>

#include "reference/support/text.hpp"
#include "tools/program/cli/command.hpp"
#include "tools/program/cli/invocation.hpp"
#include "tools/program/cli/unit_options.hpp"
#include "tools/signoff/report/layout.hpp"
#include "tools/signoff/report/provenance.hpp"
#include "tools/signoff/report/report.hpp"
#include "tools/signoff/report/views.hpp"
#include "tools/support/output/staged_folder.hpp"
#include "tools/support/summary/summary.hpp"

namespace expcert {
namespace {

/// An option about a design that was not given would be ignored in silence.
void refuse_idle_options(const Invocation& call) {
  std::vector<Option> of_dump;
  std::vector<Option> of_rtl;
  add_dump_options(of_dump);
  add_simulation_options(of_rtl);
  std::map<std::string, std::vector<std::string>> serves;
  for (const Option& option : of_rtl) serves[option.name].emplace_back("--rtl");
  for (const Option& option : of_dump) serves[option.name].emplace_back("--dump");
  for (const auto& [name, sources] : serves) {
    if (!call.has(name) || call.has(sources.front()) || call.has(sources.back())) continue;
    throw InputError(fmt::format("{} needs {}", name, join(sources, " or ")));
  }
}

SignoffRequest signoff_request(const Invocation& call) {
  refuse_idle_options(call);
  SignoffRequest request;
  request.proof = {.exact = call.has("--exact"), .control = call.control()};
  request.vectors = {.inputs = input_set_named(call.text("--inputs")),
                     .format = vector_format_named(call.text("--format")),
                     .count = call.integer("--count", 1, Code{1} << 40),
                     .seed = static_cast<std::uint64_t>(
                         call.integer("--seed", 0, std::numeric_limits<std::uint64_t>::max())),
                     .force = call.has("--force")};
  if (call.has("--count") && request.vectors.inputs != InputSet::Random) {
    throw InputError("--count needs --inputs random");
  }
  if (call.has("--rtl")) request.rtl = verify_options(call, call.list("--rtl"));
  request.require_proof = call.has("--require-proof");
  if (request.require_proof && !request.rtl) throw InputError("--require-proof needs --rtl");
  if (call.has("--dump")) {
    request.dump = call.text("--dump");
    if (request.dump.empty()) throw InputError("--dump: the file's name is empty");
    request.dump_options = check_options(call);
  }
  return request;
}

std::vector<Design> signoff_designs(const Invocation& call) {
  const std::vector<std::string> names = call.list("CONFIG");
  const bool has_unit = call.has("--rtl") || call.has("--dump");
  if (has_unit && names.size() > 1) {
    throw InputError("--rtl and --dump go with one configuration; sign off each design by itself");
  }
  std::vector<Design> designs;
  for (const std::string& name : names) {
    const Design& design = designs.emplace_back(call.design(name));
    if (!design.has_graph() && !has_unit) {
      throw InputError(quote(name) +
                       " has no model to prove; give its design with --rtl FILE... or "
                       "with --dump FILE");
    }
    if ((!design.has_graph() || call.has("--accuracy-only")) && !required_bound(design.config())) {
      throw InputError("a design that is judged by its accuracy needs a bound; add --bound ULPS");
    }
  }
  return designs;
}

std::string signoff_text(const Signoff& signoff) {
  const Json view = verdict_view(signoff);
  std::string text = fmt::format("{}: {}\n", signoff.name, view["title"].get<std::string>());
  for (const Json& line : view["headline"]) text += "  " + line.get<std::string>() + "\n";
  text += "\n" + port_rows(signoff.design.target());
  for (const Json& card : view["cards"]) {
    text += summary_row(lower_case(card["label"].get<std::string>()),
                        card["value"].get<std::string>() + ", " + card["note"].get<std::string>());
  }
  for (const auto& [key, heading] :
       {std::pair("requirements", "Required"), {"observations", "Not required"}}) {
    if (!view[key].empty()) text += fmt::format("\n{}:\n", heading);
    for (const Json& row : view[key]) {
      text += fmt::format("  {:<19} {}\n", row.value("result", ""), row.value("statement", ""));
    }
  }
  return text + "\n";
}

std::string several_signoffs_text(const Json& view) {
  const auto field = [](const Json& object, const char* key) { return object.value(key, ""); };
  std::string text = fmt::format("{}: {} ({})\n", field(view, "name"), field(view, "title"),
                                 field(view, "headline"));
  for (const Json& entry : view["reports"]) {
    text += summary_row(
        field(entry, "verdict"),
        fmt::format("{}: required {}, proved {}, worst {}", field(entry, "name"),
                    field(entry, "required"), field(entry, "bound"), field(entry, "worst")));
  }
  return text + "\n";
}

Exit run_signoff(const Invocation& call) {
  const std::vector<std::string> names = call.list("CONFIG");
  const SignoffRequest request = signoff_request(call);
  const std::vector<Design> designs = signoff_designs(call);
  const Json run = provenance_json(call.words());
  const bool several = names.size() > 1;
  const std::vector<std::string> folders = report_folders(names);
  const std::filesystem::path destination = call.text("--out");
  StagedFolder out(destination, "signoff",
                   {kReportPage, kReportJson, kReportMarkdown, kReportJunit, kChecksumFile});
  std::vector<Signoff> signoffs;
  Json json;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const std::filesystem::path folder = several ? out / folders[i] : out.path();
    if (several) call.note(fmt::format("{} of {}: {}", i + 1, names.size(), names[i]));
    signoffs.push_back(sign_off(names[i], designs[i], request, folder));
    json = write_report(signoffs.back(), run, folder);
  }
  if (several) json = write_summary(signoffs, folders, run, out.path());
  out.commit();
  const std::string text =
      several ? several_signoffs_text(summary_view(signoffs, folders)) : signoff_text(signoffs[0]);
  call.print(json, text + "Report: " + (destination / kReportPage).string() + "\n");
  return exit_status(verdict_of(signoffs));
}

}  // namespace

Command signoff_command() {
  std::vector<Option> options{
      config_argument(true),
      out_option("Where the report, the proof and the vectors go"),
      bound_option(),
      {"--exact", "", "Go on to the exact worst case, however long it takes"},
      timeout_option(),
      {"--inputs", "SET", "The golden vectors' inputs", "directed", input_set_names()},
      {"--format", "FORMAT", "The golden vectors' format", "mem", vector_format_names()},
      {"--count", "N", "Vectors of a random set", "10000"},
      {"--seed", "N", "Seed of random vectors and of a sampled simulation", "1"},
      {"--force", "", "Write more than 2^28 vectors"},
      {.name = "--rtl",
       .value = "FILE...",
       .help = "Prove and simulate this design, and make it part of the verdict",
       .repeated = true},
      {"--require-proof", "", "Leave the verdict undecided unless the RTL is proved"},
      {"--dump", "FILE", "Judge these outputs of a design, and make them part of the verdict"}};
  add_simulation_options(options);
  add_dump_options(options);
  return {"signoff", "Prove, measure, write golden vectors and a report: the main job",
          "expcert signoff faithful-16 --out signoff", options, run_signoff};
}

}  // namespace expcert
