#pragma once

// A command is data. The parser, the help, the man page and the completion all read it.

#include <functional>
#include <string>
#include <vector>

namespace expcert {

class Invocation;
enum class Verdict;
enum class UnitVerdict;

enum class Exit { Holds = 0, Refuted = 1, BadInput = 2, Undecided = 3 };
Exit exit_status(Verdict verdict);
Exit exit_status(UnitVerdict verdict);

/// A name that starts with "--" is an option; any other, such as "CONFIG", is positional.
struct Option {
  std::string name;
  std::string value{};  ///< what the help calls an option's value; empty for a flag
  std::string help{};
  std::string fallback{};
  std::vector<std::string> choices{};
  bool required = false;
  bool repeated = false;  ///< with a value such as "FILE...", one use takes several
};

struct Command {
  std::string name;
  std::string summary;
  std::string example;          ///< a whole command line
  std::vector<Option> options;  ///< every command also takes --json, --jobs and --quiet
  std::function<Exit(const Invocation&)> run;
};

/// A required positional argument.
Option argument(std::string name, std::string help, bool repeated = false);

// Options that several commands share. A command with CONFIG gets --set as well.
Option config_argument(bool repeated = false);
Option bound_option();
Option timeout_option();
Option range_option();
Option shard_option();
Option out_option(std::string help);

/// A command's own options, then the common ones.
std::vector<Option> all_options(const Command& command);

/// In the order of the help.
const std::vector<Command>& commands();

}  // namespace expcert
