#include "tools/support/plot/svg.hpp"

#include <fmt/core.h>

#include "vectors/text/render.hpp"

namespace expcert {

void Svg::line(std::string_view style, double x1, double y1, double x2, double y2) {
  path(style, fmt::format("M{:.1f} {:.1f}L{:.1f} {:.1f}", x1, y1, x2, y2));
}

void Svg::rectangle(std::string_view style, double x, double y, double width, double height,
                    std::string_view hint) {
  body_ += fmt::format(R"(<rect class="{}" x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}")",
                       style, x, y, width, height);
  body_ += hint.empty() ? "/>\n" : "><title>" + escape_markup(hint) + "</title></rect>\n";
}

void Svg::circle(std::string_view style, double x, double y, double radius) {
  body_ += fmt::format("<circle class=\"{}\" cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"{}\"/>\n", style, x, y,
                       radius);
}

void Svg::path(std::string_view style, std::string_view data) {
  body_ += fmt::format("<path class=\"{}\" d=\"{}\"/>\n", style, data);
}

void Svg::text(std::string_view style, double x, double y, std::string_view words, int degrees) {
  body_ += fmt::format(R"(<text class="{}" x="{:.1f}" y="{:.1f}")", style, x, y);
  if (degrees != 0) body_ += fmt::format(" transform=\"rotate({} {:.1f} {:.1f})\"", degrees, x, y);
  body_ += ">" + escape_markup(words) + "</text>\n";
}

std::string Svg::finish(std::string_view style, std::string_view title, double width,
                        double height) const {
  return fmt::format(
      "<svg class=\"{0}\" role=\"img\" aria-label=\"{1}\" width=\"{2:.0f}\" height=\"{3:.0f}\" "
      "viewBox=\"0 0 {2:.0f} {3:.0f}\">\n{4}</svg>",
      style, escape_markup(title), width, height, body_);
}

}  // namespace expcert
