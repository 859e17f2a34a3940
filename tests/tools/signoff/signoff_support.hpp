#pragma once

// What the tests of `signoff` share.

#include <nlohmann/json.hpp>

#include "reference/support/file.hpp"
#include "reference/support/json.hpp"
#include "tests/support/harness.hpp"

namespace expcert::signoff_test {

namespace fs = std::filesystem;
using testing::AllOf;
using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

inline ProcessResult signoff(const fs::path& out, std::vector<std::string> arguments,
                             const ProcessOptions& options = {}) {
  arguments.insert(arguments.begin(), {"signoff", "--out", out});
  return run_expcert(arguments, options);
}

inline std::string text_of(const fs::path& file) { return read_file(file, std::size_t{1} << 26); }

inline Json report_in(const fs::path& folder) { return read_stored_json(folder / "report.json"); }

/// The result of each requirement, by its id.
inline std::map<std::string, std::string> results_of(const Json& report) {
  std::map<std::string, std::string> results;
  for (const Json& row : report.at("requirements")) results[row.at("id")] = row.at("result");
  return results;
}

}  // namespace expcert::signoff_test
