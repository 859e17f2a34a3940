#include "vectors/dump/cycles.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <expcert/error.hpp>
#include <utility>

#include "reference/support/text.hpp"

namespace expcert {
namespace {

constexpr std::size_t kUnreadShown = 3;

std::string cells_text(const PortReading& reading, const DumpRow& row) {
  std::vector<std::string> cells;
  cells.reserve(reading.fields.size());
  for (const DumpField& field : reading.fields) cells.emplace_back(row.cells[field.column]);
  return quote(join(cells, ","));
}

bool may_be_level(const DumpForm& form, const std::vector<PortReading>& delivery) {
  return delivery.size() == 1 && !form.transient &&
         role_of(form.columns[delivery[0].fields[0].column].name).job == SignalRole::Job::Done;
}

}  // namespace

Cycles::Cycles(DumpRows& first_pass, Lines& lines, const Target& target, const DumpHints& hints)
    : lines_(lines),
      input_(port_coding(target, SignalRole::Side::In)),
      output_(port_coding(target, SignalRole::Side::Out)),
      layout_(find_layout(first_pass, lines, target, hints)),
      rows_(open_dump(lines, hints, true)),
      controls_(find_controls(rows_->form(), layout_, hints, lines)),
      done_may_stay_(may_be_level(rows_->form(), controls_.delivery)),
      input_fit_(target.input(), layout_.input.width() / hints.lanes),
      output_fit_(target.output(), layout_.output.width() / hints.lanes),
      input_codes_(target.input().codes()),
      candidates_(layout_.output.empty()
                      ? std::vector<OutputCandidate>()
                      : output_candidates(rows_->form(), layout_, target, hints)),
      watched_(hints.output.empty() ? candidates_ : std::vector<OutputCandidate>()),
      reference_check_(rows_->form(), hints.lanes == 1 ? watched_ : std::vector<OutputCandidate>(),
                       output_),
      lanes_(static_cast<std::size_t>(hints.lanes)),
      next_lane_(lanes_.size()),
      to_skip_(hints.skip),
      reset_level_is_given_(!hints.reset_active.empty()),
      reset_level_is_sure_(!hints.reset.empty() || !hints.reset_active.empty()) {
  for (const DumpField& x : layout_.input.fields) {
    for (const DumpField& y : layout_.output.fields) {
      const bool apart =
          x.low && y.low && (*x.low >= *y.low + y.width || *y.low >= *x.low + x.width);
      if (x.column == y.column && !apart)
        throw InputError("--input and --output name the same column");
    }
  }
  if (!has_inputs() && rows_->form().transient) {
    throw InputError(
        lines.name() +
        " has no clock and no input, so nothing marks off its outputs; give --clock or --input");
  }
}

/// A name only suggests which level resets. So a later reset counts only once that level is borne
/// out: the dump began in it, or the unit gave valid outputs at the other.
bool Cycles::in_reset() {
  const std::optional<bool> level = level_of(controls_.reset, row_);
  running_ = running_ || level == controls_.reset_active_low;
  if (!running_) {
    ++in_first_reset_;
    reset_level_is_sure_ = reset_level_is_sure_ || level.has_value();
    return true;
  }
  if (level != !controls_.reset_active_low) {
    ++running_rows_;
    const bool delivers =
        !controls_.delivery.empty() && level_of(controls_.delivery[0], row_) == true;
    reset_level_is_sure_ = reset_level_is_sure_ || delivers;
    return false;
  }
  if (!reset_level_is_sure_) return false;
  ++in_later_resets_;
  return true;
}

bool Cycles::all_high(const std::vector<PortReading>& signals) {
  for (const PortReading& signal : signals) {
    const std::optional<bool> level = level_of(signal, row_);
    if (!level && (live_ || !is_cell(row_.cells[signal.fields[0].column]))) {
      throw InputError(fmt::format("{}{} is {}, so the row is neither valid nor idle",
                                   lines_.at(row_.line), signal.name, cells_text(signal, row_)));
    }
    if (level != true) return false;
  }
  live_ |= &signals == &controls_.delivery || controls_.delivery.empty();
  return true;
}

std::optional<Code> Cycles::code_at(const PortReading& reading, int lane, const RealScale& scale,
                                    PortFit& fit) const {
  if (reading.empty()) return std::nullopt;
  const Cell cell = read_lane(reading, row_.cells, lane, scale);
  if (cell.kind == Cell::Kind::Number) return fit(cell);
  if (cell.kind == Cell::Kind::Unknown) return std::nullopt;
  const Radix radix = reading.fields[0].radix;
  throw InputError(fmt::format(
      "{}{} in {} cannot be read as {}; {}", lines_.at(row_.line), cells_text(reading, row_),
      reading.name, name_of(radix),
      radix == Radix::Real ? "print enough digits to single out one code, or print the codes"
                           : "mend the line, or give --radix"));
}

/// For an input that is X, or no code of its port.
void Cycles::require_idle(const Cycle& cycle) const {
  // An input that is only partly X, in a row that counts, is more likely damage than an idle bus.
  const std::string_view text = row_.cells[layout_.input.fields[0].column];
  const bool all_x = text.find_first_of("123456789", text.find('\'') + 1) == text.npos;
  if (!cycle.input &&
      (is_waveform() || cycle.offered == false || all_x || !layout_.input.is_plain()))
    return;
  throw InputError(
      fmt::format("{}the input {}, read as {}, is no code of the input port ({}); check the "
                  "configuration, or give --radix, --input or --lanes",
                  lines_.at(row_.line), cells_text(layout_.input, row_),
                  name_of(layout_.input.fields[0].radix), input_.format.describe()));
}

bool Cycles::read(Row& lanes) {
  for (Cycle::Break after = Cycle::Break::None; rows_->next(row_);) {
    if (row_.after_gap) {
      ++gaps_;
      after = Cycle::Break::Gap;
    }
    if (skipped_ < to_skip_) {
      ++skipped_;
    } else if (!controls_.reset.empty() && in_reset()) {
      after = Cycle::Break::Reset;
    } else {
      std::optional<bool> offered;
      std::optional<bool> delivered;
      if (!controls_.offer.empty()) offered = all_high(controls_.offer);
      if (!controls_.delivery.empty()) delivered = all_high(controls_.delivery);
      const bool stalled =
          controls_.delivery.size() > 1 && level_of(controls_.delivery[1], row_) == false;
      if (after == Cycle::Break::Reset && in_later_resets_ == 0) done_at_rest_ = delivered == true;
      int lane = 0;
      for (Cycle& cycle : lanes) {
        const std::optional<Code> output =
            code_at(layout_.output, lane, output_.scale, output_fit_);
        cycle.done_stays =
            done_may_stay_ &&
            (after == Cycle::Break::Reset ? done_at_rest_
                                          : cycle.delivered == true && cycle.output == output);
        cycle.line = row_.line;
        cycle.offered = offered;
        cycle.delivered = delivered;
        cycle.stalled = stalled;
        cycle.after = std::exchange(after, Cycle::Break::None);
        cycle.output = output;
        cycle.input = code_at(layout_.input, lane++, input_.scale, input_fit_);
        if (cycle.input ? !input_codes_.contains(*cycle.input) : has_inputs()) require_idle(cycle);
      }
      return true;
    }
  }
  return false;
}

void Cycles::watch(const Cycle& cycle) {
  if (reference_check_.is_idle()) return;
  reference_check_.add(cycle.delivered == false ? std::nullopt : cycle.output, cycle.line);
}

const Cycle* Cycles::next() {
  if (next_lane_ == lanes_.size()) {
    const bool transient = rows_->form().transient;
    if (!(transient ? read_settled(lanes_) : read(lanes_))) return nullptr;
    if (!transient && !reference_check_.is_idle()) {
      reference_check_.hold(row_);
      watch(lanes_[0]);
    }
    next_lane_ = 0;
  }
  return &lanes_[next_lane_++];
}

/// The last row before the inputs or the controls change.
bool Cycles::read_settled(Row& lanes) {
  const auto same = [](const Cycle& a, const Cycle& b) {
    return a.input == b.input && a.offered == b.offered && a.delivered == b.delivered &&
           b.after == Cycle::Break::None;
  };
  while (read(lanes)) {
    const bool settled = !settling_.empty() && !std::ranges::equal(settling_, lanes, same);
    if (settled) {
      watch(settling_[0]);
      settling_.swap(lanes);
    } else {
      if (!settling_.empty()) lanes[0].after = settling_[0].after;
      settling_ = lanes;
    }
    reference_check_.hold(row_);
    if (settled) return true;
  }
  if (settling_.empty()) return false;
  watch(settling_[0]);
  lanes = std::exchange(settling_, {});
  return true;
}

void Cycles::require_no_doubt() {
  rows_->require_no_error();
  if (in_later_resets_ > running_rows_ && !reset_level_is_given_) {
    throw InputError(
        fmt::format("{} is mostly in reset by {}; give --reset-active, or --reset none",
                    lines_.name(), controls_.reset.name));
  }
  std::optional<ReferenceColumnCheck::Conflict> conflict = reference_check_.finish();
  // Lanes are not compared, so there a name is enough.
  const auto named = std::ranges::find(watched_, true, &OutputCandidate::named);
  if (lanes_.size() > 1 && named != watched_.end()) conflict = {named->column, 0};
  if (!conflict) return;
  throw InputError(
      fmt::format("{}{} {} {}, and either could be the unit's output; name that with --output",
                  conflict->line > 0 ? lines_.at(conflict->line) : lines_.name() + ": ",
                  column_text(rows_->form(), conflict->column),
                  conflict->line > 0 ? "differs from" : "stands beside", layout_.output.name));
}

/// The first few columns that play no part, with those first that could be the output.
std::string Cycles::unread() const {
  const DumpForm& form = rows_->form();
  std::vector<std::size_t> columns;
  for (std::size_t i = 0; i < form.columns.size(); ++i) {
    const bool is_read = layout_.output.reads(i) || layout_.input.reads(i) || controls_.reads(i);
    const bool is_clock = role_of(form.columns[i].name).job == SignalRole::Job::Clock;
    if (!is_read && !is_clock && form.columns[i].width() != 1) columns.push_back(i);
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
  const auto part = [&](const char* side, const PortReading& port,
                        const std::vector<PortReading>& marks) {
    std::string text = fmt::format("{} {} ({})", side, port.name, name_of(port.fields[0].radix));
    if (port.lanes > 1)
      text += fmt::format(" in {} lanes of {} bits", port.lanes, port.width() / port.lanes);
    for (const PortReading& mark : marks)
      text += (&mark == marks.data() ? " where " : " and ") + mark.name;
    return text;
  };
  return fmt::format(
      "{}; {}{}{}", rows_->form().kind,
      has_inputs() ? part("input", layout_.input, controls_.offer) : "inputs from the vectors",
      layout_.output.empty() ? "" : ", " + part("output", layout_.output, controls_.delivery),
      unread());
}

std::vector<std::string> Cycles::left_out() const {
  std::vector<std::string> parts;
  if (!rows_->passed_over().empty()) parts.push_back(rows_->passed_over());
  if (skipped_ > 0) parts.push_back(counted(skipped_, "row") + " by --skip");
  if (in_first_reset_ > 0) parts.push_back(counted(in_first_reset_, "row") + " in the first reset");
  if (in_later_resets_ > 0)
    parts.push_back(counted(in_later_resets_, "row") + " in a later reset by " +
                    controls_.reset.name);
  if (gaps_ > 0) parts.push_back(counted(gaps_, "gap") + " after $dumpoff");
  return parts;
}

}  // namespace expcert
