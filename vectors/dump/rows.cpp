#include "vectors/dump/rows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <expcert/error.hpp>

#include "reference/support/text.hpp"
#include "vectors/dump/error_line.hpp"

namespace expcert {
namespace {

bool holds_any(std::string_view line, std::initializer_list<std::string_view> parts) {
  return std::ranges::any_of(parts, [&](auto part) { return line.find(part) != line.npos; });
}

}  // namespace

bool DumpRows::next_line(std::string_view& line) {
  while (lines_.next(line)) {
    if (!ignore_.empty() && line.find(ignore_) != line.npos) {
      if (passed_over_++ == 0) first_passed_over_ = lines_.number();
      continue;
    }
    if (!line.empty() && (line.front() <= ' ' || line.back() <= ' ')) line = trim(line);
    if (!line.empty()) return true;
  }
  return false;
}

void DumpRows::pass_over(std::string_view line) {
  if (is_simulator_error(line)) refuse(line, "the simulation reported an error");
  if (passed_over_++ == 0) first_passed_over_ = lines_.number();
}

void DumpRows::pass_over_comment(std::string_view line) {
  if (line.starts_with('#') && (started_ || error_sign_in(line) == ErrorSign::Marked))
    pass_over(line);
}

void DumpRows::pass_over_if_last(std::string_view line) {
  pass_over(line);
  if (!started_ || doubtful_line_ > 0 || is_simulator_line(line)) return;
  doubtful_ = line;
  doubtful_line_ = lines_.number();
}

std::string DumpRows::passed_over() const {
  if (passed_over_ == 0) return "";
  return fmt::format("{} of other text, from line {}", counted(passed_over_, "line"),
                     to_string(first_passed_over_));
}

void DumpRows::refuse(std::string_view line, const std::string& why, Code number) const {
  throw InputError(fmt::format("{}{}: {}; mend the line, or leave it out with --ignore TEXT",
                               lines_.at(number > 0 ? number : lines_.number()), why, quote(line)));
}

std::unique_ptr<DumpRows> open_dump(Lines& lines, const DumpHints& hints, bool last) {
  lines.rewind();
  const DumpHead head = lines.head(hints.ignore);
  if (head.empty()) throw InputError(lines.name() + " is empty; did the simulation run?");
  lines.rewind(last);
  for (const auto open : {open_vcd, open_memory, open_table, open_log}) {
    std::unique_ptr<DumpRows> rows = open(lines, head, hints);
    if (!rows) continue;
    if (rows->form().columns.size() > kMaxDumpColumns) {
      throw InputError(
          fmt::format("{} is past the limit of {} columns", lines.name(), kMaxDumpColumns));
    }
    return rows;
  }
  const auto error = std::ranges::find_if(head, is_simulator_error);
  throw InputError(fmt::format("{} has no rows of numbers near its start; it has {}", lines.name(),
                               quote(error == head.end() ? head.front() : *error)));
}

bool is_comment_line(std::string_view line) {
  if (!line.starts_with('#')) return line.starts_with("//");
  return !holds_any(line.substr(0, 7), {"#N/A", "#DIV/0", "#VALUE!", "#REF!", "#NUM!", "#NAME?"});
}

bool is_simulator_line(std::string_view line) {
  return holds_any(
      line, {"$finish", "$stop", "VCD info", "VCD warning", "FST info", "$readmem", "$writemem",
             "Iteration: ", "Errors: ", "Elapsed time", "simulation finished", "simulation stopped",
             "assertion warning", "WARNING: ", "%Warning"});
}

bool is_simulator_error(std::string_view line) { return reports_error(line); }

bool mentions_errors(std::string_view line) {
  return holds_any(lower_case(line), {"error", "fail", "mismatch", "fatal"});
}

}  // namespace expcert
