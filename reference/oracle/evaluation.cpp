#include "reference/oracle/evaluation.hpp"

#include <algorithm>
#include <stdexcept>

#include "reference/oracle/closed_form.hpp"
#include "reference/oracle/exponential.hpp"
#include "reference/oracle/float_interval.hpp"

namespace expcert {
namespace {

/// Exact parts longer than this are given up, so that no expression takes long.
constexpr int kLongestExactPart = 1 << 15;
constexpr int kValueGuardBits = 80;

/// level + slope * input + rest.
struct SplitValue {
  Rational level;
  Rational slope;
  FloatInterval rest;
  std::optional<ClosedForm> form{};  ///< of the whole, if it is one known number

  [[nodiscard]] bool is_exact() const { return rest.sign() == 0; }
  [[nodiscard]] bool has_line() const { return level != 0 || slope != 0; }
};

class SplitArithmetic {
 public:
  SplitArithmetic(const CodeRange& inputs, int precision)
      : inputs_(inputs), precision_(precision), one_(number(1)) {}

  Evaluation run(const Expression& expression) {
    std::vector<SplitValue> values;
    values.reserve(expression.terms.size());
    for (const Expression::Term& term : expression.terms) {
      const std::optional<ClosedForm> form = closed_form(term, values);
      if (form && form->is_rational()) {
        values.push_back(exact(form->factor));
      } else if (std::optional<SplitValue> value = approximate(term, values)) {
        values.push_back(*std::move(value));
        if (form) values.back().form = form;
      } else {
        return {.fault = fault_};
      }
      SplitValue& last = values.back();
      if (last.slope == 0 && last.is_exact()) last.form = ClosedForm{last.level};
      if (std::max(length_of(last.level), length_of(last.slope)) > kLongestExactPart) {
        last = inexact(whole(last));
      }
    }
    const SplitValue& result = values.back();
    return {true,
            nullptr,
            result.level,
            result.slope,
            result.rest.on_grid(precision_),
            whole(result).sign()};
  }

 private:
  using Kind = Expression::Kind;

  static int length_of(const Rational& value) {
    return value.numerator().bit_length() + value.denominator().bit_length();
  }

  [[nodiscard]] FloatInterval number(const Rational& value) const { return {value, precision_}; }
  [[nodiscard]] SplitValue exact(const Rational& value) const { return {value, 0, number(0)}; }
  static SplitValue inexact(const FloatInterval& value) { return {0, 0, value}; }

  [[nodiscard]] FloatInterval line(const SplitValue& a) const {
    if (a.slope == 0) return number(a.level);
    return {hull(point(a.level + a.slope * inputs_.first), point(a.level + a.slope * inputs_.last)),
            precision_};
  }
  [[nodiscard]] FloatInterval whole(const SplitValue& a) const {
    return a.has_line() ? line(a) + a.rest : a.rest;
  }
  /// Only then is the exact part worth keeping apart.
  [[nodiscard]] bool is_near_line(const SplitValue& a) const {
    return a.has_line() && (a.is_exact() || a.rest.is_within(line(a), -2));
  }

  static std::optional<ClosedForm> closed_form(const Expression::Term& term,
                                               const std::vector<SplitValue>& values) {
    if (term.kind == Kind::Constant) return ClosedForm{term.constant};
    if (term.kind == Kind::Pi) return ClosedForm{1, ClosedForm::Atom::Pi, 0, 1};
    if (term.operands.empty()) return std::nullopt;
    const std::optional<ClosedForm>& a = values[term.operands.front()].form;
    const std::optional<ClosedForm>& b = values[term.operands.back()].form;
    if (!a || !b) return std::nullopt;
    switch (term.kind) {
      case Kind::Add: return closed_sum(*a, *b);
      case Kind::Mul: return closed_product(*a, *b);
      case Kind::Power: return closed_power(*a, term.constant);
      case Kind::Exp: return closed_exp(*a);
      case Kind::Log: return closed_log(*a);
      case Kind::Sigmoid: {
        const std::optional<ClosedForm> e = closed_exp(*a);
        if (!e || !e->is_rational()) return std::nullopt;
        return ClosedForm{e->factor / (e->factor + 1)};
      }
      case Kind::Softplus: return a->factor == 0 ? closed_log({2}) : std::nullopt;
      default: return std::nullopt;
    }
  }

  std::optional<SplitValue> approximate(const Expression::Term& term,
                                        const std::vector<SplitValue>& values) {
    if (term.kind == Kind::Pi) return inexact(FloatInterval::pi(precision_));
    if (term.kind == Kind::Input) {
      return inputs_.size() == 1 ? exact(inputs_.first) : SplitValue{0, 1, number(0)};
    }
    const SplitValue& a = values[term.operands.front()];
    const SplitValue& b = values[term.operands.back()];
    switch (term.kind) {
      case Kind::Add: return SplitValue{a.level + b.level, a.slope + b.slope, a.rest + b.rest};
      case Kind::Mul: return product(a, b);
      case Kind::Power: return power(a, term.constant);
      case Kind::Exp: return exp(whole(a));
      case Kind::Log: return log(a);
      case Kind::Erf: return erf(whole(a));
      case Kind::Sigmoid: return sigmoid(whole(a));
      case Kind::Softplus: return softplus(a);
      default: throw std::logic_error("a conditional must be resolved before it is evaluated");
    }
  }

  [[nodiscard]] SplitValue product(const SplitValue& a, const SplitValue& b) const {
    const auto is_number = [](const SplitValue& v) { return v.slope == 0 && v.is_exact(); };
    if (is_number(a) || is_number(b) ||
        ((a.slope == 0 || b.slope == 0) && is_near_line(a) && is_near_line(b))) {
      return {a.level * b.level, a.level * b.slope + a.slope * b.level,
              line(a) * b.rest + a.rest * whole(b)};
    }
    return inexact(whole(a) * whole(b));
  }

  std::optional<SplitValue> undefined(const std::optional<int>& sign, const char* fault) {
    if (sign) fault_ = fault;
    return std::nullopt;
  }

  std::optional<SplitValue> power(const SplitValue& a, const Rational& exponent) {
    if (exponent == 0) return exact(1);
    const FloatInterval base = whole(a);
    const std::optional<int> sign = base.sign();
    const bool is_whole = exponent.denominator() == 1;
    if (exponent.sign() < 0 && sign.value_or(0) == 0) return undefined(sign, "a division by zero");
    if (sign == 0) return exact(0);
    if (!is_whole && sign != 1) return undefined(sign, "a root of a negative number");
    if (a.slope == 0 && is_near_line(a)) {
      // (level + rest)^c = level^c + level^c (e^(c log(1 + rest / level)) - 1)
      if (const auto top = closed_power({a.level}, exponent); top && top->is_rational()) {
        const FloatInterval logarithm = (a.rest * number(Rational(1) / a.level)).rising(mpfr_log1p);
        const FloatInterval growth = (number(exponent) * logarithm).rising(mpfr_expm1);
        return SplitValue{top->factor, 0, number(top->factor) * growth};
      }
    }
    if (!is_whole && exponent.denominator() != 2) {
      return inexact((number(exponent) * base.rising(mpfr_log)).rising(mpfr_exp));
    }
    const auto count = static_cast<unsigned long>(abs(exponent).numerator().to_code());
    const FloatInterval raised = (is_whole ? base : base.rising(mpfr_sqrt)).power(count);
    return inexact(exponent.sign() < 0 ? raised.inverse() : raised);
  }

  [[nodiscard]] SplitValue exp(const FloatInterval& a) const {
    if (a.is_within(one_, -3)) return {1, 0, a.rising(mpfr_expm1)};
    return inexact(a.rising(mpfr_exp));
  }

  std::optional<SplitValue> log(const SplitValue& a) {
    const FloatInterval value = whole(a);
    if (value.sign() != 1) {
      return undefined(value.sign(), "a logarithm, or a power, of a number that is not positive");
    }
    const bool near_one = a.level == 1 && a.slope == 0 && is_near_line(a);
    return inexact(near_one ? a.rest.rising(mpfr_log1p) : value.rising(mpfr_log));
  }

  /// 1 or -1 if every value is past that, and otherwise 0.
  [[nodiscard]] int tail_of(const FloatInterval& a) const {
    return one_.is_within(a, 0) ? a.sign().value_or(0) : 0;
  }

  [[nodiscard]] SplitValue erf(const FloatInterval& a) const {
    const int tail = tail_of(a);
    if (tail == 0) return inexact(a.rising(mpfr_erf));
    return {tail, 0, tail > 0 ? -a.falling(mpfr_erfc) : (-a).falling(mpfr_erfc)};
  }

  [[nodiscard]] SplitValue sigmoid(const FloatInterval& a) const {
    const auto plain = [&](const FloatInterval& u) {
      return (one_ + (-u).rising(mpfr_exp)).inverse();
    };
    if (a.is_within(one_, 0)) {
      const FloatInterval half = number({1, 2});
      return {{1, 2}, 0, half * (half * a).rising(mpfr_tanh)};
    }
    return tail_of(a) > 0 ? SplitValue{1, 0, -plain(-a)} : inexact(plain(a));
  }

  [[nodiscard]] SplitValue softplus(const SplitValue& a) const {
    const auto plain = [](const FloatInterval& u) { return u.rising(mpfr_exp).rising(mpfr_log1p); };
    const FloatInterval value = whole(a);
    if (tail_of(value) > 0) return {a.level, a.slope, a.rest + plain(-value)};
    return inexact(plain(value));
  }

  CodeRange inputs_;
  int precision_;
  FloatInterval one_;
  const char* fault_ = nullptr;
};

}  // namespace

Evaluation evaluate_expression(const Expression& expression, const CodeRange& inputs,
                               int precision) {
  return SplitArithmetic(inputs, precision).run(expression);
}

std::optional<Interval> expression_value(const Expression& expression, Code input, int bits) {
  constexpr int kLargestGuardBits = 1 << 14;
  for (int guard = kValueGuardBits; guard <= kLargestGuardBits; guard *= 4) {
    const Evaluation e = evaluate_expression(expression, {input, input}, std::max(bits, 0) + guard);
    if (e.fault != nullptr) break;
    if (e.rest && (e.rest->hi - e.rest->lo).scaled(bits) <= 1) return point(e.level) + *e.rest;
  }
  return std::nullopt;
}

int expression_step(const Expression& before, const Expression& after, Code input) {
  constexpr int kStepPrecision = 512 + kValueGuardBits;
  ExpressionBuilder e;
  const auto from = e.insert(before, e.constant(input));
  const auto to = e.insert(after, e.constant(input + 1));
  return evaluate_expression(e.finish(e.sub(to, from)), {0, 0}, kStepPrecision).sign.value_or(0);
}

int expression_side(const Expression& expression, Code input, const Rational& limit) {
  Expression excess = expression;
  const std::size_t value = excess.terms.size() - 1;
  excess.terms.push_back({Expression::Kind::Constant, {}, -limit});
  excess.terms.push_back({Expression::Kind::Add, {value, value + 1}});
  return with_rising_precision([&](int bits) {
    return evaluate_expression(excess, {input, input}, bits + kValueGuardBits).sign;
  });
}

}  // namespace expcert
