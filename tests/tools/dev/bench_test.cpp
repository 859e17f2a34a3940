#include "tests/support/harness.hpp"
#include "tools/dev/bench/rows.hpp"

namespace expcert {
namespace {

ProcessResult run_bench_rows(const std::string& filter, const ProcessOptions& options = {}) {
  const std::filesystem::path bench = program_path().parent_path() / "expcert_bench";
  return run_process({bench, "--benchmark_filter=" + filter}, options);
}

TEST(BenchSystem, ThePeersSolveTheSameProblem) {
  const ProcessResult result = run_bench_rows("peer/fused|peer/gappa/paper-fixed");
  EXPECT_EQ(result.status, 0) << result.out << result.err;
  EXPECT_THAT(result.out, testing::HasSubstr("worst 0.761039"));
  EXPECT_THAT(result.out, testing::HasSubstr("bound 2.50"));
}

TEST(BenchSystem, FailsIfARowCannotRunOrNoneIsChosen) {
  const ProcessResult result = run_bench_rows("gappa/paper-19", {.environment = {"PATH=/nowhere"}});
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.out, testing::ContainsRegex("ERROR .*sollya"));
  EXPECT_EQ(run_bench_rows("no such row").status, 2);
}

TEST(Bench, ARowPastItsMemoryMissesItsGoal) {
  EXPECT_TRUE((bench::Measurement{.peak_megabytes = 999}.meets_goal()));
  EXPECT_FALSE((bench::Measurement{.peak_megabytes = 1000}.meets_goal()));
  EXPECT_FALSE((bench::Measurement{.peak_megabytes = 1, .met = false}.meets_goal()));
}

}  // namespace
}  // namespace expcert
