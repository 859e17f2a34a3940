#include "tools/support/plot/plot.hpp"

#include <limits>

#include "tests/support/harness.hpp"
#include "tools/support/plot/scale.hpp"

namespace expcert::plot_test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

std::vector<std::string> tick_texts(const Axis& axis) {
  std::vector<std::string> texts;
  for (const Scale::Tick& tick : Scale(axis, {}, 0, 300).ticks(60)) texts.push_back(tick.text);
  return texts;
}

TEST(Plot, TicksAreRoundAndDistinct) {
  EXPECT_THAT(tick_texts({.min = -1, .max = 1}), ElementsAre("-1", "-0.5", "0", "0.5", "1"));
  EXPECT_THAT(tick_texts({.log = true, .min = 1e-6, .max = 1e-3}),
              ElementsAre("1e-6", "1e-5", "0.0001", "0.001"));
  EXPECT_THAT(tick_texts({.min = 1e7, .max = 1e7 + 3}),
              ElementsAre("10000000", "10000001", "10000002", "10000003"));
}

TEST(Plot, ScalesPlaceValues) {
  EXPECT_DOUBLE_EQ(Scale({.min = 0, .max = 4}, {}, 100, 0)(1), 75);
  EXPECT_DOUBLE_EQ(Scale({.log = true, .min = 1, .max = 100}, {}, 0, 100)(10), 50);
  EXPECT_TRUE(Scale({}, {7, 7}, 0, 100).contains(7));
}

TEST(Plot, DrawsEveryMarkAndKeepsTextAsText) {
  const double infinite = std::numeric_limits<double>::infinity();
  for (const bool log : {false, true}) {
    Plot plot{.title = "<t>", .x = {.label = "<x>"}, .y = {.log = log}};
    for (const Mark mark : {Mark::Line, Mark::Band, Mark::Bars, Mark::Scatter}) {
      plot.series.push_back({"<s>", mark, {{0, 1, 0, "<p>"}, {1, 0}, {2, infinite}, {3, 5, -1}}});
    }
    plot.references = {{2, "<r>"}, {1, "<v>", true}};
    const std::string svg = plot_svg(plot);
    for (const char* part : {"line c0", "band c1", "bar c2", "dot c3", "reference"}) {
      EXPECT_THAT(svg, HasSubstr(part));
    }
    for (const std::string name : {"t", "x", "s", "p", "r", "v"}) {
      EXPECT_THAT(svg, HasSubstr("&lt;" + name + "&gt;"));
    }
    EXPECT_THAT(svg, Not(testing::AnyOf(HasSubstr("nan"), HasSubstr("inf"))));
  }
  EXPECT_THAT(plot_svg({}), HasSubstr("</svg>"));
}

}  // namespace
}  // namespace expcert::plot_test
