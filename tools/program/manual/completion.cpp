#include <expcert/config.hpp>
#include <nlohmann/json.hpp>

#include "reference/support/text.hpp"
#include "tools/program/manual/manual.hpp"
#include "tools/support/templates.hpp"
#include "vectors/text/render.hpp"

namespace expcert {
namespace {

Json completion_entry(const Command& command) {
  Json entry{{"name", command.name}, {"valued", Json::array()}, {"takes_config", false}};
  std::vector<std::string> names{"--help"};
  for (const Option& option : all_options(command)) {
    if (option.name == "CONFIG") entry["takes_config"] = true;
    if (!option.name.starts_with("--")) continue;
    names.push_back(option.name);
    if (option.value.empty()) continue;
    entry["valued"].push_back({{"option", option.name}, {"choices", join(option.choices, " ")}});
  }
  entry["options"] = join(names, " ");
  return entry;
}

}  // namespace

std::string bash_completion(const std::vector<Command>& table) {
  Json data;
  for (const Command& command : table) data["commands"].push_back(completion_entry(command));
  for (const Preset& preset : presets()) data["presets"].push_back(preset.name);
  return render(tool_templates(), "completion.bash.in", data, Escape::None);
}

}  // namespace expcert
