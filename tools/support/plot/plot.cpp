#include "tools/support/plot/plot.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "tools/support/plot/scale.hpp"
#include "tools/support/plot/svg.hpp"

namespace expcert {
namespace {

constexpr double kLetter = 6.6;  // the mean width of a letter, in pixels
constexpr double kLegendRow = 18;
constexpr double kLeft = 66;
constexpr int kColours = 8;

double text_width(const std::string& text) { return kLetter * static_cast<double>(text.size()); }

std::string colour_of(const Plot& plot, std::size_t index) {
  const Series& series = plot.series[index];
  return fmt::format("c{}{}", series.colour.value_or(static_cast<int>(index)) % kColours,
                     series.dashed ? " dashed" : "");
}

/// The width along x that the bars at one x share: the least distance between two of them.
double bar_pitch(const Plot& plot) {
  std::vector<double> places;
  for (const Series& series : plot.series) {
    if (series.mark != Mark::Bars) continue;
    for (const PlotPoint& point : series.points) {
      if (std::isfinite(point.x)) places.push_back(point.x);
    }
  }
  std::ranges::sort(places);
  double pitch = 0;
  for (std::size_t i = 1; i < places.size(); ++i) {
    const double gap = places[i] - places[i - 1];
    if (gap > 0 && (pitch == 0 || gap < pitch)) pitch = gap;
  }
  return pitch > 0 && plot.categories.empty() ? pitch : 1;
}

Scale scale_of(const Plot& plot, bool horizontal, double from, double to) {
  const double half = bar_pitch(plot) / 2;
  std::vector<double> values;
  for (const Series& series : plot.series) {
    for (const PlotPoint& p : series.points) {
      values.push_back(horizontal ? p.x : p.y);
      if (series.mark == Mark::Band && !horizontal) values.push_back(p.low);
      if (series.mark != Mark::Bars) continue;
      values.push_back(horizontal ? p.x - half : 0);
      values.push_back(horizontal ? p.x + half : p.y / 2);
    }
  }
  for (const ReferenceLine& line : plot.references) {
    if (line.vertical == horizontal) values.push_back(line.value);
  }
  if (!horizontal) return {plot.y, values, from, to};
  if (plot.categories.empty()) return {plot.x, values, from, to};
  return {{.min = -0.5, .max = static_cast<double>(plot.categories.size()) - 0.5}, {}, from, to};
}

/// Draws the legend along the top, and returns its height.
double draw_legend(Svg& svg, const Plot& plot) {
  double x = kLeft;
  double y = 0;
  for (std::size_t i = 0; i < plot.series.size(); ++i) {
    const Series& series = plot.series[i];
    if (series.name.empty()) continue;
    const double width = 36 + text_width(series.name);
    if (y == 0 || (x > kLeft && x + width - 14 > plot.width)) {
      x = kLeft;
      y += kLegendRow;
    }
    const std::string colour = colour_of(plot, i);
    switch (series.mark) {
      case Mark::Line: svg.line("line " + colour, x, y - 8, x + 18, y - 8); break;
      case Mark::Scatter: svg.circle("dot " + colour, x + 9, y - 8, 4); break;
      case Mark::Band: svg.rectangle("band " + colour, x, y - 13, 18, 10); break;
      case Mark::Bars: svg.rectangle("bar " + colour, x, y - 13, 18, 10); break;
    }
    svg.text("start", x + 23, y - 4, series.name);
    x += width;
  }
  return y;
}

/// The height that the names of categories need if they must slant; otherwise 0.
double slant_height(const Plot& plot) {
  double longest = 0;
  for (const std::string& name : plot.categories) longest = std::max(longest, text_width(name));
  const bool fit = longest * static_cast<double>(plot.categories.size()) <= plot.width - kLeft - 20;
  return fit ? 0 : std::min(longest * 0.55, 110.0);
}

class PlotDrawing {
 public:
  explicit PlotDrawing(const Plot& plot)
      : plot_(plot),
        slant_(slant_height(plot)),
        top_(draw_legend(svg_, plot) + 10),
        bottom_(top_ + plot.height - 70),
        right_(plot.width - 16),
        x_(scale_of(plot, true, kLeft, right_)),
        y_(scale_of(plot, false, bottom_, top_)) {}

  std::string draw() {
    axes();
    for (std::size_t i = 0; i < plot_.series.size(); ++i) {
      std::vector<PlotPoint> points = plot_.series[i].points;
      std::erase_if(points,
                    [&](const PlotPoint& p) { return !x_.accepts(p.x) || !y_.accepts(p.y); });
      if (points.empty()) continue;
      const std::string colour = colour_of(plot_, i);
      switch (plot_.series[i].mark) {
        case Mark::Line: svg_.path("line " + colour, trace(points)); break;
        case Mark::Band: band(points, colour); break;
        case Mark::Bars: bars(points, colour, i); break;
        case Mark::Scatter: scatter(points, colour); break;
      }
    }
    for (const ReferenceLine& line : plot_.references) reference(line);
    return svg_.finish("plot", plot_.title, plot_.width, bottom_ + slant_ + 42);
  }

 private:
  void axes() {
    for (const Scale::Tick& tick : y_.ticks(34)) {
      svg_.line("grid", kLeft, y_(tick.value), right_, y_(tick.value));
      svg_.text("end", kLeft - 6, y_(tick.value) + 4, tick.text);
    }
    if (plot_.categories.empty()) {
      for (const Scale::Tick& tick : x_.ticks(56)) {
        svg_.line("grid", x_(tick.value), top_, x_(tick.value), bottom_);
        svg_.text("middle", x_(tick.value), bottom_ + 16, tick.text);
      }
    }
    for (std::size_t i = 0; i < plot_.categories.size(); ++i) {
      svg_.text(slant_ > 0 ? "end" : "middle", x_(static_cast<double>(i)), bottom_ + 16,
                plot_.categories[i], slant_ > 0 ? -35 : 0);
    }
    svg_.rectangle("frame", kLeft, top_, right_ - kLeft, bottom_ - top_);
    svg_.text("middle", (kLeft + right_) / 2, bottom_ + slant_ + 35, plot_.x.label);
    svg_.text("middle", 13, (top_ + bottom_) / 2, plot_.y.label, -90);
  }

  [[nodiscard]] std::string trace(const std::vector<PlotPoint>& points) const {
    std::string data;
    for (const PlotPoint& p : points) {
      data += fmt::format("{}{:.1f} {:.1f}", data.empty() ? 'M' : 'L', x_(p.x), y_(p.y));
    }
    return data;
  }

  void band(std::vector<PlotPoint> outline, const std::string& colour) {
    for (std::size_t i = outline.size(); i-- > 0;)
      outline.push_back({outline[i].x, outline[i].low});
    svg_.path("band " + colour, trace(outline) + "Z");
  }

  void bars(const std::vector<PlotPoint>& points, const std::string& colour, std::size_t index) {
    const auto bars_before = [&](std::size_t end) {
      const auto first = plot_.series.begin();
      return static_cast<double>(std::ranges::count(first, first + static_cast<std::ptrdiff_t>(end),
                                                    Mark::Bars, &Series::mark));
    };
    const double all = bar_pitch(plot_) * 0.86;
    const double each = all / bars_before(plot_.series.size());
    for (const PlotPoint& p : points) {
      const double start = p.x - all / 2 + each * bars_before(index);
      const double left = x_(start);
      const double width = std::max(x_(start + each) - left, 0.8);
      const double top = std::min(y_(0), y_(p.y));
      svg_.rectangle("bar " + colour, left, top, width, std::abs(y_(p.y) - y_(0)));
      if (!p.label.empty()) svg_.text("middle halo small", left + width / 2, top - 3, p.label);
    }
  }

  void scatter(const std::vector<PlotPoint>& points, const std::string& colour) {
    for (const PlotPoint& p : points) {
      if (!x_.contains(p.x) || !y_.contains(p.y)) continue;
      svg_.circle("dot " + colour, x_(p.x), y_(p.y), points.size() > 200 ? 2 : 4);
      if (p.label.empty()) continue;
      const bool fits = x_(p.x) + 8 + text_width(p.label) < right_;
      svg_.text(fits ? "start halo" : "end halo", x_(p.x) + (fits ? 8 : -8), y_(p.y) + 4, p.label);
    }
  }

  void reference(const ReferenceLine& line) {
    if (!(line.vertical ? x_ : y_).contains(line.value)) return;
    if (line.vertical) {
      const double x = x_(line.value);
      const bool fits = x + 5 + text_width(line.label) < right_;
      svg_.line("reference", x, top_, x, bottom_);
      svg_.text(fits ? "start halo" : "end halo", x + (fits ? 5 : -5), top_ + 14, line.label);
    } else {
      const double y = y_(line.value);
      svg_.line("reference", kLeft, y, right_, y);
      svg_.text("end halo", right_ - 5, y - top_ < 18 ? y + 14 : y - 5, line.label);
    }
  }

  const Plot& plot_;
  Svg svg_;
  double slant_;
  double top_;
  double bottom_;
  double right_;
  Scale x_;
  Scale y_;
};

}  // namespace

std::string plot_svg(const Plot& plot) { return PlotDrawing(plot).draw(); }

}  // namespace expcert
