// The datapath of `piecewise`: fold the input, find its segment, and apply Horner's rule.
// Inner values count codes of the ports, whatever those stand for.

#include "reference/architectures/piecewise.hpp"

#include <algorithm>
#include <functional>

#include "reference/architectures/segment_decoder.hpp"
#include "reference/graph/ranges.hpp"

namespace expcert {
namespace {

/// floor(code * 2^bits)
BigInt shifted_code(const BigInt& code, int bits) {
  return bits >= 0 ? code << bits : code >> -bits;
}

/// The codes that t(k) can take in one segment, for k >= 1. A product lies between zero and its
/// factor, but each row of a negative one may lose a unit more.
std::vector<Span> horner_spans(const PolynomialSegment& segment, const HornerWords& words) {
  const std::size_t n = words.degree();
  std::vector<Span> spans(n + 1);
  spans[n] = {segment.coefficients[n], segment.coefficients[n]};
  for (std::size_t k = n - 1; k >= 1; --k) {
    const auto factor = [&](const BigInt& t) {
      const BigInt cut = shifted_code(t, words.factor_bits[k] - words.sum_bits[k + 1]);
      return shifted_code(cut, words.sum_bits[k] - words.factor_bits[k]);
    };
    const auto& [lo, hi] = spans[k + 1];
    const BigInt c = segment.coefficients[k];
    spans[k] = {lo.sign() < 0 ? c + factor(lo) - words.residual_bits[k] : c,
                hi.sign() > 0 ? c + factor(hi) : c};
  }
  return spans;
}

/// The leading bits of r that can change a segment's value: later rows shift their factor to zero.
int useful_residual_bits(const std::vector<Span>& spans, const HornerWords& words) {
  int bits = 0;
  for (std::size_t k = 0; k < words.degree(); ++k) {
    const auto& [lo, hi] = spans[k + 1];
    const int rows = shifted_code(hi, words.sum_bits[k] - words.sum_bits[k + 1] - 1).bit_length();
    const int given = words.residual_bits[k];
    bits = std::max(bits, lo.sign() < 0 ? given : std::min(rows, given));
  }
  return bits;
}

class PiecewiseBuilder {
 public:
  PiecewiseBuilder(Builder& g, const Piecewise& unit)
      : g_(g),
        framing_(unit.framing),
        words_(unit.words),
        segments_(unit.segments),
        input_(g.scale(g.input(), g.input().format.frac_bits)),
        offset_(less_constant(input_, framing_.origin)),
        below_(g.name(g.less(offset_, g.constant(0)), "below_origin")),
        argument_(g.name(argument(), "argument")),
        decoder_(g, argument_, of_segments<int>(&PolynomialSegment::bits)) {
    for (const PolynomialSegment& segment : segments_) {
      spans_.push_back(horner_spans(segment, words_));
    }
  }

  /// A subtraction would cost an inverter in each row, so c - p is made as ~(~c + p). An odd fold
  /// has the same form, as sum - floor(w) = floor(~(w - sum - 1)), and the two share the inverters.
  Value output(const Format& port) {
    const int guard = std::max(words_.sum_bits[0], 0);
    const bool odd = framing_.fold == Fold::Odd;
    const BigInt step = odd ? BigInt(framing_.sum + 1) : BigInt();
    const auto start = [&](const PolynomialSegment& segment) {
      const BigInt c = BigInt(segment.coefficients[0]) << (guard - words_.sum_bits[0]);
      return segment.negated ? -1 - c : c - (step << guard);
    };
    const Value r = g_.name(residual(), "r");
    Value w = plus_product(decoder_.pick(of_segments<BigInt>(start), guard, "c0"), 0, r);
    Value inverts = flag(&PolynomialSegment::negated, "negated");
    if (odd) {
      inverts = choose(inverts, choose(below_, g_.constant(0), g_.constant(1)), below_);
      if (step != 0) w = g_.add(w, choose(inverts, g_.constant(0), g_.constant(step)));
    }
    // Low bits that are not stored are zeros, and must be inverted too.
    w = g_.quantise(g_.name(w, "t0"), framing_.ramp_shift ? guard : 0);
    w = choose(inverts, inverted(w), w);
    if (framing_.ramp_shift) w = g_.add(w, ramp(guard));
    const Value code = g_.scale(g_.quantise(w, 0), -port.frac_bits);
    return framing_.saturate ? g_.saturate(code, port) : g_.cast(code, port);
  }

 private:
  template <class T, class Field>
  [[nodiscard]] std::vector<T> of_segments(const Field& field) const {
    std::vector<T> values;
    values.reserve(segments_.size());
    for (const PolynomialSegment& segment : segments_) {
      values.push_back(std::invoke(field, segment));
    }
    return values;
  }

  template <class Test>
  Value flag(const Test& test, const std::string& name) {
    const auto bit = [&](const PolynomialSegment& s) { return std::invoke(test, s) ? 1 : 0; };
    return decoder_.pick(of_segments<BigInt>(bit), 0, name);
  }

  /// A multiplexer only if the condition can change.
  Value choose(Value condition, Value if_true, Value if_false) {
    const Interval range = g_.range(condition);
    if (range.is_point()) return range.lo != 0 ? if_true : if_false;
    return g_.select(condition, if_true, if_false);
  }

  Value less_constant(Value a, Code code) { return code == 0 ? a : g_.sub(a, g_.constant(code)); }
  Value inverted(Value a) { return g_.sub(g_.constant(-1, a.format.frac_bits), a); }

  /// `a` modulo 2^bits, exactly that wide.
  Value low_part(Value a, int bits) {
    const bool fits = !a.format.is_signed && a.format.width <= bits;
    return g_.cast(fits ? a : g_.slice(a, 0, bits), {false, std::max(bits, 1), 0});
  }

  Value argument() {
    BigInt length;
    for (const PolynomialSegment& segment : segments_)
      length = length + (BigInt(1) << segment.bits);
    Value distance = offset_;
    if (framing_.fold != Fold::None) {
      distance =
          framing_.ones_complement ? choose(below_, inverted(offset_), offset_) : g_.abs(offset_);
    }
    return low_part(distance, length.bit_length() - 1);
  }

  /// The argument's place in its segment, in [0, 1): one multiplexer for each length of segment.
  Value residual() {
    std::map<int, int, std::greater<>> useful;  // by length, the longest first
    for (std::size_t i = 0; i < segments_.size(); ++i) {
      const int length = segments_[i].bits;
      const int bits = useful_residual_bits(spans_[i], words_);
      if (bits > 0) useful[length] = std::max(useful[length], std::min(bits, length));
    }
    if (useful.empty() || useful.begin()->first == 0) return g_.constant(0);
    const int longest = useful.begin()->first;
    const Value forward = low_part(argument_, longest);
    const Value backward = g_.scale(g_.ones_complement(g_.scale(forward, -longest)), longest);
    const Value place = choose(flag(&PolynomialSegment::reversed, "reversed"), backward, forward);
    std::optional<Value> r;
    for (const auto& [length, bits] : useful) {
      const Value aligned = g_.scale(g_.slice(place, length - bits, bits), -length);
      const auto within = [most = length](const PolynomialSegment& s) { return s.bits <= most; };
      r = r ? choose(flag(within, "within_" + std::to_string(length)), aligned, *r) : aligned;
    }
    return r.value();
  }

  /// The codes of t(k) in all segments.
  [[nodiscard]] Span whole_span(std::size_t k) const {
    Span whole = spans_.front()[k];
    for (const std::vector<Span>& spans : spans_) {
      whole = {std::min(whole.lo, spans[k].lo), std::max(whole.hi, spans[k].hi)};
    }
    return whole;
  }

  /// A truncated multiplier is unsigned, so a t(k) that can be negative is raised by 2^this. That
  /// is large enough to lose nothing in any row, so its product with r can be taken off again.
  [[nodiscard]] std::optional<int> lift_bits(std::size_t k) const {
    const BigInt least = whole_span(k).lo;
    if (least.sign() >= 0) return std::nullopt;
    return std::max({(-least - 1).bit_length() - words_.sum_bits[k], -words_.factor_bits[k - 1],
                     words_.residual_bits[k - 1] - words_.sum_bits[k - 1]});
  }

  Value at_most(Value a, int frac_bits) {
    return g_.quantise(a, std::min(a.format.frac_bits, frac_bits));
  }

  /// c + r * t(k + 1)
  Value plus_product(Value c, std::size_t k, Value r) {
    const Value row_bits = at_most(r, words_.residual_bits[k]);
    const Value factor = at_most(lifted_sum(k + 1, r), words_.factor_bits[k]);
    const int exact_bits = factor.format.frac_bits + row_bits.format.frac_bits;
    const Value product = g_.mul_high(factor, row_bits, std::min(words_.sum_bits[k], exact_bits));
    const Value sum = g_.add(c, g_.name(product, "product" + std::to_string(k)));
    const std::optional<int> lift = lift_bits(k + 1);
    return lift ? g_.sub(sum, g_.scale(row_bits, *lift)) : sum;
  }

  /// t(k) and its lift, for k >= 1, in no more bits than its segments need.
  Value lifted_sum(std::size_t k, Value r) {
    const int frac = words_.sum_bits[k];
    const std::optional<int> bits = lift_bits(k);
    const BigInt lift = bits ? BigInt(1) << (*bits + frac) : BigInt();
    const auto lifted = [&](const PolynomialSegment& s) { return lift + s.coefficients[k]; };
    const Value c = decoder_.pick(of_segments<BigInt>(lifted), frac, "c" + std::to_string(k));
    if (k == words_.degree()) return c;
    const Value t = g_.name(plus_product(c, k, r), "t" + std::to_string(k));
    const BigInt most = shifted_code(whole_span(k).hi + lift, t.format.frac_bits - frac);
    return g_.cast(t, {false, std::max(most.bit_length(), 1), t.format.frac_bits});
  }

  Value ramp(int frac_bits) {
    const Value past = less_constant(input_, framing_.ramp_start);
    const Value rise = g_.clamp(past, 0, std::max(past.format.max(), BigInt()));
    return g_.name(at_most(g_.scale(rise, framing_.ramp_shift.value()), frac_bits), "ramp");
  }

  Builder& g_;
  const Framing& framing_;
  const HornerWords& words_;
  const std::vector<PolynomialSegment>& segments_;
  Value input_;
  Value offset_;  ///< from the origin
  Value below_;
  Value argument_;
  SegmentDecoder decoder_;
  std::vector<std::vector<Span>> spans_;  ///< of each t(k), for each segment
};

}  // namespace

Value build_piecewise(Builder& g, const Piecewise& unit, const Format& port) {
  return PiecewiseBuilder(g, unit).output(port);
}

}  // namespace expcert
