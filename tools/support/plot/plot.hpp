#pragma once

// Plots as inline SVG, styled by the CSS of page.hpp. All text is escaped here.

#include <optional>
#include <string>
#include <vector>

namespace expcert {

struct Axis {
  std::string label{};
  bool log = false;             ///< values that are not positive are then left out
  std::optional<double> min{};  ///< an end that is not given fits the data
  std::optional<double> max{};
};

enum class Mark {
  Line,
  Band,  ///< the area from each point's `low` to its `y`
  Bars,  ///< from zero, centred on x; several series of bars stand side by side
  Scatter,
};

struct PlotPoint {
  double x = 0;
  double y = 0;
  double low = 0;
  std::string label{};  ///< written beside a scatter point or above a bar
};

struct Series {
  std::string name{};  ///< for the legend; none if empty
  Mark mark = Mark::Line;
  std::vector<PlotPoint> points{};  ///< those that are not finite are left out
  std::optional<int> colour{};      ///< 0 to 7; by default the series' position
  bool dashed = false;              ///< a dashed line, or hollow scatter points
};

/// A dashed line across the plot, such as a bound.
struct ReferenceLine {
  double value = 0;
  std::string label{};
  bool vertical = false;
};

struct Plot {
  std::string title{};  ///< for screen readers; a page shows its own caption
  Axis x{};
  Axis y{};
  std::vector<Series> series{};
  std::vector<ReferenceLine> references{};
  std::vector<std::string> categories{};  ///< if given, the names of x = 0, 1, 2, ...
  int width = 860;                        ///< 860 suits a whole row of a page, 430 a half
  int height = 320;
};

/// An <svg> element. The same plot gives the same bytes.
std::string plot_svg(const Plot& plot);

}  // namespace expcert
