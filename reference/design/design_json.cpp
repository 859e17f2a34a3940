// The part of support/json.hpp that knows configurations, and so is outside the core.

#include <expcert/error.hpp>
#include <nlohmann/json.hpp>

#include "reference/support/json.hpp"
#include "reference/support/text.hpp"

namespace expcert {
namespace {

Json entry_json(const Config& config, const Config::Entry& entry) {
  if (entry.type == Config::Type::Choice || entry.type == Config::Type::Text ||
      entry.text.find('/') != std::string::npos) {
    return entry.text;
  }
  if (entry.type == Config::Type::IntegerList) {
    Json list = Json::array();
    for (const BigInt& item : config.big_integers(entry.key)) {
      // Many readers hold every number in a double.
      list.push_back(item.bit_length() > 53 ? Json(item.str())
                                            : Json(static_cast<std::int64_t>(item.to_code())));
    }
    return list;
  }
  Json value = Json::parse(entry.text);
  // A decimal that a double cannot carry exactly stays text.
  const bool lossy = entry.type == Config::Type::Decimal &&
                     Rational::parse(value.dump()) != Rational::parse(entry.text);
  return lossy ? Json(entry.text) : value;
}

}  // namespace

Json config_json(const Config& config) {
  Json json = Json::object();
  for (const Config::Entry& entry : config.entries()) json[entry.key] = entry_json(config, entry);
  return json;
}

Json design_json(const Design& design) {
  const Target& target = design.target();
  Json json{{"schema", kSchema},
            {"config", config_json(design.config())},
            {"input", format_json(target.input())},
            {"output", format_json(target.output())}};
  if (!target.has_whole_domain()) {
    json["domain"] = {{"first", to_string(target.domain().first)},
                      {"last", to_string(target.domain().last)}};
  }
  return json;
}

Config config_from_json(const Json& json, const std::string& origin) {
  if (!json.is_object()) throw InputError(origin + ": \"config\" must be an object");
  std::vector<std::string> settings;
  for (const auto& item : json.items()) {
    // A setting may be spelled in many ways, and so could override another key of the object.
    if (!is_identifier(item.key()) || item.key() != lower_case(item.key())) {
      throw InputError(origin + ": unknown key " + quote(item.key()) + " in \"config\"");
    }
    const Json& value = item.value();
    settings.push_back(item.key() + "=" +
                       (value.is_string() ? value.get<std::string>() : value.dump()));
  }
  try {
    return Config::parse("", settings);
  } catch (const InputError& error) {
    throw InputError(origin + ": " + error.what());
  }
}

}  // namespace expcert
