#pragma once

// The vector loops that measure a block, for the best instruction set that the processor has.
// Each does the same roundings in the same order on all of them.

#include <algorithm>
#include <array>
#include <bit>
#include <limits>
#include <span>

#include "reference/sweep/polynomial.hpp"
#include "reference/sweep/word.hpp"

namespace expcert {

/// The kernels on outputs take ports up to this width, whose differences a double holds.
inline constexpr int kMaxVectorPort = 50;

struct Extent {
  double lo = std::numeric_limits<double>::infinity();
  double hi = -std::numeric_limits<double>::infinity();

  void take(const Extent& other) { *this = {std::min(lo, other.lo), std::max(hi, other.hi)}; }
  [[nodiscard]] double size() const { return std::max(-lo, hi); }
};

/// errors[i] = p.error(i, outputs[i])
Extent subtract_polynomial(const Polynomial& p, std::span<const Word> outputs, double* errors);

struct OutputSummary {
  Code sum = 0;
  bool rises = false;  ///< somewhere from one output to the next
  bool falls = false;
};
/// For at most 2^12 outputs.
OutputSummary summarise_outputs(std::span<const Word> outputs);

/// The first position from `start` at which sign * error >= level, or the number of errors.
std::size_t find_error(std::span<const double> errors, std::size_t start, double sign,
                       double level);

/// The sum of the errors, and that of their squares.
std::array<double, 2> sum_errors(std::span<const double> errors);

/// How many errors are below `near.lo`, and how many are not above `near.hi`.
std::array<std::size_t, 2> count_errors(std::span<const double> errors, const Extent& near);

/// Bin i counts the errors e with floor(e * scale) = i - kBins / 2. Neighbouring inputs go to
/// different copies, so that one count need not wait for the last.
inline constexpr int kBins = 256;
using BinCounts = std::array<std::array<Word, kBins>, 4>;

/// Beside 2^20, the last place of a double is 2^-32.
inline constexpr double kBinOffset = 0x1p20 + kBins / 2.0;

/// In its low 40 bits, e * scale + kBins / 2 + margin, with 32 bits after the point.
inline Word bin_position(double error, double scale, double margin) {
  return std::bit_cast<Word>(error * scale + (kBinOffset + margin));
}
inline std::uint8_t bin_at(Word position) { return static_cast<std::uint8_t>(position >> 32); }

/// Counts each error by the whole part of its bin_position, and returns the least of the fractions.
std::uint32_t bin_errors(std::span<const double> errors, double scale, double margin,
                         BinCounts& counts);

}  // namespace expcert
