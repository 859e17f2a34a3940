#include <nlohmann/json.hpp>

#include "reference/support/file.hpp"
#include "reference/support/json.hpp"
#include "reference/support/text.hpp"
#include "tests/support/harness.hpp"
#include "tools/signoff/shards/shard_files.hpp"

namespace expcert {
namespace {

using testing::HasSubstr;
using Arguments = std::vector<std::string>;

Arguments extended(Arguments first, const Arguments& more) {
  first.insert(first.end(), more.begin(), more.end());
  return first;
}

Json swept(const Arguments& arguments, int status = 0) {
  const ProcessResult result = run_expcert(extended({"sweep", "--json"}, arguments));
  EXPECT_EQ(result.status, status) << result.err;
  return Json::parse(result.out);
}

TEST(SweepCommandSystem, CountsAWrongStepWhereTheTrueValueIsPastThePort) {
  Arguments design{"faithful-8", "--bound", "200"};
  for (const char* setting :
       {"function=decay", "scale=4.6", "in_int_bits=1", "in_frac_bits=10", "out_int_bits=0",
        "mult_bits=5", "product_rounding=nearest", "monotonic=true"}) {
    design = extended(design, {"--set", setting});
  }
  const Json json = swept(design, 1);
  EXPECT_EQ(json["wrong_steps"], "1");
  EXPECT_EQ(json["largest_wrong_step"]["input"], "1535");
  EXPECT_THAT(run_expcert(extended({"prove"}, design)).out, HasSubstr("after input 0x5ff"));
}

TEST(SweepCommandSystem, FindsTheWorstCaseOfEachPreset) {
  const std::vector<std::tuple<std::string, double, Code, std::string>> cases{
      {"paper-fixed", -1.495541, 0x14401, "36967"},
      {"paper-variable", 4.408858, 0x1fbe, "115796"},
      {"paper-19", 0.678599, 0x1fef, "462808"},
      {"faithful-8", -0.671015, 0x55, "183"},
      {"faithful-12", -0.701650, 0x184e, "896"},
      {"faithful-16", 0.969426, 0x12469, "20914"},
      {"faithful-24", -0.761039, 0x1040ffd, "6074822"}};
  for (const auto& [preset, error, input, output] : cases) {
    const Json json = swept({preset});
    EXPECT_NEAR(json["worst"]["error_ulps"].get<double>(), error, 5e-7) << preset;
    EXPECT_EQ(json["worst"]["input"], to_string(input));
    EXPECT_EQ(json["worst"]["output"], output);
    const bool has_bound = preset.starts_with("faithful");
    EXPECT_EQ(json["verdict"], has_bound ? Json("pass") : Json());
    EXPECT_EQ(json["faithful"] == json["count"], std::abs(error) < 1);
  }
}

TEST(SweepCommandSystem, SumsTheOutputsAndCountsTheWrongSteps) {
  const Json fixed = swept({"paper-fixed"});
  const Json variable = swept({"paper-variable"});
  const Json wide = swept({"paper-19"});
  EXPECT_EQ(fixed["output_sum"], "8588896603");
  EXPECT_EQ(variable["output_sum"], "8588988856");
  EXPECT_EQ(wide["output_sum"], "34358814615");
  EXPECT_EQ(fixed["monotonic"], true);
  EXPECT_EQ(wide["monotonic"], true);
  EXPECT_EQ(variable["wrong_steps"], "1514");
  EXPECT_EQ(variable["largest_wrong_step"]["codes"], "6");
}

TEST(SweepCommandSystem, ExitsOneWhenARequirementIsBroken) {
  EXPECT_EQ(swept({"paper-fixed", "--bound", "1.4956"})["verdict"], "pass");
  EXPECT_EQ(swept({"paper-fixed", "--bound", "1.4955"}, 1)["verdict"], "fail");
  EXPECT_EQ(swept({"paper-variable", "--bound", "4.4"}, 1)["verdict"], "fail");
  EXPECT_EQ(swept({"paper-variable", "--set", "monotonic=true"}, 1)["verdict"], "fail");
  EXPECT_EQ(swept({"exp-16"})["verdict"], "pass");
  EXPECT_EQ(swept({"exp-16", "--set", "relative_bound_ulps=0.5"}, 1)["verdict"], "fail");
  EXPECT_THAT(
      run_expcert({"sweep", "paper-variable", "--bound", "1"}).out,
      testing::StartsWith("FAIL: a sweep of all 2,097,152 inputs refutes |error| <= 1 ulps"));
}

TEST(SweepCommandSystem, JudgesARequiredSymmetry) {
  const Json lopsided = swept({"tanh-8", "--set", "symmetric=true"}, 1);
  EXPECT_EQ(lopsided["verdict"], "fail");
  EXPECT_EQ(lopsided["symmetric"], "refuted");
  EXPECT_EQ(swept({"direct-tanh-8"})["symmetric"], "proved");
  EXPECT_THAT(run_expcert({"sweep", "direct-tanh-8", "--range", "0:1"}).out,
              HasSubstr("not judged on a part of the inputs"));
}

TEST(SweepCommandSystem, KeepsToItsRangeAndSaysSo) {
  const Arguments arguments{"paper-variable", "--range", "4:8", "--bound", "1.4"};
  EXPECT_EQ(swept(arguments)["count"], "262144");
  EXPECT_THAT(run_expcert(extended({"sweep"}, arguments)).out,
              HasSubstr("on all 262,144 inputs in [4, 8)"));
}

TEST(SweepCommandSystem, NeverPassesOrStoresAnUnfinishedSweep) {
  const ScratchFolder scratch;
  const Json json = swept({"faithful-48", "--timeout", "0.3", "--out", scratch / "result.json"}, 3);
  EXPECT_EQ(json["verdict"], "undecided");
  EXPECT_TRUE(std::filesystem::is_empty(scratch.path()));
}

TEST(SweepCommandSystem, RefusesEndlessWorkAndOtherPeoplesFiles) {
  const ScratchFolder scratch;
  write_file(scratch / "notes.txt", "mine");
  const std::vector<std::pair<Arguments, std::string>> cases{
      {{"faithful-48"}, "more than 2^40"},
      {{"faithful-8", "--out", scratch / "notes.txt"}, "choose another name"},
      {{"faithful-8", "--out", scratch.path()}, "name of a file"},
      {{"faithful-8", "--shard", "3/3"}, "--shard"}};
  for (const auto& [arguments, message] : cases) {
    const ProcessResult result = run_expcert(extended({"sweep"}, arguments));
    EXPECT_EQ(result.status, 2);
    EXPECT_THAT(result.err, HasSubstr(message));
  }
  EXPECT_EQ(read_file(scratch / "notes.txt", 9), "mine");
}

class MergeSystem : public testing::Test {
 protected:
  /// Runs one shard into a file or folder of its own, and returns that path.
  std::string shard(const Arguments& command, int index, int count) {
    std::string path =
        folder() / (std::to_string(serial_++) + (command[0] == "vectors" ? "" : ".json"));
    const std::string part = std::to_string(index) + "/" + std::to_string(count);
    const ProcessResult result = run_expcert(extended(command, {"--shard", part, "--out", path}));
    EXPECT_LE(result.status, 1) << result.err;
    return path;
  }

  void expect_unsharded_result(const Arguments& command, int count) {
    Arguments merge{"merge"};
    for (int index = count; index-- > 0;) merge.push_back(shard(command, index, count));
    for (const Arguments& style : {Arguments{"--json"}, Arguments{}}) {
      const ProcessResult whole = run_expcert(extended(command, style));
      const ProcessResult merged = run_expcert(extended(merge, style));
      EXPECT_EQ(merged.out, whole.out) << merged.err;
      EXPECT_EQ(merged.status, whole.status);
    }
  }

  static void expect_refusal(const Arguments& arguments, const std::string& message) {
    const ProcessResult result = run_expcert(extended({"merge"}, arguments));
    EXPECT_EQ(result.status, 2) << message;
    EXPECT_THAT(result.err, HasSubstr(message));
    EXPECT_EQ(result.out, "");
  }

  [[nodiscard]] std::filesystem::path folder() const { return scratch_ / "résultats d'été"; }

  ScratchFolder scratch_;
  int serial_ = 0;
};

TEST_F(MergeSystem, GivesTheUnshardedSweep) {
  expect_unsharded_result({"sweep", "paper-variable", "--bound", "1"}, 5);
  expect_unsharded_result({"sweep", "exp-16", "--range", "-1.3:3"}, 3);
  expect_unsharded_result({"sweep", "tanh-8"}, 3);  // two of these shards are empty
  expect_unsharded_result({"sweep", "tanh-8", "--set", "symmetric=true"}, 2);
}

TEST_F(MergeSystem, GivesTheUnshardedProof) {
  expect_unsharded_result({"prove", "faithful-12"}, 3);
  const ProcessResult merged =
      run_expcert({"merge", folder(), "--certificate", scratch_ / "proof"});
  EXPECT_EQ(merged.status, 0) << merged.err;
  EXPECT_EQ(run_expcert({"recheck", scratch_ / "proof"}).status, 0);
}

TEST_F(MergeSystem, OpensTheShardsOfAnEarlierRelease) {
  for (const std::string command : {"sweep", "prove"}) {
    const ProcessResult merged =
        run_expcert({"merge", source_path("tests/fixtures/v1/shards/" + command)});
    EXPECT_EQ(merged.status, 0) << merged.err;
    EXPECT_THAT(merged.out, HasSubstr("|error| <= 1 ulps on "));
    EXPECT_THAT(merged.out, HasSubstr("-0.671015 ulps at input 0x55"));
  }
}

TEST_F(MergeSystem, BelievesNoPieceOfAShardWithoutClosedObligations) {
  const std::string path = shard({"prove", "faithful-8"}, 0, 1);
  Json json = read_stored_json(path);
  json["plan"].erase("obligations");
  for (Json& piece : json["shares"][0]["pieces"]) piece["bound"] = "0.7";
  json["sha256"] = digest_of_keys(json, {"config", "shard", "plan", "shares"});
  write_file(path, json.dump());
  const ProcessResult merged = run_expcert({"merge", path});
  EXPECT_EQ(merged.status, 0) << merged.err;
  EXPECT_THAT(merged.out, HasSubstr("0.671015 ulps\n"));
  EXPECT_THAT(merged.out, HasSubstr("proved afresh"));
}

TEST_F(MergeSystem, RefusesAChangedShardOfAProof) {
  const std::string path = shard({"prove", "faithful-8"}, 0, 1);
  Json json = read_stored_json(path);
  write_file(path, nlohmann::json(json).dump(1));
  EXPECT_EQ(run_expcert({"merge", path}).status, 0);
  for (Json& piece : json["shares"][0]["pieces"]) piece["bound"] = "0.7";
  write_file(path, json.dump());
  expect_refusal({path}, "was changed");
}

TEST_F(MergeSystem, RefusesASweepWithAChangedConfiguration) {
  const std::string path = shard({"sweep", "faithful-8", "--bound", "0.5"}, 0, 1);
  Json json = read_stored_json(path);
  json["config"]["ulp_bits"] = 6;
  write_file(path, json.dump());
  expect_refusal({path}, "was changed");
}

TEST_F(MergeSystem, GivesTheUnshardedVectors) {
  const Arguments command{"vectors", "faithful-8", "--inputs", "exhaustive", "--format", "csv"};
  for (int index = 0; index < 3; ++index) shard(command, index, 3);
  ASSERT_EQ(run_expcert({"merge", folder(), "--out", scratch_ / "merged"}).status, 0);
  ASSERT_EQ(run_expcert(extended(command, {"--out", scratch_ / "whole"})).status, 0);
  for (const char* file : {"manifest.json", "vectors.csv"}) {
    EXPECT_EQ(read_file(scratch_ / "merged" / file, 1 << 20),
              read_file(scratch_ / "whole" / file, 1 << 20));
  }
}

TEST_F(MergeSystem, RefusesMissingRepeatedAndForeignShards) {
  const Arguments command{"sweep", "faithful-12"};
  const std::string first = shard(command, 0, 2);
  const std::string second = shard(command, 1, 2);
  expect_refusal({shard(command, 1, 7), shard(command, 5, 7)}, "for K = 0,2-4,6");
  expect_refusal({first, second, second}, "shard 1/2 is repeated");
  expect_refusal({first, shard(command, 1, 3)}, "number of shards differs");
  expect_refusal({first, shard(extended(command, {"--set", "cubic_bits=9"}), 1, 2)}, "cubic_bits");
  expect_refusal({first, shard(extended(command, {"--bound", "2"}), 1, 2)}, "bound_ulps");
  expect_refusal({first, shard(extended(command, {"--range", "0:9"}), 1, 2)}, "range differs");
  expect_refusal({first, shard({"prove", "faithful-12"}, 1, 2)}, "command differs");
  expect_refusal({first, second, "--out", second}, "would replace the shard");
  expect_refusal({first, second, "--certificate", scratch_ / "proof"}, "needs shards of prove");
  write_file(scratch_ / "whole.json", swept({"faithful-8"}).dump());
  expect_refusal({scratch_ / "whole.json"}, "is not a shard");
  std::filesystem::create_directory(scratch_ / "empty");
  expect_refusal({scratch_ / "empty"}, "holds no shard");
}

TEST_F(MergeSystem, RefusesChangedCutAndUnfinishedShards) {
  const Arguments command{"sweep", "faithful-12"};
  const std::string first = shard(command, 0, 2);
  const std::string second = shard(command, 1, 2);
  const Json json = read_stored_json(first);
  const auto with = [&](const std::string& pointer, const Json& value) {
    Json changed = json;
    changed[Json::json_pointer(pointer)] = value;
    write_file(first, changed.dump());
    return Arguments{first, second};
  };
  expect_refusal(with("/state/smallest", "0"), "was changed");
  expect_refusal(with("/state", nullptr), "was changed");
  expect_refusal(with("/shard/index", 9), "index < count");
  write_file(first, json.dump().substr(0, 500));
  expect_refusal({first, second}, "not valid JSON");
  write_file(first, swept({"faithful-48", "--shard", "0/1", "--timeout", "0.1"}, 3).dump());
  expect_refusal({first}, "did not finish");

  // Sorted keys, a byte-order mark and CRLF change nothing.
  const std::string sorted = nlohmann::json(json).dump(1);
  const std::vector<std::string_view> lines = split(sorted, '\n');
  write_file(first, "\xEF\xBB\xBF" + join({lines.begin(), lines.end()}, "\r\n"));
  EXPECT_EQ(run_expcert({"merge", first, second}).status, 0);
}

TEST_F(MergeSystem, RunsTheParallelLineOfTheManual) {
  const std::string manual = read_text(source_path("docs/shards.md"), 1 << 20);
  const std::vector<std::string_view> lines = split(manual, '\n');
  const auto line =
      std::ranges::find_if(lines, [](auto text) { return text.starts_with("parallel "); });
  ASSERT_NE(line, lines.end());
  require_tool("parallel", "parallel");
  const std::string path = program_path().parent_path().string() + ":/usr/bin:/bin";
  const ProcessOptions options{.folder = scratch_.path(),
                               .environment = {"PATH=" + path, "HOME=" + scratch_.path().string()}};
  const ProcessResult run = run_process({"bash", "-c", std::string(*line)}, options);
  ASSERT_EQ(run.status, 0) << run.err;
  EXPECT_EQ(run_expcert({"merge", scratch_ / "results"}).out,
            run_expcert({"sweep", "paper-fixed"}).out);
}

TEST_F(MergeSystem, JoinsTheTasksOfTheSlurmScript) {
  const std::string script = source_path("tools/signoff/shards/expcert-array.sbatch");
  const Arguments words{"bash", script, "2", folder(), "sweep", "faithful-12"};
  for (const std::string task : {"0", "1"}) {
    const ProcessOptions options{
        .environment = {"SLURM_ARRAY_TASK_ID=" + task, "EXPCERT=" + program_path().string()}};
    EXPECT_EQ(run_process(words, options).status, 0);
  }
  EXPECT_EQ(run_expcert({"merge", folder()}).out, run_expcert({"sweep", "faithful-12"}).out);
  EXPECT_EQ(run_process(words, {.environment = {"SLURM_ARRAY_TASK_ID="}}).status, 2);
}

}  // namespace
}  // namespace expcert
