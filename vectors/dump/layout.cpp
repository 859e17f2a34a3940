#include "vectors/dump/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <expcert/error.hpp>
#include <map>

#include "vectors/dump/output_candidates.hpp"
#include "vectors/dump/radix_choice.hpp"

namespace expcert {
namespace {

using Columns = std::vector<std::size_t>;
using Side = SignalRole::Side;

constexpr Code kFirstRows = 4096;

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
        statistics_(target, form, examined()),
        radixes_(form, target, hints, statistics_) {}

  ColumnStatistics& statistics() { return statistics_; }
  /// Why the last attempt failed.
  [[nodiscard]] const std::string& doubt() const { return doubt_; }

  /// Columns or radixes that agree so far may part later, so they count as one only at the end.
  std::optional<DumpLayout> attempt(bool at_end) {
    at_end_ = at_end;
    radixes_.set_at_end(at_end);
    doubt_ = fmt::format(
        "does not settle which of {} are the input and the unit's output; name them, or give their "
        "numbers, with --input and --output",
        column_list(form_));
    std::optional<DumpLayout> layout = hints_.inputs_alone ? input_column() : columns();
    if (!layout) return std::nullopt;
    layout->input.lanes = layout->output.lanes = hints_.lanes;
    if (radixes_.choose(*layout)) return layout;
    doubt_ = radixes_.doubt();
    return std::nullopt;
  }

 private:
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
    if (side == Side::Out) return columns;
    // The model has an inner node "x". Its node "y" is no such guide, as a port may have that name.
    const std::vector<bool> is_node = node_columns(form_, hints_.nodes);
    const auto is_inner = [&](std::size_t i) {
      return is_node[i] && leaf_name(form_.columns[i].name) != hints_.nodes[0];
    };
    if (!std::ranges::all_of(columns, is_inner)) std::erase_if(columns, is_inner);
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

  /// Without columns of words, and with one of those that have the same values.
  [[nodiscard]] Columns distinct(const Columns& columns) const {
    Columns kept;
    for (const std::size_t column : columns) {
      const auto same = [&](std::size_t other) { return statistics_.same_values(other, column); };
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
      if (radixes_.stated(column, side).value_or(radix) != radix && radix != Radix::Marked)
        continue;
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
    return std::ranges::none_of(radixes_.readings(whole_column(form_, column), Side::In, 0),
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
      std::erase_if(inputs, [&](std::size_t i) {
        return !fits(i, Side::In, statistics_.rows() / 20) || (at_end_ && !statistics_[i].varies);
      });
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
    const bool odd =
        radixes_.best_agreement(first, second) == 0 && radixes_.best_agreement(second, first) > 0;
    return odd && !at_end_ ? std::nullopt : std::optional(DumpLayout{first, second, odd});
  }

  const DumpForm& form_;
  const Target& target_;
  const DumpHints& hints_;
  std::array<PortReading, 2> given_;
  Columns inputs_;
  Columns outputs_;
  ColumnStatistics statistics_;
  RadixChoice radixes_;
  bool at_end_ = false;
  std::string doubt_;
};

}  // namespace

DumpLayout find_layout(DumpRows& rows, const Lines& lines, const Target& target,
                       const DumpHints& hints) {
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
