#pragma once

// The man page and the shell completion, written from the table of commands.

#include <string>
#include <vector>

#include "tools/program/cli/command.hpp"

namespace expcert {

/// expcert(1), in roff.
std::string man_page(const std::vector<Command>& table);
std::string bash_completion(const std::vector<Command>& table);

}  // namespace expcert
