#pragma once

// Writes report.json, report.md, junit.xml, report.html and SHA256SUMS.

#include <filesystem>
#include <string>
#include <vector>

#include "reference/support/json.hpp"
#include "tools/signoff/report/signoff.hpp"

namespace expcert {

/// Into the folder that sign_off filled. `run` is a provenance_json. Returns report.json.
Json write_report(const Signoff& signoff, const Json& run, const std::filesystem::path& folder);

/// A subfolder's name for each configuration: plain, and distinct in any letter case.
std::vector<std::string> report_folders(const std::vector<std::string>& names);
/// Above the report_folders of several sign-offs. Returns report.json.
Json write_summary(const std::vector<Signoff>& signoffs, const std::vector<std::string>& folders,
                   const Json& run, const std::filesystem::path& folder);

}  // namespace expcert
