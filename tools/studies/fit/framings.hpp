#pragma once

#include <vector>

#include "reference/architectures/piecewise.hpp"
#include "tools/studies/fit/reference_samples.hpp"

namespace expcert {

/// The folds and linear tails that the function seems to have, to within what `limit` ulps allow,
/// and the plain framing. They are found from its values, so any function may have them.
std::vector<Framing> framings_of(const ReferenceSamples& samples, double limit);

}  // namespace expcert
