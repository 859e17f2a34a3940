#pragma once

// The command-line options of check and verify-rtl, which signoff shares.

#include <filesystem>
#include <string>
#include <vector>

#include "tools/hdl/simulate/verify.hpp"
#include "tools/program/cli/command.hpp"
#include "vectors/judge/check.hpp"

namespace expcert {

/// Appends the options that say how to read a dump, or how to drive RTL (with --top). A name that
/// `options` already has is left as it is, so one command can take both sets.
void add_dump_options(std::vector<Option>& options);
void add_unit_options(std::vector<Option>& options);
/// Those of add_unit_options, and those that only a simulation has.
void add_simulation_options(std::vector<Option>& options);

CheckOptions check_options(const Invocation& call);
UnitOptions unit_options(const Invocation& call, const std::vector<std::string>& files);
VerifyOptions verify_options(const Invocation& call, const std::vector<std::string>& files);

}  // namespace expcert
