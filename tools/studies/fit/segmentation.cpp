#include "tools/studies/fit/segmentation.hpp"

#include <bit>
#include <cmath>

namespace expcert {
namespace {

/// The share of the allowance that a generous shape leaves to the polynomial's own error.
constexpr double kApproximationShare = 0.45;
/// An exact fit can keep to a bound of half a code, by luck and short segments.
constexpr double kLeastAllowance = 0x1p-6;
/// Coefficients are fitted in 64-bit words.
constexpr int kWidestFittedWord = 59;
constexpr std::size_t kOptionsPerSegment = 64;

/// The segments that minimax polynomials need, were nothing rounded.
struct IdealSegments {
  std::size_t count = 0;
  int shortest = kMaxPortWidth;
  int longest = 0;
  std::vector<Real> sizes;  ///< the largest t(k)
};

/// No segment that is not constant is longer than 2^most_bits.
void add_ideal(IdealSegments& all, const Windows& windows, Code start, int bits, int most_bits) {
  if (all.count > kMaxSegments) return;
  const std::size_t degree = all.sizes.size() - 1;
  const SegmentProfile& profile = windows.profile(start, bits, degree);
  const bool flat = profile.flat.lo < profile.flat.hi;
  const double allowed = std::max(windows.allowance(), kLeastAllowance) * kApproximationShare;
  if (!flat && bits > 0 && (profile.fit.error > allowed || bits > most_bits)) {
    add_ideal(all, windows, start, bits - 1, most_bits);
    add_ideal(all, windows, start + (Code{1} << (bits - 1)), bits - 1, most_bits);
    return;
  }
  ++all.count;
  for (const std::vector<Real>& p :
       {profile.fit.coefficients, reflected(profile.fit.coefficients, 1)}) {
    Real tail = 0;
    for (std::size_t k = degree + 1; k-- > 0;) {
      tail += p[k];
      if (k == 0 || !flat) all.sizes[k] = std::max({all.sizes[k], std::abs(tail), std::abs(p[k])});
    }
  }
  if (flat) return;
  all.shortest = std::min(all.shortest, bits);
  all.longest = std::max(all.longest, bits);
}

IdealSegments ideal_segments(const Windows& windows, std::size_t degree, int most_bits) {
  IdealSegments all{.sizes = std::vector<Real>(degree + 1)};
  add_ideal(all, windows, 0, windows.argument_bits(), most_bits);
  return all;
}

/// Appends the options of each segment in turn. False if they become too many.
bool add_fitted(std::vector<std::vector<SegmentOption>>& all, const Windows& windows,
                const PolynomialShape& shape, Code start, int bits, std::size_t most_segments,
                std::size_t most_options) {
  if (all.size() >= most_segments) return false;
  const SegmentOption* previous = all.empty() ? nullptr : &all.back().front();
  std::vector<SegmentOption> options =
      fit_segment(windows, shape, start, bits, previous, most_options);
  if (!options.empty()) {
    all.push_back(std::move(options));
    return true;
  }
  if (bits == 0 || (shape.uniform && bits <= shape.longest)) return false;
  const Code half = Code{1} << (bits - 1);
  return add_fitted(all, windows, shape, start, bits - 1, most_segments, most_options) &&
         add_fitted(all, windows, shape, start + half, bits - 1, most_segments, most_options);
}

Piecewise unit_of(const Windows& windows, const PolynomialShape& shape,
                  const std::vector<std::vector<SegmentOption>>& all,
                  const std::vector<std::size_t>& choice) {
  Piecewise unit{windows.framing(), shape.words};
  for (std::size_t i = 0; i < all.size(); ++i) unit.segments.push_back(all[i][choice[i]].segment);
  // A constant needs no residual, so it takes its neighbour's direction, which costs no gate.
  for (std::size_t i = all.size() - 1; i-- > 0;) {
    if (unit.segments[i].is_constant()) unit.segments[i].reversed = unit.segments[i + 1].reversed;
  }
  return unit;
}

}  // namespace

std::optional<PolynomialShape> generous_shape(const Windows& windows, std::size_t degree,
                                              bool uniform) {
  if (!windows.is_exact() && windows.allowance() <= 0) return std::nullopt;
  IdealSegments ideal = ideal_segments(windows, degree, kMaxPortWidth);
  if (uniform && ideal.count <= kMaxSegments)
    ideal = ideal_segments(windows, degree, ideal.shortest);
  if (ideal.count > kMaxSegments) return std::nullopt;
  // With this many fraction bits a unit is about the whole window.
  const int base =
      -static_cast<int>(std::lround(std::log2(2 * std::max(windows.allowance(), kLeastAllowance))));
  const auto size_bits = [&](std::size_t k) {
    return std::max(std::ilogb(ideal.sizes[k] * 1.01L + std::ldexp(Real{2}, -base)) + 1, 1 - base);
  };
  const auto rows = static_cast<unsigned>(size_bits(1) + base) * static_cast<unsigned>(degree);
  const int spare = windows.is_exact() ? 0 : 1;
  const int guard = base + static_cast<int>(std::bit_width(rows)) + spare;
  PolynomialShape shape{
      .words = {.sum_bits = std::vector(degree + 1, guard)},
      .stored_bits = std::vector(degree + 1, base + 2 + spare),
      .longest = ideal.longest,
      .uniform = uniform,
      .signed_terms = degree > 2 && !windows.is_exact() && !windows.is_monotonic()};
  shape.stored_bits[0] = guard;
  for (std::size_t k = 0; k <= degree; ++k) {
    if (size_bits(k) + guard > kWidestFittedWord || std::abs(guard) > kWidestFittedWord)
      return std::nullopt;
    shape.stored_bits[k] = std::min(shape.stored_bits[k], guard);
    if (k == 0) continue;
    shape.size_bits.push_back(size_bits(k));
    shape.words.factor_bits.push_back(guard - 1);
    shape.words.residual_bits.push_back(size_bits(k) + base + 3 + spare);
  }
  return shape;
}

std::optional<Piecewise> fit_piecewise(const Windows& windows, const PolynomialShape& shape,
                                       std::size_t most_segments) {
  std::vector<std::vector<SegmentOption>> all;
  if (!add_fitted(all, windows, shape, 0, windows.argument_bits(), most_segments, 1)) {
    return std::nullopt;
  }
  return unit_of(windows, shape, all, std::vector<std::size_t>(all.size()));
}

std::vector<Piecewise> fit_least_logic(const Windows& windows, const PolynomialShape& shape,
                                       const std::vector<LogicAnnealing>& annealings) {
  std::vector<std::vector<SegmentOption>> all;
  if (!add_fitted(all, windows, shape, 0, windows.argument_bits(), kMaxSegments,
                  kOptionsPerSegment)) {
    return {};
  }
  EntryOptions entries;
  std::vector<Code> starts{0};
  for (const std::vector<SegmentOption>& options : all) {
    entries.bits.push_back(options.front().segment.bits);
    starts.push_back(starts.back() + (Code{1} << entries.bits.back()));
    entries.options.emplace_back();
    for (const SegmentOption& option : options) {
      std::vector<Word>& words = entries.options.back().emplace_back();
      for (const Code c : option.segment.coefficients) words.push_back(word_of(c));
      words.front() = word_of(stored_constant(option.segment));
    }
  }
  if (windows.is_monotonic()) {
    entries.allows = [&](std::size_t i, const std::vector<std::size_t>& choice) {
      const auto joins = [&](std::size_t next) {
        return next == 0 || next == all.size() ||
               windows.steps_right(starts[next] - 1, all[next - 1][choice[next - 1]].last,
                                   all[next][choice[next]].first, value_bits(shape.words));
      };
      return joins(i) && joins(i + 1);
    };
  }
  std::vector<Piecewise> units;
  units.reserve(annealings.size());
  for (const LogicAnnealing& annealing : annealings) {
    units.push_back(unit_of(windows, shape, all, least_logic(entries, annealing)));
  }
  return units;
}

}  // namespace expcert
