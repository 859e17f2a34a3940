#include "tools/support/plot/scale.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace expcert {
namespace {

/// The least of 1, 2 or 5 times a power of ten that reaches `least`.
double round_step(double least) {
  const double power = std::pow(10.0, std::floor(std::log10(least)));
  for (const double factor : {1.0, 2.0, 5.0}) {
    if (factor * power >= least) return factor * power;
  }
  return 10 * power;
}

/// Such as "0.25" or "1e-5", with enough digits to tell it from a neighbour `step` away.
std::string tick_text(double value, double step) {
  if (value == 0) return "0";
  const int needed = static_cast<int>(std::log10(std::abs(value) / step)) + 2;
  std::string text = fmt::format("{:.{}g}", value, std::clamp(needed, 6, 17));
  const std::size_t e = text.find('e');
  if (e == std::string::npos) return text;
  return text.substr(0, e + 1) + std::to_string(std::stoi(text.substr(e + 1)));
}

}  // namespace

Scale::Scale(const Axis& axis, const std::vector<double>& values, double from, double to)
    : log_(axis.log), from_(from), to_(to) {
  std::vector<double> positions;
  for (const double value : values) {
    if (accepts(value)) positions.push_back(position(value));
  }
  if (!positions.empty()) {
    const auto [least, most] = std::ranges::minmax(positions);
    const double margin = least < most ? (most - least) * 0.06 : std::max(std::abs(most) / 2, 0.5);
    lo_ = least == 0 && !log_ ? 0 : least - margin;
    hi_ = most + margin;
  }
  if (axis.min && accepts(*axis.min)) lo_ = position(*axis.min);
  if (axis.max && accepts(*axis.max)) hi_ = position(*axis.max);
  if (hi_ - lo_ <= std::abs(lo_) * 1e-14) hi_ = lo_ + std::max(1.0, std::abs(lo_) * 1e-6);
}

bool Scale::accepts(double value) const { return std::isfinite(value) && (!log_ || value > 0); }

bool Scale::contains(double value) const {
  return accepts(value) && lo_ <= position(value) && position(value) <= hi_;
}

double Scale::position(double value) const { return log_ ? std::log10(value) : value; }

double Scale::operator()(double value) const {
  if (!accepts(value)) return from_;
  return from_ + (to_ - from_) * std::clamp((position(value) - lo_) / (hi_ - lo_), 0.0, 1.0);
}

std::vector<Scale::Tick> Scale::ticks(double spacing) const {
  const double room = std::max(std::abs(to_ - from_) / spacing, 2.0);
  std::vector<Tick> result;
  if (log_ && hi_ - lo_ >= 1) {
    const int stride = static_cast<int>(std::ceil((hi_ - lo_) / room));
    const bool between = room / (hi_ - lo_) >= 2;
    for (int decade = static_cast<int>(std::floor(lo_)); decade <= hi_; ++decade) {
      for (const double factor : {1.0, 2.0, 5.0}) {
        const double value = factor * std::pow(10.0, decade);
        if (decade % stride != 0 || (factor > 1 && !between) || !contains(value)) continue;
        result.push_back({value, tick_text(value, value)});
      }
    }
    return result;
  }
  const double lo = log_ ? std::pow(10.0, lo_) : lo_;
  const double hi = log_ ? std::pow(10.0, hi_) : hi_;
  const double step = round_step((hi - lo) / room);
  for (int i = 0; i <= room + 1; ++i) {
    const double value = (std::ceil(lo / step) + i) * step;
    if (value <= hi + step * 1e-9) result.push_back({value, tick_text(value, step)});
  }
  return result;
}

}  // namespace expcert
