#pragma once

// Constants that cancel the bias of truncation at little or no cost in area.

#include "tools/studies/explore/tester.hpp"

namespace expcert {

/// The datapath whose rounding bias puts the middle of the candidate's errors at zero.
Datapath centred(const Candidate& candidate, const Key& bias);

/// The datapath with each entry of one table moved by up to two codes, to where the inputs that
/// read it have the smallest errors. No entry grows past the table's width.
Datapath with_tuned_table(const Candidate& candidate, const Key& offsets, const Tester& tester);

/// The datapath whose table starts just below 1 if it started at 1, and the reverse. Without an
/// integer bit, the table saves its multiplier a row.
Datapath with_first_entry_toggled(const Candidate& candidate, const Key& offsets);

}  // namespace expcert
