#pragma once

// Runs other programs: with an argument list, never through a shell.

#include <expcert/control.hpp>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace expcert {

struct ProcessOptions {
  std::filesystem::path folder{};  ///< the working folder; ours if empty
  std::optional<Control::Clock::time_point> deadline{};
  /// If set, it gets standard output as it comes, and ProcessResult::out stays empty.
  std::function<void(std::string_view)> on_output{};
  std::vector<std::string> environment{};  ///< "NAME=value", on top of ours
};

struct ProcessResult {
  int status = 0;  ///< the exit status, or 128 plus the signal that ended it
  bool timed_out = false;
  std::string out;  ///< at most the first 64 MiB
  std::string err;

  [[nodiscard]] bool succeeded() const { return status == 0 && !timed_out; }
};

/// The program's path. Throws EnvironmentError, naming the Debian package, if it is not on PATH.
std::string require_tool(const std::string& program, const std::string& package);

/// Runs `arguments[0]` with no standard input. It and its children are killed at the deadline,
/// and when a signal ends this program. Throws EnvironmentError if it cannot be started.
ProcessResult run_process(const std::vector<std::string>& arguments,
                          const ProcessOptions& options = {});

}  // namespace expcert
