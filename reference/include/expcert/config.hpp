#pragma once

#include <expcert/builder.hpp>
#include <expcert/number.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace expcert {

/// A checked configuration with every key resolved. Whatever makes one throws InputError.
class Config {
 public:
  enum class Type { Integer, Decimal, Boolean, Choice, IntegerList, Text };
  struct Entry {
    std::string key;
    Type type = Type::Integer;
    std::string text;  ///< such as "17", "0.5", "true", "floor" or "[1, -1]"
    bool operator==(const Entry&) const = default;
  };

  /// From a preset's name or a TOML file's path. Each override is "key=value".
  static Config load(const std::string& preset_or_file,
                     const std::vector<std::string>& overrides = {});
  /// From TOML text; `origin` names it in messages. Empty text gives the defaults.
  static Config parse(std::string_view toml, const std::vector<std::string>& overrides = {},
                      const std::string& origin = "configuration");

  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }
  [[nodiscard]] bool has(std::string_view key) const;
  [[nodiscard]] const std::string& text(std::string_view key) const;
  [[nodiscard]] int integer(std::string_view key) const;
  [[nodiscard]] Rational decimal(std::string_view key) const;
  [[nodiscard]] bool boolean(std::string_view key) const;
  [[nodiscard]] Rounding rounding(std::string_view key) const;
  [[nodiscard]] std::vector<int> integers(std::string_view key) const;
  /// The same for a list whose items may have any size.
  [[nodiscard]] std::vector<BigInt> big_integers(std::string_view key) const;

  /// TOML that loads again.
  [[nodiscard]] std::string to_toml() const;
  bool operator==(const Config&) const = default;

 private:
  friend class ConfigResolver;
  Config() = default;
  std::vector<Entry> entries_;
};

struct Preset {
  std::string name;
  std::string description;
};
std::vector<Preset> presets();

}  // namespace expcert
