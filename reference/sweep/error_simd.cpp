#include <numeric>
#include <utility>

#include "reference/sweep/error_kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "reference/sweep/error_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace expcert::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
constexpr std::size_t kMaxLanes = 8;
using RealTag = hn::CappedTag<double, kMaxLanes>;
using Reals = hn::Vec<RealTag>;
constexpr RealTag kReals;
constexpr hn::Rebind<Word, RealTag> kWords;

template <class Tag>
HWY_INLINE auto lanes_of(Tag tag, hn::Vec<Tag> v) {
  std::array<hn::TFromD<Tag>, kMaxLanes> lanes{};
  hn::StoreU(v, tag, lanes.data());
  return lanes;
}

HWY_INLINE Word total(hn::Vec<decltype(kWords)> v) {
  const std::array<Word, kMaxLanes> lanes = lanes_of(kWords, v);
  return std::accumulate(lanes.begin(), lanes.end(), Word{0});
}

template <std::size_t kFrom, std::size_t kDegree>
HWY_INLINE Reals horner(const Polynomial& p, Reals t) {
  const Reals term = hn::Set(kReals, p.terms[kFrom]);
  if constexpr (kFrom == kDegree) {
    return term;
  } else {
    return hn::Add(hn::Mul(horner<kFrom + 1, kDegree>(p, t), t), term);
  }
}

/// The bits of 1.5 * 2^52, plus an integer n with |n| < 2^51, are those of 1.5 * 2^52 + n.
template <std::size_t kDegree, bool kDivided>
Extent subtract_of_degree(const Polynomial& given, std::span<const Word> outputs, double* errors) {
  const Polynomial p = given;  // a copy, which no store can change
  const std::size_t lanes = hn::Lanes(kReals);
  const Reals offset = hn::Set(kReals, 0x1.8p52);
  const auto bits = hn::Sub(hn::BitCast(kWords, offset), hn::Set(kWords, word_of(p.base)));
  const Reals base = hn::Set(kReals, static_cast<double>(static_cast<std::int64_t>(p.base)));
  Extent extent;
  Reals lo = hn::Set(kReals, extent.lo);
  Reals hi = hn::Set(kReals, extent.hi);
  Reals t = hn::Iota(kReals, -p.centre);
  std::size_t i = 0;
  for (; i + lanes <= outputs.size(); i += lanes) {
    const Reals value = horner<0, kDegree>(p, t);
    const Reals output = hn::BitCast(kReals, hn::Add(hn::LoadU(kWords, &outputs[i]), bits));
    Reals error = hn::Sub(hn::Sub(output, offset), value);
    if (kDivided) {
      error = hn::Div(error, hn::Mul(hn::Abs(hn::Add(base, value)), hn::Set(kReals, p.unit)));
    }
    hn::StoreU(error, kReals, errors + i);
    lo = hn::Min(lo, error);
    hi = hn::Max(hi, error);
    t = hn::Add(t, hn::Set(kReals, static_cast<double>(lanes)));
  }
  extent = {hn::GetLane(hn::MinOfLanes(kReals, lo)), hn::GetLane(hn::MaxOfLanes(kReals, hi))};
  for (; i < outputs.size(); ++i) {
    errors[i] = given.error(i, static_cast<std::int64_t>(outputs[i]));
    extent.take({errors[i], errors[i]});
  }
  return extent;
}

template <std::size_t... kDegrees>
constexpr auto subtract_kernels(std::index_sequence<kDegrees...>) {
  return std::array{
      std::array{&subtract_of_degree<kDegrees, false>, &subtract_of_degree<kDegrees, true>}...};
}

Extent subtract_polynomial(const Polynomial& p, std::span<const Word> outputs, double* errors) {
  static constexpr auto kKernels =
      subtract_kernels(std::make_index_sequence<Polynomial::kMaxDegree + 1>());
  return kKernels[p.degree][p.unit == 0 ? 0 : 1](p, outputs, errors);
}

/// The top bit of a difference is its sign.
OutputSummary summarise_outputs(std::span<const Word> outputs) {
  const std::size_t lanes = hn::Lanes(kWords);
  auto sums = hn::Zero(kWords);
  auto rises = sums;
  auto falls = sums;
  std::size_t i = 0;
  for (; i + lanes < outputs.size(); i += lanes) {
    const auto here = hn::LoadU(kWords, &outputs[i]);
    const auto next = hn::LoadU(kWords, &outputs[i + 1]);
    sums = hn::Add(sums, here);
    rises = hn::Or(rises, hn::Sub(here, next));
    falls = hn::Or(falls, hn::Sub(next, here));
  }
  OutputSummary summary{static_cast<std::int64_t>(total(sums)),
                        total(hn::ShiftRight<63>(rises)) != 0,
                        total(hn::ShiftRight<63>(falls)) != 0};
  for (; i < outputs.size(); ++i) {
    const auto here = static_cast<std::int64_t>(outputs[i]);
    const auto next = static_cast<std::int64_t>(outputs[std::min(i + 1, outputs.size() - 1)]);
    summary = {summary.sum + here, summary.rises || next > here, summary.falls || next < here};
  }
  return summary;
}

std::size_t find_error(std::span<const double> errors, std::size_t i, double sign, double level) {
  const std::size_t lanes = hn::Lanes(kReals);
  for (; i + lanes <= errors.size(); i += lanes) {
    const Reals signed_errors = hn::Mul(hn::LoadU(kReals, &errors[i]), hn::Set(kReals, sign));
    if (!hn::AllFalse(kReals, hn::Ge(signed_errors, hn::Set(kReals, level)))) break;
  }
  while (i < errors.size() && sign * errors[i] < level) ++i;
  return i;
}

/// Error i joins partial sum i mod kMaxLanes, however many lanes a vector has.
std::array<double, 2> sum_errors(std::span<const double> errors) {
  constexpr std::size_t kRound = 4 * kMaxLanes;
  const std::size_t whole = errors.size() / kRound * kRound;
  std::array<double, kMaxLanes> sums{};
  std::array<double, kMaxLanes> squares{};
  for (std::size_t lane = 0; lane < kMaxLanes; lane += hn::Lanes(kReals)) {
    Reals sum = hn::Zero(kReals);
    Reals square = sum;
    for (std::size_t i = lane; i < whole; i += kRound) {
      const Reals a = hn::LoadU(kReals, &errors[i]);
      const Reals b = hn::LoadU(kReals, &errors[i + kMaxLanes]);
      const Reals c = hn::LoadU(kReals, &errors[i + 2 * kMaxLanes]);
      const Reals d = hn::LoadU(kReals, &errors[i + 3 * kMaxLanes]);
      sum = hn::Add(sum, hn::Add(hn::Add(a, b), hn::Add(c, d)));
      square = hn::Add(square, hn::Add(hn::Add(hn::Mul(a, a), hn::Mul(b, b)),
                                       hn::Add(hn::Mul(c, c), hn::Mul(d, d))));
    }
    hn::StoreU(sum, kReals, &sums[lane]);
    hn::StoreU(square, kReals, &squares[lane]);
  }
  for (const double error : errors.subspan(whole)) {
    sums[0] += error;
    squares[0] += error * error;
  }
  return {std::accumulate(sums.begin(), sums.end(), 0.0),
          std::accumulate(squares.begin(), squares.end(), 0.0)};
}

std::array<std::size_t, 2> count_errors(std::span<const double> errors, Extent near) {
  const std::size_t lanes = hn::Lanes(kReals);
  auto below = hn::Zero(kWords);
  auto not_above = below;
  std::size_t i = 0;
  for (; i + lanes <= errors.size(); i += lanes) {
    const Reals error = hn::LoadU(kReals, &errors[i]);
    const Reals is_below = hn::VecFromMask(kReals, hn::Lt(error, hn::Set(kReals, near.lo)));
    const Reals is_within = hn::VecFromMask(kReals, hn::Le(error, hn::Set(kReals, near.hi)));
    below = hn::Sub(below, hn::BitCast(kWords, is_below));
    not_above = hn::Sub(not_above, hn::BitCast(kWords, is_within));
  }
  std::array<std::size_t, 2> counts{total(below), total(not_above)};
  for (const double error : errors.subspan(i)) {
    counts[0] += error < near.lo ? 1 : 0;
    counts[1] += error <= near.hi ? 1 : 0;
  }
  return counts;
}

std::uint32_t bin_errors(std::span<const double> errors, double scale, double margin,
                         BinCounts& counts) {
  constexpr std::size_t kRound = 128;
  // With the bits of their bins all set, positions differ only in their fractions.
  const Reals bin_bits = hn::BitCast(kReals, hn::Set(kWords, Word{kBins - 1} << 32));
  const Reals offset = hn::Set(kReals, kBinOffset + margin);
  Reals least = hn::Set(kReals, 0x1p21 - 0x1p-32);
  std::array<double, kRound> positions;
  std::size_t i = 0;
  for (; i + kRound <= errors.size(); i += kRound) {
    for (std::size_t j = 0; j < kRound; j += hn::Lanes(kReals)) {
      const Reals position =
          hn::Add(hn::Mul(hn::LoadU(kReals, &errors[i + j]), hn::Set(kReals, scale)), offset);
      hn::StoreU(position, kReals, &positions[j]);
      least = hn::Min(least, hn::Or(position, bin_bits));
    }
#pragma GCC unroll 8
    for (std::size_t j = 0; j < kRound; ++j) {
      ++counts[j % counts.size()][bin_at(std::bit_cast<Word>(positions[j]))];
    }
  }
  auto fraction =
      static_cast<std::uint32_t>(std::bit_cast<Word>(hn::GetLane(hn::MinOfLanes(kReals, least))));
  for (const double error : errors.subspan(i)) {
    const Word position = bin_position(error, scale, margin);
    ++counts[0][bin_at(position)];
    fraction = std::min(fraction, static_cast<std::uint32_t>(position));
  }
  return fraction;
}

}  // namespace
}  // namespace expcert::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace expcert {

HWY_EXPORT(subtract_polynomial);
HWY_EXPORT(summarise_outputs);
HWY_EXPORT(find_error);
HWY_EXPORT(sum_errors);
HWY_EXPORT(count_errors);
HWY_EXPORT(bin_errors);

Extent subtract_polynomial(const Polynomial& p, std::span<const Word> outputs, double* errors) {
  return HWY_DYNAMIC_DISPATCH(subtract_polynomial)(p, outputs, errors);
}

OutputSummary summarise_outputs(std::span<const Word> outputs) {
  return HWY_DYNAMIC_DISPATCH(summarise_outputs)(outputs);
}

std::size_t find_error(std::span<const double> errors, std::size_t start, double sign,
                       double level) {
  return HWY_DYNAMIC_DISPATCH(find_error)(errors, start, sign, level);
}

std::array<double, 2> sum_errors(std::span<const double> errors) {
  return HWY_DYNAMIC_DISPATCH(sum_errors)(errors);
}

std::array<std::size_t, 2> count_errors(std::span<const double> errors, const Extent& near) {
  return HWY_DYNAMIC_DISPATCH(count_errors)(errors, near);
}

std::uint32_t bin_errors(std::span<const double> errors, double scale, double margin,
                         BinCounts& counts) {
  return HWY_DYNAMIC_DISPATCH(bin_errors)(errors, scale, margin, counts);
}

}  // namespace expcert
#endif
