#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "reference/support/json.hpp"
#include "tools/dev/bench/rows.hpp"

namespace expcert::bench {

struct ProgramRun {
  Measurement measurement;  ///< its time and memory
  Json json;
};

/// Runs `expcert` with these arguments and --json, under GNU time. Throws EnvironmentError if it
/// prints no result.
ProgramRun run_program(const std::vector<std::string>& arguments);

}  // namespace expcert::bench
