#include "tools/hdl/unit/lanes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <expcert/error.hpp>

#include "reference/support/text.hpp"

namespace expcert {
namespace {

constexpr int kWidestOutput = 120;
constexpr int kMostLanes = 256;

/// The bounds of the array that the word is the whole of.
std::optional<IndexRange> whole_array(const PortWord& word, const Wiring& wiring) {
  const UnitPort& port = wiring.ports[word.front().port];
  const bool whole = std::ssize(word) == port.width && std::ranges::is_sorted(word) &&
                     word.back().port == word.front().port;
  return whole ? port.elements : std::nullopt;
}

/// Lane 0 is in the lowest bits; of an array, in the element with the lowest index.
std::vector<PortWord> equal_parts(const PortWord& word, int count, const Wiring& wiring) {
  if (std::ssize(word) % count != 0) {
    throw InputError(fmt::format("--lanes: the {} bits of {} are not {} lanes of one width",
                                 word.size(), quote(word_name(word, wiring.ports)), count));
  }
  const std::ptrdiff_t width = std::ssize(word) / count;
  std::vector<PortWord> parts;
  for (auto bit = word.begin(); bit != word.end(); bit += width)
    parts.emplace_back(bit, bit + width);
  const std::optional<IndexRange> array = whole_array(word, wiring);
  if (array && array->size() == count && array->left < array->right) std::ranges::reverse(parts);
  return parts;
}

int lanes_of_arrays(const Lane& data, const Target& target, const Wiring& wiring) {
  const std::optional<IndexRange> in = whole_array(data.input, wiring);
  const std::optional<IndexRange> out = whole_array(data.output, wiring);
  const bool alike = in && out && in->size() == out->size();
  return alike && std::ssize(data.input) >= std::ptrdiff_t{in->size()} * target.input().width
             ? in->size()
             : 1;
}

void check_widths(const Wiring& wiring, const Target& target) {
  const Lane& lane = wiring.lanes.front();
  if (wiring.input_width() < target.input().width) {
    throw InputError(
        fmt::format("the port {} has {} bits, too few for the input ({}); set in_int_bits "
                    "and in_frac_bits to the unit's, or give --param",
                    quote(word_name(lane.input, wiring.ports)), wiring.input_width(),
                    target.input().describe()));
  }
  if (wiring.output_width() > kWidestOutput) {
    throw InputError(fmt::format(
        "the port {} is past the limit of {} bits for one value; give --lanes, or a slice of it",
        quote(word_name(lane.output, wiring.ports)), kWidestOutput));
  }
}

}  // namespace

void cut_into_lanes(const Lane& data, std::optional<int> given, const Target& target,
                    Wiring& wiring) {
  const int count = given.value_or(lanes_of_arrays(data, target, wiring));
  if (count > kMostLanes)
    throw InputError(fmt::format("{} lanes are past the limit of {}", count, kMostLanes));
  const std::vector<PortWord> inputs = equal_parts(data.input, count, wiring);
  const std::vector<PortWord> outputs = equal_parts(data.output, count, wiring);
  for (std::size_t i = 0; i < inputs.size(); ++i) wiring.lanes.push_back({inputs[i], outputs[i]});
  check_widths(wiring, target);

  // At its ports, a unit whose upper lanes are dead is the same as one that pads with zeros.
  const int room = wiring.input_width() / target.input().width;
  const bool is_number = wiring.ports[data.input.front().port].type == UnitPort::Type::Integer;
  if (given || count > 1 || room < 2 || is_number ||
      wiring.input_width() != room * target.input().width ||
      wiring.output_width() != room * target.output().width) {
    return;
  }
  wiring.possible_lanes = room;
  if (!target.output().is_signed) wiring.ask_for_lanes();
}

void Wiring::ask_for_lanes() const {
  throw InputError(fmt::format(
      "{0} and {1} have just the room for {2} values each; give --lanes {2}, or --lanes 1 if "
      "their upper bits are padding",
      quote(word_name(lanes.front().input, ports)), quote(word_name(lanes.front().output, ports)),
      possible_lanes));
}

}  // namespace expcert
