#pragma once

#include <string>
#include <string_view>

namespace expcert {

/// An SVG picture in the making. `style` is a list of classes of page.css; text is escaped.
class Svg {
 public:
  void line(std::string_view style, double x1, double y1, double x2, double y2);
  /// `hint` shows when the pointer rests on the shape.
  void rectangle(std::string_view style, double x, double y, double width, double height,
                 std::string_view hint = {});
  void circle(std::string_view style, double x, double y, double radius);
  void path(std::string_view style, std::string_view data);
  /// Turned clockwise by `degrees` about (x, y).
  void text(std::string_view style, double x, double y, std::string_view words, int degrees = 0);

  [[nodiscard]] std::string finish(std::string_view style, std::string_view title, double width,
                                   double height) const;

 private:
  std::string body_;
};

}  // namespace expcert
