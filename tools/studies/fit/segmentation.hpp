#pragma once

// A whole `piecewise` unit for given hardware: each segment is halved until a polynomial fits.

#include <expcert/control.hpp>

#include "tools/studies/fit/least_logic.hpp"
#include "tools/studies/fit/segment_fit.hpp"

namespace expcert {

/// Hardware with words to spare, for segments that the degree alone limits. Nothing if those would
/// be too many.
std::optional<PolynomialShape> generous_shape(const Windows& windows, std::size_t degree,
                                              bool uniform);

/// Nothing if it takes more than `most_segments`.
std::optional<Piecewise> fit_piecewise(const Windows& windows, const PolynomialShape& shape,
                                       std::size_t most_segments);

/// For a shape that fits: the same segments, with those of their admissible coefficients that make
/// the tables smallest, once for each annealing.
std::vector<Piecewise> fit_least_logic(const Windows& windows, const PolynomialShape& shape,
                                       const std::vector<LogicAnnealing>& annealings);

}  // namespace expcert
