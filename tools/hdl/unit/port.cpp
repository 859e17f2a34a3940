#include "tools/hdl/unit/port.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <expcert/error.hpp>
#include <numeric>

#include "reference/support/text.hpp"

namespace expcert {
namespace {

std::optional<int> index_in(std::string_view text) {
  text = trim(text);
  int index = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), index);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(index)
                                                                  : std::nullopt;
}

/// Takes "[7:0]", "[3]" or "(7 downto 0)" off the front of `text`.
std::optional<IndexRange> take_bounds(std::string_view& text) {
  const std::size_t end = text.find(text.starts_with('[') ? ']' : ')');
  if (text.find_first_of("[(") != 0 || end == text.npos) return std::nullopt;
  const std::string inside = lower_case(text.substr(1, end - 1));
  text = trim(text.substr(end + 1));
  std::optional<int> left = index_in(inside);
  std::optional<int> right = left;
  for (const std::string_view mark : {":", " downto ", " to "}) {
    if (const std::size_t place = inside.find(mark); place != inside.npos) {
      left = index_in(inside.substr(0, place));
      right = index_in(inside.substr(place + mark.size()));
    }
  }
  return left && right ? std::optional(IndexRange{*left, *right}) : std::nullopt;
}

std::string bounds_text(const IndexRange& range) {
  return fmt::format("[{}:{}]", range.left, range.right);
}

std::string slice_name(const PortSlice& slice, const UnitPort& port) {
  const int word = port.element_width();
  std::string name = port.name;
  if (port.elements) name += fmt::format("[{}]", port.elements->at(slice.low / word));
  if (slice.width == word) return name;
  const int right = port.bit_range().at(slice.low % word);
  const int left = port.bit_range().at(slice.low % word + slice.width - 1);
  return name + (left == right ? fmt::format("[{}]", left) : bounds_text({left, right}));
}

}  // namespace

std::optional<int> IndexRange::offset_of(int index) const {
  if (index < std::min(left, right) || index > std::max(left, right)) return std::nullopt;
  return std::abs(index - right);
}

std::vector<PortSlice> slices_of(const PortWord& word, std::span<const UnitPort> ports) {
  std::vector<PortSlice> slices;
  for (const auto& [port, bit] : word) {
    const bool continues = !slices.empty() && slices.back().port == port &&
                           slices.back().low + slices.back().width == bit &&
                           bit % ports[port].element_width() != 0;
    if (!continues) slices.push_back({port, bit, 0});
    ++slices.back().width;
  }
  return slices;
}

std::string word_name(const PortWord& word, std::span<const UnitPort> ports) {
  std::vector<std::string> names;
  for (const PortSlice& slice : slices_of(word, ports))
    names.insert(names.begin(), slice_name(slice, ports[slice.port]));
  return join(names, ",");
}

std::vector<int> selected_bits(const UnitPort& port, std::string_view selection,
                               std::string_view option) {
  const std::string asked = port.name + std::string(selection);
  const auto refuse = [&] {
    return InputError(
        fmt::format("{}: the unit has no {}; the port is {}", option, quote(asked),
                    quote(port.name + (port.elements ? bounds_text(*port.elements) : "") +
                          bounds_text(port.bit_range()))));
  };
  int low = 0;
  int width = port.width;
  const auto narrow = [&](const IndexRange& declared, int step) {
    const std::optional<IndexRange> bounds = take_bounds(selection);
    if (!bounds) throw refuse();
    const std::optional<int> first = declared.offset_of(bounds->right);
    const std::optional<int> last = declared.offset_of(bounds->left);
    if (!first || !last || *last < *first) throw refuse();
    low += *first * step;
    width = bounds->size() * step;
  };
  if (port.elements && !selection.empty()) narrow(*port.elements, port.element_width());
  if (width == port.element_width() && !selection.empty()) narrow(port.bit_range(), 1);
  if (!selection.empty()) throw refuse();
  std::vector<int> bits(static_cast<std::size_t>(width));
  std::iota(bits.begin(), bits.end(), low);
  return bits;
}

}  // namespace expcert
