#include "vectors/dump/controls.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <expcert/error.hpp>
#include <map>

#include "reference/support/text.hpp"

namespace expcert {
namespace {

/// A last "_i" or "_o" gives a port's direction, and a ready runs against its stream.
bool is_of_input(std::string_view name, const SignalRole& role) {
  using Job = SignalRole::Job;
  const std::string leaf = lower_case(leaf_name(name));
  const bool has_direction = leaf.ends_with("_i") || leaf.ends_with("_o");
  if (role.job == Job::Ready && has_direction && !name_has(name, "in input out output m"))
    return leaf.ends_with("_o") || name_has(name, "s");
  return role.job == Job::Start ||
         (role.job != Job::Done && role.job != Job::Reset && role.side == SignalRole::Side::In);
}

}  // namespace

bool DumpControls::reads(std::size_t column) const {
  const auto has = [&](const PortReading& signal) { return signal.reads(column); };
  return std::ranges::any_of(offer, has) || std::ranges::any_of(delivery, has) || has(reset);
}

DumpControls find_controls(const DumpForm& form, const DumpLayout& layout, const DumpHints& hints,
                           const Lines& lines) {
  using Job = SignalRole::Job;
  using Signals = std::vector<PortReading>;
  const auto role = [&](const PortReading& signal) {
    return role_of(form.columns[signal.fields[0].column].name);
  };
  std::map<std::pair<Job, bool>, Signals> found;  // By job, and whether of the input.
  for (std::size_t i = 0; i < form.columns.size(); ++i) {
    const SignalRole own = role_of(form.columns[i].name);
    if (form.columns[i].width() > 1 || layout.output.reads(i)) continue;
    const Job job = own.job == Job::Start || own.job == Job::Done ? Job::Valid : own.job;
    found[{job, is_of_input(form.columns[i].name, own)}].push_back(whole_column(form, i));
  }
  const auto chosen = [&](const std::string& given, Job job, bool of_input) {
    if (given.empty() || given == "none") return given.empty() ? found[{job, of_input}] : Signals();
    Signals signals{selected_columns(form, given, 1, lines)};
    if (const std::vector<SignalPart> parts = parse_selection(given);
        job == Job::Valid && signals[0].fields.size() == 2 && parts.size() == 2) {
      signals = {selected_columns(form, parts[0].text, 1, lines),
                 selected_columns(form, parts[1].text, 1, lines)};  // A valid and its ready.
    }
    for (PortReading& signal : signals) {
      DumpField& field = signal.fields[0];
      if (signal.fields.size() > 1 || (field.low && field.width > 1))
        throw InputError(quote(given) + " is more than one bit, so it is no valid or reset");
      field.radix = form.columns[field.column].radix.value_or(Radix::Hex);
    }
    return signals;
  };

  DumpControls controls;
  if (const Signals resets = chosen(hints.reset, Job::Reset, false); !resets.empty()) {
    controls.reset = resets[0];
    controls.reset_active_low =
        hints.reset_active.empty() ? role(resets[0]).active_low : hints.reset_active == "low";
  }
  if (hints.valid == "none" && hints.in_valid.empty()) return controls;
  Signals& offer = controls.offer = chosen(hints.in_valid, Job::Valid, true);
  Signals& delivery = controls.delivery = chosen(hints.valid, Job::Valid, false);
  // A testbench's own "done" or "start" says nothing of the unit, so they count only as a pair.
  const auto is_pulse = [&](const PortReading& signal) { return role(signal).job != Job::Valid; };
  const bool paired = std::ranges::any_of(offer, is_pulse) && !delivery.empty();
  for (Signals* side : {&offer, &delivery}) {
    if (!(side == &offer ? hints.in_valid : hints.valid).empty()) continue;
    if (!paired || !std::ranges::all_of(*side, is_pulse)) std::erase_if(*side, is_pulse);
  }
  if (delivery.size() > 1 && hints.valid.empty()) {
    throw InputError(fmt::format("{} has both {} and {}; name the output's with --out-valid",
                                 lines.name(), delivery[0].name, delivery[1].name));
  }
  if ((offer.size() > 1 && hints.in_valid.empty()) || (layout.input.empty() && !delivery.empty()))
    offer.clear();
  for (Signals* side : {&offer, &delivery}) {
    const Signals& ready = found[{Job::Ready, side == &offer}];
    if (side->size() == 1 && ready.size() == 1 && role(ready[0]).side != SignalRole::Side::Unknown)
      side->push_back(ready[0]);
  }
  return controls;
}

std::optional<bool> level_of(const PortReading& signal, const DumpRow& row) {
  const std::string_view text = row.cells[signal.fields[0].column];
  if (signal.is_plain() && (text == "0" || text == "1")) return text == "1";
  for (const Cell& cell : {read_lane(signal, row.cells, 0, {}),
                           signal.is_plain() ? read_cell(text, Radix::Marked) : Cell{}}) {
    if (cell.kind == Cell::Kind::Number && cell.value >> 1 == 0) return cell.value == 1;
  }
  return std::nullopt;
}

}  // namespace expcert
