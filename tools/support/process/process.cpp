#include "tools/support/process/process.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstring>
#include <expcert/error.hpp>
#include <thread>

#include "reference/support/text.hpp"

namespace expcert {
namespace {

constexpr std::size_t kMaxCapturedBytes = std::size_t{64} << 20;

[[noreturn]] void fail_to_start(const std::string& what, int error) {
  throw EnvironmentError(fmt::format("cannot start {}: {}", what, std::strerror(error)));
}

class Pipe {
 public:
  Pipe() {
    if (pipe2(ends_.data(), O_CLOEXEC) != 0) fail_to_start("a program", errno);
  }
  Pipe(const Pipe&) = delete;
  Pipe& operator=(const Pipe&) = delete;
  ~Pipe() {
    close(ends_[0]);
    close_write_end();
  }

  [[nodiscard]] int read_end() const { return ends_[0]; }
  [[nodiscard]] int write_end() const { return ends_[1]; }
  void close_write_end() {
    if (ends_[1] >= 0) close(ends_[1]);
    ends_[1] = -1;
  }

 private:
  std::array<int, 2> ends_{};
};

/// A process group that is killed when this object ends, or when this program does, however it
/// ends: the group's leader waits for the end of a pipe that only we hold.
class ProcessGroup {
 public:
  ProcessGroup() : leader_(fork()) {
    if (leader_ < 0) fail_to_start("a program", errno);
    if (leader_ == 0) {
      setpgid(0, 0);
      dup2(lifeline_.read_end(), STDIN_FILENO);
      closefrom(STDOUT_FILENO);
      char byte = 0;
      while (read(STDIN_FILENO, &byte, 1) < 0 && errno == EINTR) {
      }
      kill(-getpid(), SIGKILL);
      _exit(0);
    }
    setpgid(leader_, leader_);
  }
  ProcessGroup(const ProcessGroup&) = delete;
  ProcessGroup& operator=(const ProcessGroup&) = delete;
  ~ProcessGroup() {
    kill(-leader_, SIGKILL);
    while (waitpid(-leader_, nullptr, 0) > 0 || errno == EINTR) {
    }
  }

  [[nodiscard]] pid_t id() const { return leader_; }

 private:
  Pipe lifeline_;
  pid_t leader_;
};

std::vector<char*> pointers_to(std::vector<std::string>& words) {
  std::vector<char*> pointers(words.size() + 1);
  std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });
  return pointers;
}

std::vector<std::string> environment_with(std::vector<std::string> variables) {
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view ours = *entry;
    const std::string_view name = ours.substr(0, ours.find('=') + 1);
    if (std::ranges::none_of(variables,
                             [&](const std::string& v) { return v.starts_with(name); })) {
      variables.emplace_back(ours);
    }
  }
  return variables;
}

pid_t spawn(std::vector<std::string> arguments, const ProcessOptions& options, pid_t group,
            const Pipe& out, const Pipe& err) {
  std::vector<std::string> environment = environment_with(options.environment);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, out.write_end(), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, err.write_end(), STDERR_FILENO);
  if (!options.folder.empty())
    posix_spawn_file_actions_addchdir_np(&actions, options.folder.c_str());
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  posix_spawnattr_setpgroup(&attributes, group);
  pid_t child = 0;
  const int error = posix_spawnp(&child, arguments.at(0).c_str(), &actions, &attributes,
                                 pointers_to(arguments).data(), pointers_to(environment).data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) fail_to_start(quote(arguments[0]), error);
  return child;
}

/// Reads what is ready on both streams; false once both have ended.
bool pump(std::array<pollfd, 2>& streams, const ProcessOptions& options, ProcessResult& result) {
  if (streams[0].fd < 0 && streams[1].fd < 0) return false;
  if (poll(streams.data(), streams.size(), 50) <= 0) return true;
  std::array<char, 1 << 16> block;
  for (pollfd& stream : streams) {
    if (stream.revents == 0) continue;
    const ssize_t size = read(stream.fd, block.data(), block.size());
    if (size == 0 || (size < 0 && errno != EINTR)) stream.fd = -1;
    if (size <= 0) continue;
    const std::string_view bytes(block.data(), static_cast<std::size_t>(size));
    const bool is_out = &stream == streams.data();
    std::string& captured = is_out ? result.out : result.err;
    if (is_out && options.on_output) {
      options.on_output(bytes);
    } else if (captured.size() < kMaxCapturedBytes) {
      captured += bytes;
    }
  }
  return true;
}

}  // namespace

std::string require_tool(const std::string& program, const std::string& package) {
  const char* search_path = std::getenv("PATH");
  for (const auto folder : split(search_path != nullptr ? search_path : "/usr/bin:/bin", ':')) {
    const auto candidate = std::filesystem::path(folder) / program;
    std::error_code ignored;
    if (access(candidate.c_str(), X_OK) == 0 &&
        !std::filesystem::is_directory(candidate, ignored)) {
      return std::filesystem::absolute(candidate);
    }
  }
  throw EnvironmentError(
      fmt::format("{} was not found on PATH; install the Debian package {}", program, package));
}

ProcessResult run_process(const std::vector<std::string>& arguments,
                          const ProcessOptions& options) {
  const ProcessGroup group;
  Pipe out;
  Pipe err;
  const pid_t child = spawn(arguments, options, group.id(), out, err);
  out.close_write_end();
  err.close_write_end();
  std::array<pollfd, 2> streams{{{out.read_end(), POLLIN, 0}, {err.read_end(), POLLIN, 0}}};
  ProcessResult result;
  while (!options.deadline || Control::Clock::now() < *options.deadline) {
    if (pump(streams, options, result)) continue;
    int status = 0;
    const pid_t ended = waitpid(child, &status, WNOHANG);
    if (ended == child) {
      result.status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
      return result;
    }
    if (ended < 0 && errno != EINTR) throw EnvironmentError("lost track of " + quote(arguments[0]));
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  result.timed_out = true;
  result.status = 128 + SIGKILL;
  return result;
}

}  // namespace expcert
