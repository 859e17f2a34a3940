#include "tools/studies/fit/framings.hpp"

#include <cmath>
#include <set>

#include "tools/studies/fit/minimax.hpp"

namespace expcert {
namespace {

/// The share of a window that the two sides of a fold may take up by disagreeing.
constexpr double kMirrorShare = 0.55;
constexpr std::size_t kMostTurns = 8;

class FramingFinder {
 public:
  FramingFinder(const ReferenceSamples& samples, double limit)
      : samples_(samples), target_(samples.problem().target()), limit_(limit) {}

  [[nodiscard]] std::vector<Framing> all() const {
    std::vector<Framing> found;
    const Code zero = zero_code();
    if (samples_.problem().config().boolean("symmetric")) {
      add_fold(found, {.fold = Fold::Odd, .origin = zero});
      return found;
    }
    const std::optional<int> ramp = ramp_shift();
    for (const Code origin : mirror_origins()) {
      for (const bool ones : {false, true}) {
        add_fold(found, {Fold::Odd, ones, origin});
        add_fold(found, {Fold::Even, ones, origin});
        if (ramp && origin == zero) add_fold(found, {Fold::Even, ones, origin, 0, ramp, zero});
      }
    }
    found.push_back({.origin = aligned_origin()});
    if (ramp) found.push_back({.origin = aligned_origin(), .ramp_shift = ramp, .ramp_start = zero});
    return found;
  }

 private:
  [[nodiscard]] Code zero_code() const {
    const CodeRange& domain = target_.domain();
    return std::clamp(target_.input_position(0).round(Toward::Up), BigInt(domain.first),
                      BigInt(domain.last))
        .to_code();
  }

  [[nodiscard]] Real value_at(Code input) const {
    const TrueValue truth = samples_.true_value(input);
    return static_cast<Real>(truth.nearest) + truth.rest;
  }

  /// The roundest code from which the fewest bits reach across the domain.
  [[nodiscard]] Code aligned_origin() const {
    const auto [first, last] = target_.domain();
    for (int bits = 1;; ++bits) {
      const Code origin = first >> (bits - 1) << (bits - 1);
      if (last - origin < Code{1} << bits) return origin;
    }
  }

  /// x = 0, and wherever the function turns.
  [[nodiscard]] std::set<Code> mirror_origins() const {
    std::set<Code> origins{zero_code()};
    int direction = 0;
    for (const Branch& branch : target_.branches()) {
      if (branch.direction * direction < 0 && origins.size() < kMostTurns) {
        origins.insert({branch.inputs.first - 1, branch.inputs.first});
      }
      if (branch.direction != 0) direction = branch.direction;
    }
    return origins;
  }

  /// If the function ends as a line whose slope is near a power of two.
  [[nodiscard]] std::optional<int> ramp_shift() const {
    Code end = zero_code();
    for (const Branch& branch : target_.branches()) {
      if (!branch.saturated) end = std::max(end, branch.inputs.last);
    }
    const Code stride = (end - zero_code()) / 4;
    if (stride == 0) return std::nullopt;
    const auto slope = [&](Code to) {
      return std::log2((value_at(to) - value_at(to - stride)) / static_cast<Real>(stride));
    };
    const Real shift = std::round(slope(end));
    const bool straight =
        std::abs(slope(end) - shift) < 0.15 && std::abs(slope(end - stride) - shift) < 0.25;
    if (!straight || std::abs(shift) > kMaxPortWidth) return std::nullopt;
    return static_cast<int>(shift);
  }

  /// Adds the framing, with its sum, if the two sides agree at every scale of distance.
  void add_fold(std::vector<Framing>& found, Framing framing) const {
    const Code mirror = framing.origin - (framing.ones_complement ? 1 : 0);
    const Code reach =
        std::min(target_.domain().last - framing.origin, mirror - target_.domain().first);
    int agreed = 0;
    for (Code distance = 0; distance <= reach; distance += distance / 8 + 1) {
      const Code upper = framing.origin + distance;
      const Code lower = mirror - distance;
      if (target_.branch_at(upper).saturated || target_.branch_at(lower).saturated) continue;
      Real gap = value_at(upper) - value_at(lower);
      if (framing.ramp_shift) gap -= std::ldexp(static_cast<Real>(distance), *framing.ramp_shift);
      if (framing.fold == Fold::Odd) {
        const Real sum = value_at(upper) + value_at(lower);
        if (agreed == 0) framing.sum = static_cast<Code>(std::round(sum));
        gap = sum - static_cast<Real>(framing.sum);
      }
      const double window = 2 * limit_ * samples_.true_value(upper).codes_per_ulp - 1;
      if (std::abs(gap) > std::max(window * kMirrorShare, 1e-3)) return;
      ++agreed;
    }
    if (agreed > 1) found.push_back(framing);
  }

  const ReferenceSamples& samples_;
  const Target& target_;
  double limit_;
};

}  // namespace

std::vector<Framing> framings_of(const ReferenceSamples& samples, double limit) {
  return FramingFinder(samples, limit).all();
}

}  // namespace expcert
