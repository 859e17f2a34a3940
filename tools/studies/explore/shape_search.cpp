#include "tools/studies/explore/shape_search.hpp"

#include <algorithm>
#include <cmath>

namespace expcert {
namespace {

/// The growth in area, as a fraction, that the first steps take in their stride.
constexpr double kShapeHeat = 0.012;
/// A descent goes on while each round takes the cost below this share.
constexpr double kCoarseGain = 0.97;
constexpr double kFineGain = 0.998;
/// No word moves further than this from the size of its values.
constexpr int kLongestWord = 59;

/// The first two change many words at once.
enum class ShapeKnob { Lengths, Guard, Size, Residual, Sum, Factor, Stored, Longest, Signs };

struct ShapeMove {
  ShapeKnob knob = ShapeKnob::Lengths;
  std::size_t k = 0;
};

std::vector<ShapeMove> moves_of(const PolynomialShape& shape, const Windows& windows, bool coarse) {
  std::vector<ShapeMove> moves{{ShapeKnob::Lengths}, {ShapeKnob::Guard}};
  const std::size_t degree = shape.words.degree();
  for (std::size_t k = 0; k < degree; ++k) {
    moves.push_back({ShapeKnob::Size, k});
    if (coarse) continue;
    for (const ShapeKnob knob : {ShapeKnob::Residual, ShapeKnob::Sum, ShapeKnob::Stored}) {
      moves.push_back({knob, k});
    }
    if (k + 1 < degree) moves.push_back({ShapeKnob::Factor, k});
  }
  if (coarse) return moves;
  moves.insert(moves.end(), {{ShapeKnob::Stored, degree}, {ShapeKnob::Longest}});
  // Only an exact fit can see that a negative term keeps the output monotonic.
  if (degree > 2 && (windows.is_exact() || !windows.is_monotonic()))
    moves.push_back({ShapeKnob::Signs});
  return moves;
}

/// Drops the bits that no product could use, so that shapes with one meaning are equal.
PolynomialShape trimmed(PolynomialShape shape) {
  auto& [sums, factors, residuals] = shape.words;
  const std::size_t degree = factors.size();
  shape.longest = std::clamp(shape.longest, 1, kMaxPortWidth);
  sums[degree] = factors[degree - 1] = std::min(shape.stored_bits[degree], sums[degree - 1] - 1);
  for (std::size_t k = 0; k <= degree; ++k) {
    shape.stored_bits[k] = std::clamp(shape.stored_bits[k], sums[k] - kLongestWord / 2, sums[k]);
    if (k == degree) break;
    factors[k] = std::min({factors[k], sums[k + 1], sums[k] - 1});
    residuals[k] = std::clamp(residuals[k], 1, std::min(shape.longest, kLongestWord));
  }
  return shape;
}

/// Whether the fit's 64-bit words hold it, and each factor has a bit.
bool is_buildable(const PolynomialShape& shape) {
  const auto& [sums, factors, residuals] = shape.words;
  for (std::size_t k = 0; k < factors.size(); ++k) {
    const int size = shape.size_bits[k];
    if (size + factors[k] < 1 || size + std::max(sums[k], sums[k + 1]) > kLongestWord) return false;
    if (std::max(sums[k], -factors[k]) > kLongestWord || -sums[k] > kLongestWord) return false;
  }
  return true;
}

PolynomialShape moved(PolynomialShape shape, const ShapeMove& move, int step) {
  std::vector<int>& sums = shape.words.sum_bits;
  std::vector<int>& factors = shape.words.factor_bits;
  std::vector<int>& residuals = shape.words.residual_bits;
  // A factor of one bit less needs one bit less of the residual.
  const auto resize = [&](std::size_t k, int bits) {
    shape.size_bits[k] += bits;
    residuals[k] += bits;
  };
  // Words that keep all the bits of their sum go on doing so.
  const auto resum = [&](std::size_t k) {
    if (shape.stored_bits[k] == sums[k]) shape.stored_bits[k] += step;
    if (factors[k] == sums[k] - 1) factors[k] += step;
    sums[k] += step;
  };
  switch (move.knob) {
    case ShapeKnob::Lengths:  // Halving a segment divides c(k) by 2^k.
      if (shape.uniform) shape.longest += step;
      for (std::size_t k = 0; k < factors.size(); ++k) resize(k, step * static_cast<int>(k + 1));
      break;
    case ShapeKnob::Guard:
      for (std::size_t k = 0; k < factors.size(); ++k) {
        resum(k);
        residuals[k] += step;
      }
      break;
    case ShapeKnob::Size: resize(move.k, step); break;
    case ShapeKnob::Residual: residuals[move.k] += step; break;
    case ShapeKnob::Sum: resum(move.k); break;
    case ShapeKnob::Factor: factors[move.k] += step; break;
    case ShapeKnob::Stored: shape.stored_bits[move.k] += step; break;
    case ShapeKnob::Longest: shape.longest += step; break;
    case ShapeKnob::Signs: shape.signed_terms = step > 0; break;
  }
  return trimmed(shape);
}

std::vector<int> numbers_of(const PolynomialShape& shape) {
  std::vector<int> numbers{shape.longest, shape.signed_terms ? 1 : 0};
  for (const std::vector<int>* part :
       {&shape.words.sum_bits, &shape.words.factor_bits, &shape.words.residual_bits,
        &shape.stored_bits, &shape.size_bits}) {
    numbers.insert(numbers.end(), part->begin(), part->end());
  }
  return numbers;
}

}  // namespace

ShapeSearch::ShapeSearch(const Terrain& terrain, const Windows& windows,
                         const PolynomialShape& start)
    : terrain_(&terrain), windows_(&windows) {
  current_ = attempt(trimmed(start));
}

const ShapeSearch::Trial& ShapeSearch::attempt(const PolynomialShape& shape) {
  const auto [entry, is_new] = trials_.try_emplace(numbers_of(shape), Trial{shape});
  Trial& trial = entry->second;
  if (!is_new || !is_buildable(shape) || terrain_->control.expired()) return trial;
  const std::size_t most = std::min(current_.segments * 2 + 8, kMaxSegments);
  if (const std::optional<Piecewise> unit = fit_piecewise(*windows_, shape, most)) {
    const Target& target = terrain_->space.problem().target();
    Builder g(target.input());
    trial.cost = terrain_->cost(g.finish(build_piecewise(g, *unit, target.output())));
    trial.segments = unit->segments.size();
    least_ = std::min(least_, trial.cost);
  }
  return trial;
}

void ShapeSearch::descend(bool coarse) {
  for (double before = HUGE_VAL; current_.cost < before * (coarse ? kCoarseGain : kFineGain);) {
    before = current_.cost;
    for (const ShapeMove& move : moves_of(current_.shape, *windows_, coarse)) {
      // A shorter word that costs nothing may let a later step gain.
      const Trial& shorter = attempt(moved(current_.shape, move, -1));
      if (shorter.cost <= current_.cost) {
        current_ = shorter;
      } else if (const Trial& longer = attempt(moved(current_.shape, move, 1));
                 longer.cost < current_.cost) {
        current_ = longer;
      }
    }
  }
}

void ShapeSearch::anneal(int steps, std::uint64_t seed) {
  Random random(seed);
  for (int step = 0; step < steps && !terrain_->control.expired(); ++step) {
    const std::vector<ShapeMove> moves = moves_of(current_.shape, *windows_, false);
    PolynomialShape shape = current_.shape;
    // Most steps trade one word against another.
    int way = random.between(0, 1) * 2 - 1;
    for (int i = random.between(1, 3); i > 0; --i, way = -way) {
      shape = moved(shape, moves[random.next() % moves.size()], way);
    }
    const double heat = kShapeHeat * (1 - static_cast<double>(step) / steps);
    const double draw = static_cast<double>(random.next() >> 11) * 0x1p-53;
    const Trial& trial = attempt(shape);
    if (trial.cost <= current_.cost * (1 - heat * std::log1p(-draw))) current_ = trial;
  }
  current_ = attempt(best(1).at(0));
  descend(false);
}

std::vector<PolynomialShape> ShapeSearch::best(std::size_t count) const {
  std::map<double, const PolynomialShape*> by_cost;
  for (const auto& [numbers, trial] : trials_) {
    if (trial.cost < HUGE_VAL) by_cost.emplace(trial.cost, &trial.shape);
  }
  std::vector<PolynomialShape> shapes;
  for (const auto& [cost, shape] : by_cost) {
    if (shapes.size() < count) shapes.push_back(*shape);
  }
  return shapes;
}

}  // namespace expcert
