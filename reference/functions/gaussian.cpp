// y = scale * e^-(k (x - mu)^2), where k = 1 / (2 sigma^2).

#include <algorithm>

#include "reference/functions/parts.hpp"

namespace expcert {
namespace {

Rational steepness(const Config& config) {
  const Rational sigma = config.decimal("sigma");
  return Rational(1) / (sigma * sigma * 2);
}

Keys squarer_keys() {
  // An error in mu grows by about 1 / sigma on its way to the exponent, and one in the square by k.
  const auto mu_bits = [](const Config& config) {
    const int bits = config.integer("arg_bits") + ceil_log2(Rational(1) / config.decimal("sigma"));
    return std::to_string(std::clamp(bits, 0, kMaxWordBits));
  };
  const auto squarer_bits = [](const Config& config) {
    const int bits = config.integer("arg_bits") + ceil_log2(steepness(config));
    return std::to_string(std::clamp(bits, 0, 2 * kMaxWordBits));
  };
  return {integer_key("mu_bits", 0, kMaxWordBits, mu_bits, "fraction bits of mu"),
          integer_key("squarer_bits", 0, 2 * kMaxWordBits, squarer_bits,
                      "W: fraction bits of the square"),
          rounding_key("squarer_rounding", "rounding of the square")};
}

/// |x - mu|. Once the exponent passes U + 1 the result is far below 2^-U, so the squarer needs no
/// higher bits than reach that.
Value distance_from_mean(Builder& g, const Config& config) {
  const int mu_bits = config.integer("mu_bits");
  const BigInt mu =
      round_to_integer(config.decimal("mu").scaled(mu_bits), config.rounding("const_rounding"));
  const Value distance =
      g.abs(mu == 0 ? g.input() : g.sub(g.input(), short_constant(g, mu, mu_bits)));
  const Rational enough = Rational(config.integer("arg_bits") + 1) / steepness(config);
  BigInt limit = 1;
  while (Rational(limit * limit).scaled(-2 * distance.format.frac_bits) < enough) {
    limit = limit * 2 + 1;
  }
  return g.name(g.clamp(distance, 0, limit), "distance");
}

Value gaussian_exponent(Builder& g, const Config& config) {
  const Value distance = distance_from_mean(g, config);
  const Value full = g.mul(distance, distance);
  const Value square =
      g.quantise(full, std::min(full.format.frac_bits, config.integer("squarer_bits")),
                 config.rounding("squarer_rounding"));
  const Value u = constant_multiplier(g, g.name(square, "square"), steepness(config), config);
  return round_exponent(g, u, config);
}

std::vector<Clause> gaussian_clauses(const Config& config) {
  const Rational k = steepness(config);
  const Rational mu = config.decimal("mu");
  return {{std::nullopt,
           {.q0 = -k * mu * mu, .q1 = k * mu * 2, .q2 = -k, .n1 = config.decimal("scale")}}};
}

}  // namespace

Function gaussian_function() {
  Function function;
  function.name = "gaussian";
  function.definition = "scale e^(-(x - mu)^2 / (2 sigma^2))";
  function.signed_input = true;
  function.parameters = {scale_key(), decimal_key("mu", -1, fixed_default("0"), "the mean"),
                         decimal_key("sigma", 1, fixed_default("1"), "the standard deviation")};
  function.port_keys = scaled_port_keys();
  function.datapath_keys = all_keys({argument_keys(), squarer_keys(), output_keys()});
  function.clauses = gaussian_clauses;
  function.limits = scaled_limits;
  function.exponent = gaussian_exponent;
  function.build = [](Builder& g, const Architecture& core, const Format& port,
                      const Config& config) {
    return scaled_exp_neg(g, core, gaussian_exponent(g, config), port, config);
  };
  return function;
}

}  // namespace expcert
