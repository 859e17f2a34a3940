#pragma once

// The names in a sign-off's folder.

#include <array>

namespace expcert {

inline constexpr const char* kReportPage = "report.html";
inline constexpr const char* kReportJson = "report.json";
inline constexpr const char* kReportMarkdown = "report.md";
inline constexpr const char* kReportJunit = "junit.xml";
inline constexpr const char* kChecksumFile = "SHA256SUMS";
inline constexpr const char* kSignedConfig = "config.toml";
inline constexpr const char* kProofFolder = "proof";
inline constexpr const char* kVectorFolder = "vectors";

/// What the summary of several configurations repeats from each report.json.
inline constexpr std::array kSummaryKeys{
    "name",       "verdict",           "config", "input", "output",
    "bound_ulps", "solver_bound_ulps", "exact",  "worst"};

}  // namespace expcert
