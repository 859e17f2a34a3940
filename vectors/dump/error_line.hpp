#pragma once

// Whether a line of a log says that something went wrong.

#include <string_view>

namespace expcert {

enum class ErrorSign {
  None,    ///< also "0 errors", "FAIL=0" and "max error = 0.7"
  Worded,  ///< a word such as "error" or "timeout", which prose or a heading may hold too
  Marked,  ///< a simulator's own mark, or such a word in capitals or before a colon
};

/// Whether a line holds a mark such as "%Error" or "(assertion failure)".
bool has_simulator_mark(std::string_view line);
ErrorSign error_sign_in(std::string_view line);
/// Whether a line speaks of errors at all, if only to say that there were none.
bool mentions_errors(std::string_view line);

}  // namespace expcert
