#pragma once

#include <cstddef>
#include <expcert/graph.hpp>
#include <memory>
#include <string>

namespace expcert {

/// Ties of Nearest go up, and those of Even to the even neighbour. Zero cuts towards zero.
enum class Rounding { Floor, Nearest, Even, Zero };

/// The integer that `value` rounds to.
BigInt round_to_integer(const Rational& value, Rounding mode);

/// A signal of the graph under construction. It is valid while its Builder lives.
struct Value {
  std::size_t node = 0;
  Format format;
};

/// Builds a Graph in real values: binary points are aligned for you, and each result is as narrow
/// as interval arithmetic allows without a wrap. Only `cast` can make a node that wraps.
class Builder {
 public:
  explicit Builder(const Format& input, const std::string& name = "a");
  Builder(const Builder&) = delete;
  Builder& operator=(const Builder&) = delete;
  ~Builder();

  [[nodiscard]] Value input() const;
  /// The value code * 2^-frac_bits.
  Value constant(const BigInt& code, int frac_bits = 0);

  Value add(Value a, Value b);
  Value sub(Value a, Value b);
  Value negate(Value a);
  Value abs(Value a);
  /// The full product.
  Value mul(Value a, Value b);
  /// An unsigned product without its partial products of weight below 2^-frac_bits.
  Value mul_high(Value a, Value b, int frac_bits);
  /// An unsigned quotient, rounded to `frac_bits`.
  Value divide(Value a, Value b, int frac_bits, Rounding mode = Rounding::Floor);
  /// 1 - a - (one unit in the last place), as a bitwise not, for a in [0, 1).
  Value ones_complement(Value a);

  /// `a` with `frac_bits` fraction bits: exact if that is no fewer, otherwise rounded.
  Value quantise(Value a, int frac_bits, Rounding mode = Rounding::Floor);
  /// a * 2^exponent, by moving the binary point.
  Value scale(Value a, int exponent);
  /// The same code in another format. The prover checks that it always fits.
  Value cast(Value a, const Format& format);
  /// `width` bits of the code from bit `low` up, each keeping its weight. No bits give zero.
  Value slice(Value a, int low, int width);
  /// `a` limited to the codes from `lo` to `hi`.
  Value clamp(Value a, const BigInt& lo, const BigInt& hi);
  /// `a` rounded to the fraction bits of `format`, limited to its range, and cast to it.
  Value saturate(Value a, const Format& format, Rounding mode = Rounding::Floor);

  /// The entry at the code of `index`; the last entry serves all later codes.
  Value lookup(Value index, Table table, int frac_bits);
  Value less(Value a, Value b);
  Value select(Value condition, Value if_true, Value if_false);

  /// Names a signal for traces, reports and RTL. A signal keeps the first name that it gets.
  Value name(Value a, const std::string& name);
  /// The real values that `a` can take, by interval arithmetic.
  [[nodiscard]] Interval range(Value a) const;

  /// The graph that computes `output`, without the nodes that it does not need. Its nodes are in
  /// depth-first order from the output, whatever order they were made in.
  [[nodiscard]] Graph finish(Value output, const std::string& name = "y");

 private:
  class State;
  std::unique_ptr<State> state_;
};

/// `size` points of a curve, each correctly rounded to `frac_bits`.
Table tabulate(const Curve& curve, std::size_t size, int frac_bits, Rounding mode);

}  // namespace expcert
