// tools/dev/check_layers, on a tree of one file.

#include "reference/support/file.hpp"
#include "tests/support/harness.hpp"

namespace expcert::layers_test {
namespace {

ProcessResult check_file(const std::string& path, const std::string& line) {
  const ScratchFolder top;
  for (const char* layer : {"reference", "vectors", "tools"}) {
    std::filesystem::create_directories(top / layer);
  }
  write_file(top / "formal/include/expcert/prove.hpp", "#pragma once\n");
  write_file(top / path, "#pragma once\n" + line + "\n");
  return run_process({source_path("tools/dev/check_layers"), top.path()});
}

TEST(LayersSystem, AnArrowAlongThePlanPasses) {
  EXPECT_EQ(check_file("tools/signoff/a/a.cpp", "#include \"tools/hdl/b/b.hpp\"").status, 0);
  EXPECT_EQ(check_file("vectors/a/a.cpp", "#include <expcert/prove.hpp>").status, 0);
  EXPECT_EQ(check_file("formal/search/a.cpp", "#include \"formal/checker/b.hpp\"").status, 0);
  EXPECT_EQ(check_file("tools/program/a/a.cpp", "#include <iostream>").status, 0);
}

TEST(LayersSystem, AnArrowAgainstThePlanFails) {
  for (const auto& [path, line] : std::vector<std::pair<std::string, std::string>>{
           {"tools/hdl/a/a.cpp", "#include \"tools/program/cli/command.hpp\""},
           {"tools/support/a/a.hpp", "#include \"tools/hdl/b/b.hpp\""},
           {"formal/a/a.cpp", "#include \"vectors/b/b.hpp\""},
           {"formal/checker/a.cpp", "#include \"formal/analysis/b.hpp\""},
           {"reference/a/a.cpp", "#include <expcert/prove.hpp>"},
           {"reference/a/a.cpp", "#include \"../../tools/b.hpp\""},
           {"tools/studies/a/a.cpp", "std::cout << 1;"},
           {"tools/elsewhere/a.cpp", ""}}) {
    const ProcessResult result = check_file(path, line);
    EXPECT_NE(result.status, 0) << path << ": " << line;
    EXPECT_THAT(result.out, testing::StartsWith(path + ":"));
  }
}

}  // namespace
}  // namespace expcert::layers_test
