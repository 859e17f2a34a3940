#pragma once

// The columns that the unit's output could be in, other than the one that is read as it.

#include <expcert/target.hpp>
#include <vector>

#include "vectors/dump/layout.hpp"

namespace expcert {

struct OutputCandidate {
  std::size_t column = 0;
  /// Its name, such as "measured" or "y_b" beside "y", says that it is an output, whatever it
  /// holds.
  bool named = false;
};

/// For each column, whether it is one of the model's `nodes`. A lone column "z" is the user's:
/// names count as nodes only if most of the nodes are there.
std::vector<bool> node_columns(const DumpForm& form, const std::vector<std::string>& nodes);

/// Goes by names and widths alone. Expected values, controls, counters, inputs and the model's
/// own nodes are no candidates.
std::vector<OutputCandidate> output_candidates(const DumpForm& form, const DumpLayout& layout,
                                               const Target& target, const DumpHints& hints);

}  // namespace expcert
