#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "reference/config/key.hpp"
#include "reference/design/ports.hpp"
#include "reference/support/text.hpp"
#include "tools/program/cli/command.hpp"
#include "tools/program/cli/invocation.hpp"

namespace expcert {
namespace {

std::string key_comment(const Key& key) {
  std::string comment = "# " + key.help;
  if (key.type == Config::Type::Integer) comment += fmt::format(" ({} to {})", key.min, key.max);
  if (!key.choices.empty()) comment += " (" + join(key.choices, ", ") + ")";
  return comment + "\n";
}

/// Every key that the design takes, under its meaning; unset keys are commented out.
std::string explained_toml(const Config& config) {
  const std::string toml = config.to_toml();
  const auto lines = split(toml, '\n');
  std::string text = fmt::format("{}\n", lines.front());
  for (const Key& key : keys_for(config.text("architecture"), config.text("function"))) {
    const auto line = std::ranges::find_if(
        lines, [&](std::string_view candidate) { return candidate.starts_with(key.name + " ="); });
    text += fmt::format("\n{}{}\n", key_comment(key),
                        line == lines.end() ? "# " + key.name + " is not set" : std::string(*line));
  }
  return text;
}

Exit run_config(const Invocation& call) {
  const Design design = call.design();
  const Target& target = design.target();
  std::string ports = "# input:  " + describe_input(target) + "\n";
  if (!target.has_whole_domain()) ports += "# domain: " + describe_domain(target) + "\n";
  ports += "# output: " + describe_output(target) + "\n";
  call.print(design_json(design), ports + (call.has("--explain") ? explained_toml(design.config())
                                                                 : design.config().to_toml()));
  return Exit::Holds;
}

}  // namespace

Command config_command() {
  return {"config",
          "Print a configuration with every key resolved, as TOML that loads again",
          "expcert config faithful-16 --set mult_bits=19 > unit.toml",
          {config_argument(), {"--explain", "", "Add each key's meaning and limits"}},
          run_config};
}

}  // namespace expcert
