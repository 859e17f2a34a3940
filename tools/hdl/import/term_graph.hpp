#pragma once

// From the term of an output to its graph.

#include <map>
#include <string>

#include "tools/hdl/import/terms.hpp"

namespace expcert {

using TermNames = std::map<TermId, std::string>;

/// `output` with each cone of logic over few bits, such as a decoder or a chain of choices, made a
/// table. The names follow their terms.
TermId with_logic_tabulated(Terms& terms, TermId output, TermNames& names);

struct GraphPort {
  TermId term = 0;
  Format format;
  std::string name;
};

/// The output must fit its format, and need no variable but the input. Throws CannotImport if a
/// node is too wide.
Graph graph_of(const Terms& terms, const GraphPort& input, const GraphPort& output,
               const TermNames& names);

}  // namespace expcert
