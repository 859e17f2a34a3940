#include <unistd.h>

#include <csignal>
#include <future>
#include <thread>

#include "tests/tools/signoff/signoff_support.hpp"
#include "tools/signoff/report/recheck_signoff.hpp"
#include "tools/support/output/file_hashes.hpp"

namespace expcert::signoff_test {
namespace {

/// Whether a run has begun to write its result.
bool has_staged_file(const fs::path& folder) {
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
    if (fs::exists(entry.path() / "new/config.toml", error)) return true;
  }
  return false;
}

/// Signals a long run once it writes, and returns its status after its watcher has ended too.
int interrupted_signoff(const fs::path& out, int signal) {
  std::promise<pid_t> started;
  auto run = std::async(std::launch::async, [&] {
    return run_process(
        {"sh", "-c", "echo $$; exec env --default-signal \"$@\"", "sh", program_path(), "signoff",
         "faithful-48", "--exact", "--jobs", "1", "--out", out},
        {.on_output = [&](std::string_view pid) {
          started.set_value(std::stoi(std::string(pid)));
        }});
  });
  const pid_t pid = started.get_future().get();
  while (!has_staged_file(out) &&
         run.wait_for(std::chrono::milliseconds(5)) == std::future_status::timeout) {
  }
  kill(pid, signal);
  return run.get().status;
}

TEST(SignoffFaultsSystem, AKillOrCtrlCHarmsNothing) {
  const ScratchFolder top;
  EXPECT_EQ(interrupted_signoff(top / "fresh", SIGINT), 128 + SIGINT);
  EXPECT_FALSE(fs::exists(top / "fresh"));

  write_file(top / "notes.txt", "mine");
  ASSERT_EQ(signoff(top.path(), {"faithful-8"}).status, 0);
  const FileHashes before = hash_files(top.path());
  for (const int signal : {SIGKILL, SIGINT}) {
    EXPECT_EQ(interrupted_signoff(top.path(), signal), 128 + signal);
    EXPECT_EQ(hash_files(top.path()), before);
  }
}

TEST(SignoffFaultsSystem, AFullDiskHarmsNothing) {
  const ScratchFolder top;
  write_file(top / "notes.txt", "mine");
  ASSERT_EQ(signoff(top.path(), {"faithful-8", "--bound", "0.5"}).status, 1);
  const FileHashes before = hash_files(top.path());
  // A limit on the size of files makes a write fail as a full disk does: early, and near the end.
  for (const std::uintmax_t bytes :
       {std::uintmax_t{1000}, fs::file_size(top / "report.html") * 9 / 10}) {
    const ProcessResult run =
        run_process({"prlimit", "--fsize=" + std::to_string(bytes), program_path(), "signoff",
                     "faithful-8", "--out", top.path()});
    EXPECT_EQ(run.status, 3);
    EXPECT_THAT(run.err, HasSubstr("cannot write"));
    EXPECT_THAT(run.out, IsEmpty());
    EXPECT_EQ(hash_files(top.path()), before);
  }
}

TEST(SignoffFaultsSystem, TwoRunsIntoOneFolderDoNotMix) {
  const ScratchFolder top;
  auto other = std::async(std::launch::async, [&] {
    return signoff(top / "out", {"faithful-8", "--bound", "0.5", "--format", "csv"});
  });
  EXPECT_EQ(signoff(top / "out", {"faithful-8"}).status, 0);
  EXPECT_EQ(other.get().status, 1);
  const SignoffAudit audit = audit_signoff(top / "out");
  EXPECT_THAT(audit.problems, IsEmpty());
  // SHA256SUMS and the hidden record are the two files that it does not list.
  EXPECT_EQ(hash_files(top / "out").size(), audit.files + 2);
}

TEST(SignoffFaultsSystem, TheUsersOwnReportIsNotReplaced) {
  const ScratchFolder top;
  write_file(top / "report.md", "mine");
  const ProcessResult run = signoff(top.path(), {"faithful-8"});
  EXPECT_EQ(run.status, 2);
  EXPECT_THAT(run.err, HasSubstr("report.md"));
  EXPECT_EQ(text_of(top / "report.md"), "mine");
}

}  // namespace
}  // namespace expcert::signoff_test
