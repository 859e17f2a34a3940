#include "tools/hdl/unit/port.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <expcert/error.hpp>
#include <numeric>

#include "reference/support/text.hpp"

namespace expcert {
namespace {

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

std::vector<int> selected_bits(const UnitPort& port, const SignalPart& part,
                               std::string_view option) {
  const auto refuse = [&] {
    return InputError(
        fmt::format("{}: the unit has no {}; the port is {}", option, quote(part.text),
                    quote(port.name + (port.elements ? bounds_text(*port.elements) : "") +
                          bounds_text(port.bit_range()))));
  };
  std::vector<IndexRange> asked;
  for (const int index : part.indices) asked.push_back({index, index});
  if (part.slice) asked.push_back({part.slice->left, part.slice->right});
  if (asked.size() > (port.elements ? 2U : 1U)) throw refuse();
  int low = 0;
  int width = port.width;
  for (std::size_t i = 0; i < asked.size(); ++i) {
    const bool of_elements = port.elements && i == 0;
    const IndexRange declared = of_elements ? *port.elements : port.bit_range();
    const int step = of_elements ? port.element_width() : 1;
    const std::optional<int> first = declared.offset_of(asked[i].right);
    const std::optional<int> last = declared.offset_of(asked[i].left);
    if (!first || !last || *last < *first) throw refuse();
    low += *first * step;
    width = asked[i].size() * step;
  }
  std::vector<int> bits(static_cast<std::size_t>(width));
  std::iota(bits.begin(), bits.end(), low);
  return bits;
}

}  // namespace expcert
