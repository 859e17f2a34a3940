#pragma once

// Finds a Liberty file and hands it to the tools. Parsing its cells is their job.

#include <filesystem>
#include <string>

namespace expcert {

struct Liberty {
  std::filesystem::path path;
  std::string name;  ///< from its `library (name)` line
};

/// The user's file, or Debian's OSU 0.18 um cells if `chosen` is empty. Throws InputError if the
/// file is no Liberty file, and EnvironmentError if Debian's is not installed.
Liberty open_liberty(const std::filesystem::path& chosen);

/// Copies it as UTF-8 with LF line ends and no byte-order mark, which is all that the tools read.
void copy_liberty(const Liberty& liberty, const std::filesystem::path& copy);

}  // namespace expcert
