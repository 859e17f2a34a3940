// Input past each limit of docs/limits.md, given to a program that may map 1 GB.

#include <fmt/core.h>

#include "reference/support/file.hpp"
#include "reference/support/text.hpp"
#include "tests/support/harness.hpp"

namespace expcert::limits_test {
namespace {

/// `pattern` with each number below `count` in place of its {0}.
std::string repeated(const std::string& pattern, int count) {
  std::string text;
  for (int i = 0; i < count; ++i) text += fmt::format(fmt::runtime(pattern), i);
  return text;
}

class LimitsSystem : public testing::Test {
 protected:
  /// Runs a command line in the scratch folder. The cap on processor time only ends a runaway.
  void expect_refused(const std::string& line, const std::string& limit) {
    std::vector<std::string> words{require_tool("prlimit", "util-linux"), "--as=1000000000",
                                   "--cpu=60", program_path()};
    for (const std::string_view word : split(line, ' ')) words.emplace_back(word);
    const ProcessResult result = run_process(words, {.folder = folder_.path()});
    EXPECT_EQ(result.status, 2) << quote(line) << ": " << result.err;
    EXPECT_THAT(result.err, testing::HasSubstr(limit)) << quote(line);
    EXPECT_LT(result.err.size(), 1000) << quote(line);
    EXPECT_FALSE(std::filesystem::exists(folder_ / "out")) << quote(line);
  }

  void put(const std::string& name, const std::string& bytes) { write_file(folder_ / name, bytes); }

  /// 8 GiB that take no room on the disk.
  void put_huge(const std::string& name, const std::string& start) {
    put(name, start);
    std::filesystem::resize_file(folder_ / name, std::uintmax_t{8} << 30);
  }

  ScratchFolder folder_;
};

TEST_F(LimitsSystem, OfDesigns) {
  const std::string config = "config faithful-16 --set ";
  expect_refused(config + "in_int_bits=49", "from 1 to 64");
  expect_refused(config + "out_frac_bits=64", "from 1 to 64");
  expect_refused(config + "mult_bits=129", "1 to 128");
  expect_refused(config + "function=gaussian --set squarer_bits=257", "0 to 256");
  expect_refused(config + "int_lut_bits=17", "0 to 16");
  expect_refused("config ts-efa --set in_frac_bits=40 --set out_frac_bits=40", "at most 2^16");
  expect_refused(config + "bound_ulps=1e64", "limit of 64 characters");
  expect_refused("eval faithful-16 1e-999999999999", "limit of 400");
  expect_refused("eval faithful-16 0." + std::string(1200, '1'), "limit of 1200 digits");
}

TEST_F(LimitsSystem, OfConfigurations) {
  put_huge("huge.toml", "mult_bits = 17\n");
  expect_refused("config huge.toml", "limit of 1,048,576 bytes");
  expect_refused("config /dev/zero", "limit of 1,048,576 bytes");
  put("keys.toml", repeated("key{0} = 1\n", 50'000));
  expect_refused("config keys.toml", "limit of 256 keys");
  put("dots.toml", repeated("a.", 400'000) + "a = 1");
  expect_refused("config dots.toml", "limit of 256 dots");
  put("nested.toml", "a = " + std::string(900'000, '['));
  expect_refused("config nested.toml", "depth of 256");
}

TEST_F(LimitsSystem, OfJson) {
  put("dump.csv", "input,output\n0,256\n");
  const auto expect_each_reader = [&](const std::string& limit,
                                      const char* of_certificate = nullptr) {
    expect_refused("merge v/manifest.json", limit);
    expect_refused("check faithful-8 dump.csv --vectors v", limit);
    std::filesystem::rename(folder_ / "v/manifest.json", folder_ / "v/certificate.json");
    expect_refused("recheck v", of_certificate != nullptr ? of_certificate : limit);
  };
  put_huge("v/manifest.json", "{");
  expect_each_reader("limit of 16,777,216 bytes", "limit of 134,217,728 bytes");
  put("v/manifest.json", std::string(1 << 22, '['));
  expect_each_reader("limit of 32 nested levels");
  put("v/manifest.json", "{" + repeated("\"{0}\":0,", 50'000) + "\"schema\":1}");
  expect_each_reader("limit of 50,000 keys");
  put("v/manifest.json", "[" + std::string(2'000'001, ',') + "]");
  expect_each_reader("limit of 2,000,000 values");
}

TEST_F(LimitsSystem, OfDumps) {
  const std::string check = "check faithful-8 dump";
  put_huge("dump", "input,output\n0,256\n" + std::string(2 << 20, '1'));
  expect_refused(check, "limit of 1,048,576 bytes");
  put("dump", repeated("1,", 512) + "1\n");
  expect_refused(check, "limit of 512 columns");
  put("dump", repeated("no data yet\n", 5000) + "0,256\n");
  expect_refused(check, "no rows of numbers near its start");
  put("dump", repeated("$scope module m{0} $end\n", 257));
  expect_refused(check, "limit of 256");
  put("dump", repeated("$var real 1 {0} s $end\n", 1'000'001));
  expect_refused(check, "too many signals");
  const std::string scopes = repeated("$scope module " + std::string(1000, 'm') + " $end\n", 200);
  put("dump", scopes + repeated("$var wire 8 {0} s{0} $end\n", 400));
  expect_refused(check, "too many signals");
}

TEST_F(LimitsSystem, OfSourcesAndLibraries) {
  put_huge("unit.v", "module unit(input [12:0] a, output [8:0] y);\n");
  expect_refused("verify-rtl faithful-8 unit.v --top unit", "limit of 67,108,864 bytes");
  put("unit.v", "module unit(input [12:0] a, output [120:0] y); assign y = a; endmodule\n");
  expect_refused("verify-rtl faithful-8 unit.v --top unit", "limit of 120 bits");
  put_huge("cells.lib", "library(cells) {\n");
  expect_refused("synth faithful-8 --liberty cells.lib", "2 GiB");
}

TEST_F(LimitsSystem, OfOptions) {
  expect_refused("sweep faithful-8 --jobs 1025", "1 to 1024");
  expect_refused("sweep faithful-8 --shard 0/65537", "1 to 65536");
  expect_refused("sweep faithful-8 --timeout 1.1e9", "at most 1e9");
  expect_refused("sweep faithful-48", "more than 2^40");
  expect_refused("sweep faithful-32 --exact-tail", "at most 2^32");
  expect_refused("sweep faithful-8 --exact-tail --set ulp_bits=37", "at most 36");
  expect_refused("sweep faithful-8 --exact-tail --set mult_bits=65", "at most 64 bits");
  expect_refused("rtl faithful-8 --out out --latency 257", "0 to 256");
  expect_refused("rtl faithful-8 --out out --name " + std::string(101, 'n'), "100 at most");
  put("unit.v", "");
  expect_refused("verify-rtl faithful-8 unit.v --top unit --latency 4097", "0 to 4096");
  expect_refused("vectors faithful-24 --inputs exhaustive --out out", "536,870,912 vectors");
}

}  // namespace
}  // namespace expcert::limits_test
