#pragma once

// The word lengths of `piecewise`, for one framing and degree. Each shape that is tried is fitted
// anew, so a shorter word shows as more segments, and never as a larger error.

#include <map>

#include "reference/support/random.hpp"
#include "tools/studies/explore/tester.hpp"
#include "tools/studies/fit/segmentation.hpp"

namespace expcert {

class ShapeSearch {
 public:
  ShapeSearch(const Terrain& terrain, const Windows& windows, const PolynomialShape& start);

  [[nodiscard]] const Windows& windows() const { return *windows_; }
  [[nodiscard]] const PolynomialShape& shape() const { return current_.shape; }
  /// Of the best shape so far, as Terrain::cost gives it. Infinite if none fits.
  [[nodiscard]] double cost() const { return least_; }
  [[nodiscard]] std::size_t tried() const { return trials_.size(); }

  /// Takes steps that help until none does; only those that change many words if `coarse`.
  void descend(bool coarse);
  void anneal(int steps, std::uint64_t seed);
  /// The `count` best shapes that give different units.
  [[nodiscard]] std::vector<PolynomialShape> best(std::size_t count) const;

 private:
  struct Trial {
    PolynomialShape shape;
    double cost = HUGE_VAL;
    std::size_t segments = kMaxSegments;
  };

  const Trial& attempt(const PolynomialShape& shape);

  const Terrain* terrain_;
  const Windows* windows_;
  std::map<std::vector<int>, Trial> trials_;
  Trial current_;
  double least_ = HUGE_VAL;
};

}  // namespace expcert
