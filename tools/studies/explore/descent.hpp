#pragma once

// The first, greedy part of the search: from generous word lengths down to the limit.

#include "tools/studies/explore/tester.hpp"

namespace expcert {

/// A generous design that passes the quick sample set for each table split of an architecture that
/// is worth a look, with no more terms than it needs.
std::vector<Candidate> outlines(const std::string& architecture, Tester& tester);

/// Shortens the words in turn while the error's allowance is let out in steps, so that no one word
/// spends all of it.
Candidate descend(Candidate start, Tester& tester);

}  // namespace expcert
