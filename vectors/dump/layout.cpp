#include "vectors/dump/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <expcert/error.hpp>
#include <map>

#include "reference/support/text.hpp"
#include "vectors/dump/column_statistics.hpp"

namespace expcert {
namespace {

using Columns = std::vector<std::size_t>;
using Side = SignalRole::Side;

constexpr Code kFirstRows = 4096;
constexpr double kBitsForMixedRadixes = 32;

std::optional<Radix> radix_given(const std::string& option, Side side) {
  if (option.empty()) return std::nullopt;
  static const std::map<std::string, Radix> known{
      {"hex", Radix::Hex}, {"16", Radix::Hex},  {"dec", Radix::Dec},
      {"10", Radix::Dec},  {"bin", Radix::Bin}, {"2", Radix::Bin},
      {"oct", Radix::Oct}, {"8", Radix::Oct},   {"real", Radix::Real}};
  const std::vector<std::string_view> words = split(option, ',');
  const auto found = known.find(lower_case(trim(side == Side::In ? words.front() : words.back())));
  if (words.size() > 2 || found == known.end()) {
    throw InputError("--radix " + quote(option) +
                     ": write hex, dec, bin, oct or real, or two of them, as hex,dec");
  }
  return found->second;
}

/// The columns whose names, or failing that whose lack of one, let them be a side's data.
Columns candidates_for(Side side, const DumpForm& form, const Format& port) {
  std::map<int, Columns> by_rank;
  for (std::size_t i = 0; i < form.columns.size(); ++i) {
    const DumpColumn& column = form.columns[i];
    const SignalRole role = role_of(column.name);
    if (column.width() == 1 && port.width > 1) continue;
    if (role.job == SignalRole::Job::Data && role.side == side)
      by_rank[role.plain ? 0 : 1].push_back(i);
    if (role.job == SignalRole::Job::Unnamed) by_rank[2].push_back(i);
  }
  return by_rank.empty() ? Columns() : by_rank.begin()->second;
}

class LayoutSearch {
 public:
  LayoutSearch(const DumpForm& form, const Lines& lines, const Target& target,
               const DumpHints& hints)
      : form_(form),
        target_(target),
        hints_(hints),
        given_{given(hints.input, lines), given(hints.output, lines)},
        inputs_(columns_for(Side::In)),
        outputs_(columns_for(Side::Out)),
        statistics_(target, form, examined()) {}

  ColumnStatistics& statistics() { return statistics_; }
  /// Why the last attempt failed.
  [[nodiscard]] const std::string& doubt() const { return doubt_; }

  /// Columns or radixes that agree so far may part later, so they count as one only at the end.
  std::optional<DumpLayout> attempt(bool at_end) {
    at_end_ = at_end;
    doubt_ = fmt::format(
        "does not settle which of {} are the input and the unit's output; name them, or give their "
        "numbers, with --input and --output",
        column_list(form_));
    std::optional<DumpLayout> layout = hints_.inputs_alone ? input_column() : columns();
    if (!layout) return std::nullopt;
    layout->input.lanes = layout->output.lanes = hints_.lanes;
    const Readings inputs = readings(layout->input, Side::In, statistics_.rows() / 20);
    const Readings outputs = readings(layout->output, Side::Out, statistics_.rows() / 20);
    if (inputs.empty() || outputs.empty()) return std::nullopt;
    bool tied = false;
    if (auto best = by_agreement(inputs, outputs, tied)) return best;
    if (tied && !at_end_) return std::nullopt;
    return by_spelling(layout->input, Side::In) && by_spelling(layout->output, Side::Out)
               ? layout
               : std::nullopt;
  }

 private:
  using Readings = std::vector<PortReading>;

  [[nodiscard]] const Format& port(Side side) const {
    return side == Side::In ? target_.input() : target_.output();
  }
  static std::size_t index_of(Side side) { return side == Side::In ? 0 : 1; }

  [[nodiscard]] PortReading given(const std::string& option, const Lines& lines) const {
    if (option.empty() || option == "none") return {};
    return selected_columns(form_, option, hints_.lanes, lines);
  }

  /// The candidates for a side that was not given.
  [[nodiscard]] Columns columns_for(Side side) const {
    if (!(side == Side::In ? hints_.input : hints_.output).empty()) return {};
    if (form_.columns.size() == 1) {
      const bool of_inputs = hints_.inputs_alone || role_of(form_.columns[0].name).side == Side::In;
      return of_inputs == (side == Side::In) ? Columns{0} : Columns();
    }
    Columns columns = candidates_for(side, form_, port(side));
    std::erase_if(columns, [&](std::size_t i) { return given_[1 - index_of(side)].reads(i); });
    return columns;
  }

  [[nodiscard]] Columns examined() const {
    Columns columns;
    for (std::size_t i = 0; i < form_.columns.size(); ++i) {
      if (std::ranges::count(inputs_, i) + std::ranges::count(outputs_, i) > 0 ||
          given_[0].reads(i) || given_[1].reads(i))
        columns.push_back(i);
    }
    return columns;
  }

  /// Without columns of words, and with one of those that are the same throughout.
  [[nodiscard]] Columns distinct(const Columns& columns) const {
    Columns kept;
    for (const std::size_t column : columns) {
      const auto same = [&](std::size_t other) {
        return statistics_[other].hash == statistics_[column].hash;
      };
      if (columns.size() > 1 && statistics_[column].cells == 0) continue;
      if (!at_end_ || std::ranges::none_of(kept, same)) kept.push_back(column);
    }
    return kept;
  }

  /// Whether the port's width lets a column be that side, with at most `slack` cells amiss.
  [[nodiscard]] bool fits(std::size_t column, Side side, Code slack) const {
    if (hints_.lanes > 1) return true;
    const int width = form_.columns[column].width();
    Code numbers = 0;
    Code codes = 0;
    for (const Radix radix : kRadixes) {
      if (stated_radix(column, side).value_or(radix) != radix && radix != Radix::Marked) continue;
      if (radix == Radix::Real && !statistics_[column].has_point) continue;
      numbers = std::max(numbers, statistics_[column].in(radix).numbers);
      codes = std::max(codes, statistics_[column].in(radix).fit[index_of(side)]);
    }
    return codes + slack >= numbers && (width == 0 || width >= port(side).width);
  }

  [[nodiscard]] bool fit_in_order(std::size_t input, std::size_t output, Code slack) const {
    return fits(input, Side::In, slack) && fits(output, Side::Out, slack);
  }

  /// Whether an unnamed column rises as a time or an index does, and is not the vectors' inputs.
  [[nodiscard]] bool may_be_time(std::size_t column) {
    if (!statistics_[column].rises || statistics_.rows() <= 2 ||
        !form_.columns[column].name.empty())
      return false;
    return std::ranges::none_of(readings(whole_column(form_, column), Side::In, 0),
                                [&](const PortReading& reading) {
                                  return statistics_.spells(reading, hints_.first_inputs);
                                });
  }

  std::optional<DumpLayout> input_column() {
    if (!given_[0].empty()) return DumpLayout{given_[0]};
    doubt_ = fmt::format("does not settle which of {} holds the inputs; name it with --input",
                         column_list(form_));
    const Columns inputs = distinct(inputs_);
    return inputs.size() == 1 ? std::optional(DumpLayout{whole_column(form_, inputs[0])})
                              : std::nullopt;
  }

  std::optional<DumpLayout> outputs_alone(const PortReading& output) {
    doubt_ =
        "holds outputs alone; give the folder or the file of inputs that drove the unit with "
        "--vectors, or name the input with --input";
    return hints_.first_inputs.empty() ? std::nullopt : std::optional(DumpLayout{{}, output});
  }

  std::optional<DumpLayout> columns() {
    if (!inputs_.empty() && inputs_ == outputs_) return columns_by_order();
    DumpLayout layout{given_[0], given_[1]};
    Columns inputs = distinct(inputs_);
    if (inputs.size() > 1) {
      std::erase_if(inputs,
                    [&](std::size_t i) { return !fits(i, Side::In, statistics_.rows() / 20); });
      if (inputs.size() != 1) return std::nullopt;
    }
    if (inputs.size() == 1 && (hints_.first_inputs.empty() || !may_be_time(inputs[0])))
      layout.input = whole_column(form_, inputs[0]);
    if (layout.output.empty()) {
      Columns outputs = outputs_;
      if (outputs.size() > 1) {
        const std::size_t before =
            layout.input.empty() ? outputs.back() : layout.input.fields[0].column;
        std::erase_if(outputs, [&](std::size_t i) { return i < before && may_be_time(i); });
      }
      outputs = distinct(outputs);
      if (outputs.size() != 1) return std::nullopt;
      layout.output = whole_column(form_, outputs[0]);
    }
    return layout.input.empty() ? outputs_alone(layout.output) : layout;
  }

  /// Columns whose names say nothing are the input and then the output, unless the ports' widths
  /// rule that out.
  std::optional<DumpLayout> columns_by_order() {
    const Code slack = statistics_.rows() / 20;
    Columns left = inputs_;
    std::erase_if(left, [&](std::size_t i) { return statistics_[i].cells == 0; });
    while (left.size() > 2 && statistics_[left.back()].hash == statistics_[left.end()[-2]].hash) {
      if (!at_end_) return std::nullopt;
      left.pop_back();
    }
    while (left.size() > 2 && may_be_time(left[0]) && !fit_in_order(left[0], left[1], slack))
      left.erase(left.begin());
    if (left.size() > 1 && !hints_.first_inputs.empty() && may_be_time(left[0]))
      left.erase(left.begin());
    if (left.size() == 1) return outputs_alone(whole_column(form_, left[0]));
    if (left.size() != 2) return std::nullopt;
    const PortReading first = whole_column(form_, left[0]);
    const PortReading second = whole_column(form_, left[1]);
    if (!fit_in_order(left[1], left[0], 0) || hints_.lanes > 1) return DumpLayout{first, second};
    if (!fit_in_order(left[0], left[1], slack)) return DumpLayout{second, first};
    // The function only tells whether to read on, as later rows may yet rule this order out.
    const bool odd = best_agreement(first, second) == 0 && best_agreement(second, first) > 0;
    return odd && !at_end_ ? std::nullopt : std::optional(DumpLayout{first, second, odd});
  }

  [[nodiscard]] std::optional<Radix> stated_radix(std::size_t column, Side side) const {
    const std::optional<Radix> given = radix_given(hints_.radix, side);
    const DumpColumn& stated = form_.columns[column];
    if (given && !(form_.waveform && stated.radix)) return given;
    const ColumnFacts& facts = statistics_[column];
    const bool own_csv = hints_.beside_csv_folder && form_.columns.size() > 1 &&
                         form_.columns[0].name == "input" && form_.columns[1].name == "output";
    const bool decimal =
        facts.in(Radix::Dec).numbers == facts.cells && facts.padded_to == 0 && !facts.has_point;
    return own_csv && decimal ? Radix::Dec : stated.radix;
  }

  /// Gives each field of a joined or laned port a width: what its digits spell, or what the others
  /// leave. False if that is not settled.
  bool find_widths(PortReading& reading, Side side) {
    if (reading.is_plain()) return true;
    const int needed = port(side).width * reading.lanes;
    const auto open = std::ranges::count(reading.fields, 0, &DumpField::width);
    const int left = needed - reading.width();
    for (DumpField& field : reading.fields) {
      if (field.width > 0) continue;
      const int spelled = statistics_[field.column].in(field.radix).bits;
      const bool padded =
          reading.fields.size() == 1 && spelled >= needed + 4 && spelled % reading.lanes == 0;
      const bool is_lane = std::ssize(reading.fields) == reading.lanes && open == reading.lanes;
      field.width = padded      ? spelled
                    : is_lane   ? port(side).width
                    : open == 1 ? std::max(left, 0)
                                : spelled;
    }
    const int width = reading.width();
    if (std::ranges::count(reading.fields, 0, &DumpField::width) > 0 ||
        (open > 1 && width != needed)) {
      doubt_ = fmt::format(
          "does not give the widths in {}; add them, as in 'upper[3:0],lower[11:0]'", reading.name);
    } else if (width % reading.lanes != 0 ||
               (width < needed && (reading.lanes > 1 || width == 1))) {
      doubt_ = fmt::format("has {} in {}, which cannot hold {} of {} bits", counted(width, "bit"),
                           reading.name, counted(reading.lanes, "value"), port(side).width);
    } else {
      return true;
    }
    return false;
  }

  /// The radixes in which nearly as many cells are codes of the port as in any. `slack` is that
  /// "nearly", so that one damaged cell is reported and does not change the radix.
  [[nodiscard]] std::vector<Radix> open_radixes(const PortReading& reading, const Columns& columns,
                                                Side side, Code slack) const {
    const ColumnFacts& facts = statistics_[columns[0]];
    const auto numbers = [&](Radix radix) {
      Code sum = 0;
      for (const std::size_t column : columns) {
        const ColumnFacts::InRadix& tally = statistics_[column].in(radix);
        sum += tally.numbers +
               (reading.is_plain() ? 0 : tally.unknown);  // The X may be outside a slice.
      }
      return sum;
    };
    const auto fit = [&](Radix radix) -> Code {
      if (radix == Radix::Real && (!facts.has_point || !reading.is_plain())) return 0;
      return reading.is_plain() ? facts.in(radix).fit[index_of(side)] : numbers(radix);
    };
    const Code most = fit(std::ranges::max(kRadixes, {}, fit));
    if (facts.has_point && most * 2 < facts.cells) return {Radix::Real};
    if (most == 0) {  // Any radix leads to a refusal or a failure; this one explains it best.
      if (!at_end_) return {Radix::Dec, Radix::Hex};
      return {std::ranges::max(kRadixes, {}, numbers)};
    }
    std::vector<Radix> found;
    for (const Radix radix : kRadixes) {
      const auto same = [&](Radix other) {
        return std::ranges::all_of(columns, [&](std::size_t i) {
          return statistics_[i].in(other).hash == statistics_[i].in(radix).hash;
        });
      };
      if (fit(radix) == 0 || fit(radix) + slack < most) continue;
      if (!at_end_ || columns.size() > 1 || std::ranges::none_of(found, same))
        found.push_back(radix);
    }
    return found;
  }

  /// A port in each radix that its digits allow. The columns that state none share it.
  Readings readings(const PortReading& reading, Side side, Code slack) {
    Columns open;
    for (const DumpField& field : reading.fields) {
      if (!stated_radix(field.column, side)) open.push_back(field.column);
    }
    Readings found;
    for (const Radix radix :
         open.empty() ? std::vector{Radix::Dec} : open_radixes(reading, open, side, slack)) {
      PortReading one = reading;
      for (DumpField& field : one.fields) {
        const ColumnFacts& facts = statistics_[field.column];
        field.radix = stated_radix(field.column, side).value_or(radix);
        if (open.empty() && facts.in(Radix::Marked).numbers > facts.in(field.radix).numbers)
          field.radix = Radix::Marked;
      }
      if (one.empty() || find_widths(one, side)) found.push_back(one);
    }
    const auto strays = [&](const PortReading& one) {
      return !statistics_.spells(one, hints_.first_inputs);
    };
    if (side == Side::In && !reading.empty() && !std::ranges::all_of(found, strays))
      std::erase_if(found, strays);
    return found;
  }

  double best_agreement(const PortReading& input, const PortReading& output) {
    double best = 0;
    for (const PortReading& x : readings(input, Side::In, 0)) {
      for (const PortReading& y : readings(output, Side::Out, 0))
        best = std::max(best, statistics_.agreement(x, y, {}));
    }
    return best;
  }

  /// The radixes in which the outputs follow the function clearly best. Two columns that could
  /// each be in several are taken to share one, or chance would have too many tries.
  std::optional<DumpLayout> by_agreement(const Readings& inputs, const Readings& outputs,
                                         bool& tied) const {
    if (hints_.inputs_alone || (inputs.size() == 1 && outputs.size() == 1)) return std::nullopt;
    std::vector<std::pair<double, DumpLayout>> scored{{0, {}}};
    for (const PortReading& input : inputs) {
      for (const PortReading& output : outputs) {
        const bool mixed = inputs.size() > 1 && outputs.size() > 1 &&
                           input.fields[0].radix != output.fields[0].radix;
        const double bits = statistics_.agreement(input, output, hints_.first_inputs);
        scored.push_back({mixed && bits < kBitsForMixedRadixes ? 0 : bits, {input, output}});
      }
    }
    std::ranges::stable_sort(scored, std::greater(), [](const auto& entry) { return entry.first; });
    if (scored[0].first == 0) return std::nullopt;
    tied = scored[1].first * 1.1 + 4 > scored[0].first;
    return tied ? std::nullopt : std::optional(scored[0].second);
  }

  /// Gives a port the radix that its digits alone point to.
  bool by_spelling(PortReading& reading, Side side) {
    const Readings left = readings(reading, side, 0);
    if (left.size() <= 1) {
      if (!left.empty()) reading = left[0];
      return !left.empty();
    }
    const auto open = std::ranges::find_if(
        reading.fields, [&](const DumpField& field) { return !stated_radix(field.column, side); });
    const auto place = static_cast<std::size_t>(open - reading.fields.begin());
    const ColumnFacts& facts = statistics_[open->column];
    const auto radix_of = [&](const PortReading& one) { return one.fields[place].radix; };
    const auto is_left = [&](Radix radix) { return std::ranges::count(left, radix, radix_of) > 0; };
    const auto take = [&](Radix radix) {
      if (is_left(radix)) reading = *std::ranges::find(left, radix, radix_of);
      return is_left(radix);
    };
    const auto width = static_cast<std::size_t>(port(side).width);
    // So many digits would have shown a larger one, if the radix had it.
    if ((facts.digits >= 32 || (facts.padded_to == width && width > 4)) && take(Radix::Bin))
      return true;
    if (facts.digits >= 64 && facts.padded_to > 0 && take(Radix::Oct)) return true;
    const bool hex_width = facts.padded_to == (width + 3) / 4 && is_left(Radix::Hex);
    if (!facts.has_point && facts.digits >= (hex_width ? 64 : 16) && take(Radix::Dec)) return true;
    if (hex_width && at_end_) return take(Radix::Hex);
    doubt_ = fmt::format(
        "does not settle whether {} is {} or {}; give --radix, such as --radix hex, or "
        "--radix hex,dec for the input and the output",
        reading.name, name_of(radix_of(left[0])), name_of(radix_of(left[1])));
    return false;
  }

  const DumpForm& form_;
  const Target& target_;
  const DumpHints& hints_;
  std::array<PortReading, 2> given_;
  Columns inputs_;
  Columns outputs_;
  ColumnStatistics statistics_;
  bool at_end_ = false;
  std::string doubt_;
};

}  // namespace

DumpLayout find_layout(DumpRows& rows, const Lines& lines, const Target& target,
                       const DumpHints& hints) {
  for (const Side side : {Side::In, Side::Out}) radix_given(hints.radix, side);
  LayoutSearch search(rows.form(), lines, target, hints);
  DumpRow row;
  Code skipped = 0;
  for (Code limit = kFirstRows; rows.next(row);) {
    if (skipped++ < hints.skip) continue;
    search.statistics().add(row);
    if (search.statistics().rows() < limit) continue;
    if (const auto layout = search.attempt(false)) return *layout;
    limit *= 2;
  }
  if (search.statistics().rows() == 0) {
    rows.require_no_error();
    throw InputError(
        fmt::format("{}, read as {}, has no rows of data", lines.name(), rows.form().kind));
  }
  if (const auto layout = search.attempt(true)) return *layout;
  throw InputError(lines.name() + " " + search.doubt());
}

}  // namespace expcert
