#pragma once

#include <string>
#include <vector>

namespace expcert {

/// A table of text whose first row is its header.
using Sheet = std::vector<std::vector<std::string>>;

/// As RFC 4180 quotes it. Text that a spreadsheet would run as a formula gets an apostrophe.
std::string sheet_csv(const Sheet& sheet);
/// In columns for a terminal: the first `left` flush left, the others flush right.
std::string sheet_text(const Sheet& sheet, std::size_t left);

}  // namespace expcert
