// The datapath from its input to its error, in linear arithmetic. Every unknown stands for a real
// quantity of one run of the datapath, and every hypothesis is true of that run.

#include <fmt/core.h>

#include <algorithm>

#include "formal/checker/expansion.hpp"
#include "formal/checker/linear_terms.hpp"
#include "formal/checker/writers.hpp"
#include "reference/oracle/enclosure.hpp"
#include "reference/support/text.hpp"

namespace expcert {
namespace {

constexpr int kTruthDegree = 12;
/// The true function is enclosed to about 2^-kTruthBits ulps.
constexpr int kTruthBits = 32;

int truth_bits(const Target& target) {
  return std::max(0, target.ulp_bits() - target.output().frac_bits) + kTruthBits;
}

class ErrorWriter {
 public:
  ErrorWriter(const Checker& checker, const Case& hints)
      : target_(checker.target()),
        steps_(checker.steps()),
        hints_(hints),
        spans_(hints.spans),
        subject_(hints.is_empty ? spans_.size() - 1 : steps_.output()),
        written_(spans_.size()) {}

  Obligation write(const Piece& piece, const std::string& where) && {
    write_steps();
    const std::string& subject = steps_[subject_].symbol;
    std::string title;
    if (hints_.is_empty) {
      title = fmt::format("Empty case on {}.", where);
      goals_.push_back("(not " + real_within(subject, {spans_.back().lo, spans_.back().hi}) + ")");
    } else {
      title = fmt::format("Error on {}: |error| <= {} ulps.", where, piece.bound.str());
      const Interval values = true_range(target_, piece.inputs);
      write_truth(piece.inputs, values);
      goals_.push_back(real_within(fmt::format("(- {} truth)", subject),
                                   plus_or_minus(piece.bound * codes_per_ulp(target_, values))));
    }
    return {title, "QF_LRA", bases_ + facts_, all_of_goals(goals_)};
  }

 private:
  /// Such as "T3.t0*T1.t2", declared at its first use.
  std::string basis(const Chebyshev::Term& term) {
    std::string symbol;
    for (int variable = 0; variable < Chebyshev::kMaxVariables; ++variable) {
      if (term.degree(variable) == 0) continue;
      symbol +=
          fmt::format("{}T{}.t{}", symbol.empty() ? "" : "*", term.degree(variable), variable);
    }
    if (declared_.insert(term.degrees).second) {
      bases_ += real_declare(symbol) + assertion(real_within(symbol, plus_or_minus(1)));
    }
    return symbol;
  }

  std::string term_of(const Chebyshev& polynomial) {
    std::vector<std::string> terms;
    for (const Chebyshev::Term& term : polynomial.terms()) {
      const std::string units = real_literal(term.units);
      terms.push_back(term.degrees == 0 ? units : fmt::format("(* {} {})", units, basis(term)));
    }
    return fmt::format("(* {} {})", real_literal(Rational(1).scaled(polynomial.exponent())),
                       applied("+", terms, "0.0"));
  }

  void write_unknown(const std::string& symbol, const Interval& values) {
    facts_ += real_declare(symbol) + assertion(real_within(symbol, values));
  }

  /// The variable that a step is, if any.
  [[nodiscard]] std::optional<int> variable_of(std::size_t index) const {
    const auto found = std::ranges::find(hints_.variables, index);
    if (found == hints_.variables.end()) return std::nullopt;
    return static_cast<int>(found - hints_.variables.begin());
  }

  /// Whether a step is written in terms of its operands, rather than of its span.
  [[nodiscard]] bool is_derived(std::size_t index) const {
    if (spans_[index].is_point() && !(hints_.is_empty && index == subject_)) return false;
    if (variable_of(index) || hints_.opaque.contains(index)) return false;
    return steps_[index].kind == Step::Kind::Choice || hints_.expansions.contains(index) ||
           linear_term(steps_, spans_, index);
  }

  void write_steps() {
    std::vector<bool> needed(spans_.size());
    needed[subject_] = true;
    for (std::size_t i = subject_ + 1; i-- > 0;) {
      if (!needed[i] || !is_derived(i)) continue;
      const Step& step = steps_[i];
      const auto chosen = step.kind == Step::Kind::Choice ? chosen_by(step, spans_) : std::nullopt;
      for (const std::size_t operand : chosen ? std::vector{*chosen} : step.operands) {
        needed[operand] = !spans_[operand].is_point();
      }
    }
    for (std::size_t i = 0; i <= subject_; ++i) {
      if (needed[i]) write_step(i);
    }
  }

  void write_step(std::size_t index) {
    const std::string& symbol = steps_[index].symbol;
    const Span& span = spans_[index];
    if (const std::optional<int> variable = variable_of(index)) {
      facts_ += real_define(symbol, term_of(Chebyshev::spanning(*variable, span.lo, span.hi)));
    } else if (!is_derived(index)) {
      write_unknown(symbol, {span.lo, span.hi});
    } else if (const std::optional<std::string> term = linear_term(steps_, spans_, index)) {
      facts_ += real_define(symbol, *term);
    } else if (steps_[index].kind == Step::Kind::Choice) {
      write_choice(steps_[index]);
    } else {
      write_expansion(steps_[index], hints_.expansions.at(index));
    }
  }

  void write_choice(const Step& step) {
    const auto of = [&](std::size_t i) { return operand_term(steps_, spans_, step.operands[i]); };
    facts_ +=
        fmt::format("(declare-const {}.less Bool)\n", step.symbol) +
        assertion(fmt::format("(ite {0}.less (<= (+ {1} 1.0) {2}) (>= {1} {2}))", step.symbol,
                              of(0), of(1))) +
        real_define(step.symbol, fmt::format("(ite {}.less {} {})", step.symbol, of(2), of(3)));
  }

  /// Defines a step's deviation from its model, and makes it a goal that this keeps its limit.
  const Model& write_model(std::size_t index) {
    const auto found = hints_.models.find(index);
    if (found == hints_.models.end()) throw UnusableHints(steps_[index].symbol + " has no model");
    const Model& model = found->second;
    if (written_[index]) return model;
    written_[index] = true;
    const std::string& symbol = steps_[index].symbol;
    const std::string value = operand_term(steps_, spans_, index);
    facts_ +=
        real_define(symbol + ".dev", fmt::format("(- {} {})", value, term_of(model.polynomial)));
    facts_ += fmt::format("(define-fun {}.ok () Bool {})\n", symbol,
                          real_within(symbol + ".dev", plus_or_minus(model.limit)));
    goals_.push_back(symbol + ".ok");
    return model;
  }

  void write_expansion(const Step& step, const Expansion& hint) {
    std::vector<Model> models;
    for (const std::size_t operand : step.operands) models.push_back(write_model(operand));
    const Interval slack = slack_of(linearise(step, spans_, models, hint), models, hint);
    std::vector<std::string> names;
    std::vector<std::string> premises;
    std::vector<std::string> terms{term_of(hint.polynomial), step.symbol + ".slack"};
    for (std::size_t i = 0; i < models.size(); ++i) {
      const std::string& operand = steps_[step.operands[i]].symbol;
      names.push_back(operand);
      premises.push_back(operand + ".ok");
      terms.push_back(fmt::format("(* {} {}.dev)", real_literal(hint.gains[i]), operand));
    }
    const char* law = step.kind == Step::Kind::Product    ? "product"
                      : step.kind == Step::Kind::Quotient ? "quotient"
                                                          : "table";
    facts_ += fmt::format("; By the law of the {} of {}.\n", law, join(names, " and ")) +
              real_declare(step.symbol + ".slack") +
              assertion(fmt::format("(=> {} {})", applied("and", premises, ""),
                                    real_within(step.symbol + ".slack", slack))) +
              real_define(step.symbol, applied("+", terms, ""));
  }

  void write_truth(const CodeRange& inputs, const Interval& values) {
    facts_ += "; The true function in output codes, as the checker's oracle encloses it.\n";
    if (!hints_.truth) return write_unknown("truth", values);
    const Model model = true_model(target_, inputs);
    write_unknown("truth.rest",
                  (model.polynomial - *hints_.truth).range() + plus_or_minus(model.limit));
    facts_ += real_define("truth", fmt::format("(+ {} truth.rest)", term_of(*hints_.truth)));
  }

  const Target& target_;
  const Steps& steps_;
  const Case& hints_;
  const std::vector<Span>& spans_;
  std::size_t subject_;
  std::vector<bool> written_;  ///< whether each step's model is
  std::set<std::uint64_t> declared_;
  std::string bases_ =
      "; Tk.ti is the Chebyshev polynomial of degree k in the variable ti; t0 spans the inputs.\n";
  std::string facts_ =
      "; Each step by its meaning, or else within the span that the obligation on ranges shows.\n";
  std::vector<std::string> goals_;
};

}  // namespace

Obligation error_obligation(const Checker& checker, const Piece& piece, const Case& hints,
                            const std::string& where) {
  return ErrorWriter(checker, hints).write(piece, where);
}

Model true_model(const Target& target, const CodeRange& inputs) {
  const PolynomialEnclosure enclosure =
      enclose_target(target, inputs, kTruthDegree, truth_bits(target));
  const Chebyshev t = Chebyshev::spanning(0, -1, 1);
  Chebyshev sum;
  for (std::size_t k = enclosure.coefficients.size(); k-- > 0;) {
    sum = sum * t + Chebyshev(enclosure.coefficients[k]);
  }
  return {std::move(sum), enclosure.radius};
}

Interval true_range(const Target& target, const CodeRange& inputs) {
  const int bits = truth_bits(target) + 16;
  const Interval values = true_code_range(target, inputs, bits).scaled(bits);
  return Interval{values.lo.round(Toward::Down), values.hi.round(Toward::Up)}.scaled(-bits);
}

Rational codes_per_ulp(const Target& target, const Interval& values) {
  const int frac_bits = target.output().frac_bits;
  const Rational size = target.is_relative() ? values.least_magnitude().scaled(-frac_bits) : 0;
  return std::max<Rational>(size, 1).scaled(frac_bits - target.ulp_bits());
}

}  // namespace expcert
