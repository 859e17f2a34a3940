// A segment is turned so that its polynomial rises and is convex. Then c(1) and c(2) are not
// negative, and the truncated products never fall as r grows.
//
// The higher coefficients are chosen near the minimax ones, from the top down. For each choice the
// admissible c(0) form an interval, so c(0) cancels the bias of all truncations at no cost.

#include "tools/studies/fit/segment_fit.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace expcert {
namespace {

using Fixed = std::int64_t;

/// Stands for an end that is infinite. Everything finite is well below it.
constexpr Fixed kFar = Fixed{1} << 61;
/// How many values of each coefficient are tried, by degree.
constexpr std::array<std::size_t, kMaxDegree + 1> kBreadth{0, 14, 14, 4, 3, 2};
constexpr std::size_t kConstantsTried = 8;
constexpr std::size_t kConstantsKept = 4;

/// Both ends are included.
struct FixedRange {
  Fixed lo = -kFar;
  Fixed hi = kFar;

  [[nodiscard]] bool empty() const { return lo > hi; }
};

template <class Number>
Fixed fixed_ceiling(Number value) {
  if (std::abs(value) >= static_cast<Number>(kFar)) return value < 0 ? -kFar : kFar;
  const auto cut = static_cast<Fixed>(value);
  return static_cast<Number>(cut) < value ? cut + 1 : cut;
}

Fixed shifted_fixed(Fixed code, int bits) {
  return bits >= 0 ? code << bits : code >> std::min(-bits, 63);
}

/// Up to `count` multiples of 2^zeros in `range`, the roundest first: the neighbours of `centre` on
/// each grid. So a tight range gives those nearest, and a loose one those with few bits.
std::vector<Fixed> round_values(const FixedRange& range, Fixed centre, int zeros,
                                std::size_t count) {
  std::vector<Fixed> values;
  const auto offer = [&](Fixed value) {
    if (range.lo <= value && value <= range.hi && std::ranges::count(values, value) == 0) {
      values.push_back(value);
    }
  };
  if (range.empty()) return values;
  centre = std::clamp(centre, range.lo, range.hi);
  const Fixed step = Fixed{1} << zeros;
  const Fixed below = centre >> zeros << zeros;
  offer(below);
  offer(below + step);
  const auto reach = static_cast<int>(std::bit_width(static_cast<Word>(range.hi - range.lo)));
  for (int bits = reach; bits > zeros && values.size() < (count + 2) / 2; --bits) {
    offer(centre >> bits << bits);
    offer(((centre >> bits) + 1) << bits);
  }
  for (Fixed i = 1; i <= static_cast<Fixed>(count); ++i) {
    offer(below - i * step);
    offer(below + (i + 1) * step);
  }
  values.resize(std::min(values.size(), count));
  std::ranges::stable_sort(values, std::greater(),
                           [](Fixed value) { return std::countr_zero(static_cast<Word>(value)); });
  return values;
}

class SegmentFitter {
 public:
  SegmentFitter(const Windows& windows, const PolynomialShape& shape, Code start, int bits,
                const SegmentOption* previous, std::size_t most)
      : windows_(windows),
        shape_(shape),
        words_(shape.words),
        degree_(words_.degree()),
        profile_(windows.profile(start, bits, degree_)),
        start_(start),
        bits_(bits),
        previous_(previous),
        most_(most),
        monotonic_(windows.is_monotonic()),
        reversed_(previous != nullptr && previous->segment.reversed),
        negated_(previous != nullptr ? previous->segment.negated : windows.is_mostly_concave()),
        c_(degree_ + 1) {}

  std::vector<SegmentOption> run() {
    offer_constants(stored_range(profile_.flat), true);
    const bool allowed = shape_.uniform ? bits_ == shape_.longest : bits_ <= shape_.longest;
    // No window is wider than this everywhere, or on average.
    const Real room = windows_.is_exact() ? profile_.room : profile_.room - 1;
    if (!options_.empty() || !allowed || profile_.fit.error >= room) return std::move(options_);
    const std::vector<Real> p = oriented();
    // Rows that shift a small factor to zero need no bit of r, which makes the cells fewer.
    Real size = std::ldexp(profile_.room, static_cast<int>(degree_) + 1);
    for (std::size_t k = 1; k <= degree_; ++k) size += std::abs(p[k]);
    size_bits_ = std::ilogb(size) + 1;
    r_bits_ = std::min(std::ranges::max(words_.residual_bits), bits_);
    if (!shape_.signed_terms) {
      r_bits_ = std::clamp(size_bits_ + std::ranges::max(words_.sum_bits) - 1, 0, r_bits_);
    }
    choose(degree_, p);
    return std::move(options_);
  }

 private:
  /// What the stored constant plus the product must be, for w to lie in a window.
  template <class Number>
  [[nodiscard]] FixedRange stored_range(const Window<Number>& window) const {
    const auto scale = static_cast<Number>(scale_);
    const FixedRange w{fixed_ceiling(window.lo * scale), fixed_ceiling(window.hi * scale) - 1};
    return negated_ ? FixedRange{-1 - w.hi, -1 - w.lo} : w;
  }

  /// The minimax polynomial in r. Flags change only with cause, as each change costs gates.
  std::vector<Real> oriented() {
    std::vector<Real> p = profile_.fit.coefficients;
    const Real half = 0.5L;
    const Real bend = polynomial_at(p, 0) + polynomial_at(p, 1) - 2 * polynomial_at(p, half);
    if (std::abs(bend) > windows_.allowance() / 2) negated_ = bend < 0;
    if (negated_) std::ranges::transform(p, p.begin(), std::negate());
    reversed_ = polynomial_at(p, 1) < polynomial_at(p, 0);
    return reversed_ ? reflected(p, 1 - std::ldexp(Real{1}, -bits_)) : p;
  }

  /// Tries values of c(k) and of those below it. `p` is the best polynomial given those above.
  void choose(std::size_t k, const std::vector<Real>& p) {
    if (k == 0) {
      offer_constants(windows_.is_exact() ? exact_constants() : budgeted_constants(), false);
      return;
    }
    // Moving c(k) by d moves the polynomial by d / 2^(2k - 1). Each row's loss is like a slope too.
    const int frac = words_.sum_bits[k];
    const Real play = std::max(profile_.room - 0.5L - profile_.fit.error, Real{0});
    const Real reach = std::ldexp(play, frac + 2 * static_cast<int>(k) - 1) +
                       std::ldexp(Real{1}, frac - shape_.stored_bits[k]);
    const Real loss = k < degree_ && windows_.is_exact() ? words_.residual_bits[k] / 4.0L : 0;
    const Real centre = std::ldexp(p[k], frac) + loss;
    const Fixed size =
        fixed_ceiling(std::ldexp(Real{1}, std::min(shape_.size_bits[k - 1], size_bits_) + frac));
    const FixedRange range{
        std::max(fixed_ceiling(centre - reach), k > 2 && shape_.signed_terms ? -size : 0),
        std::min(std::max(fixed_ceiling(centre + reach), Fixed{0}), size - 1 - rise_above(k))};
    for (const Fixed value : round_values(range, fixed_ceiling(centre),
                                          frac - shape_.stored_bits[k], kBreadth[degree_])) {
      if (options_.size() >= most_) return;
      c_[k] = value;
      std::vector<Real> lower = p;
      pin_coefficient(lower, k, std::ldexp(static_cast<Real>(value) - loss, -frac));
      choose(k - 1, lower);
    }
  }

  /// The most that r * t(k + 1) adds to c(k).
  [[nodiscard]] Fixed rise_above(std::size_t k) const {
    if (k == degree_) return 0;
    const Fixed top = std::max(c_[k + 1] + rise_above(k + 1), Fixed{0});
    return shifted_fixed(top, words_.sum_bits[k] - words_.sum_bits[k + 1]);
  }

  /// r * t(1), bit for bit, for r of r_bits_ bits.
  [[nodiscard]] Fixed product(Word r) const {
    Fixed sum = 0;
    for (std::size_t k = degree_; k-- > 0;) {
      const int frac = words_.factor_bits[k];
      const Fixed cut = shifted_fixed(c_[k + 1] + sum, frac - words_.sum_bits[k + 1]);
      Fixed row = shifted_fixed(cut, words_.sum_bits[k] - frac);
      sum = 0;
      const int last = std::max(r_bits_ - words_.residual_bits[k], 0);
      for (int bit = r_bits_ - 1; bit >= last; --bit) {
        row >>= 1;
        sum += row & -static_cast<Fixed>(r >> bit & 1);
      }
    }
    return sum;
  }

  [[nodiscard]] Word last_cell() const { return (Word{1} << r_bits_) - 1; }
  /// For the arguments that share the leading bits `cell` of their place.
  [[nodiscard]] Fixed product_in(Word cell) const {
    return product(reversed_ ? last_cell() - cell : cell);
  }

  /// Cells are visited in a scattered order, but those that were tightest before come first, so
  /// that a bad polynomial fails within a few.
  FixedRange exact_constants() {
    constexpr Word kScatter = 0x9e3779b97f4a7c15;
    const Word stride = r_bits_ == 0 ? 1 : kScatter >> (64 - r_bits_) | 1;
    const int cell_bits = bits_ - r_bits_;
    products_.resize(last_cell() + 1);
    FixedRange range;
    std::size_t tightest = 0;
    for (std::size_t i = 0; i <= last_cell() && !range.empty(); ++i) {
      if (i == cells_.size()) {
        const Word cell = i * stride & last_cell();
        cells_.emplace_back(cell,
                            stored_range(windows_.cell(cell_bits, (start_ >> cell_bits) + cell)));
      }
      const auto [cell, window] = cells_[i];
      const Fixed p = products_[cell] = product_in(cell);
      if (window.lo - p <= range.lo && window.hi - p >= range.hi) continue;
      range = {std::max(range.lo, window.lo - p), std::min(range.hi, window.hi - p)};
      std::swap(cells_[i], cells_[tightest++]);
    }
    return range;
  }

  /// Each row loses under one unit, a cut factor under one of its own, and a cut residual under
  /// its last bit times the factor. Only the last can gain, where the factor is negative.
  [[nodiscard]] FixedRange budgeted_constants() const {
    std::vector<Real> p(degree_ + 1);
    Real loss = 0;
    Real gain = 0;
    Real most = 0;
    Real least = 0;
    for (std::size_t k = degree_; k-- > 0;) {
      p[k + 1] = std::ldexp(static_cast<Real>(c_[k + 1]), -words_.sum_bits[k + 1]);
      most = std::max(p[k + 1] + most, Real{0});
      least = std::min(p[k + 1] + least, Real{0});
      const int rows = words_.residual_bits[k];
      loss += std::ldexp(static_cast<Real>(rows + 1), -words_.sum_bits[k]);
      if (words_.factor_bits[k] < words_.sum_bits[k + 1]) {
        loss += std::ldexp(Real{1}, -words_.factor_bits[k]);
      }
      if (rows < bits_) {
        loss += std::ldexp(most, -rows);
        gain -= std::ldexp(least, -rows);
      }
    }
    const Real end = 1 - std::ldexp(Real{1}, -bits_);
    FixedRange range;
    for (const auto& [place, safe] : profile_.checkpoints) {
      const Real value = polynomial_at(p, reversed_ ? end - place : place);
      const FixedRange window = stored_range(safe);
      range = {std::max(range.lo, window.lo + fixed_ceiling((loss - value) * scale_)),
               std::min(range.hi, window.hi - fixed_ceiling((value + gain) * scale_))};
      if (range.empty()) break;
    }
    return range;
  }

  [[nodiscard]] Code value_of(Fixed stored, Fixed product) const {
    const Code w = negated_ ? -1 - stored - product : stored + product;
    return w << (value_bits(words_) - words_.sum_bits[0]);
  }

  /// A budgeted fit has no negative coefficient where it must be monotonic, so it is by design.
  [[nodiscard]] bool is_monotonic_within(Fixed stored) const {
    const int cell_bits = bits_ - r_bits_;
    for (std::size_t cell = 1; cell < products_.size(); ++cell) {
      if (products_[cell - 1] == products_[cell]) continue;
      if (!windows_.steps_right(start_ + (Code{cell} << cell_bits) - 1,
                                value_of(stored, products_[cell - 1]),
                                value_of(stored, products_[cell]), value_bits(words_))) {
        return false;
      }
    }
    return true;
  }

  /// Makes options of the present higher coefficients and stored constants in `range`.
  void offer_constants(FixedRange range, bool is_flat) {
    if (range.empty()) return;
    // Where the output saturates, there is no gain in going far past it.
    const Fixed code = fixed_ceiling(scale_ * std::max(profile_.room, Real{1}));
    if (range.lo < -kFar / 2 && range.hi > kFar / 2) {
      range.lo = previous_ != nullptr ? static_cast<Fixed>(stored_constant(previous_->segment)) : 0;
      range.hi = range.lo;
    }
    if (range.lo < -kFar / 2) range.lo = range.hi - code;
    if (range.hi > kFar / 2) range.hi = range.lo + code;
    if (std::max(-range.lo, range.hi) > kFar / 2) return;
    const int zeros = words_.sum_bits[0] - shape_.stored_bits[0];
    std::size_t kept = 0;
    for (const Fixed stored :
         round_values(range, (range.lo + range.hi) / 2, zeros, kConstantsTried)) {
      SegmentOption option{{bits_, reversed_, negated_, {c_.begin(), c_.end()}},
                           value_of(stored, product_in(0)),
                           value_of(stored, product_in(last_cell()))};
      option.segment.coefficients[0] = negated_ ? -1 - stored : stored;
      if (monotonic_ && previous_ != nullptr && options_.empty() &&
          !windows_.steps_right(start_ - 1, previous_->last, option.first, value_bits(words_))) {
        continue;
      }
      if (monotonic_ && !is_flat && !is_monotonic_within(stored)) continue;
      options_.push_back(std::move(option));
      if (options_.size() >= most_ || (++kept == kConstantsKept && !is_flat)) return;
    }
  }

  const Windows& windows_;
  const PolynomialShape& shape_;
  const HornerWords& words_;
  std::size_t degree_;
  const SegmentProfile& profile_;
  Code start_;
  int bits_;
  int r_bits_ = 0;
  int size_bits_ = 0;  ///< no t(k) of this segment reaches 2^this
  const SegmentOption* previous_;
  std::size_t most_;
  bool monotonic_;
  bool reversed_;
  bool negated_;
  Real scale_ = std::ldexp(Real{1}, words_.sum_bits.front());  ///< from codes to units of c(0)
  std::vector<Fixed> c_;                            ///< the coefficients being tried, but for c(0)
  std::vector<std::pair<Word, FixedRange>> cells_;  ///< in the order of their visits
  std::vector<Fixed> products_;                     ///< by cell
  std::vector<SegmentOption> options_;
};

}  // namespace

std::vector<SegmentOption> fit_segment(const Windows& windows, const PolynomialShape& shape,
                                       Code start, int bits, const SegmentOption* previous,
                                       std::size_t most) {
  return SegmentFitter(windows, shape, start, bits, previous, most).run();
}

}  // namespace expcert
