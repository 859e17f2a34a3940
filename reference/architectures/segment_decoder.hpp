#pragma once

#include <expcert/builder.hpp>
#include <span>
#include <string>
#include <vector>

namespace expcert {

/// Finds the segment that holds an argument. Segments are aligned powers of two, so they are the
/// leaves of a binary tree on the argument's leading bits, and no comparator is needed.
class SegmentDecoder {
 public:
  /// `segment_bits` are the logarithms of the lengths, which add up to the argument's range.
  SegmentDecoder(Builder& g, Value argument, std::vector<int> segment_bits);

  /// The segment's own value out of `values`, in units of 2^-frac_bits.
  Value pick(std::vector<BigInt> values, int frac_bits, const std::string& name);

 private:
  /// For the segments from `first`, one for each value, which fill 2^bits arguments.
  Value subtree(std::size_t first, std::span<const BigInt> values, int bits, int frac_bits,
                const std::string& name);

  Builder& g_;
  Value argument_;
  std::vector<int> segment_bits_;
};

}  // namespace expcert
