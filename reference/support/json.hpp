#pragma once

// The JSON shapes that results and stored files share.

#include <expcert/design.hpp>
#include <filesystem>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>

namespace expcert {

using Json = nlohmann::ordered_json;

inline constexpr int kSchema = 1;

Json format_json(const Format& format);
Json config_json(const Config& config);
/// {"input", "output", "error_ulps"}, with codes as decimal strings.
Json sample_json(const Sample& sample);
/// A bound as a JSON number, rounded up.
Json bound_json(const Rational& bound);
/// The keys that every result starts with: "schema", "config", "input" and "output".
Json design_json(const Design& design);

/// Indented, with a final newline. Bytes that are not UTF-8 become U+FFFD.
std::string dump_json(const Json& json);

// These throw InputError, naming `origin` or the file.

/// An object whose "schema" this release knows. Nesting is limited to 32 levels.
Json parse_stored_json(std::string_view text, const std::string& origin, int newest = kSchema);
/// The same from a file of at most 16 MiB.
Json read_stored_json(const std::filesystem::path& path);
/// The inverse of config_json.
Config config_from_json(const Json& json, const std::string& origin);
/// The text under `key` of an object.
std::string text_at(const Json& object, const std::string& key, const std::string& origin);
/// The integer under `key` of an object, written as a number or as a decimal string.
Code code_at(const Json& object, const std::string& key, const std::string& origin);
/// The inverse of Rational::str, for the text under `key` of an object.
Rational rational_at(const Json& object, const std::string& key, const std::string& origin);

}  // namespace expcert
