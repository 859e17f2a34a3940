#include <fmt/core.h>

#include <algorithm>
#include <expcert/config.hpp>
#include <expcert/error.hpp>

#include "reference/support/text.hpp"

namespace expcert {
namespace {

std::string toml_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') quoted += '\\';
    quoted += c;
  }
  return quoted + '"';
}

/// TOML's integers end at 64 bits. A long list takes several lines.
std::string toml_list(const std::vector<BigInt>& values) {
  std::vector<std::string> items;
  items.reserve(values.size());
  for (const BigInt& value : values) {
    items.push_back(value.bit_length() < 64 ? value.str() : toml_string(value.str()));
  }
  constexpr std::size_t kLineLength = 96;
  if (const std::string line = join(items, ", "); line.size() <= kLineLength)
    return "[" + line + "]";
  std::vector<std::string> lines{" "};
  for (const std::string& item : items) {
    if (lines.back().size() + item.size() > kLineLength) lines.emplace_back(" ");
    lines.back() += " " + item + ",";
  }
  return "[\n" + join(lines, "\n") + "\n]";
}

}  // namespace

bool Config::has(std::string_view key) const {
  return std::ranges::find(entries_, key, &Entry::key) != entries_.end();
}

const std::string& Config::text(std::string_view key) const {
  const auto found = std::ranges::find(entries_, key, &Entry::key);
  if (found == entries_.end()) throw InputError("the configuration has no key " + quote(key));
  return found->text;
}

int Config::integer(std::string_view key) const {
  return static_cast<int>(BigInt::parse(text(key)).to_code());
}

Rational Config::decimal(std::string_view key) const { return parse_fraction(text(key)); }

bool Config::boolean(std::string_view key) const { return has(key) && text(key) == "true"; }

Rounding Config::rounding(std::string_view key) const {
  const std::string& mode = text(key);
  if (mode == "even") return Rounding::Even;
  if (mode == "zero") return Rounding::Zero;
  return mode == "nearest" ? Rounding::Nearest : Rounding::Floor;
}

std::vector<int> Config::integers(std::string_view key) const {
  std::vector<int> values;
  for (const BigInt& value : big_integers(key)) values.push_back(static_cast<int>(value.to_code()));
  return values;
}

std::vector<BigInt> Config::big_integers(std::string_view key) const {
  std::vector<BigInt> values;
  if (!has(key) || text(key) == "[]") return values;
  const std::string_view list = text(key);
  for (const auto item : split(list.substr(1, list.size() - 2), ',')) {
    values.push_back(BigInt::parse(trim(item)));
  }
  return values;
}

std::string Config::to_toml() const {
  std::string toml = "schema = 1\n";
  for (const Entry& entry : entries_) {
    std::string value = entry.text;
    if (entry.type == Type::IntegerList) {
      value = toml_list(big_integers(entry.key));
    } else if (entry.type == Type::Choice || entry.type == Type::Text ||
               value.find('/') != std::string::npos) {
      value = toml_string(value);
    } else if (entry.type == Type::Decimal && value.size() > 18 &&
               value.find('.') == std::string::npos) {
      value += ".0";  // too long for an integer
    }
    toml += fmt::format("{} = {}\n", entry.key, value);
  }
  return toml;
}

}  // namespace expcert
