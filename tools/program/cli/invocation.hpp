#pragma once

#include <expcert/control.hpp>
#include <expcert/design.hpp>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "reference/config/requirement.hpp"
#include "reference/support/json.hpp"
#include "reference/support/shard.hpp"

namespace expcert {

class ProgressBar;

/// A parsed command line, and the way to the terminal. Bad values throw InputError.
class Invocation {
 public:
  using Values = std::map<std::string, std::vector<std::string>>;

  /// `given` has the options that the user wrote, and `fallbacks` the defaults of the rest.
  Invocation(std::vector<std::string> words, Values given, Values fallbacks);

  /// The command line as typed, without the program.
  [[nodiscard]] const std::vector<std::string>& words() const { return words_; }
  /// Whether the user wrote this option or flag.
  [[nodiscard]] bool has(const std::string& name) const { return given_.contains(name); }
  [[nodiscard]] std::vector<std::string> list(const std::string& name) const;
  /// The value, its default, or empty.
  [[nodiscard]] std::string text(const std::string& name) const;
  [[nodiscard]] Code integer(const std::string& name, Code min, Code max) const;

  /// A configuration with --set and --bound applied; without a name, that of CONFIG.
  [[nodiscard]] Design design(const std::string& preset_or_file) const;
  [[nodiscard]] Design design() const { return design(text("CONFIG")); }
  /// --set and --bound as "key=value".
  [[nodiscard]] std::vector<std::string> overrides() const;
  /// --range, or every input.
  [[nodiscard]] CodeRange range(const Target& target) const;
  [[nodiscard]] Shard shard() const;
  /// --jobs, --timeout counted from the start of the program, and the progress bar.
  [[nodiscard]] const Control& control() const { return control_; }

  /// Writes the result to standard output: `json` with --json, otherwise `text`.
  void print(const Json& json, const std::string& text) const;
  /// Writes a line to standard error, unless --quiet.
  void note(const std::string& line) const;

 private:
  std::vector<std::string> words_;
  Values given_;
  Values fallbacks_;
  std::shared_ptr<ProgressBar> bar_;
  Control control_;
};

/// Writes to standard output, and throws EnvironmentError if that fails.
void write_stdout(std::string_view bytes);

}  // namespace expcert
