#include "tests/vectors/dump/dump_support.hpp"

namespace expcert {
namespace {

std::string vcd_start(const std::string& signals) {
  return "$date today $end\n$timescale 1ns $end\n$scope module tb $end\n" + signals +
         "$var integer 32 % i [31:0] $end\n$scope module dut $end\n$var wire 18 & y_next [17:0] "
         "$end\n"
         "$upscope $end\n$upscope $end\n$enddefinitions $end\n#0\n$dumpvars\nbx \"\nbx #\n$end\n";
}

const std::string kVcdPorts = "$var reg 21 \" a [20:0] $end\n$var wire 18 # y [17:0] $end\n";

/// Registers change at the rising edge, so the output is one cycle late.
std::string clocked_vcd(const DumpMaker& maker) {
  std::string text = vcd_start("$var reg 1 ! clk $end\n" + kVcdPorts) + "0!\n";
  int time = 0;
  for (std::size_t i = 0; i <= maker.pairs.size(); ++i, time += 10) {
    text += fmt::format("#{}\n1!\n", time + 5);
    if (i < maker.pairs.size()) text += fmt::format("b{:b} \"\n", maker.pairs[i].a);
    if (i > 0) text += fmt::format("b{:b} #\n", maker.pairs[i - 1].y);
    text += fmt::format("#{}\n0!\n", time + 10);
  }
  return text;
}

TEST(Waveform, WithNoClockTheOutputIsReadOnceItHasSettled) {
  DumpMaker maker;
  const char* changes = "#{2}\nb{0:b} \"\nbx #\n#{2}1\nb{1:b} #";
  EXPECT_EQ(maker.outcome(vcd_start(kVcdPorts) + maker.rows(changes)), "pass 60");
  maker.pairs.back().y ^= 4;
  EXPECT_EQ(maker.outcome(vcd_start(kVcdPorts) + maker.rows(changes)), "fail 1 of 60");
}

TEST(Waveform, WithAClockTheRowsAreItsRisingEdges) {
  const DumpMaker maker;
  EXPECT_EQ(maker.outcome(clocked_vcd(maker), {.latency = 1}), "pass 60");
  EXPECT_THAT(maker.causes(clocked_vcd(maker)), testing::HasSubstr("--latency 1"));
  EXPECT_THAT(maker.outcome(clocked_vcd(maker), {.clock = "tick"}), is_refusal("--clock"));
}

TEST(Waveform, JoinsABusThatIsDumpedBitByBit) {
  const DumpMaker maker;
  std::string signals = "$var reg 21 \" a [20:0] $end\n$var wire 4 # state $end\n";
  for (int bit = 17; bit >= 0; --bit)
    signals += fmt::format("$var wire 1 y{0} y [{0}] $end\n", bit);
  std::string text = vcd_start(signals);
  int time = 0;
  for (const auto& [a, y] : maker.pairs) {
    text += fmt::format("#{} b{:b} \"", ++time, a);
    for (int bit = 0; bit < 18; ++bit) text += fmt::format(" {}y{}", y >> bit & 1, bit);
    text += "\n";
  }
  EXPECT_EQ(maker.outcome(text), "pass 60");
  EXPECT_EQ(maker.outcome(text + "zy3\n"), "fail 1 of 60");
}

TEST(Waveform, SignalsCanBeNamedByTheEndOfTheirPath) {
  const DumpMaker maker;
  const std::string text = vcd_start(kVcdPorts) + maker.rows("#{2}\nb{0:b} \"\nb{1:b} &");
  EXPECT_EQ(maker.outcome(text), "fail 60 of 60");
  EXPECT_EQ(maker.outcome(text, {.input = "a", .output = "dut.y_next"}), "pass 60");
}

TEST(Waveform, RefusesDamage) {
  const DumpMaker maker;
  const std::string text = vcd_start(kVcdPorts) + maker.rows("#{2}\nb{0:b} \"\nb{1:b} #");
  for (const char* end : {"b101", "b102 #\n", "what\n", "#soon\n", "b1111111111111111111 #\n"}) {
    EXPECT_THAT(maker.outcome(text + end), is_refusal("line ")) << end;
  }
  EXPECT_THAT(maker.outcome(text.substr(0, 90)), is_refusal("ends within"));
  EXPECT_THAT(maker.outcome(vcd_start(kVcdPorts)), testing::StartsWith("refused"));
  std::string deep;
  for (int i = 0; i < 300; ++i) deep += "$scope module m $end\n";
  EXPECT_THAT(maker.outcome(deep), is_refusal("nest past the limit"));
}

TEST(Waveform, HasAnyNumberOfSignalsIfThePortsAreNamed) {
  const DumpMaker maker;
  std::string signals = kVcdPorts;
  for (int i = 0; i < 600; ++i)
    signals += fmt::format("$var wire 1 n{0} net{0} $end\n$var wire 8 b{0} bus{0} $end\n", i);
  const std::string text = vcd_start(signals) + maker.rows("#{2}\n1n7\nb{0:b} \"\nb{1:b} #");
  EXPECT_EQ(maker.outcome(text, {.input = "a", .output = "y"}), "pass 60");
  EXPECT_THAT(maker.outcome(text), is_refusal("name the ports"));
}

TEST(Waveform, AQuestaListIsReadAtTheLastDeltaOfEachTime) {
  DumpMaker maker;
  const std::string names = "   ps       /tb/a\n    delta          /tb/y\n";
  // Names stand on several lines where they are wider than their columns.
  const std::string staggered = "   ps    /tb/clk      /tb/y\n    delta      /tb/a\n";
  for (const char* outcome : {"pass 60", "fail 1 of 60"}) {
    const std::string rows = maker.rows("{2} +0 {0:06x} xxxxx\n{2} +2 {0:06x} {1:05x}");
    EXPECT_EQ(maker.outcome(names + rows), outcome);
    EXPECT_EQ(maker.outcome(names + rows, {.input = "3", .output = "/tb/y"}), outcome);
    EXPECT_EQ(maker.outcome(maker.rows("@{2} +0\n/tb/a {0}\n/tb/y x\n@{2} +1\n/tb/y {1}")),
              outcome);
    EXPECT_EQ(maker.outcome(staggered +
                            maker.rows("{2} +0 St0 21'h{0:x} 18'h{1:x}\n{2}5 +0 St1 21'h0 18'h0")),
              outcome);
    maker.pairs[9].y ^= 1;
  }
  EXPECT_THAT(maker.outcome(names + "0 +0 000000 20000\n5 +0 000001\n"), is_refusal("line 4:"));
}

/// A unit of latency 2 with an input on every clock. From clock 20 to 29 it is reset, or the dump
/// is off.
std::string interrupted_vcd(const DumpMaker& maker, bool reset, bool flushes = true) {
  std::string text = vcd_start(
      "$var reg 1 ! clk $end\n$var reg 1 r rst $end\n$var reg 1 i in_valid $end\n"
      "$var reg 1 o out_valid $end\n" +
      kVcdPorts);
  for (std::size_t i = 0; i < 62; ++i) {
    const bool within = i >= 20 && i < 30;
    if (!reset && i == 20)
      text += fmt::format("#{}\n$dumpoff\nx!\nxi\nxo\nbx \"\nbx #\n$end\n", 10 * i + 10);
    if (!reset && within) continue;
    const bool flushed = reset && flushes && i > 20 && i < 32;
    text += fmt::format("#{}\n{}0!\n{:d}r\n{:d}i\n{:d}o\nb{:b} \"\nb{:b} #\n#{}\n1!\n", 10 * i + 10,
                        !reset && i == 30 ? "$dumpon\n$end\n" : "", reset && within, i < 60,
                        i >= 2 && !flushed, maker.pairs[i % 60].a, maker.pairs[(i + 58) % 60].y,
                        10 * i + 15);
  }
  return text;
}

TEST(Waveform, GoesOnAfterASecondResetOrAGap) {
  DumpMaker maker;
  for (const int latency : {0, 2}) {
    for (const bool reset : {true, false}) {
      const UnitResult result = maker.result(interrupted_vcd(maker, reset), {.latency = latency});
      EXPECT_EQ(result.judgement.verdict, UnitVerdict::Pass) << result.judgement.reason;
      EXPECT_EQ(result.judgement.checked, 48);
      EXPECT_THAT(result.facts.back().text,
                  testing::HasSubstr(reset ? "10 rows in a later reset" : "1 gap"));
    }
  }
  EXPECT_THAT(maker.outcome(interrupted_vcd(maker, true, false)), testing::StartsWith("fail"));
  maker.pairs[30].y ^= 1;
  for (const bool reset : {true, false})
    EXPECT_EQ(maker.outcome(interrupted_vcd(maker, reset)), "fail 1 of 48");
}

TEST(Waveform, AResetOfTheOtherLevelHidesNoRows) {
  DumpMaker maker;
  const std::string start = fmt::format("rst=0 a={} y={}\n", maker.pairs[0].a, maker.pairs[0].y);
  EXPECT_EQ(maker.outcome(start + maker.rows("rst=1 a={0} y={1}")), "pass 61");
  maker.pairs[30].y ^= 1;
  EXPECT_EQ(maker.outcome(start + maker.rows("rst=1 a={0} y={1}")), "fail 1 of 61");
  EXPECT_THAT(maker.outcome("rst=1 a=0 y=0\n" + start + maker.rows("rst=1 a={0} y={1}")),
              is_refusal("--reset-active"));
  EXPECT_EQ(
      maker.outcome("rst_done=0 valid=0 a=0 y=0\n" + maker.rows("rst_done=1 valid=1 a={0} y={1}")),
      "fail 1 of 60");
}

/// A log in which each output comes three rows after its input.
std::string handshake_log(const DumpMaker& maker, std::size_t outputs) {
  std::string text = "rst_n=0 in_valid=x a=x out_valid=x y=x\n";
  for (std::size_t i = 0; i < maker.pairs.size(); ++i) {
    text += fmt::format("rst_n=1 in_valid=1 a={} out_valid=0 y=x\n", maker.pairs[i].a);
    text += "rst_n=1 in_valid=0 a=x out_valid=0 y=0\nrst_n=1 in_valid=0 a=5 out_valid=0 y=0\n";
    text +=
        fmt::format("rst_n=1 in_valid=0 a=5 out_valid={:d} y={}\n", i < outputs, maker.pairs[i].y);
  }
  return text;
}

TEST(Handshake, ValidOutputsAnswerValidInputs) {
  const DumpMaker maker;
  EXPECT_EQ(maker.outcome(handshake_log(maker, 60)), "pass 60");
  EXPECT_EQ(maker.outcome(handshake_log(maker, 60), {.latency = 3}), "pass 60");
}

TEST(Handshake, AnOutputWithNoInputFailsAtAGivenLatencyToo) {
  const DumpMaker maker;
  const auto row = [&](int in_valid, int out_valid) {
    return fmt::format("rst_n=1 in_valid={} a={} out_valid={} y={}\n", in_valid, maker.pairs[0].a,
                       out_valid, maker.pairs[0].y);
  };
  const std::string log = handshake_log(maker, 60) + row(1, 0) + row(0, 0) + row(0, 0) + row(0, 1);
  const std::string reset = "rst_n=0 in_valid=0 a=0 out_valid=0 y=0\n";
  EXPECT_EQ(maker.outcome(log + reset + row(0, 0), {.latency = 3}), "pass 61");
  for (const std::string& end : {row(0, 1), reset + row(0, 1)}) {
    EXPECT_THAT(maker.outcome(log + end, {.latency = 3}),
                testing::StartsWith("fail 0 of 61: a valid output has no input"));
  }
}

TEST(Handshake, ADoneMayStayHighWhileItsOutputStands) {
  const DumpMaker maker;
  std::string log;
  std::int64_t standing = 0;
  for (const auto& [a, y] : maker.pairs) {
    log += fmt::format("start=1 a={} done={:d} y={}\n", a, !log.empty(), standing);
    log +=
        fmt::format("start=0 a=5 done=0 y=0\n{0}{0}", fmt::format("start=0 a=5 done=1 y={}\n", y));
    standing = y;
  }
  for (const int latency : {0, 2}) {
    EXPECT_EQ(maker.outcome(log, {.latency = latency}), "pass 60");
    for (const char* end :
         {"start=0 a=5 done=1 y=1\n", "start=0 a=5 done=0 y=0\nstart=0 a=5 done=1 y=0\n"}) {
      EXPECT_THAT(maker.outcome(log + end, {.latency = latency}),
                  testing::StartsWith("fail 0 of 60: a valid output has no input"));
    }
  }
}

TEST(Handshake, ADoneIsHighAfterEveryResetOrAfterNone) {
  const DumpMaker maker;
  const auto run = [&](int done_at_rest) {
    return fmt::format("rst=1 start=0 a=5 done=0 y=0\nrst=0 start=0 a=5 done={} y=0\n",
                       done_at_rest) +
           maker.rows("rst=0 start=1 a={0} done=0 y=0\nrst=0 start=0 a=5 done=1 y={1}");
  };
  EXPECT_EQ(maker.outcome(run(1) + run(1)), "pass 120");
  EXPECT_THAT(maker.outcome(run(0) + run(1)), testing::HasSubstr("a valid output has no input"));
}

TEST(Handshake, EachReadyGoesWithItsOwnValid) {
  const DumpMaker good;
  DumpMaker bad;
  bad.pairs[9].y ^= 1;
  const std::string rows = "1,0,{0},0,1,0\n1,1,{0},0,0,0\n0,1,0,1,0,{1}\n0,0,0,1,1,{1}";
  for (const std::string head :
       {"in_valid,in_ready,a,out_valid,out_ready,y\n",
        "in_valid_i,in_ready_i,a,out_valid_i,out_ready_i,y\n",
        "s_valid_i,s_ready_o,a,m_valid_o,m_ready_i,y\n", "valid_i,ready_o,a,valid_o,ready_i,y\n"}) {
    EXPECT_EQ(good.outcome(head + good.rows(rows)), "pass 60") << head;
    EXPECT_EQ(good.outcome(head + bad.rows(rows)), "fail 1 of 60") << head;
  }
  CheckOptions options;
  options.in_valid = "i_valid,o_ready";
  options.valid = "o_valid,i_ready";
  EXPECT_EQ(good.outcome("i_valid,o_ready,a,o_valid,i_ready,y\n" + good.rows(rows), options),
            "pass 60");
}

TEST(Handshake, CountsTheRowsThatAreNotValid) {
  const DumpMaker maker;
  const std::string table = "a,y,valid\n" + maker.rows("{0},{1},1") + "5,5,0\n";
  EXPECT_EQ(maker.result(table).facts.back().text, "1 row not marked valid");
  EXPECT_EQ(maker.result(handshake_log(maker, 60)).facts.back().text,
            "1 row in the first reset; 120 rows not marked valid");
}

TEST(Handshake, AUnitThatStopsAnsweringFails) {
  const DumpMaker maker;
  for (const int latency : {0, 3}) {
    EXPECT_THAT(maker.outcome(handshake_log(maker, 58), {.latency = latency}),
                testing::StartsWith("fail 0 of 58: no valid output answers"));
  }
  EXPECT_THAT(maker.outcome(handshake_log(maker, 60) + "rst_n=1 in_valid=0 a=5 out_valid=1 y=0\n"),
              testing::StartsWith("fail 0 of 60: a valid output has no input"));
  EXPECT_THAT(maker.outcome(handshake_log(maker, 60) + "rst_n=1 in_valid=0 a=5 out_valid=x y=0\n"),
              is_refusal("neither valid nor idle"));
}

}  // namespace
}  // namespace expcert
