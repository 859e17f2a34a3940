#include <fmt/core.h>

#include <algorithm>

#include "formal/properties/checks.hpp"

namespace expcert {
namespace {

std::string limits_text(const Limits& limits) {
  if (limits.lo && limits.hi) {
    return fmt::format("the output stays in [{}, {}]", limits.lo->str(), limits.hi->str());
  }
  if (limits.lo) return "the output is never below " + limits.lo->str();
  return limits.hi ? "the output is never above " + limits.hi->str() : "the output fits its port";
}

/// A limit between two codes allows both, so it is stated as the outer one.
Limits on_codes(Limits limits, const Target& target) {
  const auto round = [&](std::optional<Rational>& limit, Toward outward) {
    if (!limit) return;
    const BigInt code = target.output_position(*limit).round(outward);
    limit = target.output_scaling().real(target.output().value(code));
  };
  round(limits.lo, Toward::Down);
  round(limits.hi, Toward::Up);
  return limits;
}

CodeRange allowed_codes(const Limits& limits, const Target& target) {
  const Format& port = target.output();
  const auto code = [&](const std::optional<Rational>& limit, const BigInt& end) {
    const BigInt whole = limit ? target.output_position(*limit).numerator() : end;
    return std::clamp(whole, port.min(), port.max()).to_code();
  };
  return {code(limits.lo, port.min()), code(limits.hi, port.max())};
}

}  // namespace

Property check_range(GraphQueries& queries, const Design& design,
                     const std::optional<CodeRange>& proved_outputs) {
  const Graph& graph = queries.graph();
  const Config& config = design.config();
  const Target& target = design.target();
  const Limits limits = on_codes(find_function(config.text("function")).limits(config), target);
  const CodeRange allowed = allowed_codes(limits, target);
  const CodeRange inputs = target.domain();
  Methods methods;
  OutputEscape escape{std::nullopt, inputs.size(), proved_outputs};
  methods.solver = proved_outputs && allowed.contains(proved_outputs->first) &&
                   allowed.contains(proved_outputs->last);
  if (!methods.solver) escape = find_outside(queries, inputs, allowed, false, methods);

  Property property{.id = "range", .statement = limits_text(limits), .method = methods.str()};
  if (escape.input) {
    property.verdict = Verdict::Refuted;
    property.method = Methods{}.str();
    property.counterexample = escape.input;
    property.detail =
        fmt::format("input {} gives code {}, outside the codes {} to {}",
                    input_text(target, *escape.input), to_string(Evaluator(graph)(*escape.input)),
                    to_string(allowed.first), to_string(allowed.last));
  } else if (escape.outputs && escape.cleared == inputs.size()) {
    property.verdict = Verdict::Proved;
    property.detail =
        fmt::format("every output is between the codes {} and {}", to_string(escape.outputs->first),
                    to_string(escape.outputs->last));
  } else {
    property.detail = queries.excuse();
  }
  return property;
}

}  // namespace expcert
