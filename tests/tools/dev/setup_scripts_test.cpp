// tools/run and tools/test, in a copy whose PATH has stand-ins for the package manager and CMake.

#include "reference/support/file.hpp"
#include "tests/support/harness.hpp"

namespace expcert::setup_scripts_test {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;
using testing::Not;

class SetupScriptsSystem : public testing::Test {
 protected:
  SetupScriptsSystem() {
    fs::create_directories(checkout_ / "tools/dev");
    fs::create_directories(folder_ / "bin");
    for (const std::string part : {"tools/run", "tools/test", "tools/dev/setup"}) {
      fs::copy(source_path(part), checkout_ / part);
    }
    for (const char* tool :
         {"cp", "dirname", "env", "flock", "getconf", "grep", "mkdir", "nproc", "realpath"}) {
      fs::create_symlink(require_tool(tool, "coreutils"), folder_ / "bin" / tool);
    }
    write_file(folder_ / "log", "");
    stand_in("id", "echo 0");
    stand_in("apt-get", "echo unpacking");
    stand_in("program", R"(echo "$PWD: $1"; exit 1)");
    stand_in("cmake", R"(echo compiling; [ "$1" = -S ] || cp "$HOME/bin/program" "$2/expcert")");
    installed_but("none");
  }

  /// A script that logs its call and then runs `body`.
  void stand_in(const std::string& name, const std::string& body) {
    const fs::path path = folder_ / "bin" / name;
    write_file(path, "#!/bin/sh\necho \"" + name + " $*\" >>\"$HOME/log\"\n" + body + "\n");
    fs::permissions(path, fs::perms::owner_all);
  }

  void installed_but(const std::string& pattern) {
    stand_in("dpkg-query", "grep -Ev '^#|" + pattern + R"(' "$HOME"/*/tools/dev/setup/build.txt |
             while read -r name; do echo "installed $name"; done; echo config-files libz3-dev)");
  }

  ProcessResult run(const std::string& script, const std::string& argument = "a b") {
    return run_process(
        {checkout_ / script, argument},
        {.folder = folder_.path(),
         .environment = {"PATH=" + (folder_ / "bin").string(), "HOME=" + folder_.path().string()}});
  }

  std::string log() { return read_text(folder_ / "log", 1 << 16); }

  ScratchFolder folder_;
  fs::path checkout_ = folder_ / "my chéckout";
};

TEST_F(SetupScriptsSystem, RunPassesOnTheArgumentsTheFolderTheOutputAndTheStatus) {
  const ProcessResult first = run("tools/run");
  EXPECT_EQ(first.out, fs::canonical(folder_.path()).string() + ": a b\n");
  EXPECT_EQ(first.status, 1);
  EXPECT_THAT(first.err, HasSubstr("compiling"));
  EXPECT_THAT(log(), HasSubstr("-DCMAKE_BUILD_TYPE=Release"));
  EXPECT_THAT(log(), Not(HasSubstr("apt-get")));
  EXPECT_EQ(run("tools/run").err, "");
}

TEST_F(SetupScriptsSystem, RunInstallsOnlyWhatIsMissing) {
  installed_but("libz3|ninja");
  EXPECT_THAT(run("tools/run").out, Not(HasSubstr("unpacking")));
  EXPECT_THAT(log(), HasSubstr(" update\n"));
  EXPECT_THAT(log(), HasSubstr(" install --yes --no-install-recommends ninja-build libz3-dev\n"));
}

TEST_F(SetupScriptsSystem, AUserWhoIsNotRootGetsSudoOrTheListOfPackages) {
  installed_but("libz3");
  stand_in("id", "echo 1000");
  const auto expect_list = [&] {
    const ProcessResult result = run("tools/run");
    EXPECT_EQ(result.status, 3);
    EXPECT_THAT(result.err, HasSubstr("apt-get install --no-install-recommends libz3-dev\n"));
  };
  expect_list();
  stand_in("sudo", "exit 1");
  expect_list();
  stand_in("sudo", R"(exec "$@")");
  EXPECT_THAT(run("tools/run").out, HasSubstr(": a b"));
  EXPECT_THAT(log(), HasSubstr("sudo env DEBIAN_FRONTEND=noninteractive apt-get"));
}

TEST_F(SetupScriptsSystem, RunNeverStartsAnOldProgramAfterAFailedBuild) {
  EXPECT_THAT(run("tools/run").out, HasSubstr(": a b"));
  stand_in("cmake", "echo 'syntax error'; exit 1");
  const ProcessResult result = run("tools/run");
  EXPECT_EQ(result.status, 3);
  EXPECT_EQ(result.out, "");
  EXPECT_THAT(result.err, HasSubstr("syntax error"));
}

TEST_F(SetupScriptsSystem, TestFailsWithItsStage) {
  EXPECT_EQ(run("tools/test", "no such stage").status, 2);
  EXPECT_EQ(log(), "");
  stand_in("cmake", "");
  stand_in("ctest", "exit 8");
  EXPECT_EQ(run("tools/test", "test").status, 8);
  EXPECT_THAT(log(), HasSubstr(" libgtest-dev "));
}

}  // namespace
}  // namespace expcert::setup_scripts_test
