#include "formal/checker/obligation.hpp"

#include <fmt/core.h>

#include "reference/support/text.hpp"

namespace expcert {

std::string Obligation::file_text() const {
  return fmt::format(
      "; {}\n(set-info :smt-lib-version 2.6)\n(set-logic {})\n(set-info :status unsat)\n"
      "{}; The goal, denied. Without it the answer must be sat.\n{}(check-sat)\n",
      title, logic, hypotheses, denial());
}

Query Obligation::query() const {
  return {.script = hypotheses + denial(),
          .hard = hard,
          .guarded = true,
          .nonlinear = logic == "QF_NRA"};
}

std::string real_literal(const Rational& value) {
  if (value.sign() < 0) return "(- " + real_literal(-value) + ")";
  const BigInt denominator = value.denominator();
  if (denominator == 1) return value.numerator().str() + ".0";
  return fmt::format("(/ {}.0 {}.0)", value.numerator().str(), denominator.str());
}

std::string real_declare(const std::string& name) { return "(declare-const " + name + " Real)\n"; }

std::string real_define(const std::string& name, const std::string& term) {
  return fmt::format("(define-fun {} () Real {})\n", name, term);
}

std::string real_within(const std::string& term, const Interval& interval) {
  if (interval.is_point()) return fmt::format("(= {} {})", term, real_literal(interval.lo));
  return fmt::format("(<= {} {} {})", real_literal(interval.lo), term, real_literal(interval.hi));
}

std::string applied(const char* op, const std::vector<std::string>& terms, const char* unit) {
  if (terms.empty()) return unit;
  return terms.size() == 1 ? terms.front() : fmt::format("({} {})", op, join(terms, " "));
}

std::string all_of_goals(const std::vector<std::string>& goals) {
  return goals.size() < 2 ? applied("and", goals, "true") : "(and\n  " + join(goals, "\n  ") + ")";
}

std::string assertion(const std::string& term) { return "(assert " + term + ")\n"; }

std::string inputs_text(const CodeRange& inputs) {
  return fmt::format("inputs {} to {}", to_hex(inputs.first), to_hex(inputs.last));
}

}  // namespace expcert
