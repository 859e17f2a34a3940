#include <nlohmann/json.hpp>

#include "tools/program/cli/command.hpp"
#include "tools/program/cli/cost_options.hpp"
#include "tools/program/cli/invocation.hpp"
#include "tools/studies/paper/reproduction.hpp"
#include "tools/support/output/staged_folder.hpp"

namespace expcert {
namespace {

/// A difference from the paper is a finding, not a failure.
Exit run_paper(const Invocation& call) {
  const auto synth = requested_synthesis(call);
  const std::filesystem::path folder = call.text("--out");
  StagedFolder out(folder, "paper", {kPaperPage});
  const Reproduction paper = reproduce_paper(synth, call.control());
  write_reproduction(paper, out.path());
  out.commit();
  call.print(reproduction_json(paper),
             reproduction_text(paper) + "Wrote " + (folder / kPaperPage).string() + "\n");
  return Exit::Holds;
}

}  // namespace

Command paper_command() {
  return {"paper",
          "Compute the figures and tables of Chandra's paper, beside the published ones",
          "expcert paper --out paper",
          {out_option("Folder for the page, the CSV files and the JSON"), liberty_option(),
           mapping_option(), no_synth_option(), timeout_option()},
          run_paper};
}

}  // namespace expcert
