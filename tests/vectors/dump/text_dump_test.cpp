#include <algorithm>

#include "tests/vectors/dump/dump_support.hpp"
#include "vectors/dump/lines.hpp"

namespace expcert {
namespace {

using testing::StartsWith;

struct DumpStyle {
  const char* above;
  const char* row;
  const char* below = "";
};

const std::vector<DumpStyle> kDumpStyles{
    {"", "{0} {1}"},
    {"", "{0:7} {1:6}"},
    {"", "{0:06x} {1:05x}"},
    {"", "{0:X} {1:X}"},
    {"", "{0:06x} {1}"},
    {"", "{0:021b} {1:018b}"},
    {"", "{0:07o} {1:06o}"},
    {"", "{0:#x} -> {1:#x}"},
    {"", "21'h{0:x} => 18'd{1}"},
    {"", "x\"{0:06X}\" 16#{1:X}#"},
    {"", "{0:06x}: {1:05x}"},
    {"", "{1} {0}"},
    {"", "{2} {0} {1}"},
    {"", "{0} {1} {1}"},
    {"", "a {0} y {1}"},
    {"", "exp({0}) = {1}"},
    {"", "a={0:06x} y={1:05x} // checked"},
    {"", "y = {1}, a = {0}"},
    {"", "[{2}] in: {0} out: {1}"},
    {"", "@{2}: x={0} result={1} expected=5 OK"},
    {"", "Time={2} ns | din[20:0]={0:x} | dout[17:0]={1:x}"},
    {"", "{2}ns a={0} exp=3 got={1}"},
    {"", "Time: {2} ns, a = {0}, y = {1}"},
    {"", "  {2}.00ns INFO     cocotb.tb   in={0:#x} out={1:#x}"},
    {"", "tb.vhd:25:7:@{2}ns:(report note): a={0} y={1}", "simulation finished @610ns\n"},
    {"", "UVM_INFO tb.sv(20) @ {2}: env.mon [MON] a='h{0:x} y='h{1:x}", "UVM_ERROR :    0\n"},
    {"VCD info: dumpfile w.vcd opened for output.\nStarting test with 60 vectors\n", "{0} {1}",
     "Test done\nchecked=60 errors=0\ntb.v:20: $finish called at 600 (1ns)\n"},
    {"# vsim -c tb\n# Loading work.tb\n# run -all\n", "# a={0:x} y={1:x}",
     "# ** Note: $finish    : tb.v(20)\n#    Time: 600 ns  Iteration: 0  Instance: /tb\n"
     "# Errors: 0, Warnings: 0\n"},
    {"# 60 rows, seed 7\n# 1 2\n", "{0} {1}"},
    {"time   y   a  status\n--------------------\n", "{2} {1} {0} ok"},
    {"// output input\n", "{1} {0}"},
    {"", "{0},{1}"},
    {"input,output,lowest,highest\n", "{0},{1},1,2"},
    {"Run 3 of the exp unit\n\n\"Input code\";\"Output code\";Note\n", "\"{0}\";\"{1}\";all right"},
    {"x0,y0\n", "{0},{1}"},
    {"a_1,y_1\n", "{0:x},{1:x}"},
    {"input,output,add_19\n", "{0},{1},7"},
    {"a,b,note\n", "{0},{1},ok"},
    {"a,y,error\n", "{0},{1},0.25"},
    {"Error (ulps),Input code,Output code\n", "0.25,{0},{1}"},
    {"# error is in ulps\n# a,y,error\n", "{0},{1},0.25"},
    {"y a error\n", "{1} {0} 0.25"},
    {"# y a ERROR\n", "{1} {0} 0.25"},
    {"", "a={0} y={1} error=0.25"},
    {"a\ty\n", "{0}.0\t{1}.0"},
    {"y_ref,a,y_dut,\n", "7, {0:x}, {1:x},"},
    {"| a | y |\n|---|---|\n", "| {0} | {1} |"},
    {"Sample in Buffer,Sample in Window,TRIGGER,dut/a[20:0],dut/y[17:0]\n"
     "Radix - UNSIGNED,UNSIGNED,UNSIGNED,HEX,UNSIGNED\n",
     "{2},{2},0,{0:06x},{1}"},
    {"Sample in Buffer,Sample in Window,TRIGGER,u/probe0[20:0],u/probe1[17:0]\n",
     "{2},{2},0,{0:06x},{1:05x}"},
    {"Signal Legend:\n\nGroups:\ntop:i|a[20..0] =, top:i|a[1], top:i|a[0],  hexadecimal\n"
     "top:i|y[17..0] =, top:i|y[1], top:i|y[0],  binary\n\nData:\n"
     "time unit: ns, top:i|a[20..0], top:i|a[0], top:i|y[17..0], top:i|y[0], \n"
     "0, XXXXXX, X, XXXXXXXXXXXXXXXXXX, X, \n",
     "{2}, {0:06X}, 0, {1:018b}, 1, "},
};

TEST(TextDump, EveryStylePassesWithNoFlagsAndFailsOnOneWrongBit) {
  const DumpMaker good;
  DumpMaker bad;
  bad.pairs[41].y ^= 1;
  for (const DumpStyle& style : kDumpStyles) {
    EXPECT_EQ(good.outcome(style.above + good.rows(style.row) + style.below), "pass 60")
        << style.row;
    EXPECT_EQ(good.outcome(style.above + bad.rows(style.row) + style.below), "fail 1 of 60")
        << style.row;
  }
}

TEST(TextDump, NoDamageToARowPassesWithRowsMissing) {
  const DumpMaker maker("paper-fixed", {}, 12);
  Random random(3);
  for (const DumpStyle& style : kDumpStyles) {
    const std::string rows = maker.rows(style.row);
    for (int trial = 0; trial < 24; ++trial) {
      std::string damaged = rows;
      char& victim = damaged[random.next() % damaged.size()];
      victim = std::string_view("xg? \n9,")[random.next() % 7];
      const std::string outcome = maker.outcome(style.above + damaged + style.below);
      if (outcome.starts_with("pass")) {
        EXPECT_EQ(outcome, "pass 12") << damaged;
      }
    }
  }
}

TEST(TextDump, SaysHowItReadTheFile) {
  const DumpMaker maker;
  const UnitResult result = maker.result("hello there world\n" + maker.rows("a={0:x} y={1}"));
  EXPECT_EQ(result.facts.at(0).text, "a log; input 'a' (hex), output 'y' (decimal)");
  EXPECT_EQ(result.facts.at(1).text, "1 line of other text, from line 1");
}

TEST(TextDump, ReadsFilesAsWindowsSavesThem) {
  const DumpMaker maker;
  const std::string text = "a,y\r\n" + maker.rows("{0},{1}\r");
  std::string wide = "\xFF\xFE";
  for (const char c : text) wide += {c, '\0'};
  EXPECT_EQ(maker.outcome("\xEF\xBB\xBF" + text), "pass 60");
  EXPECT_EQ(maker.outcome(wide), "pass 60");
  EXPECT_EQ(maker.outcome(text.substr(0, text.size() - 2)), "pass 60");
}

TEST(TextDump, NothingToCheckIsRefused) {
  const DumpMaker maker;
  for (const char* dump :
       {"", "\n \n", "a,y\n", "// 0x00000000\n", "VCD info: dumpfile opened\n", "xxxxxx xxxxx\n"}) {
    EXPECT_THAT(maker.outcome(dump), StartsWith("refused")) << dump;
  }
  EXPECT_THAT(maker.outcome(maker.rows("{0} {1}"), {.skip = 60}), is_refusal("no rows"));
  EXPECT_THAT(maker.outcome(maker.rows("{0} {1}"), {.latency = 60}),
              is_refusal("no output to check"));
  EXPECT_THAT(maker.outcome(maker.rows("a={0} y={1} valid=0")), is_refusal("no output to check"));
}

TEST(TextDump, AnUnreadableLineIsRefusedWhereverItStands) {
  const DumpMaker maker;
  const std::string rows = maker.rows("{0} {1}");
  for (const std::string line : {"12g4 100\n", "100 oops\n", "100\n", "1 2 3\n", "100 1.5.2\n",
                                 "a=5 y=?\n", "ERROR: timeout\n", "#N/A 100\n",
                                 "WARNING: a=5 y=7\n", "Mismatch at input 5, where we got 7\n"}) {
    EXPECT_THAT(maker.outcome(line + rows), is_refusal("line 1:")) << line;
    EXPECT_THAT(maker.outcome(rows + line + rows), is_refusal("line 61:")) << line;
    EXPECT_THAT(maker.outcome(rows + line), is_refusal("line 61:")) << line;
  }
  for (const std::string line : {"hello world\n", "garbage\n", "???\n"}) {
    EXPECT_THAT(maker.outcome(rows + line + rows), is_refusal("line 61:")) << line;
  }
  const std::string table = maker.rows("{0},{1}");
  for (const std::string line : {"100,\n", ",100\n", "foo,bar\n", "#DIV/0!,100\n", "1,2,3\n",
                                 "12a4,100\n", "100\n", "garbage\n"}) {
    EXPECT_THAT(maker.outcome("a,y\n" + table + line + table), is_refusal("line 62:")) << line;
  }
  EXPECT_EQ(maker.outcome(rows + "100 oops\n", {.ignore = "oops"}), "pass 60");
}

TEST(TextDump, AnUnknownOutputFails) {
  const DumpMaker maker;
  for (const std::string word : {"xxxxx", "0000X", "zzzzz", "UUUUU", "0x000"}) {
    const Judgement judgement =
        maker.result(maker.rows("{0:06x} {1:05x}") + "1fffff " + word).judgement;
    EXPECT_EQ(judgement.verdict, UnitVerdict::Fail) << word;
    EXPECT_EQ(judgement.unknown, 1) << word;
  }
  EXPECT_EQ(maker.outcome("0 x\n" + maker.rows("{0} {1}")), "fail 1 of 61");
}

TEST(TextDump, AFirstRowWithAnXIsNoHeader) {
  const DumpMaker maker;
  for (const std::string row : {"a1,x0", "a1,xxxxx", "ff,xx", "a,x"}) {
    EXPECT_EQ(maker.outcome(row + "\n" + maker.rows("{0:x},{1:x}")), "fail 1 of 61") << row;
    EXPECT_EQ(maker.outcome(row + ",ok\n" + maker.rows("{0:x},{1:x},ok")), "fail 1 of 61") << row;
  }
  EXPECT_THAT(maker.outcome("a1,oops\n" + maker.rows("{0:x},{1:x}")), is_refusal("line 1:"));
}

TEST(TextDump, AnUnknownInputIsAllowedOnlyBeforeTheData) {
  const DumpMaker maker;
  const std::string rows = maker.rows("{0} {1}");
  EXPECT_EQ(maker.outcome("x x\n" + rows), "pass 60");
  EXPECT_THAT(maker.outcome(rows + "x 5\n"), is_refusal("the input is X"));
}

TEST(TextDump, NeverTakesExpectedValuesForTheOutput) {
  const DumpMaker maker;
  for (const char* row :
       {"{0} 0 {1}", "{0} {1} 0", "0 {0} {1}", "a={0} y={1} y_rtl=0", "a={0} u=0 v={1}"}) {
    EXPECT_THAT(maker.outcome(maker.rows(row)), is_refusal("--output")) << row;
  }
  EXPECT_THAT(maker.outcome(maker.rows("a={0} expected={1}")), is_refusal("--output"));
  EXPECT_THAT(maker.outcome(maker.rows("a={0} exp_out={1} dut=0")), StartsWith("fail"));
  EXPECT_THAT(maker.outcome(maker.rows("a={0} exp_out={1} value=0")), is_refusal("--output"));
  EXPECT_EQ(maker.outcome(maker.rows("{0} 0 {1}"), {.input = "1", .output = "3"}), "pass 60");
  EXPECT_THAT(maker.outcome(maker.rows("{0} {1}"), {.output = "z"}), is_refusal("no column"));
}

TEST(TextDump, AsksForTheRadixWhereTheFileLeavesItOpen) {
  const DumpMaker maker;
  // In hex this input saturates, so a dead unit would pass.
  EXPECT_THAT(maker.outcome("100000 0\n"), is_refusal("--radix"));
  EXPECT_EQ(maker.outcome("100000 0\n", {.radix = "hex"}), "pass 1");
  EXPECT_EQ(maker.outcome("100000 0\n", {.radix = "dec"}), "fail 1 of 1");
  EXPECT_EQ(maker.outcome(maker.rows("{0:x} {1}"), {.radix = "hex,dec"}), "pass 60");
  EXPECT_EQ(maker.outcome(maker.rows("{0:#x} {1:#x}"), {.radix = "hex"}), "pass 60");
  EXPECT_THAT(maker.outcome("1 2\n", {.radix = "roman"}), is_refusal("--radix"));
}

TEST(TextDump, ReadsOnUntilTheRadixIsSettled) {
  DumpMaker maker("sigmoid-16");
  const std::vector<DumpMaker::Pair> lively = maker.pairs;
  const Code lowest = maker.design.target().input().codes().first;
  maker.pairs.assign(4200, {static_cast<std::int64_t>(lowest),
                            static_cast<std::int64_t>(Evaluator(maker.design.graph())(lowest))});
  maker.pairs.insert(maker.pairs.end(), lively.begin(), lively.end());
  EXPECT_EQ(maker.outcome(maker.rows("{0} {1:x}")), "pass 4260");
  EXPECT_EQ(maker.outcome(maker.rows("{0} {1}")), "pass 4260");
}

TEST(TextDump, ReadsRealValuesThatSingleOutACode) {
  const DumpMaker maker;
  const auto printed = [&](const char* pattern) {
    std::string text;
    for (const auto& [a, y] : maker.pairs) {
      text += fmt::format(fmt::runtime(pattern), static_cast<double>(a) / 65536,
                          static_cast<double>(y) / 131072);
    }
    return text;
  };
  EXPECT_EQ(maker.outcome(printed("x={:f} y={:f}\n")), "pass 60");
  EXPECT_EQ(maker.outcome(printed("{},{:.8e}\n")), "pass 60");
  std::string commas = "x;y\n" + printed("{:f};{:f}\n");
  std::ranges::replace(commas, '.', ',');
  EXPECT_EQ(maker.outcome(commas), "pass 60");
  EXPECT_THAT(maker.outcome(printed("{:.3f} {:.3f}\n")), is_refusal("enough digits"));
}

TEST(TextDump, ReadsNegativeCodesInEachSpelling) {
  const DumpMaker tanh("tanh-16");
  const int in_width = tanh.design.target().input().width;
  const int out_width = tanh.design.target().output().width;
  const auto masked = [&](int in_bits, int out_bits) {
    DumpMaker maker = tanh;
    for (auto& [a, y] : maker.pairs) {
      a &= (std::int64_t{1} << in_bits) - 1;
      y &= (std::int64_t{1} << out_bits) - 1;
    }
    return maker;
  };
  EXPECT_EQ(tanh.outcome(tanh.rows("{0} {1}")), "pass 60");
  for (const char* row : {"{0:x} {1:x}", "{0} {1}"}) {
    EXPECT_EQ(tanh.outcome(masked(in_width, out_width).rows(row)), "pass 60") << row;
    EXPECT_EQ(tanh.outcome(masked(32, 32).rows(row)), "pass 60") << row;
  }
  // Among minus signs, a large positive number is an overflow and not a negative code.
  DumpMaker mixed = tanh;
  std::ranges::find_if(mixed.pairs.rbegin(), mixed.pairs.rend(), [](auto& pair) {
    return pair.y < 0;
  })->y += 1 << out_width;
  EXPECT_EQ(tanh.outcome(mixed.rows("{0} {1}")), "fail 1 of 60");
}

TEST(TextDump, BitsAboveThePortAreNotDropped) {
  DumpMaker maker;
  maker.pairs[9].y += 1 << 18;
  EXPECT_EQ(maker.outcome(maker.rows("{0:08x} {1:08x}")), "fail 1 of 60");
  EXPECT_EQ(maker.outcome(maker.rows("{0} {1}") + "5 " + std::string(200, '9')), "fail 2 of 61");
  maker.pairs[3].a += 1 << 21;
  EXPECT_THAT(maker.outcome(maker.rows("{0:08x} {1:08x}")),
              is_refusal("no code of the input port"));
}

TEST(TextDump, RefusesWhatIsPastItsLimits) {
  const DumpMaker maker;
  EXPECT_THAT(maker.outcome(std::string(Lines::kMaxLength + 1, '1')), is_refusal("past the limit"));
  std::string wide;
  for (int i = 0; i < 600; ++i) wide += "1 ";
  EXPECT_THAT(maker.outcome(wide), is_refusal("512 columns"));
  EXPECT_THAT(maker.outcome(std::string("\x1f\x8b\x08\x08\0\0\0", 7)), is_refusal("not text"));
}

}  // namespace
}  // namespace expcert
