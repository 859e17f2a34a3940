#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "reference/functions/exact_tail.hpp"
#include "reference/support/file.hpp"
#include "reference/support/text.hpp"
#include "tools/program/cli/command.hpp"
#include "tools/program/cli/invocation.hpp"
#include "tools/program/cli/rtl_options.hpp"
#include "tools/signoff/shards/shard_files.hpp"
#include "tools/signoff/shards/sweep_result.hpp"
#include "tools/support/summary/summary.hpp"

namespace expcert {
namespace {

/// About half an hour on one core.
constexpr int kUnforcedSweepBits = 40;

/// It has no verdict, and none of a sweep's keys, so that it cannot pass for the design's error.
Exit run_exact_tail(const Invocation& call, const Design& design, const CodeRange& range) {
  for (const char* option : {"--bound", "--shard", "--out"}) {
    if (call.has(option)) throw InputError(fmt::format("--exact-tail takes no {}", option));
  }
  const ExactTail tail = measure_exact_tail(design, call.control(), range);
  Json json = design_json(design);
  json["exact_tail"] = {{"measure", kExactTailLabel},
                        {"count", to_string(range.size())},
                        {"input", to_string(tail.input)},
                        {"error_ulps", tail.error.middle().to_double()}};
  const std::string worst =
      fmt::format("{} ulps at input {} ({})", error_text(tail.error), to_hex(tail.input),
                  design.target().input().value(tail.input).to_double());
  call.print(json, fmt::format("Measured {} inputs with {}, as in Chandra's Table I.\n"
                               "This is not the error of the datapath.\n",
                               with_commas(range.size()), kExactTailLabel) +
                       summary_row("function", tail.function) + summary_row("worst error", worst));
  return Exit::Holds;
}

std::vector<Code> extreme_inputs(const SweepResult& result) {
  const Statistics& found = result.statistics;
  if (found.count == 0) return {};
  std::vector<Code> inputs{found.smallest.input, found.largest.input};
  if (result.relative_worst) inputs.push_back(result.relative_worst->input);
  if (const auto& step = found.largest_wrong_step) {
    inputs.insert(inputs.end(), {step->input, step->input + 1});
  }
  if (result.symmetry && result.symmetry->counterexample) {
    inputs.push_back(*result.symmetry->counterexample);
  }
  return inputs;
}

Exit run_sweep(const Invocation& call) {
  if (call.has("--rtl") && call.has("--exact-tail"))
    throw InputError("--exact-tail takes no --rtl");
  const CommandModel datapath(call);
  const Design& design = datapath.design();
  const CodeRange range = call.range(design.target());
  if (call.has("--exact-tail")) return run_exact_tail(call, design, range);
  const Code count = sweep_share(range, call.shard()).size();
  if (count > Code{1} << kUnforcedSweepBits && !call.has("--force") && !call.has("--timeout")) {
    throw InputError(fmt::format(
        "this sweep has {} inputs, more than 2^{}; use prove, narrow it with --range or --shard, "
        "or add --timeout or --force",
        with_commas(count), kUnforcedSweepBits));
  }
  const bool stores = call.has("--out");
  if (stores) require_result_file(call.text("--out"));
  const auto shard = call.has("--shard") ? std::optional(call.shard()) : std::nullopt;
  const SweepResult result = sweep_design(design, range, shard, call.control());
  datapath.replay(extreme_inputs(result));
  Json json = sweep_json(design, result);
  std::string text = sweep_text(design, result);
  datapath.describe(json, text);
  if (stores && result.complete) write_file(call.text("--out"), dump_json(json));
  call.print(json, text);
  if (stores && !result.complete) call.note("note: an unfinished sweep is not written to --out");
  return exit_status(sweep_status(design, result));
}

}  // namespace

Command sweep_command() {
  return {
      "sweep", "Measure the error of every input against the oracle",
      "expcert sweep paper-variable --range 0:1 --bound 4.5",
      with_rtl_options(
          {config_argument(),
           bound_option(),
           range_option(),
           shard_option(),
           {"--out", "FILE", "Also write the JSON result to this file, once it is complete"},
           {"--force", "", "Sweep more than 2^40 inputs"},
           {"--exact-tail", "", "Measure as Table I of the paper: exact arithmetic after the core"},
           timeout_option()},
          "Sweep this design in the place of the model"),
      run_sweep};
}

}  // namespace expcert
