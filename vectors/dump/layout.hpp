#pragma once

// Which column of a dump is which, and in what radix.

#include <expcert/target.hpp>
#include <string>

#include "vectors/dump/port_reading.hpp"

namespace expcert {

struct DumpLayout {
  PortReading input{};  ///< empty in a dump of outputs alone
  PortReading output{};
  bool may_be_swapped = false;  ///< the other order of two unnamed columns fits the function better
};

/// Reads rows until they settle the layout. Throws InputError, naming the flag that would help, if
/// they never do. Columns go by their names, their order and the ports' widths. The function's
/// values may pick among the radixes that the digits allow, but never pick a column: that would
/// prefer expected values to a faulty unit's, or read an inverse function backwards.
DumpLayout find_layout(DumpRows& rows, const Lines& lines, const Target& target,
                       const DumpHints& hints);

}  // namespace expcert
