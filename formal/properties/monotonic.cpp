#include <fmt/core.h>

#include <stdexcept>

#include "formal/properties/checks.hpp"
#include "reference/support/text.hpp"

namespace expcert {
namespace {

/// The outputs of two inputs are each within the bound of true values that are in order.
std::optional<Code> step_cap(const Target& target, const std::optional<Rational>& bound) {
  if (!bound) return std::nullopt;
  const BigInt cap =
      bound->scaled(1 + target.output().frac_bits - target.ulp_bits()).round(Toward::Down);
  return std::min(cap, BigInt(target.output().codes().size())).to_code();
}

std::string monotonic_statement(const std::vector<StepRun>& runs, const CodeRange& domain) {
  const auto goes = [&](int direction) {
    return std::ranges::find(runs, direction, &StepRun::direction) != runs.end();
  };
  // A step across the middle of a peak is in no run.
  Code free_steps = domain.size() - 1;
  for (const StepRun& run : runs) free_steps -= run.from.size();
  if (free_steps > 0 || (goes(1) && goes(-1))) return "the output never steps against the function";
  return goes(1) ? "the output never falls as the input grows"
                 : "the output never rises as the input grows";
}

std::string wrong_step_text(const GraphQueries& queries, const Target& target,
                            const WrongSteps& found, bool at_cap) {
  const Evaluator evaluate(queries.graph());
  const Code before = evaluate(found.input);
  const Code after = evaluate(found.input + 1);
  if (std::max(before - after, after - before) != found.largest) {
    throw std::logic_error("a wrong-way step did not replay on the evaluator");
  }
  const std::string step = fmt::format("it {} by {} code{}, from {} to {}, after input {}",
                                       after > before ? "rises" : "falls", to_string(found.largest),
                                       found.largest == 1 ? "" : "s", to_string(before),
                                       to_string(after), input_text(target, found.input));
  if (found.count) {
    return step + (*found.count == 1 ? "; that is the only wrong-way step"
                                     : "; that is the largest of " + with_commas(*found.count) +
                                           " wrong-way steps");
  }
  if (!found.complete) return step + "; there may be a larger step, as " + queries.excuse();
  return step + (at_cap ? "; the proved error bound allows no larger step" : "; no step is larger");
}

}  // namespace

std::vector<StepRun> step_runs_of(const Design& design) {
  const Target& target = design.target();
  std::vector<StepRun> runs;
  const auto add = [&](Code first, Code last) {
    // A flat function allows no step, but a step across the middle of a peak may go either way.
    const std::optional<int> direction = target.step(first);
    for (const int way : {1, -1}) {
      if (direction == way || direction == 0) runs.push_back({{first, last - 1}, way});
    }
  };
  for (const Branch& branch : target.branches()) {
    const auto [first, last] = branch.inputs;
    if (first > target.domain().first) add(first - 1, first);
    if (first < last) add(first, last);
  }
  return runs;
}

Property check_monotonic(GraphQueries& queries, const Design& design,
                         const std::optional<Rational>& bound) {
  const std::vector<StepRun> runs = step_runs_of(design);
  const std::optional<Code> cap = step_cap(design.target(), bound);
  // Within a cap of zero the search would end at once, on the word of the bound alone.
  const WrongSteps found = find_wrong_steps(queries, runs, cap == 0 ? std::nullopt : cap);
  Property property{.id = "monotonic",
                    .statement = monotonic_statement(runs, design.target().domain()),
                    .method = found.methods.str()};
  if (found.largest > 0) {
    property.verdict = Verdict::Refuted;
    property.detail = wrong_step_text(queries, design.target(), found, found.largest == cap);
    property.counterexample = found.input;
    property.step = found.largest;
    property.step_is_largest = found.complete;
  } else if (found.complete) {
    property.verdict = Verdict::Proved;
    property.detail = "no step from one input to the next goes the wrong way";
  } else {
    property.detail = "no wrong-way step was found, but " + queries.excuse();
  }
  return property;
}

}  // namespace expcert
