#pragma once

namespace expcert::bench {

/// The largest |error| of faithful-24 in ulps, by one vector loop with its widths written in. Its
/// reference is a product of two doubles, with no error bound, and it keeps no other statistic.
double fused_worst_error();

}  // namespace expcert::bench
