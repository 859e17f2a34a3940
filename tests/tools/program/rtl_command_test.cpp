#include <nlohmann/json.hpp>

#include "reference/support/file.hpp"
#include "reference/support/json.hpp"
#include "tests/support/harness.hpp"

namespace expcert {
namespace {

using testing::HasSubstr;

TEST(RtlCommandSystem, SeveralLanguagesAndUnitsShareAFolder) {
  const ScratchFolder folder;
  const auto write = [&](const char* language, const char* name) {
    const ProcessResult result = run_expcert({"rtl", "faithful-8", "--lang", language, "--name",
                                              name, "--out", folder / "my rtl", "--json"});
    return Json::parse(result.out).at("file").get<std::string>();
  };
  const std::vector<std::string> files{write("verilog", "one"), write("verilog", "two"),
                                       write("vhdl", "one"), write("c", "one")};
  EXPECT_EQ(files[1], folder / "my rtl/two.v");
  EXPECT_THAT(read_file(files[0], 1 << 20), HasSubstr("module one ("));
  EXPECT_THAT(read_file(files[2], 1 << 20), HasSubstr("entity one is"));
  EXPECT_THAT(read_file(files[3], 1 << 20), HasSubstr("uint16_t one(uint16_t a)"));
}

TEST(RtlCommandSystem, ReplacesItsOwnFileButNotTheUsers) {
  const ScratchFolder folder;
  const std::vector<std::string> command{"rtl", "faithful-8", "--latency",
                                         "2",   "--out",      folder.path()};
  ASSERT_EQ(run_expcert({"rtl", "faithful-12", "--out", folder.path()}).status, 0);
  ASSERT_EQ(run_expcert(command).status, 0);
  EXPECT_EQ(read_file(folder / "exp_unit.v", 1 << 20),
            run_expcert({"rtl", "faithful-8", "--latency", "2", "--out", "-"}).out);

  write_file(folder / "exp_unit.v", "mine");
  EXPECT_EQ(run_expcert(command).status, 2);
  EXPECT_EQ(read_file(folder / "exp_unit.v", 1 << 20), "mine");
}

TEST(RtlCommandSystem, BadUsageWritesNothing) {
  const ScratchFolder folder;
  for (const char* option : {"--name=../up", "--latency=-1", "--lang=ada"}) {
    EXPECT_EQ(run_expcert({"rtl", "faithful-8", option, "--out", folder / "rtl"}).status, 2);
  }
  EXPECT_TRUE(std::filesystem::is_empty(folder.path()));
}

}  // namespace
}  // namespace expcert
