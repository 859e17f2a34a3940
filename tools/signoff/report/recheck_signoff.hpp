#pragma once

// What `recheck` asks of a sign-off folder besides solving its obligations again.

#include <expcert/prove.hpp>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "tools/signoff/report/requirements.hpp"

namespace expcert {

struct SignoffAudit {
  struct Report {
    std::string name;
    /// The verdict that the report states.
    Verdict verdict = Verdict::Undecided;
    /// The certificate that the report agrees with, and whose obligations are still to be solved.
    std::optional<std::filesystem::path> certificate{};
    std::vector<Requirement> requirements{};
  };

  std::size_t files = 0;  ///< whose hashes were compared
  /// One line for each file that is changed or missing, and for each statement of a report that
  /// the evidence beside it does not bear out. None if the folder is sound.
  std::vector<std::string> problems{};
  std::vector<Report> reports{};  ///< one for each configuration
};

/// Whether `folder` has what only a sign-off leaves, however damaged it is otherwise.
bool is_signoff_folder(const std::filesystem::path& folder);

/// Of a sign-off of one configuration or of several. The properties, which no certificate
/// holds, are decided again, whatever the deadline.
SignoffAudit audit_signoff(const std::filesystem::path& folder, const Control& control = {});

}  // namespace expcert
