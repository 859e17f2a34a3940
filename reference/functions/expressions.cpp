// The functions that are an expression in x. They have no datapath around an exponential core.

#include "reference/functions/function.hpp"

namespace expcert {
namespace {

enum class Sign { Signed, Unsigned };

Function named(std::string name, std::string expression, Sign input, Sign output,
               Default out_int_bits) {
  Function function;
  function.name = std::move(name);
  function.definition = std::move(expression);
  function.signed_input = input == Sign::Signed;
  function.signed_output = output == Sign::Signed;
  function.port_keys = {int_bits_key("out", std::move(out_int_bits))};
  function.limits = [](const Config&) { return Limits{}; };
  if (!function.signed_output && function.signed_input) {
    function.limits = [](const Config&) { return Limits{.lo = 0}; };
  }
  return function;
}

}  // namespace

std::vector<Function> expression_functions() {
  using enum Sign;
  const Default as_input = same_as("in_int_bits");
  const std::string selu =
      "1.0507009873554804934193349852946 * "
      "(x < 0 ? 1.6732632423543772848170429916717 * (exp(x) - 1) : x)";
  std::vector<Function> list{
      named("gelu", "x / 2 * (1 + erf(x / sqrt(2)))", Signed, Signed, as_input),
      named("gelu_tanh", "x / 2 * (1 + tanh(sqrt(2 / pi) * (x + 0.044715 * x^3)))", Signed, Signed,
            as_input),
      named("silu", "x * sigmoid(x)", Signed, Signed, as_input),
      named("softplus", "log(1 + exp(x))", Signed, Unsigned, as_input),
      named("mish", "x * tanh(softplus(x))", Signed, Signed, as_input),
      named("selu", selu, Signed, Signed, as_input),
      named("exp2", "2^x", Signed, Unsigned, fixed_default("4")),
      named("log", "log(x)", Unsigned, Signed, fixed_default("4")),
      named("log2", "log2(x)", Unsigned, Signed, fixed_default("4")),
      named("reciprocal", "1 / x", Unsigned, Unsigned, fixed_default("4")),
      named("rsqrt", "1 / sqrt(x)", Unsigned, Unsigned, fixed_default("4")),
      named("custom", "", Signed, Signed, as_input),
  };
  list.back().parameters = {
      text_key("expression", "a formula in x, such as \"x * sigmoid(1.702 * x)\"")};
  return list;
}

}  // namespace expcert
