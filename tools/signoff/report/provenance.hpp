#pragma once

#include <string>
#include <vector>

#include "reference/support/json.hpp"

namespace expcert {

/// {"command", "date", "versions"} of a run with these arguments. If SOURCE_DATE_EPOCH is set it
/// gives the date, and the command is written without what cannot change the result: the output
/// folder's name, --jobs, --json and --quiet. Throws InputError if it is no number of seconds.
Json provenance_json(const std::vector<std::string>& arguments);

}  // namespace expcert
