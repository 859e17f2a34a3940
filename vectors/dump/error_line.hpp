#pragma once

// The one rule for whether a line of a simulation's output says that something went wrong. It is a
// list of POSIX regular expressions, so that run.sh can apply the very same with sed.

#include <string>
#include <string_view>

namespace expcert {

enum class ErrorSign {
  None,    ///< also "0 errors", "FAIL=0" and "max error = 0.7"
  Worded,  ///< a word such as "error" or "timeout", which a file's own notes may hold too
  Marked,  ///< a simulator's own mark, a count, or such a word in capitals or before a colon
};

ErrorSign error_sign_in(std::string_view line);
inline bool reports_error(std::string_view line) { return error_sign_in(line) != ErrorSign::None; }

/// The rule as a script for `LC_ALL=C sed -nE`, which prints the lines that report an error. It
/// holds no single quote.
std::string error_line_script();

/// Without a terminal's control sequences, such as those that set a colour.
std::string without_colours(std::string_view line);

}  // namespace expcert
