#include "tools/studies/fit/minimax.hpp"

#include <algorithm>
#include <cmath>

namespace expcert {
namespace {

constexpr int kMostExchanges = 60;

/// Gauss-Jordan elimination of rows that end in their right-hand side.
std::vector<Real> solved(std::vector<std::vector<Real>> rows) {
  const std::size_t n = rows.size();
  for (std::size_t k = 0; k < n; ++k) {
    for (std::size_t i = k + 1; i < n; ++i) {
      if (std::abs(rows[i][k]) > std::abs(rows[k][k])) rows[i].swap(rows[k]);
    }
    for (std::size_t i = 0; i < n; ++i) {
      const Real factor = rows[i][k] / rows[k][k];
      for (std::size_t j = k; i != k && j <= n; ++j) rows[i][j] -= factor * rows[k][j];
    }
  }
  std::vector<Real> solution(n);
  for (std::size_t k = 0; k < n; ++k) solution[k] = rows[k][n] / rows[k][k];
  return solution;
}

/// The coefficients, and then the error h that alternates on the reference: y - p = h, -h, h, ...
std::vector<Real> levelled(std::span<const CurvePoint> points,
                           const std::vector<std::size_t>& reference) {
  std::vector<std::vector<Real>> rows;
  for (const std::size_t i : reference) {
    std::vector<Real> row{1};
    while (row.size() + 1 < reference.size()) row.push_back(row.back() * points[i].x);
    row.push_back(rows.size() % 2 == 0 ? 1 : -1);
    row.push_back(points[i].y - points.front().y);
    rows.push_back(row);
  }
  std::vector<Real> solution = solved(rows);
  solution.front() += points.front().y;
  return solution;
}

/// Takes `worst` into the reference so that the signs still alternate.
void exchange_point(std::vector<std::size_t>& reference, std::size_t worst, bool like_first) {
  const auto after =
      static_cast<std::size_t>(std::ranges::lower_bound(reference, worst) - reference.begin());
  const bool like_next = like_first == (after % 2 == 0);
  if (like_next && after == reference.size()) {
    reference.erase(reference.begin());
    reference.push_back(worst);
  } else if (!like_next && after == 0) {
    reference.pop_back();
    reference.insert(reference.begin(), worst);
  } else {
    reference[like_next ? after : after - 1] = worst;
  }
}

}  // namespace

Real polynomial_at(std::span<const Real> coefficients, Real x) {
  Real sum = 0;
  for (std::size_t k = coefficients.size(); k-- > 0;) sum = sum * x + coefficients[k];
  return sum;
}

MinimaxFit minimax(std::span<const CurvePoint> points, std::size_t degree) {
  MinimaxFit fit;
  if (points.size() == 1) fit.coefficients = {points.front().y};
  // Too few points for the degree get the highest that they can level.
  std::vector<std::size_t> reference(points.size() < 2 ? 0 : std::min(degree + 2, points.size()));
  for (std::size_t k = 0; k < reference.size(); ++k) {
    reference[k] = k * (points.size() - 1) / (reference.size() - 1);
  }
  if (points.size() == 2) {
    const Real slope = (points[1].y - points[0].y) / (points[1].x - points[0].x);
    fit.coefficients = {points[0].y - slope * points[0].x, slope};
  }
  for (int round = 0; points.size() > 2 && round < kMostExchanges; ++round) {
    fit.coefficients = levelled(points, reference);
    const Real level = fit.coefficients.back();
    fit.coefficients.pop_back();
    const auto miss = [&](const CurvePoint& p) {
      return p.y - polynomial_at(fit.coefficients, p.x);
    };
    const auto worst = std::ranges::max_element(
        points, {}, [&](const CurvePoint& p) { return std::abs(miss(p)); });
    const auto position = static_cast<std::size_t>(worst - points.begin());
    fit.error = std::abs(miss(*worst));
    if (fit.error <= std::abs(level) * 1.001L || std::ranges::count(reference, position) > 0) break;
    exchange_point(reference, position, (miss(*worst) >= 0) == (level >= 0));
  }
  fit.coefficients.resize(degree + 1);
  return fit;
}

std::vector<Real> reflected(std::vector<Real> p, Real end) {
  for (std::size_t i = 0; i + 1 < p.size(); ++i) {
    for (std::size_t k = p.size() - 1; k > i; --k) p[k - 1] += end * p[k];
  }
  for (std::size_t k = 1; k < p.size(); k += 2) p[k] = -p[k];
  return p;
}

// The change is a multiple of the Chebyshev polynomial T_k(2x - 1), which is the smallest on [0, 1]
// for its leading term. Its terms have the ratio a(j-1) / a(j) = -j (2j - 1) / 2 (k+j-1) (k-j+1).
void pin_coefficient(std::vector<Real>& p, std::size_t k, Real value) {
  Real term = value - p[k];
  p[k] = value;
  for (std::size_t j = k; j >= 1; --j) {
    term *= -static_cast<Real>(j * (2 * j - 1)) / static_cast<Real>(2 * (k + j - 1) * (k - j + 1));
    p[j - 1] += term;
  }
}

}  // namespace expcert
