#include <functional>

#include "tests/vectors/dump/dump_support.hpp"

namespace expcert {
namespace {

using ThirdColumn = std::function<std::int64_t(std::size_t row)>;

/// One line for each pair. In `pattern`, {0} is the input, {1} the output, {2} a time and {3} the
/// third column.
std::string rows_beside(const DumpMaker& maker, const std::string& pattern,
                        const ThirdColumn& third) {
  std::string text;
  for (std::size_t i = 0; i < maker.pairs.size(); ++i) {
    text += fmt::format(fmt::runtime(pattern + "\n"), maker.pairs[i].a, maker.pairs[i].y,
                        10 * i + 10, third(i));
  }
  return text;
}

/// The output `delay` rows late, and wrong in the row `fault`.
ThirdColumn output_copy(const DumpMaker& maker, int delay, std::size_t fault = SIZE_MAX) {
  return [&maker, delay, fault](std::size_t row) {
    const std::size_t source = row - static_cast<std::size_t>(delay);
    return (source < maker.pairs.size() ? maker.pairs[source].y : 0) + (row == fault ? 1 : 0);
  };
}

TEST(ReferenceColumn, OneWrongValueInItStopsAPass) {
  const DumpMaker maker;
  for (const std::string name :
       {"measured", "fpga", "sim_out", "y_out", "q", "y_uut", "z", "mine", "exp_x"}) {
    for (const char* row : {"{0},{1},{3}", "{0},{1},{3:05x}"}) {
      const auto table = [&](std::size_t fault) {
        return "input,output," + name + "\n" +
               rows_beside(maker, row, output_copy(maker, 0, fault));
      };
      EXPECT_EQ(maker.outcome(table(SIZE_MAX)), "pass 60") << name;
      for (const std::size_t fault : {0U, 30U, 59U}) {
        EXPECT_THAT(
            maker.outcome(table(fault)),
            is_refusal(fmt::format("line {}: '{}' differs from 'output'", fault + 2, name)));
      }
      EXPECT_EQ(maker.outcome(table(30), {.output = name}), "fail 1 of 60") << name;
      EXPECT_EQ(maker.outcome(table(30), {.output = "output"}), "pass 60") << name;
    }
  }
}

TEST(ReferenceColumn, IsWatchedToTheLastRow) {
  DumpMaker maker("paper-fixed", {}, 5000);
  const char* row = "a={0} y={1} mine={3}";
  EXPECT_THAT(maker.outcome(rows_beside(maker, row, output_copy(maker, 0, 4999))),
              is_refusal("line 5000:"));
  const auto dead_at_first = [&](std::size_t i) { return i < 3000 ? 0 : maker.pairs[i].y; };
  EXPECT_THAT(maker.outcome(rows_beside(maker, row, dead_at_first)), is_refusal("--output"));
  std::fill(maker.pairs.begin() + 100, maker.pairs.end(), maker.pairs[0]);
  EXPECT_THAT(maker.outcome(rows_beside(maker, row, output_copy(maker, 0, 4500))),
              is_refusal("line 4501:"));
}

TEST(ReferenceColumn, NeedNotBeEqualAnywhere) {
  const DumpMaker maker;
  const auto inexact = [&](std::size_t i) { return maker.pairs[i].y * 101 / 100 + 1; };
  EXPECT_THAT(maker.outcome(rows_beside(maker, "a={0} y={1} mine={3}", inexact)),
              is_refusal("--output"));
  for (const char* row : {"a={0} y={1} measured=0", "a={0} y={1} y_uut=x"})
    EXPECT_THAT(maker.outcome(maker.rows(row)), is_refusal("--output")) << row;
}

TEST(ReferenceColumn, AStageOfAPipelineIsNoneUnlessItDiffers) {
  const DumpMaker maker("paper-fixed", {}, 200);
  for (const int delay : {-2, 1, 32}) {
    for (const char* row : {"a={0} y={1} y_q={3}", "a={0} y={1} mine={3}"}) {
      EXPECT_EQ(maker.outcome(rows_beside(maker, row, output_copy(maker, delay))), "pass 200");
      EXPECT_THAT(maker.outcome(rows_beside(maker, row, output_copy(maker, delay, 150))),
                  is_refusal("line 151:"));
    }
  }
}

TEST(ReferenceColumn, ReferencesAndStrangersAreNone) {
  const DumpMaker maker;
  for (const std::string name : {"expected", "golden", "y_ref", "lowest", "y_next"}) {
    const std::string row = "a={0} y={1} " + name + "={3}";
    EXPECT_EQ(maker.outcome(rows_beside(maker, row, output_copy(maker, 0, 9))), "pass 60") << name;
  }
  EXPECT_EQ(maker.outcome(rows_beside(maker, "a={0} got={1} exp={3}", output_copy(maker, 0, 9))),
            "pass 60");
  Random random(9);
  const auto noise = [&](std::size_t) { return random.between(0, 1 << 17); };
  const std::string log = rows_beside(maker, "t={2} a={0} y={1} mul_out={3} mode=3 sat=0", noise);
  EXPECT_EQ(maker.outcome(log), "pass 60");
  EXPECT_THAT(maker.result(log).facts.at(0).text,
              testing::EndsWith("; not read: 'mul_out', 'mode', 'sat' and 1 more"));
}

TEST(ReferenceColumn, IsFoundInAWaveform) {
  const DumpMaker maker;
  const auto waves = [&](const std::string& signal, std::size_t fault) {
    return "$scope module tb $end\n$var reg 21 ! a $end\n$var wire 18 # y $end\n$var wire " +
           signal + " $end\n$upscope $end\n$enddefinitions $end\n" +
           rows_beside(maker, "#{2}\nb{0:b} !\nb{1:b} #\nbx %\n#{2}1\nb{3:b} %",
                       output_copy(maker, 0, fault));
  };
  for (const char* signal : {"18 % y_uut", "20 % y_uut", "18 % mine", "32 % mine"}) {
    EXPECT_EQ(maker.outcome(waves(signal, SIZE_MAX)), "pass 60") << signal;
    for (const std::size_t fault : {20U, 59U})
      EXPECT_THAT(maker.outcome(waves(signal, fault)), is_refusal("--output")) << signal;
  }
  EXPECT_EQ(maker.outcome(waves("19 % unclamped", 20)), "pass 60");
}

}  // namespace
}  // namespace expcert
