// Spans, by induction over the steps. Each step's symbol is free within its span, and each goal
// says that a step's meaning, which speaks of earlier steps alone, lies in its own span. As the
// step is an integer, it is enough to be less than one outside.

#include <fmt/core.h>

#include <algorithm>

#include "formal/checker/linear_terms.hpp"
#include "formal/checker/writers.hpp"

namespace expcert {
namespace {

std::string assumed(const Assumption& assumption, const std::string& term) {
  return assumption.at_least ? fmt::format("(>= {} {})", term, real_literal(assumption.border))
                             : fmt::format("(<= {} {})", term, real_literal(assumption.border - 1));
}

class RangeWriter {
 public:
  RangeWriter(const Checker& checker, const Case& hints, Wraps wraps)
      : graph_(checker.graph()),
        steps_(checker.steps()),
        hints_(hints),
        spans_(hints.spans),
        wraps_(wraps),
        formats_(spans_.size()) {
    for (std::size_t node = 0; node < graph_.size(); ++node) {
      const std::size_t step = steps_.of_node[node];
      if (step < spans_.size()) formats_[step].push_back(graph_[node].format);
    }
  }

  Obligation write(const std::string& title) && {
    for (std::size_t i = 0; i < spans_.size(); ++i) {
      const Step& step = steps_[i];
      const bool is_constant = step.kind == Step::Kind::Sum && step.operands.empty() &&
                               spans_[i].is_point() && spans_[i].lo == step.constant;
      if (i > 0 && !is_constant) add_goal(i);
      // No step follows the last of an empty case, whose span may be the very wrap to rule out.
      const bool is_refuted = hints_.is_empty && i + 1 == spans_.size();
      if (wraps_ == Wraps::ToRuleOut && !is_refuted) add_fit(i);
      known_.push_back(low_bits_of(step, spans_, known_));
      if (!spans_[i].is_point()) declare(step.symbol, spans_[i]);
    }
    return {title, "QF_LRA", facts_, all_of_goals(goals_)};
  }

 private:
  void declare(const std::string& symbol, const Span& span) {
    facts_ += real_declare(symbol) + assertion(real_within(symbol, {span.lo, span.hi}));
  }

  [[nodiscard]] std::string operand(std::size_t index) const {
    return operand_term(steps_, spans_, index);
  }

  /// A choice between a value and its negation needs to know that they are related.
  [[nodiscard]] std::string arm(std::size_t index, const Step& choice) const {
    const Step& step = steps_[index];
    const bool is_related = step.kind == Step::Kind::Sum && step.operands.size() == 1 &&
                            step.operands[0] == choice.operands[0] && !spans_[index].is_point();
    return is_related ? linear_term(steps_, spans_, index).value() : operand(index);
  }

  std::string meaning(std::size_t index) {
    const Step& step = steps_[index];
    const std::vector<std::size_t>& of = step.operands;
    if (step.kind == Step::Kind::Choice) {
      return fmt::format("(ite (< {} {}) {} {})", operand(of[0]), operand(of[1]), arm(of[2], step),
                         arm(of[3], step));
    }
    if (std::optional<std::string> term = linear_term(steps_, spans_, index)) return *term;
    const Span span = nonlinear_span(step, spans_, known_);
    if (span.is_point()) return real_literal(span.lo);
    declare(step.symbol + ".value", span);
    return step.symbol + ".value";
  }

  void add_goal(std::size_t index) {
    const Step& step = steps_[index];
    const std::string value = meaning(index);
    std::vector<std::string> premises;
    for (const Assumption& assumption : hints_.assumptions) {
      if (assumption.step == index) premises.push_back(assumed(assumption, value));
    }
    if (is_truncated_product(steps_, step)) premises.push_back("(>= " + value + " 0.0)");
    if (wraps_ == Wraps::RuledOut) {
      for (const Format& format : formats_[index]) {
        premises.push_back(real_within(value, {format.min(), format.max()}));
      }
    } else if (step.kind == Step::Kind::Quotient) {
      goals_.push_back(fmt::format("(>= {} 1.0)", operand(step.operands[1])));
    }
    std::string goal = fmt::format("(< {} {} {})", real_literal(spans_[index].lo - 1), value,
                                   real_literal(spans_[index].hi + 1));
    if (!premises.empty()) goal = fmt::format("(=> {} {})", applied("and", premises, ""), goal);
    goals_.push_back(fmt::format("; {}\n  {}", step.symbol, goal));
  }

  void add_fit(std::size_t index) {
    for (const Format& format : formats_[index]) {
      goals_.push_back(fmt::format("(<= {} {} {} {})", real_literal(format.min()),
                                   real_literal(spans_[index].lo), real_literal(spans_[index].hi),
                                   real_literal(format.max())));
    }
  }

  const Graph& graph_;
  const Steps& steps_;
  const Case& hints_;
  const std::vector<Span>& spans_;
  Wraps wraps_;
  std::vector<std::vector<Format>> formats_;  ///< of the nodes whose code each step is
  std::vector<LowBits> known_;
  std::string facts_ =
      "; The input's range; then each step's span, which only the goals of later steps speak of.\n"
      "; A .value is a remainder, a product, a quotient or an entry, as its operands' spans "
      "allow.\n";
  std::vector<std::string> goals_;
};

}  // namespace

Obligation range_obligation(const Checker& checker, const Case& hints, Wraps wraps,
                            const std::string& where) {
  return RangeWriter(checker, hints, wraps)
      .write(fmt::format("Ranges on {}: each step stays in its span{}.", where,
                         wraps == Wraps::ToRuleOut ? ", and no node wraps" : ", as no node wraps"));
}

Obligation cases_obligation(const Steps& steps, const Hints& hints, const std::string& where) {
  std::string facts = "; Steps are integers.\n";
  std::set<std::size_t> declared;
  std::vector<std::string> cases;
  for (const Case& one : hints.cases) {
    std::vector<std::string> terms;
    for (const auto& [step, at_least, border] : one.assumptions) {
      const std::string& symbol = steps[step].symbol;
      if (declared.insert(step).second) facts += real_declare(symbol);
      facts += assertion(fmt::format("(or {} {})", assumed({step, false, border}, symbol),
                                     assumed({step, true, border}, symbol)));
      terms.push_back(assumed({step, at_least, border}, symbol));
    }
    cases.push_back(applied("and", terms, "true"));
  }
  return {"Cases on " + where + ": they leave nothing out.", "QF_LRA", facts,
          applied("or", cases, "false")};
}

}  // namespace expcert
