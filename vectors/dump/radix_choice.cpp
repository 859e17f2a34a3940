#include "vectors/dump/radix_choice.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <expcert/error.hpp>
#include <map>

#include "reference/support/text.hpp"

namespace expcert {
namespace {

constexpr double kBitsForMixedRadixes = 32;

std::optional<Radix> radix_given(const std::string& option, SignalRole::Side side) {
  if (option.empty()) return std::nullopt;
  static const std::map<std::string, Radix> known{
      {"hex", Radix::Hex}, {"16", Radix::Hex},  {"dec", Radix::Dec},
      {"10", Radix::Dec},  {"bin", Radix::Bin}, {"2", Radix::Bin},
      {"oct", Radix::Oct}, {"8", Radix::Oct},   {"real", Radix::Real}};
  const std::vector<std::string_view> words = split(option, ',');
  const auto found =
      known.find(lower_case(trim(side == SignalRole::Side::In ? words.front() : words.back())));
  if (words.size() > 2 || found == known.end()) {
    throw InputError("--radix " + quote(option) +
                     ": write hex, dec, bin, oct or real, or two of them, as hex,dec");
  }
  return found->second;
}

}  // namespace

RadixChoice::RadixChoice(const DumpForm& form, const Target& target, const DumpHints& hints,
                         const ColumnStatistics& statistics)
    : form_(form),
      target_(target),
      hints_(hints),
      statistics_(statistics),
      given_{radix_given(hints.radix, Side::In), radix_given(hints.radix, Side::Out)} {}

bool RadixChoice::choose(DumpLayout& layout) {
  const Readings inputs = readings(layout.input, Side::In, statistics_.rows() / 20);
  const Readings outputs = readings(layout.output, Side::Out, statistics_.rows() / 20);
  if (inputs.empty() || outputs.empty()) return false;
  bool tied = false;
  if (const std::optional<DumpLayout> best = by_agreement(inputs, outputs, tied)) {
    layout = *best;
    return true;
  }
  return (at_end_ || !tied) && by_spelling(layout.input, Side::In) &&
         by_spelling(layout.output, Side::Out);
}

std::optional<Radix> RadixChoice::stated(std::size_t column, Side side) const {
  const std::optional<Radix> given = given_[side == Side::In ? 0 : 1];
  const std::optional<Radix>& own = form_.columns[column].radix;
  if (given && !(form_.waveform && own)) return given;
  const ColumnFacts& facts = statistics_[column];
  const bool own_csv = hints_.beside_csv_folder && form_.columns.size() > 1 &&
                       form_.columns[0].name == "input" && form_.columns[1].name == "output";
  const bool decimal =
      facts.in(Radix::Dec).numbers == facts.cells && facts.padded_to == 0 && !facts.has_point;
  return own_csv && decimal ? Radix::Dec : own;
}

/// Gives each field of a joined or laned port a width: what its digits spell, or what the others
/// leave. False if that is not settled.
bool RadixChoice::find_widths(PortReading& reading, Side side) {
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
    doubt_ = fmt::format("does not give the widths in {}; add them, as in 'upper[3:0],lower[11:0]'",
                         reading.name);
  } else if (width % reading.lanes != 0 || (width < needed && (reading.lanes > 1 || width == 1))) {
    doubt_ = fmt::format("has {} in {}, which cannot hold {} of {} bits", counted(width, "bit"),
                         reading.name, counted(reading.lanes, "value"), port(side).width);
  } else {
    return true;
  }
  return false;
}

/// The radixes in which nearly as many cells are codes of the port as in any. `slack` is that
/// "nearly", so that one damaged cell is reported and does not change the radix.
std::vector<Radix> RadixChoice::open_radixes(const PortReading& reading,
                                             const std::vector<std::size_t>& columns, Side side,
                                             Code slack) const {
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
    return reading.is_plain() ? facts.in(radix).fit[side == Side::In ? 0 : 1] : numbers(radix);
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
    if (!at_end_ || columns.size() > 1 || std::ranges::none_of(found, same)) found.push_back(radix);
  }
  return found;
}

std::vector<PortReading> RadixChoice::readings(const PortReading& reading, Side side, Code slack) {
  std::vector<std::size_t> open;
  for (const DumpField& field : reading.fields) {
    if (!stated(field.column, side)) open.push_back(field.column);
  }
  Readings found;
  for (const Radix radix :
       open.empty() ? std::vector{Radix::Dec} : open_radixes(reading, open, side, slack)) {
    PortReading one = reading;
    for (DumpField& field : one.fields) {
      const ColumnFacts& facts = statistics_[field.column];
      field.radix = stated(field.column, side).value_or(radix);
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

double RadixChoice::best_agreement(const PortReading& input, const PortReading& output) {
  double best = 0;
  for (const PortReading& x : readings(input, Side::In, 0)) {
    for (const PortReading& y : readings(output, Side::Out, 0))
      best = std::max(best, statistics_.agreement(x, y, {}));
  }
  return best;
}

/// The radixes in which the outputs follow the function clearly best. Two columns that could
/// each be in several are taken to share one, or chance would have too many tries.
std::optional<DumpLayout> RadixChoice::by_agreement(const Readings& inputs, const Readings& outputs,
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
bool RadixChoice::by_spelling(PortReading& reading, Side side) {
  const Readings left = readings(reading, side, 0);
  if (left.size() <= 1) {
    if (!left.empty()) reading = left[0];
    return !left.empty();
  }
  const auto open = std::ranges::find_if(
      reading.fields, [&](const DumpField& field) { return !stated(field.column, side); });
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

}  // namespace expcert
