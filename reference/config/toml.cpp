#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>
#include <expcert/error.hpp>

#include "reference/config/setting.hpp"
#include "reference/support/text.hpp"

namespace expcert {
namespace {

/// Comments may be in any code page, and the parser wants UTF-8. No key or value needs more than
/// ASCII, so other bytes are masked.
std::string masked(std::string_view toml) {
  std::string text;
  for (std::size_t i = 0; i < toml.size(); ++i) {
    if (toml.substr(i, 2) == "\xC2\xA0") {  // a no-break space
      text += ' ';
      ++i;
    } else {
      text += static_cast<unsigned char>(toml[i]) < 0x80 ? toml[i] : '?';
    }
  }
  return text;
}

/// The parser recurses once for each part of a dotted key, with no limit of its own.
void refuse_deep_keys(const std::vector<std::string_view>& lines, const std::string& origin) {
  constexpr std::ptrdiff_t kMaxDots = 256;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    if (std::ranges::count(lines[i], '.') > kMaxDots) {
      throw InputError(
          fmt::format("{}:{}: past the limit of {} dots on a line", origin, i + 1, kMaxDots));
    }
  }
}

/// A float as it was written, since a double would not keep a decimal exact.
std::string written_float(const toml::node& node, const std::vector<std::string_view>& lines) {
  const toml::source_position begin = node.source().begin;
  const std::string_view rest = lines.at(begin.line - 1).substr(begin.column - 1);
  std::string text(rest.substr(0, rest.find_first_of(" \t#\r")));
  std::erase(text, '_');
  return text;
}

Setting to_setting(std::string_view key, const toml::node& node,
                   const std::vector<std::string_view>& lines, const std::string& origin) {
  const std::string name = lower_case(key);
  const std::string place = fmt::format("{}:{}", origin, node.source().begin.line);
  if (const auto* value = node.as_integer()) {
    return {name, std::to_string(value->get()), Config::Type::Integer, place};
  }
  if (const auto* value = node.as_string())
    return {name, value->get(), Config::Type::Choice, place};
  if (const auto* value = node.as_boolean()) {
    return {name, value->get() ? "true" : "false", Config::Type::Boolean, place};
  }
  if (node.is_floating_point())
    return {name, written_float(node, lines), Config::Type::Decimal, place};
  // An integer past 64 bits is written as a string.
  const auto is_item = [](const toml::node& item) { return item.is_integer() || item.is_string(); };
  if (const auto* list = node.as_array();
      list != nullptr && std::all_of(list->begin(), list->end(), is_item)) {
    std::vector<std::string> items;
    for (const toml::node& item : *list) {
      items.push_back(item.is_string() ? item.as_string()->get()
                                       : std::to_string(item.as_integer()->get()));
    }
    return {name, "[" + join(items, ", ") + "]", Config::Type::IntegerList, place};
  }
  throw InputError(fmt::format(
      "{}: {} {}", place, quote(key),
      node.is_table() ? "is a table, but a configuration is flat; write each key at the top level"
                      : "has a type that no key takes"));
}

}  // namespace

std::vector<Setting> read_toml_settings(std::string_view toml, const std::string& origin) {
  const std::string text = masked(toml);
  const std::vector<std::string_view> lines = split(text, '\n');
  refuse_deep_keys(lines, origin);
  toml::table table;
  try {
    table = toml::parse(text);
  } catch (const toml::parse_error& error) {
    throw InputError(
        fmt::format("{}:{}: {}; each line should read like mult_bits = 18 or complement = \"ones\"",
                    origin, error.source().begin.line, error.description()));
  }
  std::vector<Setting> settings;
  for (const auto& [key, node] : table) {
    Setting setting = to_setting(key.str(), node, lines, origin);
    if (std::ranges::find(settings, setting.key, &Setting::key) != settings.end()) {
      throw InputError(fmt::format("{}: {} is set twice", setting.place, quote(setting.key)));
    }
    settings.push_back(std::move(setting));
    constexpr std::size_t kMaxSettings = 256;
    if (settings.size() > kMaxSettings) throw InputError(origin + ": past the limit of 256 keys");
  }
  return settings;
}

}  // namespace expcert
