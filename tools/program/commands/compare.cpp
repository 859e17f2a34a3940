#include <nlohmann/json.hpp>

#include "tools/program/cli/command.hpp"
#include "tools/program/cli/cost_options.hpp"
#include "tools/program/cli/invocation.hpp"
#include "tools/studies/paper/comparison.hpp"
#include "tools/support/output/staged_folder.hpp"

namespace expcert {
namespace {

/// --set applies to every design, so a refusal must say which one it is about.
Design named_design(const Invocation& call, const std::string& name) {
  try {
    return call.design(name);
  } catch (const InputError& error) {
    const std::string cause = error.what();
    throw InputError(cause.find(name) == std::string::npos ? name + ": " + cause : cause);
  }
}

Exit run_compare(const Invocation& call) {
  Contenders contenders;
  for (const std::string& name : call.list("CONFIG")) {
    contenders.push_back({name, named_design(call, name)});
  }
  const auto synth = requested_synthesis(call);
  const std::filesystem::path folder = call.text("--out");
  StagedFolder out(folder, "compare", {kComparisonPage});
  measure_contenders(contenders, synth, call.control());
  write_comparison(contenders, out.path());
  out.commit();
  call.print(comparison_json(contenders),
             comparison_text(contenders) + "Wrote " + (folder / kComparisonPage).string() + "\n");
  return exit_status(comparison_verdict(contenders));
}

}  // namespace

Command compare_command() {
  return {"compare",
          "Set designs side by side: proven error, operators, area, delay and power",
          "expcert compare paper-fixed paper-variable faithful-16 --out comparison",
          {config_argument(true), out_option("Folder for the page, the CSV and the JSON"),
           bound_option(), liberty_option(), mapping_option(), no_synth_option(), timeout_option()},
          run_compare};
}

}  // namespace expcert
