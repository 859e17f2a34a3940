#include "formal/properties/properties.hpp"

#include <fmt/core.h>

#include "formal/properties/checks.hpp"

namespace expcert {
namespace {

Property check_value_at_zero(const Design& design) {
  const Target& target = design.target();
  const Code output = Evaluator(design.graph())(0);
  const Code nearest = target.rounded(0, Toward::Nearest);
  const bool is_exact =
      target.measure(0, nearest).error.magnitude() == 0 && !target.branch_at(0).saturated;
  Property property{
      .id = "value_at_zero",
      .statement = is_exact ? "the output at 0 is exactly " + target.output().value(nearest).str()
                            : "the output at 0 is the code nearest to the true value",
      .verdict = Verdict::Proved,
      .method = Methods{}.str(),
      .detail = fmt::format("input 0 gives code {} ({})", to_string(output),
                            target.output().value(output).to_double())};
  if (output != nearest) {
    property.verdict = Verdict::Refuted;
    property.detail += ", not " + to_string(nearest);
    property.counterexample = 0;
  }
  return property;
}

}  // namespace

std::vector<Property> check_properties(const Design& design, const Proof& proof,
                                       const Control& control) {
  GraphQueries queries(design.graph(), control);
  const Config& config = design.config();
  const auto tolerance = config.has("bound_ulps") ? config.decimal("bound_ulps") : proof.bound;
  std::vector<Property> properties{check_range(queries, design, proof.outputs),
                                   check_saturation(queries, design, tolerance),
                                   check_monotonic(queries, design, proof.bound)};
  if (const auto& symmetry = find_function(config.text("function")).symmetry) {
    properties.push_back(check_symmetry(queries, *symmetry));
  }
  properties.push_back(check_value_at_zero(design));
  // A property is required by the boolean key that has its name.
  for (Property& property : properties) property.required = config.boolean(property.id);
  return properties;
}

}  // namespace expcert
