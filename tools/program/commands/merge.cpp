#include <nlohmann/json.hpp>

#include "reference/support/file.hpp"
#include "tools/program/cli/command.hpp"
#include "tools/program/cli/invocation.hpp"
#include "tools/program/commands/prove.hpp"
#include "tools/program/commands/vectors.hpp"
#include "tools/signoff/results/proof_shards.hpp"
#include "tools/signoff/shards/sweep_shards.hpp"

namespace expcert {
namespace {

Exit merge_sweeps(const Invocation& call, const ShardFiles& files) {
  SweepResult result = merge_sweep_shards(files);
  result.symmetry = swept_symmetry(files.design, result, call.control());
  Json json = sweep_json(files.design, result);
  std::string text = sweep_text(files.design, result);
  if (files.design.graph_is_given()) {
    json["rtl"] = files.shards.front().value("rtl", Json());
    text += "The model is the RTL that the shards read.\n";
  }
  if (call.has("--out")) write_file(call.text("--out"), dump_json(json));
  call.print(json, text);
  return exit_status(sweep_status(files.design, result));
}

Exit run_merge(const Invocation& call) {
  const std::vector<std::filesystem::path> paths = shard_paths(call.list("FILE"));
  const std::string command = sharded_command(paths.front());
  if (call.has("--certificate") && command != "prove") {
    throw InputError("--certificate needs shards of prove, and these are of " + command);
  }
  if (command == "vectors") return merge_vector_shards(call, paths);
  const ShardFiles files = read_shard_files(paths);
  if (call.has("--out")) {
    require_result_file(call.text("--out"));
    for (const std::filesystem::path& path : paths) {
      std::error_code ignored;
      if (std::filesystem::equivalent(path, call.text("--out"), ignored)) {
        throw InputError("--out would replace the shard " + path.string() +
                         "; choose another name");
      }
    }
  }
  if (command == "sweep") return merge_sweeps(call, files);
  return report_assessment(call, files.design, [&] {
    return merge_prove_shards(files.design, files.shards, files.origins, call.control());
  });
}

}  // namespace

Command merge_command() {
  return {"merge",
          "Join the shards of sweep, prove or vectors into the unsharded result",
          "expcert merge results/shard-*.json",
          {argument("FILE", "Each shard's JSON result or vector folder, or a folder of them", true),
           {"--out", "PATH", "Also write the JSON result to this file; for vectors, the folder"},
           {"--certificate", "DIR", "Of prove: write the proof as files that recheck confirms"},
           timeout_option()},
          run_merge};
}

}  // namespace expcert
