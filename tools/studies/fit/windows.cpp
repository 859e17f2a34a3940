#include "tools/studies/fit/windows.hpp"

#include <cmath>
#include <numbers>

namespace expcert {
namespace {

constexpr int kLongCellBits = 4;
constexpr int kBlockBits = 10;
constexpr int kProbes = 64;
/// A double holds such a code with all the fraction bits that a fit may add.
constexpr Code kLargestExactCode = Code{1} << 40;
constexpr Real kEndless = std::numeric_limits<Real>::infinity();

/// The compiler's conversion from 128 bits is a slow call.
Real real_of(Code code) {
  return static_cast<Real>(static_cast<std::int64_t>(code >> 32)) * 0x1p32L +
         static_cast<Real>(static_cast<std::uint32_t>(code));
}

}  // namespace

Windows::Windows(const ReferenceSamples& samples, const Framing& framing, double limit)
    : samples_(samples),
      framing_(framing),
      limit_(limit),
      clamps_(framing.saturate && !samples.problem().config().boolean("symmetric")),
      domain_(samples.problem().target().domain()),
      outputs_(samples.problem().target().output().codes()),
      arguments_{domain_.first - framing.origin, domain_.last - framing.origin} {
  if (framing.fold != Fold::None) {
    arguments_ = {0, std::max(arguments_.last, input_at(1, 0) - domain_.first)};
  }
  argument_bits_ = BigInt(arguments_.last).bit_length();
  exact_ = samples.is_exhaustive() && outputs_.last < kLargestExactCode;
  if (!exact_) return;
  const int top = std::max(argument_bits_, kBlockBits);
  short_cells_ = std::vector<ShortCells>(std::size_t{1} << (top - kBlockBits));
  std::vector<Window<double>> level(std::size_t{1} << (top - kLongCellBits));
  for (Code argument = arguments_.first; argument <= arguments_.last; ++argument) {
    level[static_cast<std::size_t>(argument >> kLongCellBits)].narrow(point_at(argument).exact);
  }
  for (; !level.empty(); level.resize(level.size() / 2)) {
    long_cells_.push_back(level);
    for (std::size_t i = 0; i < level.size() / 2; ++i) {
      level[i] = level[2 * i];
      level[i].narrow(level[2 * i + 1]);
    }
  }
}

Code Windows::input_at(int side, Code argument) const {
  if (side == 0) return framing_.origin + argument;
  return framing_.origin - argument - (framing_.ones_complement ? 1 : 0);
}

Code Windows::output_at(int side, Code argument, Code w, int frac_bits) const {
  if (framing_.ramp_shift) {
    const Code past = std::max(input_at(side, argument) - framing_.ramp_start, Code{0});
    const int shift = *framing_.ramp_shift + frac_bits;
    w += shift >= 0 ? past << shift : past >> -shift;
  }
  const Code code = w >> frac_bits;
  return std::clamp(side == 1 && framing_.fold == Fold::Odd ? framing_.sum - code : code,
                    outputs_.first, outputs_.last);
}

// The output is floor(w), so w belongs half a code above the true value.
Windows::Point Windows::side_point(int side, Code argument) const {
  const Code input = input_at(side, argument);
  if (!domain_.contains(input)) return {};
  const TrueValue truth = samples_.true_value(input);
  const double reach = limit_ * truth.codes_per_ulp;
  const CodeRange codes = truth.within(limit_, outputs_);
  const Real value = real_of(truth.nearest) + truth.rest;
  Point point{.exact = {real_of(codes.first), real_of(codes.last + 1)},
              .safe = {value - reach + 1, value + reach},
              .middle = value + 0.5L,
              .room = reach + 0.5};
  if (codes.first == outputs_.first) {
    if (clamps_) point.exact.lo = -kEndless;
    point.safe.lo = point.exact.lo;
  }
  if (codes.last == outputs_.last) {
    if (clamps_) point.exact.hi = kEndless;
    point.safe.hi = point.exact.hi;
  }
  const bool clamped =
      truth.rest == 0 && (truth.nearest == outputs_.first || truth.nearest == outputs_.last);
  if (clamps_ && clamped) point.middle.reset();

  const bool mirrored = side == 1 && framing_.fold == Fold::Odd;
  if (!mirrored && (!framing_.ramp_shift || input <= framing_.ramp_start)) return point;
  const Real ramp =
      mirrored ? 0 : std::ldexp(real_of(input - framing_.ramp_start), *framing_.ramp_shift);
  const auto moved = [&](Real w) { return mirrored ? real_of(framing_.sum + 1) - w : w - ramp; };
  for (Window<Real>* window : {&point.exact, &point.safe}) {
    *window = {moved(window->lo), moved(window->hi)};
    if (mirrored) std::swap(window->lo, window->hi);
  }
  if (point.middle) point.middle = moved(*point.middle);
  return point;
}

/// An odd fold steps from sum - y to y at the origin, and a symmetric unit may not step at all.
Window<Real> Windows::origin_window() const {
  Window<Real> window;
  const Config& config = samples_.problem().config();
  if (framing_.fold != Fold::Odd) return window;
  std::optional<int> way = samples_.step(framing_.origin - 1);
  if (config.boolean("symmetric")) way = 0;
  if (way && *way >= 0) window.lo = real_of((framing_.sum + 1) >> 1);
  if (way && *way <= 0) window.hi = real_of((framing_.sum >> 1) + 1);
  return window;
}

Windows::Point Windows::point_at(Code argument) const {
  Point point = side_point(0, argument);
  if (sides() == 2) {
    const Point other = side_point(1, argument);
    point.exact.narrow(other.exact);
    point.safe.narrow(other.safe);
    point.room = std::max(point.room, other.room);
    if (other.middle) point.middle = (point.middle.value_or(*other.middle) + *other.middle) / 2;
  }
  if (argument == 0) {
    point.exact.narrow(origin_window());
    point.safe.narrow(origin_window());
  }
  return point;
}

double Windows::allowance() const {
  constexpr int kSteps = 16;
  double least = HUGE_VAL;
  for (int i = 0; i <= kSteps; ++i) {
    const Code input = domain_.first + (domain_.last - domain_.first) * i / kSteps;
    least = std::min(least, limit_ * samples_.true_value(input).codes_per_ulp - 0.5);
  }
  return least;
}

bool Windows::is_mostly_concave() const {
  return profile(0, argument_bits_, 2).fit.coefficients[2] < 0;
}

std::vector<Window<double>> Windows::heap_of(Code block) const {
  constexpr std::size_t kLeaves = std::size_t{1} << kBlockBits;
  std::vector<Window<double>> heap(2 * kLeaves);
  for (std::size_t i = heap.size(); i-- > 1;) {
    if (i >= kLeaves) heap[i].narrow(point_at((block << kBlockBits) + (i - kLeaves)).exact);
    heap[i / 2].narrow(heap[i]);
  }
  return heap;
}

Window<double> Windows::cell(int bits, Code index) const {
  const auto i = static_cast<std::size_t>(index);
  if (bits >= kLongCellBits) return long_cells_[static_cast<std::size_t>(bits - kLongCellBits)][i];
  const std::size_t count = std::size_t{1} << (kBlockBits - bits);
  ShortCells& cells = short_cells_[i >> (kBlockBits - bits)];
  std::call_once(cells.made, [&] { cells.heap = heap_of(i / count); });
  return cells.heap[count + (i & (count - 1))];
}

/// Chebyshev's points, where the error of a good fit peaks, and the ends of the function's
/// branches.
std::vector<Code> Windows::probed_arguments(const CodeRange& segment) const {
  const CodeRange live{std::max(segment.first, arguments_.first),
                       std::min(segment.last, arguments_.last)};
  std::vector<Code> arguments;
  for (int i = 0; i <= kProbes && live.size() > 0; ++i) {
    const Real share = (1 - std::cos(std::numbers::pi_v<Real> * i / kProbes)) / 2;
    arguments.push_back(live.first + static_cast<Code>(share * real_of(live.size() - 1) + 0.5L));
  }
  for (const Branch& branch : samples_.problem().target().branches()) {
    for (const Code input : {branch.inputs.first, branch.inputs.last}) {
      const bool mirrored = sides() == 2 && input < framing_.origin;
      arguments.push_back(mirrored ? input_at(1, 0) - input : input - framing_.origin);
    }
  }
  std::erase_if(arguments, [&](Code argument) { return !live.contains(argument); });
  std::ranges::sort(arguments);
  arguments.erase(std::unique(arguments.begin(), arguments.end()), arguments.end());
  return arguments;
}

const SegmentProfile& Windows::profile(Code start, int bits, std::size_t degree) const {
  const std::tuple key{start, bits, degree};
  {
    const std::scoped_lock lock(mutex_);
    if (const auto found = profiles_.find(key); found != profiles_.end()) return found->second;
  }
  SegmentProfile profile;
  std::vector<CurvePoint> middles;
  for (const Code argument : probed_arguments({start, start + (Code{1} << bits) - 1})) {
    const Point point = point_at(argument);
    const Real place = std::ldexp(real_of(argument - start), -bits);
    profile.checkpoints.push_back({place, point.safe});
    // Between checkpoints the function is monotonic, but a ramp's fraction is not.
    profile.flat.narrow(framing_.ramp_shift.value_or(0) < 0 ? point.safe : point.exact);
    profile.room = std::max(profile.room, point.room);
    if (point.middle) middles.push_back({place, *point.middle});
  }
  if (exact_) {
    const Window<double> whole = cell(bits, start >> bits);
    profile.flat = {whole.lo, whole.hi};
  }
  profile.fit = minimax(middles, degree);
  const std::scoped_lock lock(mutex_);
  return profiles_.try_emplace(key, std::move(profile)).first->second;
}

bool Windows::steps_right(Code argument, Code before, Code after, int frac_bits) const {
  for (int side = 0; side < sides(); ++side) {
    const Code lower = input_at(side, side == 0 ? argument : argument + 1);
    const Code change = output_at(side, argument + 1, after, frac_bits) -
                        output_at(side, argument, before, frac_bits);
    if (change != 0 && !samples_.allows(lower, side == 0 ? change : -change)) return false;
  }
  return true;
}

}  // namespace expcert
