#include "tools/program/cli/command.hpp"

#include <algorithm>

namespace expcert {

Option argument(std::string name, std::string help, bool repeated) {
  return {.name = std::move(name), .help = std::move(help), .required = true, .repeated = repeated};
}

Option config_argument(bool repeated) {
  return argument("CONFIG", "A preset's name or a TOML file", repeated);
}

Option bound_option() {
  return {"--bound", "ULPS", "Claim |error| <= ULPS on every input; overrides bound_ulps"};
}

Option timeout_option() { return {"--timeout", "SECONDS", "Stop after this long"}; }

Option range_option() {
  return {"--range", "LO:HI", "Only real inputs from LO up to, not including, HI"};
}

Option shard_option() { return {"--shard", "K/N", "Do part K of N, counted from 0; see merge"}; }

Option out_option(std::string help) {
  return {.name = "--out", .value = "DIR", .help = std::move(help), .required = true};
}

std::vector<Option> all_options(const Command& command) {
  std::vector<Option> options = command.options;
  if (std::ranges::find(options, "CONFIG", &Option::name) != options.end()) {
    options.push_back(
        {.name = "--set", .value = "KEY=VALUE", .help = "Override a key", .repeated = true});
  }
  options.push_back({"--json", "", "Print one JSON object"});
  options.push_back({"--jobs", "N", "Threads; one for each processor by default"});
  options.push_back({"--quiet", "", "Print no progress and no notes"});
  return options;
}

}  // namespace expcert
