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

bool DumpRows::notes_error(std::string_view text) {
  if (!reports_error(text)) return false;
  if (error_line_ == 0) {
    error_ = text;
    error_line_ = lines_.number();
  }
  return true;
}

void DumpRows::require_no_error() const {
  if (error_line_ > 0) refuse(error_, "the simulation reported an error", error_line_);
}

bool DumpRows::pass_over(std::string_view line) {
  if (passed_over_++ == 0) first_passed_over_ = lines_.number();
  return notes_error(line);
}

void DumpRows::pass_over_comment(std::string_view line) {
  if (line.starts_with('#') && (started_ || error_sign_in(line) == ErrorSign::Marked))
    pass_over(line);
}

void DumpRows::refuse_unless_last(std::string_view line) {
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
  if (!hints.pattern.empty()) return open_pattern(lines, hints);
  for (const auto open : {open_vcd, open_list, open_memory, open_table, open_log}) {
    std::unique_ptr<DumpRows> rows = open(lines, head, hints);
    if (!rows) continue;
    const bool named = rows->form().waveform && !hints.input.empty() && !hints.output.empty();
    if (rows->form().columns.size() > kMaxDumpColumns && !named) {
      throw InputError(
          fmt::format("{} is past the limit of {} columns{}", lines.name(), kMaxDumpColumns,
                      rows->form().waveform ? "; name the ports with --input and --output" : ""));
    }
    return rows;
  }
  const auto error = std::ranges::find_if(head, reports_error);
  throw InputError(fmt::format("{} has no rows of numbers near its start; it has {}{}",
                               lines.name(), quote(error == head.end() ? head.front() : *error),
                               kPatternAdvice));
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

bool counts_errors(std::string_view line) {
  return holds_any(lower_case(line), {" error", " fail", " mismatch"});
}

}  // namespace expcert
