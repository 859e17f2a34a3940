#include "formal/checker/checker.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <expcert/error.hpp>

#include "formal/checker/writers.hpp"

namespace expcert {
namespace {

void require_shape(bool holds, const char* otherwise) {
  if (!holds) throw UnusableHints(otherwise);
}

/// Whatever the writers index must exist. An empty span would make the induction vacuous.
void check_shape(const Case& hints, const Steps& steps, const CodeRange& inputs) {
  const std::vector<Span>& spans = hints.spans;
  require_shape(hints.is_empty ? !spans.empty() && spans.size() <= steps.size()
                               : spans.size() == steps.size(),
                "each step needs a span");
  require_shape(std::ranges::all_of(spans, [](const Span& span) { return span.lo <= span.hi; }),
                "a span is empty");
  require_shape(spans[0].lo == inputs.first && spans[0].hi == inputs.last,
                "the first span is not the piece's inputs");
  require_shape(!hints.variables.empty() && hints.variables[0] == 0 &&
                    hints.variables.size() <= Chebyshev::kMaxVariables,
                "the variables must be the input and at most seven more");
  for (const Assumption& assumption : hints.assumptions) {
    require_shape(assumption.step < steps.size(), "an assumption names no step");
  }
  for (const auto& entry : hints.models) {
    require_shape(entry.second.limit.sign() >= 0, "a limit is negative");
  }
}

}  // namespace

Checker::Checker(Graph graph, Target target)
    : graph_(std::move(graph)), target_(std::move(target)), steps_(graph_) {
  if (graph_.input() != target_.input() || graph_.output() != target_.output()) {
    throw InputError("the graph's ports are not those of the target");
  }
}

std::vector<Obligation> Checker::lemmas() const {
  std::vector<Obligation> all = product_laws();
  std::ranges::move(node_lemmas(graph_, steps_), std::back_inserter(all));
  return all;
}

std::vector<Obligation> Checker::obligations(const Piece& piece, const Hints& hints) const try {
  const CodeRange& inputs = piece.inputs;
  const std::vector<Case>& cases = hints.cases;
  require_shape(inputs.size() > 0 && target_.domain().contains(inputs.first) &&
                    target_.domain().contains(inputs.last),
                "the piece is not within the domain");
  require_shape(!cases.empty() || piece.evidence == Evidence::Enumeration, "there is no case");
  for (const Case& one : cases) check_shape(one, steps_, inputs);

  std::vector<Obligation> all;
  if (cases.size() > 1 || (cases.size() == 1 && !cases[0].assumptions.empty())) {
    all.push_back(cases_obligation(steps_, hints, inputs_text(inputs)));
  }
  std::optional<BigInt> output;
  for (std::size_t i = 0; i < cases.size(); ++i) {
    const std::string where =
        inputs_text(inputs) + (cases.size() == 1 ? "" : fmt::format(", case {}", i + 1));
    all.push_back(range_obligation(*this, cases[i], Wraps::ToRuleOut, where));
    if (cases[i].is_empty || piece.evidence == Evidence::Composition) {
      all.push_back(error_obligation(*this, piece, cases[i], where));
    } else if (piece.evidence == Evidence::Ends) {
      const Span& span = cases[i].spans[steps_.output()];
      output = output.value_or(span.lo);
      require_shape(span.is_point() && span.lo == *output && ends_decide(inputs, *output),
                    "the ends do not decide the piece");
    }
  }
  if (piece.evidence == Evidence::BitVector) {
    all.push_back(direct_obligation(graph_, target_, piece));
  }
  return all;
} catch (const std::domain_error& error) {
  throw UnusableHints(error.what());
}

Obligation Checker::output_obligation(const std::vector<Span>& spans) const {
  const Case whole{.spans = spans};
  check_shape(whole, steps_, target_.domain());
  return range_obligation(*this, whole, Wraps::RuledOut, "every input");
}

bool Checker::ends_decide(const CodeRange& inputs, const BigInt& output) const {
  if (!target_.branch_at(inputs.first).inputs.contains(inputs.last)) return false;
  // (y - f) / max(1, |f|) is monotonic in f if neither y nor f is negative.
  return !target_.is_relative() ||
         (output.sign() >= 0 && true_range(target_, inputs).lo.sign() >= 0);
}

}  // namespace expcert
