#include "vectors/dump/selection.hpp"

#include <charconv>
#include <expcert/error.hpp>

#include "reference/support/text.hpp"

namespace expcert {
namespace {

constexpr int kLargestIndex = 1 << 20;

std::optional<int> index_in(std::string_view text) {
  text = trim(text);
  int index = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), index);
  const bool read = error == std::errc() && end == text.data() + text.size();
  return read && index > -kLargestIndex && index < kLargestIndex ? std::optional(index)
                                                                 : std::nullopt;
}

std::optional<Bounds> bounds_in(std::string_view text) {
  const std::string lower = lower_case(text);
  for (const std::string_view between : {":", "..", " downto ", " to "}) {
    const std::size_t place = lower.find(between);
    if (place == lower.npos) continue;
    const std::optional<int> left = index_in(text.substr(0, place));
    const std::optional<int> right = index_in(text.substr(place + between.size()));
    if (left && right) return Bounds{*left, *right};
  }
  return std::nullopt;
}

}  // namespace

SignalPart parse_signal(std::string_view text) {
  text = trim(text);
  SignalPart part{std::string(text), ""};
  while (text.ends_with(']') || text.ends_with(')')) {
    const std::size_t open = text.rfind(text.back() == ']' ? '[' : '(');
    if (open == text.npos || open == 0) break;
    const std::string_view inside = text.substr(open + 1, text.size() - open - 2);
    if (const std::optional<int> index = index_in(inside)) {
      part.indices.insert(part.indices.begin(), *index);
    } else if (part.slice || !part.indices.empty() || !(part.slice = bounds_in(inside))) {
      break;
    }
    text = trim(text.substr(0, open));
  }
  part.name = text;
  return part;
}

std::vector<SignalPart> parse_selection(std::string_view text) {
  std::string_view list = trim(text);
  if (list.starts_with('{') && list.ends_with('}')) list = list.substr(1, list.size() - 2);
  std::vector<SignalPart> parts;
  for (const std::string_view part : split(list, ',')) {
    if (trim(part).empty()) {
      throw InputError(quote(text) +
                       " lacks a name; write NAME, NAME[7:0], NAME[1] or UPPER,LOWER");
    }
    parts.push_back(parse_signal(part));
  }
  return parts;
}

}  // namespace expcert
