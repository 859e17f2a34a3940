#include <cmath>
#include <cstdint>
#include <vector>

#include "tools/dev/bench/fused.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tools/dev/bench/fused_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace expcert::bench::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::ScalableTag<std::uint64_t> kWords;
constexpr hn::ScalableTag<double> kReals;
using Words = hn::Vec<decltype(kWords)>;

constexpr int P = 24;
constexpr int K = 5;
constexpr int F = 7;
constexpr int M = 27;

HWY_INLINE Words product(Words a, Words b) {
#if HWY_TARGET == HWY_SCALAR
  return hn::Set(kWords, hn::GetLane(a) * hn::GetLane(b));
#else
  const hn::ScalableTag<std::uint32_t> halves;
  return hn::MulEven(hn::BitCast(halves, a), hn::BitCast(halves, b));
#endif
}

HWY_INLINE Words output(Words x, Words c) {
  const Words ones = hn::Set(kWords, (1 << M) - 1);
  const Words Tc = hn::Xor(ones, hn::ShiftRight<P + 4 - M>(hn::Add(x, hn::ShiftLeft<2>(x))));
  const Words Ts = hn::Xor(ones, hn::ShiftRight<P + 1>(product(x, Tc)));
  const Words Tl = hn::Xor(ones, hn::ShiftRight<P>(product(x, Ts)));
  const Words half = hn::Set(kWords, std::uint64_t{1} << (2 * M - P - 1));
  return hn::ShiftRight<2 * M - P>(hn::Add(product(c, Tl), half));
}

std::uint64_t entry(double a) { return static_cast<std::uint64_t>(std::ldexp(std::exp(-a), M)); }

double worst_error() {
  std::vector<double> residual_exp(1 << (P - F));
  for (std::size_t x = 0; x < residual_exp.size(); ++x) {
    residual_exp[x] = std::exp(-std::ldexp(static_cast<double>(x), -P));
  }
  const auto offset = hn::Set(kReals, 0x1p52);
  const Words lanes = hn::Set(kWords, hn::Lanes(kWords));
  auto worst = hn::Zero(kReals);
  for (int segment = 0; segment < 1 << (K + F); ++segment) {
    const double a = std::ldexp(segment, -F);
    const Words c = hn::Set(kWords, entry(std::floor(a)) * entry(a - std::floor(a)) >> M);
    const auto segment_exp = hn::Set(kReals, std::ldexp(std::exp(-a), P));
    Words x = hn::Iota(kWords, 0);
    for (std::size_t i = 0; i < residual_exp.size(); i += hn::Lanes(kWords)) {
      const auto y = hn::Sub(hn::Or(hn::BitCast(kReals, output(x, c)), offset), offset);
      const auto error = hn::NegMulAdd(segment_exp, hn::LoadU(kReals, &residual_exp[i]), y);
      worst = hn::Max(worst, hn::Abs(error));
      x = hn::Add(x, lanes);
    }
  }
  return hn::GetLane(hn::MaxOfLanes(kReals, worst));
}

}  // namespace
}  // namespace expcert::bench::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace expcert::bench {

HWY_EXPORT(worst_error);
double fused_worst_error() { return HWY_DYNAMIC_DISPATCH(worst_error)(); }

}  // namespace expcert::bench
#endif
