#pragma once

#include <string>
#include <vector>

#include "tools/support/plot/plot.hpp"

namespace expcert {

/// Maps an axis's values to pixels, and chooses its ticks.
class Scale {
 public:
  struct Tick {
    double value = 0;
    std::string text;
  };

  /// The axis holds `values`, and runs from pixel `from` to pixel `to`.
  Scale(const Axis& axis, const std::vector<double>& values, double from, double to);

  [[nodiscard]] bool accepts(double value) const;
  [[nodiscard]] bool contains(double value) const;
  /// A value past an end lands on it.
  double operator()(double value) const;
  /// Round values, at least `spacing` pixels apart.
  [[nodiscard]] std::vector<Tick> ticks(double spacing) const;

 private:
  [[nodiscard]] double position(double value) const;

  bool log_;
  double lo_ = 0;  ///< the ends, as positions
  double hi_ = 1;
  double from_;
  double to_;
};

}  // namespace expcert
