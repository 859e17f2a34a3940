#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "tools/program/cli/command.hpp"
#include "tools/program/cli/invocation.hpp"

namespace expcert {

Command presets_command() {
  const auto run = [](const Invocation& call) {
    Json json{{"schema", kSchema}, {"presets", Json::array()}};
    std::string text;
    for (const Preset& preset : presets()) {
      text += fmt::format("{:<18} {}\n", preset.name, preset.description);
      json["presets"].push_back({{"name", preset.name},
                                 {"description", preset.description},
                                 {"config", config_json(Config::load(preset.name))}});
    }
    call.print(json, text);
    return Exit::Holds;
  };
  return {"presets", "List the built-in configurations", "expcert presets", {}, run};
}

}  // namespace expcert
