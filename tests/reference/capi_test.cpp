#include <expcert/capi.h>

#include <memory>

#include "reference/support/file.hpp"
#include "tests/support/harness.hpp"

namespace expcert {
namespace {

using testing::HasSubstr;

auto open_model(const char* config, const char* overrides = nullptr) {
  return std::unique_ptr<expcert_model, void (*)(expcert_model*)>(expcert_open(config, overrides),
                                                                  expcert_close);
}

void expect_refusal(int status, const std::string& cause) {
  EXPECT_EQ(status, EXPCERT_BAD_INPUT);
  EXPECT_THAT(expcert_last_error(), HasSubstr(cause));
}

std::filesystem::path shared_library() { return program_path().parent_path() / "libexpcert.so"; }

/// The first block of a language in the library's manual, so that the manual is what is tested.
std::string manual_example(const std::string& language) {
  const std::string page = read_file(source_path("docs/library.md"), 1 << 20);
  const std::size_t start = page.find('\n', page.find("```" + language + "\n")) + 1;
  return page.substr(start, page.find("```", start) - start);
}

TEST(CAbi, KnowsScalesAndTheDomain) {
  const auto model = open_model("faithful-8",
                                "architecture=external; function=reciprocal; in_scale=1/4;"
                                "in_zero_point=-1; domain=0.5:2; out_int_bits=2");
  double scale = 0;
  double zero_point = 0;
  ASSERT_EQ(expcert_scaling(model.get(), EXPCERT_INPUT, &scale, &zero_point), EXPCERT_OK);
  EXPECT_EQ(std::pair(scale, zero_point), std::pair(0.25, -1.0));
  std::uint64_t first = 0;
  std::uint64_t last = 0;
  ASSERT_EQ(expcert_domain(model.get(), &first, &last), EXPCERT_OK);
  EXPECT_EQ(first, 256U);
  EXPECT_EQ(last, 7U * 256 - 1);
  double error = 0;
  ASSERT_EQ(expcert_error_ulps(model.get(), first, 513, &error), EXPCERT_OK);
  EXPECT_EQ(error, 1);
  expect_refusal(expcert_error_ulps(model.get(), first - 1, 513, &error), "outside the domain");
}

TEST(CAbi, GivesTheOutputAndItsError) {
  const auto model = open_model("paper-fixed", "cubic_bits=8; square_bits=11;");
  std::uint64_t output = 0;
  double error = 0;
  ASSERT_EQ(expcert_eval(model.get(), 0x1fbe, &output), EXPCERT_OK);
  EXPECT_EQ(output, 115796U);
  ASSERT_EQ(expcert_error_ulps(model.get(), 0x1fbe, output, &error), EXPCERT_OK);
  EXPECT_NEAR(error, 4.408858, 1e-6);
  for (const auto& [bound, expected] : {std::pair{"4.4088", 0}, std::pair{"4.4089", 1}}) {
    int within = -1;
    ASSERT_EQ(expcert_within(model.get(), 0x1fbe, output, bound, &within), EXPCERT_OK);
    EXPECT_EQ(within, expected);
  }
}

TEST(CAbi, SignedCodesAreThePortsBits) {
  const auto model = open_model("tanh-8");
  const Evaluator evaluate(design_of("tanh-8").graph());
  int is_signed = 0;
  int width = 0;
  int frac_bits = 0;
  ASSERT_EQ(expcert_port(model.get(), EXPCERT_OUTPUT, &is_signed, &width, &frac_bits), EXPCERT_OK);
  ASSERT_EQ((Format{is_signed == 1, width, frac_bits}), design_of("tanh-8").target().output());

  std::vector<std::uint64_t> words;
  std::vector<std::uint64_t> expected;
  for (std::int64_t code = -128; code < 128; ++code) {
    words.push_back(static_cast<std::uint64_t>(code));
    expected.push_back(static_cast<std::uint64_t>(evaluate(code)) & 0xff);
    std::uint64_t output = 0;
    int within = 0;
    ASSERT_EQ(expcert_eval(model.get(), words.back() & 0xff, &output), EXPCERT_OK);
    EXPECT_EQ(output, expected.back());
    ASSERT_EQ(expcert_within(model.get(), words.back(), output, nullptr, &within), EXPCERT_OK);
    EXPECT_EQ(within, 1);
  }
  ASSERT_EQ(expcert_eval_many(model.get(), words.data(), words.data(), words.size()), EXPCERT_OK);
  EXPECT_EQ(words, expected);
}

TEST(CAbi, FailuresNameTheirCauseAndChangeNothing) {
  EXPECT_EQ(open_model("paper-fixed", "mult_bit=3"), nullptr);
  EXPECT_THAT(expcert_last_error(), HasSubstr("mult_bit"));
  EXPECT_EQ(open_model(nullptr), nullptr);

  const auto model = open_model("paper-fixed");
  std::array<std::uint64_t, 2> words{7, 1 << 21};
  int flag = 0;
  expect_refusal(expcert_eval(model.get(), words[1], words.data()), "does not fit");
  expect_refusal(expcert_eval(model.get(), ~std::uint64_t{0}, words.data()), "does not fit");
  expect_refusal(expcert_eval_many(model.get(), words.data(), words.data(), 2), "does not fit");
  expect_refusal(expcert_eval(nullptr, 0, words.data()), "null pointer");
  expect_refusal(expcert_port(model.get(), 2, &flag, &flag, &flag), "the port");
  expect_refusal(expcert_within(model.get(), 0, 0, "", &flag), "give a bound");
  expect_refusal(expcert_within(model.get(), 0, 0, "-1", &flag), "negative");
  EXPECT_EQ(words[0], 7U);
}

TEST(CAbi, AnExternalUnitHasAnErrorButNoOutput) {
  const ScratchFolder folder;
  write_file(folder / "unit.toml", "architecture = \"external\"\nout_frac_bits = 8\n");
  const auto model = open_model((folder / "unit.toml").c_str());
  ASSERT_NE(model, nullptr) << expcert_last_error();
  std::uint64_t output = 0;
  double error = 0;
  expect_refusal(expcert_eval(model.get(), 0, &output), "no model");
  ASSERT_EQ(expcert_error_ulps(model.get(), 0, 253, &error), EXPCERT_OK);
  EXPECT_EQ(error, -3.0);
}

TEST(CAbiSystem, ExportsItsOwnNamesOnlyAndNeedsNoSolver) {
  const ProcessResult names = run_process({"nm", "-DC", "--defined-only", shared_library()});
  EXPECT_THAT(names.out, testing::MatchesRegex("([0-9a-f]+ . (expcert_[a-z_]+@@)?EXPCERT_1\n)+"));
  const ProcessResult libraries = run_process({"ldd", shared_library()});
  EXPECT_THAT(libraries.out, testing::AllOf(HasSubstr("mpfr"), testing::Not(HasSubstr("libz3"))));
}

TEST(CAbiSystem, PythonLoadsItWithCtypes) {
  const ProcessResult result =
      run_process({"python3", "-c", manual_example("python")},
                  {.environment = {"LD_LIBRARY_PATH=" + shared_library().parent_path().string()}});
  EXPECT_EQ(result.out, "36967\n") << result.err;
}

TEST(CAbiSystem, VerilatorChecksAUnitThroughDpi) {
  const ScratchFolder folder;
  const auto run = [&](const std::vector<std::string>& command) {
    return run_process(command, {.folder = folder.path(), .environment = {"LD_LIBRARY_PATH=lib"}});
  };
  std::filesystem::create_directory_symlink(shared_library().parent_path(), folder / "lib");
  std::filesystem::copy(source_path("reference/capi/expcert_pkg.sv"), folder.path());
  write_file(folder / "top.sv", manual_example("systemverilog"));
  ASSERT_EQ(run({program_path(), "rtl", "faithful-8", "--out", "."}).status, 0);
  const ProcessResult build =
      run({"verilator", "--binary", "-Wall", "-MAKEFLAGS", "OPT_FAST=-O0 OPT_GLOBAL=-O0",
           "--top-module", "top", "expcert_pkg.sv", "top.sv", "exp_unit.v", "-LDFLAGS",
           "-L../lib -lexpcert"});
  ASSERT_EQ(build.status, 0) << build.err;

  const ProcessResult pass = run({folder / "obj_dir/Vtop"});
  EXPECT_EQ(pass.status, 0);
  EXPECT_THAT(pass.out, HasSubstr("error at 0x55: -0.671015"));
  for (const auto& [setting, message] :
       {std::pair{"+set=out_rounding=floor", "wrong output"},
        std::pair{"+set=bound_ulps=0.6", "inaccurate"},
        std::pair{"+set=in_int_bits=4", "does not fit"}, std::pair{"+set=colour=red", "colour"}}) {
    const ProcessResult failure = run({folder / "obj_dir/Vtop", setting});
    EXPECT_NE(failure.status, 0);
    EXPECT_THAT(failure.out, HasSubstr(message));
  }
}

}  // namespace
}  // namespace expcert
