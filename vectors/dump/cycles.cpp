#include "vectors/dump/cycles.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <expcert/error.hpp>
#include <map>

#include "reference/support/text.hpp"

namespace expcert {
namespace {

constexpr std::size_t kUnreadShown = 3;

/// 0 or 1 in any radix; none for anything else.
std::optional<bool> level_of(std::string_view text) {
  if (text == "0" || text == "1") return text == "1";
  for (const Radix radix : {Radix::Dec, Radix::Marked}) {
    const Cell cell = read_cell(text, radix, 0);
    if (cell.kind == Cell::Kind::Number && cell.value >> 1 == 0) return cell.value == 1;
  }
  return std::nullopt;
}

}  // namespace

Cycles::Cycles(Lines& lines, const Target& target, const DumpHints& hints)
    : lines_(lines),
      target_(target),
      layout_(find_layout(*open_dump(lines, hints, false), lines, target, hints)),
      rows_(open_dump(lines, hints, true)),
      input_fit_(target.input(),
                 layout_.input ? rows_->form().columns.at(layout_.input->column).width : 0),
      output_fit_(target.output(), rows_->form().columns.at(layout_.output.column).width),
      input_codes_(target.input().codes()),
      candidates_(output_candidates(rows_->form(), layout_, target, hints)),
      reference_check_(rows_->form(),
                       hints.output.empty() ? candidates_ : std::vector<OutputCandidate>(),
                       target.output()),
      to_skip_(hints.skip) {
  if (layout_.input && layout_.input->column == layout_.output.column) {
    throw InputError("--input and --output name the same column");
  }
  if (!layout_.input && rows_->form().transient) {
    throw InputError(
        lines.name() +
        " has no clock and no input, so nothing marks off its outputs; give --clock or --input");
  }
  find_controls(hints.valid);
}

void Cycles::find_controls(const std::string& valid) {
  using Job = SignalRole::Job;
  const DumpForm& form = rows_->form();
  std::map<std::pair<Job, bool>, std::vector<std::size_t>>
      found;  // By job, and whether of the input.
  for (std::size_t i = 0; i < form.columns.size(); ++i) {
    const SignalRole role = role_of(form.columns[i].name);
    if (form.columns[i].width > 1 || i == layout_.output.column) continue;
    if (role.job == Job::Reset && !reset_) reset_ = i;
    const Job job = role.job == Job::Start || role.job == Job::Done ? Job::Valid : role.job;
    // A testbench's own "done" or "start" says nothing of the unit, so they count only as a pair.
    found[{job,
           role.job == Job::Start || (role.job != Job::Done && role.side == SignalRole::Side::In)}]
        .push_back(i);
  }
  if (valid == "none") return;
  offer_ = found[{Job::Valid, true}];
  delivery_ =
      valid.empty() ? found[{Job::Valid, false}] : std::vector{column_named(form, valid, lines_)};
  const auto is_pulse = [&](std::size_t i) {
    return role_of(form.columns[i].name).job != Job::Valid;
  };
  const bool paired = std::ranges::any_of(offer_, is_pulse) && !delivery_.empty();
  for (std::vector<std::size_t>* side : {&offer_, &delivery_}) {
    if (side == &delivery_ && !valid.empty()) continue;
    if (!paired || !std::ranges::all_of(*side, is_pulse)) std::erase_if(*side, is_pulse);
  }
  if (delivery_.size() > 1) {
    throw InputError(fmt::format("{} has both {} and {}; name the output's with --out-valid",
                                 lines_.name(), column_text(form, delivery_[0]),
                                 column_text(form, delivery_[1])));
  }
  if (offer_.size() > 1 || (!has_inputs() && !delivery_.empty())) offer_.clear();
  for (const bool of_input : {true, false}) {
    std::vector<std::size_t>& side = of_input ? offer_ : delivery_;
    const std::vector<std::size_t>& ready = found[{Job::Ready, of_input}];
    if (!side.empty() && ready.size() == 1 &&
        role_of(form.columns[ready[0]].name).side != SignalRole::Side::Unknown) {
      side.push_back(ready[0]);
    }
  }
}

bool Cycles::in_first_reset() {
  if (!reset_) return false;
  const bool idle = role_of(rows_->form().columns[*reset_].name).active_low;
  if (level_of(row_.cells[*reset_]) == idle) reset_.reset();
  return reset_.has_value();
}

std::optional<bool> Cycles::all_high(const std::vector<std::size_t>& columns) {
  if (columns.empty()) return std::nullopt;
  for (const std::size_t column : columns) {
    const std::optional<bool> level = level_of(row_.cells[column]);
    if (!level && (live_ || !is_cell(row_.cells[column]))) {
      throw InputError(fmt::format("{}{} is {}, so the row is neither valid nor idle",
                                   lines_.at(row_.line), column_text(rows_->form(), column),
                                   quote(row_.cells[column])));
    }
    if (level != true) return false;
  }
  live_ |= &columns == &delivery_ || delivery_.empty();
  return true;
}

std::optional<Code> Cycles::code_at(const ColumnReading& reading, const Format& port,
                                    PortFit& fit) const {
  const std::string_view text = row_.cells[reading.column];
  const Cell cell = read_cell(text, reading.radix, port.frac_bits);
  if (cell.kind == Cell::Kind::Number) return fit(cell);
  if (cell.kind == Cell::Kind::Unknown) return std::nullopt;
  throw InputError(
      fmt::format("{}{} in {} cannot be read as {}; {}", lines_.at(row_.line), quote(text),
                  column_text(rows_->form(), reading.column), name_of(reading.radix),
                  reading.radix == Radix::Real
                      ? "print enough digits to single out one code, or print the codes"
                      : "mend the line, or give --radix"));
}

/// An input that is only partly X, in a row that counts, is more likely damage than an idle bus.
bool Cycles::may_be_idle(const Cycle& cycle) const {
  const std::string_view text = layout_.input ? row_.cells[layout_.input->column] : "";
  const std::string_view digits = text.substr(text.find('\'') + 1);
  return is_waveform() || cycle.offered == false ||
         digits.find_first_of("123456789") == digits.npos;
}

bool Cycles::read(Cycle& cycle) {
  while (rows_->next(row_)) {
    if (skipped_ < to_skip_) {
      ++skipped_;
    } else if (in_first_reset()) {
      ++in_reset_;
    } else {
      cycle.line = row_.line;
      cycle.offered = all_high(offer_);
      cycle.delivered = all_high(delivery_);
      cycle.output = code_at(layout_.output, target_.output(), output_fit_);
      if (!layout_.input) return true;
      cycle.input = code_at(*layout_.input, target_.input(), input_fit_);
      if (cycle.input ? input_codes_.contains(*cycle.input) : may_be_idle(cycle)) return true;
      throw InputError(
          fmt::format("{}the input {}, read as {}, is no code of the input port ({}); check the "
                      "configuration, or give --radix or --input",
                      lines_.at(row_.line), quote(row_.cells[layout_.input->column]),
                      name_of(layout_.input->radix), target_.input().describe()));
    }
  }
  return false;
}

void Cycles::watch(const Cycle& cycle) {
  if (reference_check_.is_idle()) return;
  reference_check_.add(cycle.delivered == false ? std::nullopt : cycle.output, cycle.line);
}

bool Cycles::next(Cycle& cycle) {
  if (rows_->form().transient) return next_settled(cycle);
  if (!read(cycle)) return false;
  if (!reference_check_.is_idle()) {
    reference_check_.hold(row_);
    watch(cycle);
  }
  return true;
}

bool Cycles::next_settled(Cycle& cycle) {
  for (Cycle latest; read(latest);) {
    const bool settled =
        settling_ && (settling_->input != latest.input || settling_->offered != latest.offered ||
                      settling_->delivered != latest.delivered);
    if (settled) watch(cycle = *settling_);
    settling_ = latest;
    reference_check_.hold(row_);
    if (settled) return true;
  }
  if (settling_) watch(cycle = *settling_);
  return std::exchange(settling_, std::nullopt).has_value();
}

void Cycles::require_one_output() {
  const std::optional<ReferenceColumnCheck::Conflict> conflict = reference_check_.finish();
  if (!conflict) return;
  const DumpForm& form = rows_->form();
  throw InputError(fmt::format(
      "{}{} differs from {}, and either could be the unit's output; name that with --output",
      lines_.at(conflict->line), column_text(form, conflict->column),
      column_text(form, layout_.output.column)));
}

/// The first few columns that play no part, with those first that could be the output.
std::string Cycles::unread() const {
  const DumpForm& form = rows_->form();
  std::vector<std::size_t> columns;
  for (std::size_t i = 0; i < form.columns.size(); ++i) {
    const SignalRole::Job job = role_of(form.columns[i].name).job;
    const bool is_read = i == layout_.output.column ||
                         (layout_.input && i == layout_.input->column) ||
                         std::ranges::count(offer_, i) + std::ranges::count(delivery_, i) > 0;
    const bool plays_part = job == SignalRole::Job::Clock || job == SignalRole::Job::Reset;
    if (!is_read && !plays_part && form.columns[i].width != 1) columns.push_back(i);
  }
  std::stable_partition(columns.begin(), columns.end(), [&](std::size_t i) {
    return std::ranges::count(candidates_, i, &OutputCandidate::column) > 0;
  });
  std::string text;
  for (std::size_t i = 0; i < std::min(columns.size(), kUnreadShown); ++i)
    text += (i == 0 ? "; not read: " : ", ") + column_text(form, columns[i]);
  if (columns.size() > kUnreadShown)
    text += fmt::format(" and {} more", columns.size() - kUnreadShown);
  return text;
}

std::string Cycles::reading() const {
  const DumpForm& form = rows_->form();
  const auto part = [&](const char* port, const ColumnReading& column,
                        const std::vector<std::size_t>& marks) {
    std::string text =
        fmt::format("{} {} ({})", port, column_text(form, column.column), name_of(column.radix));
    for (const std::size_t mark : marks)
      text += (mark == marks[0] ? " where " : " and ") + column_text(form, mark);
    return text;
  };
  return fmt::format(
      "{}; {}, {}{}", form.kind,
      layout_.input ? part("input", *layout_.input, offer_) : "inputs from the vector folder",
      part("output", layout_.output, delivery_), unread());
}

std::vector<std::string> Cycles::left_out() const {
  std::vector<std::string> parts;
  if (!rows_->passed_over().empty()) parts.push_back(rows_->passed_over());
  if (skipped_ > 0) parts.push_back(counted(skipped_, "row") + " by --skip");
  if (in_reset_ > 0) parts.push_back(counted(in_reset_, "row") + " in the first reset");
  return parts;
}

}  // namespace expcert
