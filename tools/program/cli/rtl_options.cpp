#include "tools/program/cli/rtl_options.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "tools/program/cli/unit_options.hpp"
#include "tools/signoff/rtl/rtl_result.hpp"

namespace expcert {

std::vector<Option> with_rtl_options(std::vector<Option> options, std::string help) {
  options.push_back(
      {.name = "--rtl", .value = "FILE...", .help = std::move(help), .repeated = true});
  const bool judges = std::ranges::count(options, "--accuracy-only", &Option::name) > 0;
  add_simulation_options(options);
  // The cross-check chooses its own inputs.
  std::erase_if(options, [&](const Option& option) {
    return option.name == "--exhaustive-bits" || option.name == "--samples" ||
           (option.name == "--accuracy-only" && !judges);
  });
  return options;
}

std::optional<VerifyOptions> rtl_options(const Invocation& call,
                                         const std::vector<std::string>& shared) {
  Invocation::Values given;
  for (const Option& option : with_rtl_options({{"--accuracy-only"}}, "")) {
    if (!call.has(option.name)) continue;
    if (!call.has("--rtl") && std::ranges::count(shared, option.name) == 0) {
      throw InputError(option.name + " needs --rtl");
    }
    given[option.name] = call.list(option.name);
  }
  if (!call.has("--rtl")) return std::nullopt;
  // Only what the user wrote counts: a command's default for a shared option is about other units.
  VerifyOptions options{unit_options(Invocation({}, given, {}), call.list("--rtl"))};
  options.simulator = call.text("--simulator");
  options.accuracy_only = call.has("--accuracy-only");
  return options;
}

CommandModel::CommandModel(const Invocation& call, const std::vector<std::string>& shared)
    : configured_(call.design()) {
  if (const std::optional<VerifyOptions> options = rtl_options(call, shared)) {
    rtl_.emplace(configured_, *options, call.control());
  }
}

void CommandModel::replay(std::span<const Code> inputs) const {
  if (rtl_ && !inputs.empty()) rtl_->replay(inputs);
}

void CommandModel::describe(Json& json, std::string& text) const {
  if (!rtl_) return;
  json["rtl"] = import_json(rtl_->import());
  text += "The model is the RTL\n" + import_text(rtl_->import());
}

}  // namespace expcert
