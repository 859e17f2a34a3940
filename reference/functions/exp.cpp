// y = e^-|x| up to 0, and its reciprocal above.

#include <algorithm>

#include "reference/functions/parts.hpp"

namespace expcert {
namespace {

Value build_exp(Builder& g, const Architecture& core, const Format& port, const Config& config) {
  if (core.exp != nullptr) {
    return g.saturate(core.exp(g, g.input(), config), port, config.rounding("out_rounding"));
  }
  const Value e = core_exp_neg(g, core, input_magnitude(g, config), config);
  // Below 2^-out_int_bits the output saturates anyway, and the divisor must never be zero.
  const int one_bit = e.format.frac_bits;
  const BigInt least =
      BigInt(1) << std::clamp(one_bit - config.integer("out_int_bits"), 0, one_bit);
  const Value divisor = g.name(g.clamp(e, least, BigInt(1) << one_bit), "divisor");
  const Value above = round_to_output(g, divider(g, g.constant(1), divisor, config), config);
  const Value positive = g.name(g.less(g.constant(0), g.input()), "positive");
  return g.saturate(g.select(positive, above, round_to_output(g, e, config)), port);
}

}  // namespace

Function exp_function() {
  Function function;
  function.name = "exp";
  function.definition = "e^x";
  function.signed_input = true;
  function.port_keys = {
      int_bits_key("out", fixed_default("4")),
      boolean_key("in_signed", fixed_default("true"), "whether the input has a sign bit"),
      boolean_key("out_signed", fixed_default("false"), "whether the output has a sign bit")};
  function.reciprocal_keys = divider_keys();
  function.datapath_keys = output_keys();
  function.requirements = {
      decimal_key("relative_bound_ulps", 0, {},
                  "the requirement: |error| <= this times max(1, e^x) on every input")};
  function.clauses = [](const Config&) { return std::vector<Clause>{{std::nullopt, {.q1 = 1}}}; };
  function.limits = [](const Config&) { return Limits{.lo = 0}; };
  function.build = build_exp;
  return function;
}

}  // namespace expcert
