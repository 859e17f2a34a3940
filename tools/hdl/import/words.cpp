#include "tools/hdl/import/words.hpp"

#include <algorithm>

#include "reference/graph/operation.hpp"

namespace expcert {
namespace {

/// A term that has grown this far past its word is wrapped, even where it need not be.
constexpr int kMostSpareBits = 72;

TermBit bit_of(const Terms& terms, TermId term, int index) {
  if (terms.is_constant(term)) return constant_bit(low_bits(terms[term].lo >> index, 1) == 1);
  const int sign = terms.magnitude_bits(term);
  if (index < sign) return {term, index};
  return terms[term].format.is_signed ? TermBit{term, sign} : constant_bit(false);
}

/// Bits of a word that come from one term.
struct TermRun {
  TermId term = Terms::kZero;
  int low = 0;
  int width = 0;
  int copies = 0;        ///< of its top bit, above it
  bool flipped = false;  ///< its top bit is inverted, as in offset binary

  [[nodiscard]] int size() const { return width + copies; }
};

TermRun first_run(Terms& terms, BitSpan bits) {
  const auto at = [&](int i) { return bits[static_cast<std::size_t>(i)]; };
  TermRun run{bits[0].term, bits[0].index};
  if (bits[0].is_constant()) {
    BigInt value;
    for (; run.width < width_of(bits) && at(run.width).is_constant(); ++run.width) {
      if (at(run.width).term == Terms::kOne) value = value + (BigInt(1) << run.width);
    }
    run.term = terms.constant(value);
    return run;
  }
  const auto next = [&] { return bit_of(terms, run.term, run.low + run.width); };
  do {
    ++run.width;
  } while (run.width < width_of(bits) && at(run.width) == next());
  if (run.width < width_of(bits) && !at(run.width).is_constant() &&
      terms.magnitude_bits(at(run.width).term) <= 1 && at(run.width) != at(run.width - 1)) {
    const TermId expected = flag_of(terms, next());
    run.flipped = flag_of(terms, at(run.width)) == terms.inverse(expected);
    if (run.flipped) ++run.width;
  }
  while (run.size() < width_of(bits) && at(run.size()) == at(run.width - 1)) ++run.copies;
  return run;
}

std::vector<TermRun> runs_of(Terms& terms, BitSpan bits) {
  std::vector<TermRun> runs;
  while (!bits.empty()) {
    runs.push_back(first_run(terms, bits));
    bits = bits.subspan(static_cast<std::size_t>(runs.back().size()));
  }
  return runs;
}

TermId exact_value(Terms& terms, const TermRun& run, bool is_signed) {
  if (run.copies > 0 && !is_signed) {
    const TermId value = exact_value(terms, run, true);
    if (run.width > 1) return terms.field(value, 0, run.size());
    const TermId ones = terms.constant((BigInt(1) << run.size()) - 1);
    return terms.select(terms.less_than(value, 0), ones, Terms::kZero);
  }
  if (!run.flipped) return terms.field(run.term, run.low, run.width, is_signed);
  const BigInt half = BigInt(1) << (run.width - 1);
  return terms.add_constant(terms.field(run.term, run.low, run.width, !is_signed),
                            is_signed ? -half : half);
}

TermId tight_value(Terms& terms, const TermRun& run, bool is_signed) {
  if (run.copies > 0) return exact_value(terms, run, true);
  const TermId source = terms.floor(run.term, run.low);
  const Span whole = terms.span(source);
  const bool fits = whole.fits({true, run.width, 0}) || whole.fits({false, run.width, 0});
  if (fits && !run.flipped && !terms.is_packed(source)) return source;
  const TermId preferred = exact_value(terms, run, is_signed);
  const TermId other = exact_value(terms, run, !is_signed);
  const auto extent = [&](TermId term) {
    const Span range = terms.span(term);
    return range.is_point() ? std::max(range.lo, -range.lo) : range.hi - range.lo;
  };
  return extent(other) < extent(preferred) ? other : preferred;
}

TermId modular_value(Terms& terms, const TermRun& run, bool is_signed) {
  const TermId tight = tight_value(terms, run, is_signed);
  const TermId source = terms.floor(run.term, run.low);
  const bool wraps =
      tight != terms.add_constant(source, terms.span(tight).lo - terms.span(source).lo);
  const bool is_plain = run.copies == 0 && !run.flipped && !terms.is_packed(source);
  const bool is_small = terms.magnitude_bits(source) <= run.width + kMostSpareBits;
  return wraps && is_plain && is_small ? source : tight;
}

/// The runs side by side, the top one read by `top_value`.
TermId joined(Terms& terms, BitSpan bits, bool is_signed,
              TermId (*top_value)(Terms&, const TermRun&, bool)) {
  const std::vector<TermRun> runs = runs_of(terms, bits);
  TermId sum = Terms::kZero;
  BigInt fixed;
  int position = 0;
  for (const TermRun& run : runs) {
    const TermId value =
        &run == &runs.back() ? top_value(terms, run, is_signed) : exact_value(terms, run, false);
    if (terms.is_constant(value)) {
      fixed = fixed + (terms[value].lo << position);
    } else {
      sum = terms.add(sum, terms.shift_left(value, position));
    }
    position += run.size();
  }
  return terms.add_constant(sum, fixed);
}

}  // namespace

TermBits bits_of(const Terms& terms, TermId term, int width) {
  TermBits bits;
  bits.reserve(static_cast<std::size_t>(width));
  for (int i = 0; i < width; ++i) bits.push_back(bit_of(terms, term, i));
  return bits;
}

TermBits resized(TermBits bits, int width, bool is_signed) {
  const TermBit fill = is_signed && !bits.empty() ? bits.back() : constant_bit(false);
  bits.resize(static_cast<std::size_t>(width), fill);
  return bits;
}

TermBits inverted(Terms& terms, BitSpan bits) {
  TermBits result;
  for (const TermRun& run : runs_of(terms, bits)) {
    // The complement of an unsigned word stays unsigned, and that of a signed one signed.
    const TermId value =
        run.size() == 1 ? exact_value(terms, run, false) : tight_value(terms, run, false);
    const bool is_signed = terms[value].format.is_signed;
    const TermId ones = terms.constant(is_signed ? -1 : (BigInt(1) << run.size()) - 1);
    const TermBits part = bits_of(terms, terms.sub(ones, value), run.size());
    result.insert(result.end(), part.begin(), part.end());
  }
  return result;
}

TermId flag_of(Terms& terms, TermBit bit) {
  return bit.is_constant() ? bit.term : terms.field(bit.term, bit.index, 1);
}

TermId any_of(Terms& terms, BitSpan bits) {
  TermId any = Terms::kZero;
  for (const TermRun& run : runs_of(terms, bits)) {
    const TermId is_zero = terms.equal(tight_value(terms, run, false), Terms::kZero);
    any = terms.either(terms.inverse(is_zero), any);
  }
  return any;
}

TermId exact_word(Terms& terms, BitSpan bits, bool is_signed) {
  return joined(terms, bits, is_signed, exact_value);
}

TermId tight_word(Terms& terms, BitSpan bits, bool is_signed) {
  return joined(terms, bits, is_signed, tight_value);
}

TermId modular_word(Terms& terms, BitSpan bits, bool is_signed) {
  return joined(terms, bits, is_signed, modular_value);
}

}  // namespace expcert
