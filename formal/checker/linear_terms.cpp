#include "formal/checker/linear_terms.hpp"

#include <fmt/core.h>

#include "formal/checker/obligation.hpp"

namespace expcert {

std::string operand_term(const Steps& steps, const std::vector<Span>& spans, std::size_t index) {
  return spans[index].is_point() ? real_literal(spans[index].lo) : steps[index].symbol;
}

std::optional<std::string> linear_term(const Steps& steps, const std::vector<Span>& spans,
                                       std::size_t index) {
  const Step& step = steps[index];
  const auto operand = [&](std::size_t i) { return operand_term(steps, spans, step.operands[i]); };
  switch (step.kind) {
    case Step::Kind::Sum: {
      std::vector<std::string> terms;
      for (std::size_t i = 0; i < step.factors.size(); ++i) {
        const BigInt& factor = step.factors[i];
        terms.push_back(factor == 1 ? operand(i)
                                    : fmt::format("(* {} {})", real_literal(factor), operand(i)));
      }
      if (step.constant.sign() != 0) terms.push_back(real_literal(step.constant));
      const std::string sum = applied("+", terms, "0.0");
      if (step.bits == 0) return sum;
      return fmt::format("(* {} {})", real_literal(Rational(1).scaled(-step.bits)), sum);
    }
    case Step::Kind::Product:
      if (!spans[step.operands[0]].is_point() && !spans[step.operands[1]].is_point()) break;
      return fmt::format("(* {} {})", operand(0), operand(1));
    case Step::Kind::Remainder:
      if (const std::optional<BigInt> block = block_of(step, spans)) {
        return fmt::format("(- {} {})", operand(0), real_literal(*block));
      }
      break;
    case Step::Kind::Choice:
      if (const std::optional<std::size_t> chosen = chosen_by(step, spans)) {
        return operand_term(steps, spans, *chosen);
      }
      break;
    default: break;
  }
  return std::nullopt;
}

}  // namespace expcert
