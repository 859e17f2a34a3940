#include "tools/support/output/staged_folder.hpp"

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <functional>

#include "reference/support/file.hpp"
#include "tests/support/harness.hpp"
#include "tools/support/output/file_hashes.hpp"

namespace expcert::staged_folder_test {
namespace {

namespace fs = std::filesystem;
using Files = std::map<std::string, std::string>;

void fill(const StagedFolder& out, const Files& files) {
  for (const auto& [name, text] : files) write_file(out / name, text);
}

void publish(const fs::path& folder, const Files& files, const std::string& kind = "test") {
  StagedFolder out(folder, kind, {kind == "test" ? "done" : kind});
  fill(out, files);
  out.commit();
}

/// Everything but the records of finished results.
Files contents(const fs::path& folder) {
  Files files;
  for (const auto& file : hash_files(folder)) {
    if (!file.first.ends_with(".files")) files[file.first] = read_file(folder / file.first, 1000);
  }
  return files;
}

Files many(const std::string& text) {
  Files files{{"done", text}};
  for (int i = 0; i < 400; ++i) files["parts/" + std::to_string(i)] = text;
  return files;
}

/// Work in a process of its own.
class Child {
 public:
  explicit Child(const std::function<void()>& work) {
    std::array<int, 2> ends{};
    if (pipe(ends.data()) != 0) throw std::runtime_error("no pipe");
    pid_ = fork();
    if (pid_ == 0) {
      dup2(ends[1], STDOUT_FILENO);
      std::signal(SIGINT, SIG_DFL);
      try {
        work();
      } catch (const EnvironmentError&) {
        _exit(3);
      }
      _exit(0);
    }
    close(ends[1]);
    output_ = ends[0];
  }

  /// The status, once the process and its watcher have both ended.
  [[nodiscard]] int finish(int signal = 0) const {
    kill(pid_, signal);
    for (char byte = 0; read(output_, &byte, 1) > 0;) {
    }
    close(output_);
    int status = 0;
    waitpid(pid_, &status, 0);
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  }

 private:
  pid_t pid_ = 0;
  int output_ = 0;
};

TEST(StagedFolder, ReplacesOnlyItsOwnResult) {
  const ScratchFolder top;
  publish(top.path(), {{"done", "1"}, {"old/deep/a", "1"}, {"keep/b", "1"}, {"edited", "1"}});
  publish(top.path(), {{"other", "kind"}}, "other");
  write_file(top / "keep/notes", "mine");
  write_file(top / "edited", "mine");
  publish(top.path(), {{"done", "2"}});
  EXPECT_EQ(contents(top.path()),
            (Files{{"done", "2"}, {"edited", "mine"}, {"keep/notes", "mine"}, {"other", "kind"}}));
  EXPECT_FALSE(fs::exists(top / "old"));
}

TEST(StagedFolder, RefusesToOverwriteWhatIsNotItsOwn) {
  const ScratchFolder top;
  publish(top / "out", {{"done", "1"}, {"edited", "1"}});
  write_file(top / "out/edited", "mine");
  write_file(top / "out/foreign", "mine");
  fs::create_directory(top / "elsewhere");
  fs::create_directory_symlink(top / "elsewhere", top / "out/link");
  const FileHashes before = hash_files(top.path());
  const auto adding = [&](const char* name) {
    return [&top, name] { publish(top / "out", {{"done", "2"}, {name, "2"}}); };
  };
  EXPECT_THAT(adding("edited"), refuses("was changed after"));
  EXPECT_THAT(adding("foreign"), refuses("was not written by"));
  EXPECT_THAT(adding("foreign/a"), refuses("'foreign'"));
  EXPECT_THAT(adding("link/a"), refuses("'link'"));
  EXPECT_THAT([&] { StagedFolder(top / "out", "test", {"foreign"}); }, refuses("'foreign'"));
  EXPECT_EQ(hash_files(top.path()), before);
}

TEST(StagedFolder, AnEqualFileStaysTheUsers) {
  const ScratchFolder top;
  write_file(top / "same", "text");
  publish(top.path(), {{"done", "1"}, {"same", "text"}});
  publish(top.path(), {{"done", "2"}});
  EXPECT_EQ(contents(top.path()), (Files{{"done", "2"}, {"same", "text"}}));
}

TEST(StagedFolder, RefusesARecordThatPointsOutside) {
  const ScratchFolder top;
  write_file(top / "out/.expcert-test.files", R"({"schema": 1, "files": {"../mine": "0"}})");
  EXPECT_THAT([&] { publish(top / "out", {}); }, refuses("bad entry"));
}

TEST(StagedFolder, TakesFoldersAndLinksToThemOnly) {
  const ScratchFolder top;
  write_file(top / "file", "mine");
  fs::create_symlink(top / "nowhere", top / "dangling");
  fs::create_directory(top / "real");
  fs::create_directory_symlink("real", top / "link");
  EXPECT_THAT([&] { publish(top / "file", {}); }, refuses("is a file"));
  EXPECT_THAT([&] { publish(top / "file/below", {}); }, refuses("is a file"));
  EXPECT_THAT([&] { publish(top / "dangling", {}); }, refuses("leads nowhere"));
  EXPECT_THAT([&] { publish("", {}); }, refuses("empty"));
  publish(top / "link/", {{"done", "1"}});
  EXPECT_TRUE(fs::is_symlink(top / "link"));
  const Child inside([&] {
    fs::current_path(top / "real");
    publish(".", {{"done", "2"}});
  });
  EXPECT_EQ(inside.finish(), 0);
  EXPECT_EQ(contents(top / "real"), (Files{{"done", "2"}}));
}

TEST(StagedFolder, LeavesNoTraceWithoutACommit) {
  const ScratchFolder top;
  fill(StagedFolder(top / "a/b", "test"), {{"done", "1"}});
  EXPECT_TRUE(fs::is_empty(top.path()));
}

TEST(StagedFolderSystem, ASignalWhileWritingKeepsThePreviousResult) {
  const ScratchFolder top;
  publish(top.path(), {{"done", "1"}});
  for (const int signal : {SIGKILL, SIGINT}) {
    const Child child([&] {
      const StagedFolder out(top.path(), "test", {"done"});
      fill(out, {{"done", "2"}});
      raise(signal);
    });
    EXPECT_EQ(child.finish(), 128 + signal);
    EXPECT_EQ(contents(top.path()), (Files{{"done", "1"}}));
  }
}

TEST(StagedFolderSystem, AKillInsideTheCommitIsUndone) {
  const ScratchFolder top;
  bool undone = false;
  for (int attempt = 0; attempt < 50 && !undone; ++attempt) {
    publish(top.path(), many("1"));
    const auto written = fs::last_write_time(top / "done");
    const Child child([&] { publish(top.path(), many("2")); });
    std::error_code missing;
    while (fs::last_write_time(top / "done", missing) == written) {
    }
    const int status = child.finish(SIGKILL);
    const Files found = contents(top.path());
    undone = found == many("1");
    ASSERT_TRUE(undone ? status == 128 + SIGKILL : found == many("2"));
  }
  EXPECT_TRUE(undone);
}

TEST(StagedFolderSystem, AFailedWriteKeepsThePreviousResult) {
  const ScratchFolder top;
  publish(top.path(), {{"done", "1"}});
  // The first limit stops a file of the result, the second the record of them all.
  for (const rlim_t bytes : {rlim_t{2}, rlim_t{1000}}) {
    const Child child([&] {
      const rlimit limit{bytes, bytes};
      std::signal(SIGXFSZ, SIG_IGN);
      setrlimit(RLIMIT_FSIZE, &limit);
      publish(top.path(), many("long"));
    });
    EXPECT_EQ(child.finish(), 3);
    EXPECT_EQ(contents(top.path()), (Files{{"done", "1"}}));
  }
}

TEST(StagedFolderSystem, RunsAtOnceDoNotMix) {
  const ScratchFolder top;
  const Child one([&] { publish(top / "out", many("1")); });
  const Child two([&] { publish(top / "out", many("2")); });
  EXPECT_EQ(one.finish(), 0);
  EXPECT_EQ(two.finish(), 0);
  EXPECT_THAT(contents(top / "out"), testing::AnyOf(many("1"), many("2")));
}

}  // namespace
}  // namespace expcert::staged_folder_test
