#include "reference/architectures/range_reduction.hpp"

#include <algorithm>
#include <numbers>

#include "reference/architectures/coefficients.hpp"

namespace expcert {
namespace {

/// ln 2^bits, near enough to size a table.
Rational log_of_power(int bits) { return Rational::from_double(std::numbers::ln2) * bits; }

int whole(const Rational& value, Toward direction) {
  return static_cast<int>(value.round(direction).to_code());
}

/// Intervals cannot always see that a core's result is positive.
Value unsigned_result(Builder& g, Value y) { return g.clamp(y, 0, y.format.max()); }

/// power * e^(first + step * index), for an index below `size`.
Value times_table(Builder& g, Value power, Value index, const Rational& first, int step, int size,
                  const Config& config) {
  const int bits = config.integer("range_bits");
  const Curve curve{exp_constant(first, bits + (step > 0 ? 2 * size : 0)), step};
  const Table table = tabulate(curve, static_cast<std::size_t>(size), bits, Rounding::Nearest);
  const Value entry = g.name(g.lookup(g.name(index, "n"), table, bits), "int_lut");
  return g.name(g.quantise(g.mul(entry, power), bits, config.rounding("product_rounding")), "z");
}

}  // namespace

int needed_bits(const Config& config) {
  const bool grows = config.text("function") == "exp" && config.integer("in_int_bits") > 0;
  return config.integer("out_frac_bits") +
         (grows ? std::max(config.integer("out_int_bits"), 0) : 0);
}

Default from_needed_bits(int (*rule)(int)) {
  return [rule](const Config& config) { return std::to_string(rule(needed_bits(config))); };
}

Key saturation_key() {
  const Default enough = [](const Config& config) {
    const Rational reach = log_of_power(config.integer("out_frac_bits") + 3);
    return std::to_string(reach.round(Toward::Down).bit_length());
  };
  return integer_key("int_lut_bits", 0, kMaxTableBits, enough,
                     "K: for e^-a, inputs from 2^K up saturate");
}

Keys reduction_keys(int guard_bits, const Keys& own) {
  const Default word = [guard_bits](const Config& config) {
    return std::to_string(std::clamp(needed_bits(config) + guard_bits, 1, kMaxWordBits));
  };
  Keys keys{saturation_key(),
            integer_key("range_bits", 1, kMaxWordBits, same_as("out_frac_bits", 4),
                        "fraction bits of the table of e^n and of the product with it"),
            integer_key("mult_bits", 1, kMaxWordBits, word, "M: fraction bits inside the core"),
            rounding_key("product_rounding", "rounding of products and shifts")};
  keys.insert(keys.end(), own.begin(), own.end());
  return keys;
}

Value rounded_product(Builder& g, Value a, Value b, const Config& config) {
  return g.quantise(g.mul(a, b), config.integer("mult_bits"), config.rounding("product_rounding"));
}

/// With a = n + f, the bitwise not of f is x = 1 - f - 2^-P, so e^-a = e^(2^-P - 1 - n) * e^x.
Value reduced_exp_neg(Builder& g, Value a, const Config& config, Architecture::Core core) {
  const int P = std::max(a.format.frac_bits, 1);
  const int K = config.integer("int_lut_bits");
  a = g.name(g.clamp(g.quantise(a, P), 0, (BigInt(1) << (P + K)) - 1), "a_sat");
  const Value x = g.name(g.ones_complement(g.slice(a, 0, P)), "x");
  const Value n = g.slice(a, P, K);
  const Value z = times_table(g, unsigned_result(g, core(g, x, config)), n,
                              Rational(1).scaled(-P) - 1, -1, 1 << n.format.width, config);
  return g.clamp(z, 0, BigInt(1) << z.format.frac_bits);
}

Value reduced_exp(Builder& g, Value x, const Config& config, Architecture::Core core) {
  const int P = std::max(x.format.frac_bits, 1);
  x = g.quantise(x, P);
  const Interval inputs = g.range(x);
  if (inputs.lo >= 0 && inputs.hi < 1) {
    return unsigned_result(g, core(g, g.slice(x, 0, P), config));
  }
  // Below `lo`, e^x is under e^-1/2 of a last place, and the result is zero. The last input of
  // the row `hi` overflows the output, with 1/16 to spare for the core's error.
  const Rational underflow = -log_of_power(config.integer("out_frac_bits")) - Rational(1, 2);
  const Rational overflow = log_of_power(std::max(config.integer("out_int_bits"), 0)) +
                            Rational(1).scaled(-P) + Rational(1, 16);
  const int lo = whole(std::max(inputs.lo, underflow), Toward::Down);
  const int hi = whole(std::min(inputs.hi, overflow), Toward::Down);

  const Value limited = g.name(g.clamp(x, BigInt(lo) << P, (BigInt(hi + 1) << P) - 1), "x_sat");
  const Value offset = lo == 0 ? limited : g.add(limited, g.constant(-lo));
  const Value power = unsigned_result(g, core(g, g.name(g.slice(offset, 0, P), "x"), config));
  const Value n = g.slice(offset, P, offset.format.width);
  const Value z = times_table(g, power, n, lo, 1, hi - lo + 1, config);
  if (inputs.lo >= lo) return z;
  return g.select(g.name(g.less(x, g.constant(lo)), "underflow"), g.constant(0), z);
}

}  // namespace expcert
