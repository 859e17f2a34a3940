#pragma once

// Polynomials in floating point, lowest power first. They only propose coefficients.

#include <span>
#include <vector>

namespace expcert {

using Real = long double;

struct CurvePoint {
  Real x = 0;
  Real y = 0;
};

struct MinimaxFit {
  std::vector<Real> coefficients;  ///< one more than the degree that was asked for
  Real error = 0;                  ///< the largest, on the points
};

/// The polynomial with the least largest error on points of rising x, by the Remez exchange.
MinimaxFit minimax(std::span<const CurvePoint> points, std::size_t degree);

Real polynomial_at(std::span<const Real> coefficients, Real x);
/// p(end - x)
std::vector<Real> reflected(std::vector<Real> p, Real end);
/// Sets coefficient k >= 1 to `value`, and moves the lower ones so that p changes least on [0, 1].
void pin_coefficient(std::vector<Real>& p, std::size_t k, Real value);

}  // namespace expcert
