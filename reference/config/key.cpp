#include "reference/config/key.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <expcert/error.hpp>

#include "reference/support/text.hpp"

namespace expcert {
namespace {

constexpr std::size_t kMaxDecimalLength = 64;
/// Room for any double written out, as a tensor's scale may be.
constexpr std::size_t kMaxFractionLength = 160;

Key make_key(std::string name, Config::Type type, Default fallback, std::string help) {
  Key key;
  key.name = std::move(name);
  key.type = type;
  key.fallback = std::move(fallback);
  key.help = std::move(help);
  return key;
}

std::string checked_integer(const Key& key, std::string_view text) {
  const BigInt value = BigInt::parse(text);
  if (key.item_bits != 0) {
    if (value.bit_length() <= key.item_bits) return value.str();
    throw InputError(fmt::format("{} is past the limit of {} bits", quote(text), key.item_bits));
  }
  if (value < key.min || value > key.max) {
    throw InputError(
        fmt::format("{} is outside the limits, {} to {}", value.str(), key.min, key.max));
  }
  return value.str();
}

std::string_view unquoted(std::string_view text) {
  const bool quoted =
      text.size() >= 2 && text.front() == text.back() && (text[0] == '"' || text[0] == '\'');
  return quoted ? text.substr(1, text.size() - 2) : text;
}

std::string checked_list(const Key& key, std::string_view text) {
  if (text.starts_with('[') && text.ends_with(']')) text = trim(text.substr(1, text.size() - 2));
  std::vector<std::string> items;
  if (!text.empty()) {
    for (const auto item : split(text, ',')) {
      items.push_back(checked_integer(key, unquoted(trim(item))));
    }
  }
  return "[" + join(items, ", ") + "]";
}

std::string checked_decimal(const Key& key, std::string_view text) {
  const Rational value =
      key.takes_fraction ? parse_fraction(unquoted(text)) : Rational::parse(text);
  if (value.sign() < key.least_sign) {
    throw InputError(fmt::format("it must {}, and {} was given",
                                 key.least_sign > 0 ? "be positive" : "not be negative", text));
  }
  const std::size_t limit = key.takes_fraction ? kMaxFractionLength : kMaxDecimalLength;
  if (value.str().size() > limit) {
    throw InputError(
        fmt::format("{} is past the limit of {} characters when written out", quote(text), limit));
  }
  return value.str();
}

std::string checked_choice(const Key& key, std::string_view text) {
  std::string word = lower_case(unquoted(text));
  if (std::ranges::find(key.choices, word) == key.choices.end()) {
    throw InputError(fmt::format("{} is not one of: {}", quote(text), join(key.choices, ", ")));
  }
  return word;
}

/// Tabs and line breaks become spaces, so that the text is one line wherever it is written.
std::string checked_text(std::string_view text) {
  std::string line(unquoted(text));
  std::ranges::replace_if(
      line, [](char c) { return c == '\t' || c == '\r' || c == '\n'; }, ' ');
  const auto odd = std::ranges::find_if(line, [](char c) { return c < ' ' || c > '~'; });
  if (odd != line.end()) {
    throw InputError(
        fmt::format("column {}: only printable ASCII is allowed", odd - line.begin() + 1));
  }
  return line.erase(line.find_last_not_of(' ') + 1);
}

}  // namespace

Default fixed_default(std::string text) {
  return [text = std::move(text)](const Config&) { return text; };
}

Default same_as(std::string key, int offset) {
  return [key = std::move(key), offset](const Config& config) {
    return std::to_string(config.integer(key) + offset);
  };
}

Key integer_key(std::string name, int min, int max, Default fallback, std::string help) {
  Key key = make_key(std::move(name), Config::Type::Integer, std::move(fallback), std::move(help));
  key.min = min;
  key.max = max;
  return key;
}

Key integer_list_key(std::string name, int min, int max, std::string help) {
  Key key = integer_key(std::move(name), min, max, {}, std::move(help));
  key.type = Config::Type::IntegerList;
  return key;
}

Key big_integer_list_key(std::string name, int item_bits, std::string help) {
  Key key = make_key(std::move(name), Config::Type::IntegerList, {}, std::move(help));
  key.item_bits = item_bits;
  return key;
}

Key text_key(std::string name, std::string help) {
  return make_key(std::move(name), Config::Type::Text, {}, std::move(help));
}

Key decimal_key(std::string name, int least_sign, Default fallback, std::string help) {
  Key key = make_key(std::move(name), Config::Type::Decimal, std::move(fallback), std::move(help));
  key.least_sign = least_sign;
  return key;
}

Key boolean_key(std::string name, Default fallback, std::string help) {
  Key key = make_key(std::move(name), Config::Type::Boolean, std::move(fallback), std::move(help));
  key.choices = {"false", "true"};
  return key;
}

Key choice_key(std::string name, std::vector<std::string> choices, std::string help) {
  Key key = make_key(std::move(name), Config::Type::Choice, fixed_default(choices.front()),
                     std::move(help));
  key.choices = std::move(choices);
  return key;
}

Key rounding_key(std::string name, std::string help, Rounding fallback) {
  Key key = choice_key(std::move(name), {"floor", "nearest", "even", "zero"}, std::move(help));
  key.fallback = fixed_default(key.choices[static_cast<std::size_t>(fallback)]);
  return key;
}

std::string checked_value(const Key& key, std::string_view text) {
  switch (key.type) {
    case Config::Type::Integer: return checked_integer(key, text);
    case Config::Type::IntegerList: return checked_list(key, text);
    case Config::Type::Decimal: return checked_decimal(key, text);
    case Config::Type::Text: return checked_text(text);
    default: return checked_choice(key, text);
  }
}

}  // namespace expcert
