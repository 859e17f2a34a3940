#include "tools/studies/paper/sheet.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "reference/support/text.hpp"

namespace expcert {
namespace {

bool reads_as_formula(const std::string& cell) {
  if (cell.find_first_of("=+-@\t\r") != 0) return false;
  double number = 0;
  const char* end = cell.data() + cell.size();
  return std::from_chars(cell.data(), end, number).ptr != end;
}

std::string sheet_cell(std::string cell) {
  if (reads_as_formula(cell)) cell.insert(0, "'");
  if (cell.find_first_of(",\"\r\n") == std::string::npos) return cell;
  std::string quoted = "\"";
  for (const char c : cell) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

/// UTF-8 spends more bytes than one on some.
std::size_t letters_in(const std::string& cell) {
  return static_cast<std::size_t>(
      std::ranges::count_if(cell, [](char byte) { return (byte & 0xc0) != 0x80; }));
}

}  // namespace

std::string sheet_csv(const Sheet& sheet) {
  std::string csv;
  for (std::vector<std::string> row : sheet) {
    std::ranges::transform(row, row.begin(), sheet_cell);
    csv += join(row, ",") + '\n';
  }
  return csv;
}

std::string sheet_text(const Sheet& sheet, std::size_t left) {
  std::vector<std::size_t> widths(sheet.front().size());
  for (const auto& row : sheet) {
    for (std::size_t i = 0; i < row.size(); ++i)
      widths[i] = std::max(widths[i], letters_in(row[i]));
  }
  std::string text;
  for (const auto& row : sheet) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      text += i < left ? fmt::format("  {:<{}}", row[i], widths[i])
                       : fmt::format("  {:>{}}", row[i], widths[i]);
    }
    text += '\n';
  }
  return text;
}

}  // namespace expcert
