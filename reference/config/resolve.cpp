// From what the user wrote to a Config.

#include <fmt/core.h>

#include <algorithm>
#include <expcert/error.hpp>
#include <map>

#include "reference/config/key.hpp"
#include "reference/config/setting.hpp"
#include "reference/support/text.hpp"

namespace expcert {
namespace {

using Settings = std::map<std::string, Setting>;

const char* describe_type(Config::Type type) {
  switch (type) {
    case Config::Type::Integer: return "an integer";
    case Config::Type::Decimal: return "a decimal number";
    case Config::Type::Boolean: return "true or false";
    case Config::Type::Choice:
    case Config::Type::Text: return "a string";
    case Config::Type::IntegerList: return "a list of integers";
  }
  return "";
}

std::string value_of(const Key& key, const Setting& setting) {
  const bool widens =
      (setting.type == Config::Type::Integer && key.type == Config::Type::Decimal) ||
      (setting.type == Config::Type::Choice &&
       (key.type == Config::Type::Text || key.takes_fraction));
  try {
    if (setting.type && setting.type != key.type && !widens) {
      throw InputError(fmt::format("it takes {}, but {} is {}", describe_type(key.type),
                                   quote(setting.text), describe_type(*setting.type)));
    }
    return checked_value(key, setting.text);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}: {}", setting.place, key.name, error.what()));
  }
}

/// The architecture and the function.
std::vector<std::string> selection_of(const Settings& settings) {
  std::vector<std::string> selection;
  for (const Key& key : selector_keys()) {
    const auto found = settings.find(key.name);
    selection.push_back(found == settings.end() ? key.choices.front()
                                                : value_of(key, found->second));
  }
  return selection;
}

Keys keys_of(const Settings& settings) {
  const auto selection = selection_of(settings);
  return keys_for(selection[0], selection[1]);
}

bool has_key(const Keys& keys, const std::string& name) {
  return std::ranges::find(keys, name, &Key::name) != keys.end();
}

[[noreturn]] void refuse_key(const Setting& setting, const Settings& settings) {
  const auto chosen = selection_of(settings);
  const Keys selectors = selector_keys();
  for (std::size_t i = 0; i < selectors.size(); ++i) {
    std::vector<std::string> owners;
    for (const std::string& choice : selectors[i].choices) {
      auto other = chosen;
      other[i] = choice;
      if (has_key(keys_for(other[0], other[1]), setting.key)) owners.push_back(choice);
    }
    if (!owners.empty()) {
      throw InputError(fmt::format("{}: the {} '{}' has no key '{}'; it belongs to: {}",
                                   setting.place, selectors[i].name, chosen[i], setting.key,
                                   join(owners, ", ")));
    }
  }
  std::vector<std::string> names;
  for (const Key& key : keys_of(settings)) names.push_back(key.name);
  throw InputError(fmt::format("{}: unknown key {}; did you mean '{}'?", setting.place,
                               quote(setting.key), nearest_word(setting.key, names)));
}

Setting override_setting(std::string_view text) {
  const auto equals = text.find('=');
  if (equals == std::string_view::npos) {
    throw InputError("the setting " + quote(text) + " has no value; write key=value");
  }
  return {lower_case(trim(text.substr(0, equals))), std::string(trim(text.substr(equals + 1))),
          std::nullopt, "setting " + quote(text)};
}

void take_schema(Settings& settings) {
  const auto node = settings.extract("schema");
  if (node && node.mapped().text != "1") {
    throw InputError(fmt::format("{}: schema {} is unknown, and this release reads schema 1",
                                 node.mapped().place, quote(node.mapped().text)));
  }
}

}  // namespace

class ConfigResolver {
 public:
  static Config resolve(const Settings& settings) {
    const Keys keys = keys_of(settings);
    for (const auto& [name, setting] : settings) {
      if (!has_key(keys, name)) refuse_key(setting, settings);
    }
    Config config;
    for (const Key& key : keys) {
      if (const auto found = settings.find(key.name); found != settings.end()) {
        config.entries_.push_back({key.name, key.type, value_of(key, found->second)});
      } else if (const auto text = key.fallback ? key.fallback(config) : std::nullopt) {
        const Setting fallback{key.name, *text, std::nullopt, "the default"};
        config.entries_.push_back({key.name, key.type, value_of(key, fallback)});
      }
    }
    return config;
  }
};

Config Config::parse(std::string_view toml, const std::vector<std::string>& overrides,
                     const std::string& origin) {
  Settings base;
  for (const Setting& setting : read_toml_settings(toml, origin)) base[setting.key] = setting;
  take_schema(base);
  Settings settings = base;
  for (const std::string& text : overrides) {
    const Setting setting = override_setting(text);
    settings[setting.key] = setting;
  }
  // An override that picks another architecture or function leaves the old one's keys behind.
  const Keys before = keys_of(base);
  const Keys after = keys_of(settings);
  std::erase_if(settings, [&](const auto& item) {
    return item.second.type && has_key(before, item.first) && !has_key(after, item.first);
  });
  return ConfigResolver::resolve(settings);
}

}  // namespace expcert
