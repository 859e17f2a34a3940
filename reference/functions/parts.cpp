#include "reference/functions/parts.hpp"

#include <algorithm>

namespace expcert {
namespace {

/// Keeps each rounding before the last one below 1/16 of an output code.
constexpr int kGuardBits = 4;

int guarded_bits(const Config& config, const std::string& gain) {
  const int bits = config.integer("out_frac_bits") + std::max(0, ceil_log2(config.decimal(gain)));
  return std::min(bits + kGuardBits, kMaxWordBits);
}

}  // namespace

int ceil_log2(const Rational& value) {
  if (value == 0) return 0;
  const int guess = value.numerator().bit_length() - value.denominator().bit_length();
  return abs(value).scaled(-guess) > 1 ? guess + 1 : guess;
}

Keys all_keys(std::initializer_list<Keys> lists) {
  Keys keys;
  for (const Keys& list : lists) keys.insert(keys.end(), list.begin(), list.end());
  return keys;
}

Value core_exp_neg(Builder& g, const Architecture& core, Value a, const Config& config) {
  const Value e = core.exp_neg(g, a, config);
  return g.name(g.clamp(e, 0, BigInt(1) << e.format.frac_bits), "e");
}

Value input_is_negative(Builder& g) { return g.name(g.less(g.input(), g.constant(0)), "negative"); }

Keys output_keys() {
  return {rounding_key("out_rounding", "rounding of the magnitude to the output port",
                       Rounding::Nearest)};
}

Value round_to_output(Builder& g, Value magnitude, const Config& config) {
  return g.quantise(magnitude, config.integer("out_frac_bits"), config.rounding("out_rounding"));
}

Key output_size_key(const std::string& parameter, const Default& least) {
  const auto fallback = [=](const Config& config) {
    const int room = std::max(0, kMaxPortWidth - 1 - config.integer("in_frac_bits"));
    const int needed = abs(config.decimal(parameter)).round(Toward::Down).bit_length();
    return std::to_string(std::max(std::min(needed, room), std::stoi(least(config).value_or("0"))));
  };
  return int_bits_key("out", fallback);
}

Key symmetric_key(const Symmetry& symmetry) {
  return boolean_key("symmetric", {}, "require that " + symmetry.statement + ", code for code");
}

// Cutting to one more bit and then rounding to nearest is a single rounding to nearest.
Keys divider_keys() {
  return {integer_key("div_bits", 0, kMaxWordBits, same_as("out_frac_bits", 1),
                      "D: fraction bits of the quotient"),
          rounding_key("div_rounding", "rounding of the quotient")};
}

Value divider(Builder& g, Value numerator, Value denominator, const Config& config) {
  return g.name(
      g.divide(numerator, denominator, config.integer("div_bits"), config.rounding("div_rounding")),
      "quotient");
}

Keys constant_keys(const std::string& parameter) {
  const auto fallback = [parameter](const Config& config) {
    return std::to_string(guarded_bits(config, parameter));
  };
  return {integer_key("const_bits", 1, kMaxWordBits, fallback,
                      "N: significant bits of each constant factor"),
          rounding_key("const_rounding", "rounding of the constants", Rounding::Nearest)};
}

Value short_constant(Builder& g, const BigInt& code, int frac_bits) {
  if (code == 0) return g.constant(0);
  const int zeros = code.trailing_zeros();
  return g.constant(code >> zeros, frac_bits - zeros);
}

Value constant_multiplier(Builder& g, Value a, const Rational& factor, const Config& config) {
  const int frac_bits = config.integer("const_bits") - ceil_log2(factor);
  const BigInt code =
      round_to_integer(abs(factor).scaled(frac_bits), config.rounding("const_rounding"));
  if (code != 0 && code.trailing_zeros() + 1 == code.bit_length()) {
    return g.scale(a, code.trailing_zeros() - frac_bits);
  }
  return g.mul(a, short_constant(g, code, frac_bits));
}

Key scale_key() { return decimal_key("scale", -1, fixed_default("1"), "the value at the peak"); }

Keys scaled_port_keys() {
  const auto negative = [](const Config& config) {
    return config.decimal("scale").sign() < 0 ? "true" : "false";
  };
  return {output_size_key("scale", fixed_default("1")),
          boolean_key("out_signed", negative, "whether the output has a sign bit")};
}

Limits scaled_limits(const Config& config) {
  const Interval values = hull(point(0), point(config.decimal("scale")));
  return {values.lo, values.hi};
}

Keys argument_keys() {
  const auto fallback = [](const Config& config) {
    return std::to_string(std::max(config.integer("in_frac_bits"), guarded_bits(config, "scale")));
  };
  return all_keys(
      {constant_keys("scale"),
       {integer_key("arg_bits", 0, kMaxWordBits, fallback, "U: fraction bits of the exponent"),
        rounding_key("arg_rounding", "rounding of the exponent")}});
}

Value round_exponent(Builder& g, Value u, const Config& config) {
  u = g.quantise(u, std::min(u.format.frac_bits, config.integer("arg_bits")),
                 config.rounding("arg_rounding"));
  // The core's tables may be indexed by any of the input's fraction bits.
  return g.name(g.quantise(u, std::max(u.format.frac_bits, g.input().format.frac_bits)),
                "exponent");
}

Value scaled_exp_neg(Builder& g, const Architecture& core, Value u, const Format& port,
                     const Config& config) {
  const Rational scale = config.decimal("scale");
  const Value product = constant_multiplier(g, core_exp_neg(g, core, u, config), scale, config);
  const Value magnitude = round_to_output(g, product, config);
  return g.saturate(scale.sign() < 0 ? g.negate(magnitude) : magnitude, port);
}

}  // namespace expcert
