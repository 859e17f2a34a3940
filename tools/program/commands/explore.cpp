#include "tools/studies/explore/explore.hpp"

#include <fmt/core.h>

#include <charconv>
#include <cmath>
#include <nlohmann/json.hpp>

#include "reference/support/text.hpp"
#include "tools/program/cli/command.hpp"
#include "tools/program/cli/invocation.hpp"
#include "tools/program/cli/synth_options.hpp"
#include "tools/studies/explore/presentation.hpp"
#include "tools/studies/explore/result_folder.hpp"
#include "tools/support/process/process.hpp"
#include "tools/support/summary/summary.hpp"

namespace expcert {
namespace {

Config explored_config(const Invocation& call) {
  std::vector<std::string> settings = call.overrides();
  if (call.has("--monotonic")) settings.emplace_back("monotonic=true");
  Config config = call.has("CONFIG") ? Config::load(call.text("CONFIG"), settings)
                                     : Config::parse("", settings);
  if (!config.has("bound_ulps")) {
    throw InputError("explore needs a bound; give --bound U, or bound_ulps in the configuration");
  }
  return config;
}

std::vector<std::string> keys_set_by_user(const Invocation& call) {
  std::vector<std::string> keys;
  for (const std::string& setting : call.list("--set")) {
    keys.push_back(lower_case(trim(split(setting, '=').front())));
  }
  return keys;
}

double nanoseconds(const std::string& text) {
  double delay = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), delay);
  if (error == std::errc() && end == text.data() + text.size() && std::isfinite(delay) && delay > 0)
    return delay;
  throw InputError("--max-delay takes a positive number of nanoseconds, such as 12.5, not " +
                   quote(text));
}

bool has_timer() {
  try {
    return !require_tool("sta", "opensta").empty();
  } catch (const EnvironmentError&) {
    return false;
  }
}

ExploreOptions explore_options(const Invocation& call, const Config& config) {
  ExploreOptions options{
      .search = {static_cast<int>(call.integer("--effort", 1, 10'000)),
                 static_cast<std::uint64_t>(call.integer("--seed", 0, UINT64_MAX))},
      .finalists = static_cast<int>(call.integer("--finalists", 1, 100)),
      .control = call.control()};
  if (call.has("--max-delay")) options.max_delay = nanoseconds(call.text("--max-delay"));
  if (!call.has("--no-synth")) {
    options.synthesis = synth_options(call);
    // Without OpenSTA the model gives the delays, unless a limit is to be kept.
    options.synthesis->timing = !call.has("--no-timing") && (options.max_delay || has_timer());
    check_synthesis(*options.synthesis);
  } else if (call.has("--liberty")) {
    throw InputError("--liberty has no effect with --no-synth; drop one of them");
  }
  if (!call.has("CONFIG") || config.text("architecture") == "external") return options;
  try {
    options.given.emplace(config);
  } catch (const InputError& error) {
    call.note(fmt::format("note: the given datapath does not compete: {}", error.what()));
  }
  return options;
}

std::string stage_note(const std::string& stage, const Exploration& so_far,
                       const std::optional<std::filesystem::path>& file) {
  const std::string done = fmt::format("{}: {} designs tried", stage, with_commas(so_far.tried));
  if (!file) return done + "; none proved yet";
  return fmt::format(
      "{}; best so far has estimated area {}, is proved within {} ulps, and is in {}", done,
      with_commas(std::llround(so_far.best()->area())), bound_text(so_far.best()->bound()),
      file->string());
}

Exit run_explore(const Invocation& call) {
  const Config config = explored_config(call);
  const Space space(config, keys_set_by_user(call));
  ExploreOptions options = explore_options(call, config);
  const ExplorationFolder folder(call.text("--out"), space.problem());
  options.on_stage = [&](const std::string& stage, const Exploration& so_far) {
    call.note(stage_note(stage, so_far, folder.store(so_far)));
  };
  const Exploration result = explore(space, options);
  // If not one design could be built, the fixed keys contradict, and this says how.
  const bool narrowed = space.architectures().size() <= 1 || !space.fixed().empty();
  if (result.finished && result.tried == 0 && narrowed && !space.has("piecewise")) {
    static_cast<void>(Design(config));
  }
  const std::optional<std::filesystem::path> file = folder.store(result);
  std::string text = exploration_text(space.problem(), result);
  if (file) text += summary_row("best design", file->string());
  if (file && result.finished) {
    text += summary_row("page", (file->parent_path() / kExplorePage).string());
  } else if (!result.finished) {
    text += summary_row("stopped", "the time ran out; raise --timeout, or lower --effort");
  } else if (result.too_slow > 0) {
    text += summary_row("next", "raise --max-delay, or loosen the requirements");
  } else {
    text += summary_row("next", "loosen the requirements, or fix fewer keys with --set");
  }
  call.print(exploration_json(space.problem(), result), text);
  return file && result.finished ? Exit::Holds : Exit::Undecided;
}

}  // namespace

Command explore_command() {
  return {"explore",
          "Search for the smallest designs that provably meet a bound",
          "expcert explore --set in_frac_bits=12 --bound 1 --out smallest",
          {{"CONFIG", "",
            "A preset or TOML file with the function and the ports. A datapath key given with "
            "--set stays fixed"},
           bound_option(),
           out_option("The folder for best.toml, the other designs and the page"),
           {"--monotonic", "", "Also require that the output never steps the wrong way"},
           {"--max-delay", "NS", "Offer no design whose longest path takes more nanoseconds"},
           liberty_option(),
           mapping_option(),
           {"--no-synth", "", "Rank the finalists by the area model; Yosys is then not needed"},
           {"--no-timing", "", "Take the delays from the model; OpenSTA is then not run"},
           {"--effort", "PERCENT", "The length of the search", "100"},
           {"--finalists", "N", "How many designs that meet the bound go to Yosys", "12"},
           {"--seed", "N", "The seed of the search", "1"},
           timeout_option()},
          run_explore};
}

}  // namespace expcert
