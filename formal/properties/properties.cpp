#include "formal/properties/properties.hpp"

#include <fmt/core.h>

#include "formal/properties/checks.hpp"
#include "reference/support/text.hpp"

namespace expcert {
namespace {

Property check_value_at_zero(const Design& design, Code zero) {
  const Target& target = design.target();
  const Code output = Evaluator(design.graph())(zero);
  const Code nearest = target.rounded(zero, Toward::Nearest);
  const bool is_exact =
      target.measure(zero, nearest).error.magnitude() == 0 && !target.branch_at(zero).saturated;
  Property property{
      .id = "value_at_zero",
      .statement = is_exact ? "the output at 0 is exactly " + target.real_output(nearest).str()
                            : "the output at 0 is the code nearest to the true value",
      .verdict = Verdict::Proved,
      .method = Methods{}.str(),
      .detail = fmt::format("input {} gives code {} ({})", to_string(zero), to_string(output),
                            target.real_output(output).to_double())};
  if (output != nearest) {
    property.verdict = Verdict::Refuted;
    property.detail += ", not " + to_string(nearest);
    property.counterexample = zero;
  }
  return property;
}

}  // namespace

std::string Property::trusts() const {
  constexpr std::array<std::pair<const char*, const char*>, 5> kBases{
      {{"bit matching", "the matching of bits by ranges, polynomials and truth tables"},
       {"solver", "Z3, and the encoding of the graph for it"},
       {"interval analysis", "interval arithmetic on the graph, which no solver checks"},
       {"enumeration", "the vector evaluator"},
       {"evaluation", "the plain evaluator"}}};
  std::vector<std::string> parts;
  for (const auto& [name, base] : kBases) {
    if (method.find(name) != std::string::npos) parts.emplace_back(base);
  }
  if (id == "saturation" || id == "monotonic" || id == "value_at_zero") {
    parts.emplace_back("the oracle of the true function");
  }
  return join(parts, "; ");
}

std::vector<Property> check_properties(const Design& design, const Proof& proof,
                                       const Control& control) {
  GraphQueries queries(design.graph(), control);
  const Config& config = design.config();
  const auto tolerance = config.has("bound_ulps") ? config.decimal("bound_ulps") : proof.bound;
  std::vector<Property> properties{check_range(queries, design, proof.outputs),
                                   check_saturation(queries, design, tolerance),
                                   check_monotonic(queries, design, proof.bound)};
  if (const auto& symmetry = find_function(config.text("function")).symmetry) {
    properties.push_back(check_symmetry(queries, design.target(), *symmetry));
  }
  const CodeRange& domain = design.target().domain();
  const Rational zero = design.target().input_position(0);
  if (zero.denominator() == 1 && zero >= domain.first && zero <= domain.last) {
    properties.push_back(check_value_at_zero(design, zero.numerator().to_code()));
  }
  // A property is required by the boolean key that has its name.
  for (Property& property : properties) property.required = config.boolean(property.id);
  return properties;
}

}  // namespace expcert
