#pragma once

#include <expcert/target.hpp>
#include <string>

#include "reference/support/json.hpp"

namespace expcert {

/// All that defines a target, exactly, and with no name of a function or a preset. Targets that
/// were given alike have equal JSON.
Json target_json(const Target& target);
/// The inverse. Throws InputError, naming `origin`, also for a key that it does not know.
Target target_from_json(const Json& json, const std::string& origin);

}  // namespace expcert
