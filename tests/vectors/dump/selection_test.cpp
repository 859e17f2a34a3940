// Which columns are read: by order, and as slices, joined ports, elements and lanes.

#include "vectors/dump/selection.hpp"

#include "tests/vectors/dump/dump_support.hpp"

namespace expcert {
namespace {

/// One line for each pair of tanh-8. In `pattern`, {0} and {1} are the bytes of the input and the
/// output, {2} and {3} those of the next pair, {4} a time, and {5} and {6} the output's halves.
std::string byte_rows(const DumpMaker& maker, const std::string& pattern) {
  std::string text;
  for (std::size_t i = 0; i < maker.pairs.size(); ++i) {
    const auto [a, y] = maker.pairs[i];
    const auto [next_a, next_y] = maker.pairs[(i + 1) % maker.pairs.size()];
    text += fmt::format(fmt::runtime(pattern + "\n"), a & 255, y & 255, next_a & 255, next_y & 255,
                        10 * i, y >> 4 & 15, y & 15);
  }
  return text;
}

std::string vcd_with(const std::string& signals) {
  return "$scope module tb $end\n" + signals + "$upscope $end\n$enddefinitions $end\n";
}

TEST(Selection, IsReadInEachLanguagesSpelling) {
  for (const char* text :
       {"tb.g[2].y[1][7:4]", "tb.g[2].y(1)(7 downto 4)", " tb.g[2].y[1] [7..4] "}) {
    const SignalPart part = parse_signal(text);
    EXPECT_EQ(part.name, "tb.g[2].y");
    EXPECT_EQ(part.indices, std::vector{1});
    EXPECT_EQ(part.slice, (Bounds{7, 4}));
  }
  EXPECT_EQ(parse_signal("Error (ulps)").name, "Error (ulps)");
  EXPECT_EQ(parse_selection("{hi, lo[3:0]}").at(1).text, "lo[3:0]");
  EXPECT_THAT([] { parse_selection("hi,,lo"); }, refuses("lacks a name"));
}

TEST(Selection, PassesARightUnitAndFailsOneWrongBit) {
  struct Case {
    std::string above;
    std::string row;
    CheckOptions options;
  };
  const std::string x = "$var wire 8 ! x [7:0] $end\n";
  const std::vector<Case> cases{
      {"x[7:0],t[15:0]\n", "{0:02x},{1:02x}xx", {.output = "t[15:8]"}},
      {"x[7:0],t[31:16]\n", "{0:02x},a{1:02x}5", {.output = "t[27:20]"}},
      {"x[7:0],t[0:15]\n", "{0:02x},{1:02x}a5", {.output = "t[0:7]"}},
      {"",
       "t={1:02x}{0:02x}" + std::string(60, 'f'),
       {.input = "t[247:240]", .output = "t[255:248]"}},
      {"", "x={0:02x} lo={6:x} hi={5:x}", {.output = "hi,lo"}},
      {"", "x={0} lo={6} hi={5}", {.output = "hi,lo[3:0]", .radix = "dec"}},
      {"x,y[3:0],y[7:4]\n", "{0:02x},{6:x},{5:x}", {.output = "y"}},
      {"", "x={0:02x} y[0]=00 y[1]={1:02x}", {.output = "y[1]"}},
      {vcd_with(x + "$var wire 8 a \\y[0] [7:0] $end\n$var wire 8 b \\y[1] [7:0] $end\n"),
       "#{4}\nb{0:b} !\nb0 a\nb{1:b} b",
       {.input = "tb.x", .output = "/tb/y[1]"}},
      {vcd_with(x + "$var wire 4 a y [3:0] $end\n$var wire 4 b y [7:4] $end\n"),
       "#{4}\nb{0:b} !\nb{6:b} a\nb{5:b} b",
       {}},
      {vcd_with(x + "$var wire 512 a t [511:0] $end\n$var wire 2 v valid [1:0] $end\n"),
       "#{4}\nb{0:b} !\nb10 v\nb{1:b}" + std::string(300, 'x') + " a",
       {.output = "t[307:300]", .valid = "valid[1]"}}};
  const DumpMaker good("tanh-8");
  DumpMaker bad("tanh-8");
  bad.pairs[59].y ^= 16;
  for (const Case& one : cases) {
    EXPECT_THAT(good.outcome(one.above + byte_rows(good, one.row), one.options),
                testing::StartsWith("pass"))
        << one.row;
    EXPECT_THAT(good.outcome(one.above + byte_rows(bad, one.row), one.options),
                testing::StartsWith("fail 1 of"))
        << one.row;
  }
}

TEST(Selection, AnAbsentNameIsNeverReplacedByANearOne) {
  const DumpMaker maker("tanh-8");
  const std::string table =
      "x[7:0],y[0][7:0],t[7:0]\n" + byte_rows(maker, "{0:02x},{1:02x},{1:02x}");
  EXPECT_EQ(maker.outcome(table, {.output = "y[0]"}), "pass 60");
  for (const char* name : {"y[1]", "y", "t[15:8]", "t[8:1]", "t[0:7]", "t[1]", "t,u", "tb.t"})
    EXPECT_THAT(maker.outcome(table, {.output = name}), testing::StartsWith("refused")) << name;
  EXPECT_THAT(
      maker.outcome(byte_rows(maker, "x={0} hi={5} lo={6}"), {.output = "hi,lo", .radix = "dec"}),
      is_refusal("widths"));
}

TEST(Selection, AJoinedPartMayNotOverflow) {
  const DumpMaker maker("tanh-8");
  EXPECT_EQ(maker.outcome(byte_rows(maker, "x={0} hi={5} lo={6}") + "x=0 hi=16 lo=0\n",
                          {.output = "hi,lo[3:0]", .radix = "dec"}),
            "fail 1 of 61");
}

TEST(Lanes, EachIsJudged) {
  const DumpMaker maker("tanh-8");
  for (const char* row : {"x={2:02x}{0:02x} y={3:02x}{1:02x}", "x={2:04x}{0:04x} y={3:08b}{1:08b}"})
    EXPECT_EQ(maker.outcome(byte_rows(maker, row), {.lanes = 2}), "pass 120") << row;
  EXPECT_THAT(maker.outcome(byte_rows(maker, "x={2:02x}{0:02x} y=00{1:02x}"), {.lanes = 2}),
              testing::StartsWith("fail"));
  const std::string array = "x[0]={0:02x} x[1]={2:02x} y[0]={1:02x} y[1]=";
  const CheckOptions whole{.input = "x", .output = "y", .lanes = 2};
  EXPECT_EQ(maker.outcome(byte_rows(maker, array + "{3:02x}"), whole), "pass 120");
  EXPECT_THAT(maker.outcome(byte_rows(maker, array + "00"), whole), testing::StartsWith("fail"));
  EXPECT_THAT(maker.outcome("x[7:0],y[7:0]\n" + byte_rows(maker, "{0:02x},{1:02x}"), {.lanes = 2}),
              is_refusal("cannot hold 2 values"));
}

TEST(Lanes, ASecondLaneInColumnsOfItsOwnStopsAPass) {
  const DumpMaker maker("tanh-8");
  for (const char* row : {"a={0:02x} y={1:02x} a_b={2:02x} y_b={2:02x}",
                          "a={0:02x} y={1:02x} upper_a={2:02x} upper_y={2:02x}"})
    EXPECT_THAT(maker.outcome(byte_rows(maker, row)), is_refusal("--output")) << row;
}

TEST(UnnamedColumns, AreInputThenOutputUnlessTheWidthsRuleThatOut) {
  const DumpMaker same_widths("tanh-8");
  EXPECT_THAT(same_widths.outcome(same_widths.rows("{1} {0}")), testing::StartsWith("fail"));
  EXPECT_THAT(same_widths.causes(same_widths.rows("{1} {0}")), testing::StartsWith("columns"));
  EXPECT_EQ(same_widths.outcome(same_widths.rows("{2}0 {0} {1}")), "pass 60");
  // An index that could be the input: the unit may be a wire, beside a column of expected values.
  EXPECT_THAT(same_widths.outcome("-9 -9 -35\n0 0 0\n6 6 24\n22 22 76\n"), is_refusal("--input"));
  const DumpMaker wider_input;
  EXPECT_EQ(wider_input.outcome(wider_input.rows("{1} {0}")), "pass 60");
}

TEST(UnnamedColumns, TheFunctionNeverPicksTheInput) {
  const DumpMaker maker;
  EXPECT_THAT(maker.outcome(maker.rows("a_port={2} a_inner={0} y={1}")), is_refusal("--input"));
  EXPECT_EQ(maker.outcome(maker.rows("a_hex={0:x} a_dec={0} y={1}")), "pass 60");
  EXPECT_EQ(maker.outcome(maker.rows("mode=1 value={0} y={1}")), "pass 60");
}

TEST(RealValues, AreReadAsPercentGAndNumpyWriteThem) {
  const DumpMaker maker("sigmoid-16", {"in_frac_bits=10", "out_frac_bits=10"}, 400);
  std::string short_reals;
  std::string reals;
  std::string codes;
  for (const auto& [a, y] : maker.pairs) {
    const double x = static_cast<double>(a) / 1024;
    short_reals += fmt::format("{:g} {:g}\n", x, static_cast<double>(y) / 1024);
    reals += fmt::format("{:.18e} {:.18e}\n", x, static_cast<double>(y) / 1024);
    codes += fmt::format("{:.18e} {:.18e}\n", static_cast<double>(a), static_cast<double>(y));
  }
  for (const std::string& dump : {short_reals, reals, "# x y\n" + codes})
    EXPECT_EQ(maker.outcome(dump), "pass 400");
  EXPECT_THAT(maker.outcome(codes + "0.0e+00 5.125e+02\n"), is_refusal("line 401:"));
  EXPECT_THAT(maker.outcome(short_reals + "1.1 0.75\n"), is_refusal("enough digits"));
}

TEST(Range, LeavesOutTheOtherInputsAndSaysSo) {
  DumpMaker maker("tanh-8");
  for (auto& [a, y] : maker.pairs) y += a < 0 ? 9 : 0;
  const std::string log = maker.rows("x={0} y={1}");
  const UnitResult result = maker.result(log, {.range = CodeRange{0, 127}});
  EXPECT_EQ(result.judgement.verdict, UnitVerdict::Pass);
  EXPECT_THAT(result.facts.back().text, testing::EndsWith("outside --range"));
  EXPECT_THAT(maker.outcome(log, {.range = CodeRange{-128, 0}}), testing::StartsWith("fail"));
  EXPECT_THAT(maker.outcome(log, {.range = CodeRange{120, 127}}), is_refusal("no output to check"));
}

TEST(Range, IsNotBlamedForWhatTheDomainLeavesOut) {
  const DumpMaker maker("tanh-8", {"domain=0:"});
  const UnitResult result = maker.result(maker.rows("x={0} y={1}"), {});
  EXPECT_THAT(result.facts.back().text, testing::EndsWith("outside the domain"));
}

}  // namespace
}  // namespace expcert
