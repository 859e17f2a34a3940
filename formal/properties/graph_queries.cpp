#include "formal/properties/graph_queries.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "reference/support/text.hpp"

namespace expcert {

GraphQueries::GraphQueries(const Graph& graph, const Control& control, const Effort& effort)
    : graph_(graph), control_(control), effort_(effort), evaluate_(graph) {}

Ranges GraphQueries::ranges(const CodeRange& inputs) {
  ++analyses_;
  return analyse_ranges(graph_, inputs);
}

std::vector<Code> GraphQueries::outputs(const CodeRange& inputs) {
  inputs_ += inputs.size();
  return evaluate_.outputs(inputs);
}

std::vector<Code> GraphQueries::outputs(const std::vector<Code>& inputs) {
  inputs_ += inputs.size();
  return evaluate_.outputs(inputs);
}

bool GraphQueries::exhausted() const {
  return analyses_ >= effort_.analyses || inputs_ >= effort_.inputs || control_.expired();
}

std::string GraphQueries::excuse() const {
  return control_.expired() ? "the time ran out" : "the search reached its limit on work";
}

std::string Methods::str() const {
  std::vector<std::string> names;
  if (matching) names.emplace_back("bit matching");
  if (solver) names.emplace_back("solver");
  if (intervals) names.emplace_back("interval analysis");
  if (enumeration) names.emplace_back("enumeration");
  return names.empty() ? "evaluation" : join(names, " and ");
}

OutputEscape find_outside(GraphQueries& queries, const CodeRange& inputs, const CodeRange& allowed,
                          bool from_top, Methods& methods) {
  OutputEscape escape;
  const auto clear = [&](Code count, Code lo, Code hi) {
    const CodeRange before = escape.outputs.value_or(CodeRange{lo, hi});
    escape.outputs = {std::min(before.first, lo), std::max(before.last, hi)};
    escape.cleared += count;
  };
  queries.renew();
  for (std::vector<CodeRange> open{inputs}; !open.empty() && !queries.exhausted();) {
    const CodeRange range = open.back();
    open.pop_back();
    const Span span = queries.ranges(range).spans.back();
    if (span.lo >= allowed.first && span.hi <= allowed.last) {
      methods.intervals = true;
      clear(range.size(), span.lo.to_code(), span.hi.to_code());
    } else if (range.size() > queries.effort().leaf) {
      const auto [lower, upper] = halves_of(range);
      open.push_back(from_top ? lower : upper);
      open.push_back(from_top ? upper : lower);
    } else {
      methods.enumeration = true;
      std::vector<Code> outputs = queries.outputs(range);
      if (from_top) std::ranges::reverse(outputs);
      for (const Code output : outputs) {
        if (!allowed.contains(output)) {
          escape.input = from_top ? inputs.last - escape.cleared : inputs.first + escape.cleared;
          return escape;
        }
        clear(1, output, output);
      }
    }
  }
  return escape;
}

std::pair<CodeRange, CodeRange> halves_of(const CodeRange& range) {
  const Code middle = range.first + range.size() / 2;
  return {{range.first, middle - 1}, {middle, range.last}};
}

std::string input_text(const Target& target, Code input) {
  return fmt::format("{} ({})", to_hex(input), target.real_input(input).to_double());
}

}  // namespace expcert
