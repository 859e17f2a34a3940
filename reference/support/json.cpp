#include "reference/support/json.hpp"

#include <fmt/core.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "reference/support/file.hpp"
#include "reference/support/text.hpp"

namespace expcert {
namespace {

constexpr std::size_t kMaxJsonBytes = std::size_t{16} << 20;
constexpr std::size_t kMaxJsonDepth = 32;
constexpr std::size_t kMaxJsonKeys = 50'000;
constexpr std::size_t kMaxJsonValues = 2'000'000;

/// Counted first, as the parser would hold the whole tree before it could be refused. The time
/// that it takes over one object grows with the square of the keys. Returns the number of all keys.
std::size_t check_json_size(std::string_view text, const std::string& origin) {
  const auto limit = [&](std::size_t count, std::size_t most, const char* things) {
    if (count <= most) return;
    throw InputError(fmt::format("{}: past the limit of {} {}", origin, with_commas(most), things));
  };
  std::vector<std::size_t> keys;  // of each open object or array
  std::size_t all_keys = 0;
  std::size_t values = 0;
  bool in_string = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (c == '\\') ++i;
    if (c == '"') in_string = !in_string;
    if (in_string) continue;
    if (c == '[' || c == '{') {
      keys.push_back(0);
      limit(keys.size(), kMaxJsonDepth, "nested levels");
    }
    if (keys.empty()) continue;
    if (c == ']' || c == '}') keys.pop_back();
    if (c == ':') limit(++keys.back(), kMaxJsonKeys, "keys in one object");
    if (c == ':') ++all_keys;
    if (c == ',') limit(++values, kMaxJsonValues, "values");
  }
  return all_keys;
}

std::size_t keys_within(const Json& json) {
  if (!json.is_structured()) return 0;
  std::size_t count = json.is_object() ? json.size() : 0;
  for (const Json& value : json) count += keys_within(value);
  return count;
}

}  // namespace

Json format_json(const Format& format) {
  return {{"signed", format.is_signed}, {"width", format.width}, {"frac_bits", format.frac_bits}};
}

Json sample_json(const Sample& sample) {
  return {{"input", to_string(sample.input)},
          {"output", to_string(sample.output)},
          {"error_ulps", sample.error.middle().to_double()}};
}

Json bound_json(const Rational& bound) {
  // Both the double and its printed digits must be no less than the bound.
  double value = std::stod(bound.decimal(9, Toward::Up));
  while (Rational::from_double(value) < bound || Rational::parse(Json(value).dump()) < bound) {
    value = std::nextafter(value, HUGE_VAL);
  }
  return value;
}

std::string dump_json(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

Json parse_stored_json(std::string_view text, const std::string& origin, int newest) {
  const std::size_t keys = check_json_size(text, origin);
  Json json;
  try {
    json = Json::parse(text);
  } catch (const Json::exception& error) {
    throw InputError(origin + " is not valid JSON: " + error.what());
  }
  // The parser keeps the last value of a key, and a reader may stop at the first.
  if (keys_within(json) != keys) throw InputError(origin + " repeats a key within an object");
  if (const Code schema = code_at(json, "schema", origin); schema < 1 || schema > newest) {
    throw InputError(
        fmt::format("{} has schema {}, and this release reads schema {}; use a newer expcert",
                    origin, to_string(schema), newest));
  }
  return json;
}

Json read_stored_json(const std::filesystem::path& path) {
  return parse_stored_json(read_text(path, kMaxJsonBytes), path.string());
}

std::string text_at(const Json& object, const std::string& key, const std::string& origin) {
  const auto found = object.find(key);
  if (found == object.end() || !found->is_string()) {
    throw InputError(fmt::format("{}: \"{}\" is missing or is not text", origin, key));
  }
  return found->get<std::string>();
}

Code code_at(const Json& object, const std::string& key, const std::string& origin) {
  const auto found = object.find(key);
  if (found == object.end()) throw InputError(fmt::format("{}: \"{}\" is missing", origin, key));
  try {
    const BigInt value =
        BigInt::parse(found->is_string() ? found->get<std::string>() : found->dump());
    // No code or count is this large, and sums of smaller ones cannot overflow.
    if (value.bit_length() > 96) throw InputError("the number is too large");
    return value.to_code();
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: \"{}\": {}", origin, key, error.what()));
  }
}

Rational rational_at(const Json& object, const std::string& key, const std::string& origin) {
  const std::string text = text_at(object, key, origin);
  try {
    const std::size_t stroke = text.find('/');
    if (stroke == std::string::npos) return Rational::parse(text);
    const Rational divisor = Rational::parse(text.substr(stroke + 1));
    if (divisor.sign() <= 0) throw InputError("a denominator must be positive");
    return Rational::parse(text.substr(0, stroke)) / divisor;
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: \"{}\": {}", origin, key, error.what()));
  }
}

}  // namespace expcert
