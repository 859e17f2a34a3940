#include "vectors/dump/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <expcert/error.hpp>
#include <map>

#include "reference/support/text.hpp"

namespace expcert {
namespace {

using Columns = std::vector<std::size_t>;
using Side = SignalRole::Side;

constexpr Code kFirstRows = 4096;
constexpr std::size_t kMostInputCandidates = 8;

std::string column_list(const DumpForm& form, const Columns& columns) {
  std::vector<std::string> names;
  for (const std::size_t column : columns) {
    if (names.size() < 12) names.push_back(column_text(form, column));
  }
  return join(names, ", ") + (names.size() < columns.size() ? ", ..." : "");
}

Columns all_columns(const DumpForm& form) {
  Columns columns(form.columns.size());
  for (std::size_t i = 0; i < columns.size(); ++i) columns[i] = i;
  return columns;
}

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
  for (const std::size_t i : all_columns(form)) {
    const DumpColumn& column = form.columns[i];
    const SignalRole role = role_of(column.name);
    if (column.width == 1 && port.width > 1) continue;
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
        lines_(lines),
        target_(target),
        hints_(hints),
        inputs_(columns_for(Side::In, hints.input)),
        outputs_(columns_for(Side::Out, hints.output)),
        statistics_(target, form, examined()) {}

  ColumnStatistics& statistics() { return statistics_; }
  /// Why the last attempt failed.
  [[nodiscard]] const std::string& doubt() const { return doubt_; }

  /// Columns or radixes that agree so far may part later, so they count as one only at the end.
  std::optional<DumpLayout> attempt(bool at_end) {
    at_end_ = at_end;
    const std::vector<Choice> choices = column_choices();
    if (choices.empty()) return std::nullopt;
    if (auto layout = by_agreement(choices)) return layout;
    if (tied_) return std::nullopt;
    const std::optional<Choice> choice = by_position(choices);
    if (!choice) return std::nullopt;
    const std::optional<Radix> output = by_spelling(choice->output, Side::Out);
    if (!output) return std::nullopt;
    if (!choice->input) return DumpLayout{{}, {choice->output, *output}};
    const std::optional<Radix> input = by_spelling(*choice->input, Side::In);
    if (!input) return std::nullopt;
    return DumpLayout{ColumnReading{*choice->input, *input}, {choice->output, *output}};
  }

 private:
  struct Choice {
    std::optional<std::size_t> input;
    std::size_t output;
  };

  [[nodiscard]] const Format& port(Side side) const {
    return side == Side::In ? target_.input() : target_.output();
  }

  [[nodiscard]] Columns columns_for(Side side, const std::string& given) const {
    if (given == "none") return {};
    if (!given.empty()) return {column_named(form_, given, lines_)};
    Columns columns = candidates_for(side, form_, port(side));
    const std::string& other = side == Side::In ? hints_.output : hints_.input;
    if (!other.empty() && other != "none") std::erase(columns, column_named(form_, other, lines_));
    const bool lone = form_.columns.size() == 1 && role_of(form_.columns[0].name).side != Side::In;
    if (side == Side::Out && lone) return {0};
    return columns;
  }

  [[nodiscard]] Columns examined() const {
    Columns columns;
    std::ranges::set_union(inputs_, outputs_, std::back_inserter(columns));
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

  /// The output that goes with an input, if only one column can be it.
  [[nodiscard]] std::optional<std::size_t> output_beside(std::optional<std::size_t> input) const {
    Columns left = outputs_;
    if (input) std::erase(left, *input);
    const std::size_t before = input ? *input : left.empty() ? 0 : left.back();
    if (left.size() > 1 && statistics_.rows() > 2) {
      std::erase_if(left, [&](std::size_t column) {  // A time or an index.
        return column < before && statistics_[column].rises && form_.columns[column].name.empty();
      });
    }
    left = distinct(left);
    return left.size() == 1 ? std::optional(left[0]) : std::nullopt;
  }

  std::vector<Choice> column_choices() {
    std::vector<Choice> choices;
    for (const std::size_t input : inputs_) {
      if (inputs_.size() > kMostInputCandidates) break;
      if (statistics_[input].cells == 0 && inputs_.size() > 1) continue;
      if (const auto output = output_beside(input)) choices.push_back({input, *output});
    }
    const bool input_is_named = inputs_.size() == 1 && inputs_ != outputs_;
    const std::optional<std::size_t> alone = input_is_named ? std::nullopt : output_beside({});
    if (alone && !hints_.first_inputs.empty()) choices.push_back({{}, *alone});
    doubt_ = choices.empty() && alone && (inputs_.empty() || inputs_ == Columns{*alone})
                 ? "holds outputs alone; give the folder that drove the unit with --vectors DIR, "
                   "or name the input with --input"
                 : fmt::format(
                       "does not settle which of {} are the input and the unit's output; "
                       "name them, or give their numbers, with --input and --output",
                       column_list(form_, all_columns(form_)));
    return choices;
  }

  /// The radixes in which nearly as many cells are codes of the port as in any. `slack` is that
  /// "nearly", so that one damaged cell is reported and does not change the radix.
  [[nodiscard]] std::vector<Radix> radixes(std::size_t column, Side side, Code slack) const {
    const ColumnFacts& facts = statistics_[column];
    std::optional<Radix> stated = radix_given(hints_.radix, side);
    if (!stated || form_.waveform) stated = form_.columns[column].radix;
    if (stated) {
      const bool marked = facts.in(Radix::Marked).numbers > facts.in(*stated).numbers;
      return {marked ? Radix::Marked : *stated};
    }
    const auto fit = [&](Radix radix) {
      return radix == Radix::Real && !facts.has_point
                 ? 0
                 : facts.in(radix).fit[side == Side::In ? 0 : 1];
    };
    const Code most = fit(std::ranges::max(kRadixes, {}, fit));
    if (facts.has_point && most * 2 < facts.cells) return {Radix::Real};
    if (most == 0) {  // Any radix leads to a refusal or a failure; this one explains it best.

      if (!at_end_) return {Radix::Dec, Radix::Hex};
      return {std::ranges::max(kRadixes, {}, [&](Radix radix) { return facts.in(radix).numbers; })};
    }
    std::vector<Radix> found;
    for (const Radix radix : kRadixes) {
      const auto same = [&](Radix other) { return facts.in(other).hash == facts.in(radix).hash; };
      if (fit(radix) == 0 || fit(radix) + slack < most) continue;
      if (!at_end_ || std::ranges::none_of(found, same)) found.push_back(radix);
    }
    return found;
  }

  /// The layout whose outputs follow the function clearly best.
  std::optional<DumpLayout> by_agreement(const std::vector<Choice>& choices) {
    const Code slack = statistics_.rows() / 20;
    std::vector<std::pair<double, DumpLayout>> scored;
    for (const Choice& choice : choices) {
      std::vector<std::optional<ColumnReading>> inputs(choice.input ? 0 : 1);
      if (choice.input) {
        for (const Radix radix : radixes(*choice.input, Side::In, slack))
          inputs.emplace_back(ColumnReading{*choice.input, radix});
      }
      for (const Radix radix : radixes(choice.output, Side::Out, slack)) {
        for (const auto& input : inputs) {
          const ColumnReading output{choice.output, radix};
          scored.push_back(
              {statistics_.agreement(input, output, hints_.first_inputs), {input, output}});
        }
      }
    }
    std::ranges::stable_sort(scored, std::greater(), [](const auto& entry) { return entry.first; });
    tied_ = false;
    if (scored[0].first == 0) return std::nullopt;
    const DumpLayout& best = scored[0].second;
    for (std::size_t i = 1; i < scored.size() && scored[i].first * 1.1 + 4 > scored[0].first; ++i) {
      if (!same_values(best, scored[i].second)) {
        tied_ = !at_end_;
        return std::nullopt;
      }
    }
    return best;
  }

  [[nodiscard]] bool same_values(const DumpLayout& a, const DumpLayout& b) const {
    const auto hash = [&](const ColumnReading& r) {
      return statistics_[r.column].in(r.radix).hash;
    };
    if (a.input && !b.input)
      return a.output.column == b.output.column && a.output.radix == b.output.radix;
    return at_end_ && a.input && b.input && hash(*a.input) == hash(*b.input) &&
           hash(a.output) == hash(b.output);
  }

  /// Of two columns, the input comes first.
  [[nodiscard]] std::optional<Choice> by_position(const std::vector<Choice>& choices) const {
    const bool unnamed = inputs_ == outputs_;
    if (unnamed && distinct(inputs_).size() > 2) return std::nullopt;
    if (unnamed || choices.size() == 1 || distinct(inputs_).size() == 1) return choices.front();
    return std::nullopt;
  }

  /// The radix that the digits alone point to.
  std::optional<Radix> by_spelling(std::size_t column, Side side) {
    const std::vector<Radix> left = radixes(column, side, 0);
    if (left.size() == 1) return left[0];
    const ColumnFacts& facts = statistics_[column];
    const auto is_left = [&](Radix radix) { return std::ranges::find(left, radix) != left.end(); };
    const auto width = static_cast<std::size_t>(port(side).width);
    // So many digits would have shown a larger one, if the radix had it.
    if (is_left(Radix::Bin) && (facts.digits >= 32 || (facts.padded_to == width && width > 4)))
      return Radix::Bin;
    if (is_left(Radix::Oct) && facts.digits >= 64 && facts.padded_to > 0) return Radix::Oct;
    const bool hex_width = facts.padded_to == (width + 3) / 4 && is_left(Radix::Hex);
    if (is_left(Radix::Dec) && !facts.has_point && facts.digits >= (hex_width ? 64 : 16))
      return Radix::Dec;
    if (hex_width && at_end_) return Radix::Hex;
    doubt_ = fmt::format(
        "does not settle whether {} is {} or {}; give --radix, such as --radix hex, or "
        "--radix hex,dec for the input and the output",
        column_text(form_, column), name_of(left[0]), name_of(left[1]));
    return std::nullopt;
  }

  const DumpForm& form_;
  const Lines& lines_;
  const Target& target_;
  const DumpHints& hints_;
  Columns inputs_;
  Columns outputs_;
  ColumnStatistics statistics_;
  bool at_end_ = false;
  bool tied_ = false;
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
    throw InputError(
        fmt::format("{}, read as {}, has no rows of data", lines.name(), rows.form().kind));
  }
  if (const auto layout = search.attempt(true)) return *layout;
  throw InputError(lines.name() + " " + search.doubt());
}

std::size_t column_named(const DumpForm& form, const std::string& given, const Lines& lines) {
  Columns found;
  for (const std::size_t i : all_columns(form)) {
    if (names_signal(given, form.columns[i].name) || given == std::to_string(i + 1))
      found.push_back(i);
  }
  // A bus and its bits share a name.
  const auto is_bit = [&](std::size_t i) { return form.columns[i].width == 1; };
  if (!std::ranges::all_of(found, is_bit)) std::erase_if(found, is_bit);
  if (found.size() == 1) return found[0];
  throw InputError(
      fmt::format("{} has {} {}; choose from {}", lines.name(),
                  found.empty() ? "no column or signal" : "several columns or signals named",
                  quote(given), column_list(form, found.empty() ? all_columns(form) : found)));
}

std::string column_text(const DumpForm& form, std::size_t column) {
  const std::string& name = form.columns[column].name;
  return name.empty() ? fmt::format("column {}", column + 1) : quote(name);
}

}  // namespace expcert
