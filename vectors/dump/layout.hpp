#pragma once

// Which column of a dump is which, and in what radix.

#include <expcert/target.hpp>
#include <optional>

#include "vectors/dump/column_statistics.hpp"
#include "vectors/dump/rows.hpp"

namespace expcert {

struct DumpLayout {
  std::optional<ColumnReading> input{};  ///< none in a dump of outputs alone
  ColumnReading output{};
};

/// Reads rows until they settle the layout. Throws InputError, naming the flag that would help, if
/// they never do. The function's values may pick the input's column and the radixes, but never the
/// output's column: that would prefer a column of expected values to a faulty unit's.
DumpLayout find_layout(DumpRows& rows, const Lines& lines, const Target& target,
                       const DumpHints& hints);

/// The column of that name, or of that number from 1. Throws InputError unless there is just one.
std::size_t column_named(const DumpForm& form, const std::string& given, const Lines& lines);
/// "'y'", or "column 2".
std::string column_text(const DumpForm& form, std::size_t column);

}  // namespace expcert
