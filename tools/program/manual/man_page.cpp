#include <expcert/config.hpp>
#include <nlohmann/json.hpp>

#include "reference/support/text.hpp"
#include "tools/program/manual/manual.hpp"
#include "tools/support/templates.hpp"
#include "vectors/text/render.hpp"

namespace expcert {
namespace {

/// Text that roff prints as it is, also at the start of a line.
std::string roff_text(std::string_view text) {
  std::string result = text.starts_with('.') ? "\\&" : "";
  for (const char c : text) {
    switch (c) {
      case '\\': result += "\\e"; break;
      case '-': result += "\\-"; break;
      case '\'': result += "\\(aq"; break;
      case '^': result += "\\(ha"; break;
      case '\n': result += ' '; break;
      default: result += c;
    }
  }
  return result;
}

std::string option_term(const Option& option) {
  std::string term = "\\fB" + roff_text(option.name) + "\\fR";
  const std::string value = option.choices.empty() ? option.value : join(option.choices, "|");
  if (!value.empty()) term += " \\fI" + roff_text(value) + "\\fR";
  return option.repeated ? term + "..." : term;
}

Json option_entries(const std::vector<Option>& options) {
  Json entries = Json::array();
  for (const Option& option : options) {
    const std::string fallback =
        option.fallback.empty() ? "" : " (default " + option.fallback + ")";
    entries.push_back({{"term", option_term(option)}, {"help", roff_text(option.help + fallback)}});
  }
  return entries;
}

std::string synopsis(const Command& command) {
  std::string text = "\\fBexpcert " + roff_text(command.name) + "\\fR";
  for (const Option& option : command.options) {
    if (option.required) {
      text += " " + option_term(option);
    } else if (!option.name.starts_with("--")) {
      text += " [" + option_term(option) + "]";
    }
  }
  return text + " [\\fIoptions\\fR]";
}

}  // namespace

std::string man_page(const std::vector<Command>& table) {
  const Command with_config{"", "", "", {config_argument()}, {}};
  Json data{{"version", EXPCERT_VERSION}, {"common", option_entries(all_options(with_config))}};
  for (const Command& command : table) {
    data["commands"].push_back({{"name", roff_text(command.name)},
                                {"synopsis", synopsis(command)},
                                {"summary", roff_text(command.summary)},
                                {"example", roff_text(command.example)},
                                {"options", option_entries(command.options)}});
  }
  for (const Preset& preset : presets()) {
    data["presets"].push_back(
        {{"name", roff_text(preset.name)}, {"description", roff_text(preset.description)}});
  }
  return render(tool_templates(), "expcert.1.in", data, Escape::None);
}

}  // namespace expcert
