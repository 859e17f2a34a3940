#include "formal/analysis/forms.hpp"

#include <algorithm>

#include "formal/checker/expansion.hpp"

namespace expcert {
namespace {

using Figure = Tampering::Figure;

// Gains and limits are kept short, for the solver's sake.
constexpr int kGainBits = 12;
constexpr int kLimitBits = 16;
/// Polynomials are kept to about 2^-this ulps, if they are as large as the output can be.
constexpr int kPolynomialGuardBits = 20;
constexpr std::size_t kMostTerms = 96;
constexpr int kMostDegree = 24;
constexpr int kQuotientRounds = 12;
/// The solver splits on each choice that is followed.
constexpr int kMostFollowed = 6;
/// A linear step keeps its ties to other steps unless its span is this many times tighter.
constexpr int kLinearPatience = 4;

Form operator+(Form a, const Form& b) {
  a.polynomial = a.polynomial + b.polynomial;
  for (const auto& [step, share] : b.errors) a.errors[step] = a.errors[step] + share;
  return a;
}

Form operator*(const Rational& factor, Form a) {
  if (factor == 1) return a;
  a.polynomial = a.polynomial * Chebyshev(factor);
  for (auto& error : a.errors) error.second = error.second * factor;
  return a;
}

Form operator-(const Form& a, const Form& b) { return a + Rational(-1) * b; }

Form constant_form(const Rational& value) { return {Chebyshev(value)}; }

/// `bits` below its largest coefficient, or less if that leaves too many terms.
Chebyshev trimmed(const Chebyshev& polynomial, int bits) {
  std::vector<Chebyshev::Term> kept;
  int longest = 0;
  for (const Chebyshev::Term& term : polynomial.terms()) {
    int degree = 0;
    for (int i = 0; i < Chebyshev::kMaxVariables; ++i) degree += term.degree(i);
    if (degree > kMostDegree) continue;
    kept.push_back(term);
    longest = std::max(longest, term.units.bit_length());
  }
  int exponent = polynomial.exponent() + longest - bits;
  Chebyshev result = Chebyshev(std::move(kept), polynomial.exponent()).cut(exponent);
  while (result.terms().size() > kMostTerms) result = result.cut(exponent += 4);
  return result;
}

/// Near a / b. Each round adds what is left over, divided by the middle of b.
Chebyshev approximate_quotient(const Chebyshev& a, const Chebyshev& b, int bits) {
  const Interval divisor = b.range();
  if (divisor.lo.sign() <= 0) return {};
  const Chebyshev inverse(shortened(Rational(1) / b.constant(), bits, Toward::Nearest));
  Chebyshev quotient;
  Chebyshev left = a;
  const Rational enough = a.norm().scaled(4 - bits);
  for (int round = 0; round < kQuotientRounds && left.norm() > enough; ++round) {
    quotient = trimmed(quotient + left * inverse, bits);
    left = a - quotient * b;
  }
  return quotient;
}

class FormMaker {
 public:
  FormMaker(const Analysis::Context& context, const std::vector<Span>& spans,
            const Liveness& liveness)
      : context_(context), steps_(context.steps), spans_(spans), liveness_(liveness) {
    const Target& target = context.checker.target();
    const Format& output = target.output();
    bits_ = std::max(0, output.width - output.frac_bits + target.ulp_bits()) + kPolynomialGuardBits;
    result_.of_step.resize(liveness.live.size());
    result_.is_decided.resize(liveness.live.size());
  }

  Forms run() && {
    for (std::size_t i = 0; i < liveness_.live.size(); ++i) {
      if (liveness_.live[i]) result_.of_step[i] = form_of(i);
    }
    return std::move(result_);
  }

 private:
  [[nodiscard]] const Form& operand(const Step& step, std::size_t i) const {
    return result_.of_step[step.operands[i]];
  }

  [[nodiscard]] Rational half_span(std::size_t i) const {
    return Rational(spans_[i].hi - spans_[i].lo).scaled(-1);
  }

  /// An error of step i's own, anywhere within `values`.
  [[nodiscard]] Form error_within(std::size_t i, const Interval& values) const {
    Form form = constant_form(values.middle());
    if (!values.is_point())
      form.errors[i] = context_.told(Figure::Slack, values.hi - values.middle());
    return form;
  }

  Form opaque(std::size_t i) {
    result_.hints.opaque.insert(i);
    return error_within(i, {spans_[i].lo, spans_[i].hi});
  }

  Form form_of(std::size_t i) {
    const Step& step = steps_[i];
    const Span& span = spans_[i];
    if (span.is_point()) return constant_form(span.lo);
    if (i == 0) return {Chebyshev::spanning(0, span.lo, span.hi)};
    if (std::optional<Form> form = linear_form(step)) {
      return form->limit() > half_span(i) * kLinearPatience ? opaque(i) : *std::move(form);
    }
    std::optional<Form> form;
    switch (step.kind) {
      case Step::Kind::Remainder: form = field(i); break;
      case Step::Kind::Choice: form = followed(i); break;
      case Step::Kind::Dropped: break;
      default: form = expanded(i);
    }
    return form ? *std::move(form) : opaque(i);
  }

  [[nodiscard]] std::optional<Form> linear_form(const Step& step) const {
    switch (step.kind) {
      case Step::Kind::Sum: {
        Form sum = constant_form(Rational(step.constant).scaled(-step.bits));
        for (std::size_t k = 0; k < step.factors.size(); ++k) {
          sum = std::move(sum) + Rational(step.factors[k]).scaled(-step.bits) * operand(step, k);
        }
        return sum;
      }
      case Step::Kind::Product:
        for (const std::size_t k : {0U, 1U}) {
          const Span& factor = spans_[step.operands[k]];
          if (factor.is_point()) return Rational(factor.lo) * operand(step, 1 - k);
        }
        return std::nullopt;
      case Step::Kind::Remainder: {
        const std::optional<BigInt> block = block_of(step, spans_);
        return block ? std::optional(operand(step, 0) + constant_form(-*block)) : std::nullopt;
      }
      case Step::Kind::Choice: {
        const std::optional<std::size_t> chosen = chosen_by(step, spans_);
        return chosen ? std::optional(result_.of_step[*chosen]) : std::nullopt;
      }
      default: return std::nullopt;
    }
  }

  /// A field of bits across blocks is a variable of its own, so that it can cancel in products.
  std::optional<Form> field(std::size_t i) {
    std::vector<std::size_t>& variables = result_.hints.variables;
    if (!liveness_.is_field[i] || half_span(i) < 1 ||
        variables.size() == Chebyshev::kMaxVariables) {
      return std::nullopt;
    }
    variables.push_back(i);
    const int variable = static_cast<int>(variables.size()) - 1;
    return Form{Chebyshev::spanning(variable, spans_[i].lo, spans_[i].hi)};
  }

  /// An open choice as one of its arms, plus how far the other is from it when that is taken. So a
  /// saturation costs its overshoot.
  std::optional<Form> followed(std::size_t i) {
    const Step& step = steps_[i];
    if (followed_ == kMostFollowed || half_span(i) < 1) return std::nullopt;
    const std::size_t flag = step.operands[1];
    const auto is = [&](std::size_t index, int value) {
      return spans_[index].is_point() && spans_[index].lo == value;
    };
    const bool tests_flag = is(step.operands[0], 0) && steps_[flag].kind == Step::Kind::Choice &&
                            !chosen_by(steps_[flag], spans_) && is(steps_[flag].operands[2], 1) &&
                            is(steps_[flag].operands[3], 0);
    const Step& test = tests_flag ? steps_[flag] : step;
    const Form lead = operand(test, 0) - operand(test, 1);

    std::optional<Form> best;
    for (const std::size_t arm : {3U, 2U}) {
      // The other arm is taken only where `margin` is not negative.
      const Form margin = arm == 3 ? constant_form(-1) - lead : lead;
      if (margin.range().hi.sign() < 0) {
        best = operand(step, arm);
        result_.is_decided[i] = true;
        break;
      }
      const Form jump = operand(step, 5 - arm) - operand(step, arm);
      const Interval any = jump.range();
      const Interval taken{std::max(any.lo, (jump - margin).range().lo),
                           std::min(any.hi, (jump + margin).range().hi)};
      Form form = operand(step, arm) +
                  error_within(i, hull(hull(point(taken.lo), point(taken.hi)), point(0)));
      if (form.limit() < (best ? best->limit() : half_span(i))) best = std::move(form);
    }
    if (best && tests_flag) result_.hints.opaque.erase(flag);
    if (best && !result_.is_decided[i]) ++followed_;
    return best;
  }

  std::optional<Form> expanded(std::size_t i) {
    const Step& step = steps_[i];
    std::vector<Model> models;
    for (const std::size_t index : step.operands) {
      const Form& form = result_.of_step[index];
      if (form.polynomial.terms().size() > 2 * kMostTerms) return std::nullopt;
      models.push_back({form.polynomial, shortened(form.limit(), kLimitBits, Toward::Up)});
    }
    Expansion hint;
    if (step.kind == Step::Kind::Entry) {
      const Node& node = context_.checker.graph()[step.node];
      std::optional<TableCurve> curve = context_.fits.curve(node, spans_[step.operands[0]]);
      // A curve of high degree in many variables has too many terms.
      if (!curve || models[0].polynomial.terms().size() > 6) return std::nullopt;
      hint.curve = *std::move(curve);
    } else if (step.kind == Step::Kind::Quotient) {
      if (spans_[step.operands[1]].lo.sign() <= 0) return std::nullopt;
      hint.polynomial = approximate_quotient(models[0].polynomial, models[1].polynomial, bits_);
    }
    try {
      const Linearisation truth = linearise(step, spans_, models, hint);
      hint.polynomial =
          step.kind == Step::Kind::Quotient ? hint.polynomial : trimmed(truth.polynomial, bits_);
      for (std::size_t k = 0; k < models.size(); ++k) {
        const bool is_exact = models[k].limit.sign() == 0;
        hint.gains.push_back(
            is_exact ? 0 : shortened(truth.gains[k].middle(), kGainBits, Toward::Nearest));
      }
      return keep(i, models, hint, slack_of(truth, models, hint));
    } catch (const std::domain_error&) {
      return std::nullopt;
    }
  }

  /// The form of an expansion, whose hints are kept if it says more than the step's span.
  std::optional<Form> keep(std::size_t i, const std::vector<Model>& models, const Expansion& hint,
                           const Interval& slack) {
    const Step& step = steps_[i];
    Rational reach = slack.hi - slack.middle();
    if (step.kind == Step::Kind::Entry) reach = context_.told(Figure::TableResidual, reach);
    if (step.kind == Step::Kind::Product) {
      const Rational second_order = models[0].limit * models[1].limit;
      reach = reach - second_order + context_.told(Figure::SecondOrder, second_order);
    }
    Form form =
        Form{hint.polynomial} + error_within(i, point(slack.middle()) + plus_or_minus(reach));
    for (std::size_t k = 0; k < models.size(); ++k) {
      if (hint.gains[k].sign() == 0) continue;
      form = std::move(form) +
             context_.told(Figure::Gain, hint.gains[k]) * Form{{}, operand(step, k).errors};
    }
    if (form.limit() >= half_span(i)) return std::nullopt;
    result_.hints.expansions[i] = hint;
    for (std::size_t k = 0; k < models.size(); ++k)
      result_.hints.models[step.operands[k]] = models[k];
    return form;
  }

  const Analysis::Context& context_;
  const Steps& steps_;
  const std::vector<Span>& spans_;
  const Liveness& liveness_;
  int bits_ = 0;  ///< that polynomials are kept to
  int followed_ = 0;
  Forms result_;
};

}  // namespace

Rational Form::limit() const {
  Rational sum;
  for (const auto& error : errors) sum = sum + abs(error.second);
  return sum;
}

Forms forms_of(const Analysis::Context& context, const std::vector<Span>& spans,
               const Liveness& liveness) {
  return FormMaker(context, spans, liveness).run();
}

}  // namespace expcert
