#pragma once

// Integer coefficients for one segment.

#include <optional>
#include <vector>

#include "tools/studies/fit/windows.hpp"

namespace expcert {

/// The hardware that all segments share. A segment that it cannot serve is halved.
struct PolynomialShape {
  HornerWords words{};
  std::vector<int> stored_bits{};  ///< fraction bits of c(k) that may be other than zero
  std::vector<int> size_bits{};    ///< |t(k + 1)| stays below 2^this output codes
  int longest = 0;                 ///< of a segment that is not constant, in bits
  bool uniform = false;            ///< and none is shorter
  bool signed_terms = false;       ///< c(3) and up may be negative; c(1) and c(2) never need to be
};

struct SegmentOption {
  PolynomialSegment segment;
  Code first = 0;  ///< w at its first argument, with value_bits() fraction bits
  Code last = 0;
};

inline int value_bits(const HornerWords& words) { return std::max(words.sum_bits.front(), 0); }
/// c(0) as the table holds it: inverted in a negated segment.
inline Code stored_constant(const PolynomialSegment& segment) {
  return segment.negated ? -1 - segment.coefficients.front() : segment.coefficients.front();
}

/// Up to `most` polynomials that keep 2^bits arguments from `start` within their windows, those
/// with the roundest coefficients first. The first joins `previous` monotonically, if that is
/// required. If the windows are exact so is the test; otherwise it rests on a budget for each
/// truncation.
std::vector<SegmentOption> fit_segment(const Windows& windows, const PolynomialShape& shape,
                                       Code start, int bits, const SegmentOption* previous,
                                       std::size_t most);

}  // namespace expcert
