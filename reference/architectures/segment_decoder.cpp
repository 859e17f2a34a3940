#include "reference/architectures/segment_decoder.hpp"

#include <algorithm>
#include <functional>
#include <optional>

namespace expcert {
namespace {

/// A subtree is one table unless that would repeat its values more often than this on average.
constexpr int kMostRepeatBits = 3;

bool all_equal(std::span<const BigInt> values) {
  return std::ranges::adjacent_find(values, std::not_equal_to()) == values.end();
}

}  // namespace

SegmentDecoder::SegmentDecoder(Builder& g, Value argument, std::vector<int> segment_bits)
    : g_(g), argument_(argument), segment_bits_(std::move(segment_bits)) {}

Value SegmentDecoder::pick(std::vector<BigInt> values, int frac_bits, const std::string& name) {
  // Low bits that are zero in every segment are not stored.
  std::optional<int> zeros;
  for (const BigInt& value : values) {
    if (value != 0) zeros = std::min(zeros.value_or(kMaxNodeWidth), value.trailing_zeros());
  }
  for (BigInt& value : values) value = value >> zeros.value_or(0);
  return g_.name(subtree(0, values, argument_.format.width, frac_bits - zeros.value_or(0), name),
                 name);
}

Value SegmentDecoder::subtree(std::size_t first, std::span<const BigInt> values, int bits,
                              int frac_bits, const std::string& name) {
  if (all_equal(values)) return g_.constant(values.front(), frac_bits);
  const auto lengths = std::span(segment_bits_).subspan(first, values.size());
  const int shortest = std::ranges::min(lengths);
  if (Code{1} << (bits - shortest) <= Code{std::ssize(values)} << kMostRepeatBits) {
    Table table;
    for (std::size_t i = 0; i < values.size(); ++i) {
      table.entries.insert(table.entries.end(), std::size_t{1} << (lengths[i] - shortest),
                           values[i]);
    }
    const Value index = g_.slice(argument_, shortest, bits - shortest);
    return g_.name(g_.lookup(index, std::move(table), frac_bits), name);
  }
  std::size_t half = 0;
  for (Code filled = 0; filled < Code{1} << (bits - 1); ++half) filled += Code{1} << lengths[half];
  const Value lower = subtree(first, values.first(half), bits - 1, frac_bits, name + "_0");
  const Value upper = subtree(first + half, values.subspan(half), bits - 1, frac_bits, name + "_1");
  return g_.select(g_.slice(argument_, bits - 1, 1), upper, lower);
}

}  // namespace expcert
