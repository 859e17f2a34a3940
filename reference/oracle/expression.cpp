#include "reference/oracle/expression.hpp"

#include <algorithm>
#include <stdexcept>

namespace expcert {
namespace {

constexpr int kMaxExactBits = 1 << 14;

int digits_of(const Rational& value) {
  return std::max(value.numerator().bit_length(), value.denominator().bit_length());
}

Expression pruned(const std::vector<Expression::Term>& terms, std::size_t result) {
  std::vector<bool> used(result + 1);
  used[result] = true;
  for (std::size_t i = result + 1; i-- > 0;) {
    if (!used[i]) continue;
    for (const std::size_t operand : terms[i].operands) used[operand] = true;
  }
  Expression kept;
  std::vector<std::size_t> position(result + 1);
  for (std::size_t i = 0; i <= result; ++i) {
    if (!used[i]) continue;
    position[i] = kept.terms.size();
    kept.terms.push_back(terms[i]);
    for (std::size_t& operand : kept.terms.back().operands) operand = position[operand];
  }
  return kept;
}

}  // namespace

std::optional<Rational> whole_power(const Rational& base, const BigInt& exponent) {
  const BigInt count = exponent.sign() < 0 ? -exponent : exponent;
  if (count * digits_of(base) > kMaxExactBits || (base == 0 && exponent.sign() < 0)) {
    return std::nullopt;
  }
  Rational power = 1;
  for (int bit = count.bit_length(); bit-- > 0;) {
    power = power * power;
    if (((count >> bit) & 1) == 1) power = power * base;
  }
  return exponent.sign() < 0 ? Rational(1) / power : power;
}

ExpressionBuilder::Id ExpressionBuilder::term(Expression::Term term) {
  const auto [place, is_new] =
      known_.try_emplace({term.kind, term.operands, term.constant}, terms_.size());
  if (is_new) terms_.push_back(std::move(term));
  return place->second;
}

std::optional<Rational> ExpressionBuilder::constant_at(Id a) const {
  if (terms_[a].kind != Kind::Constant) return std::nullopt;
  return terms_[a].constant;
}

// In a sum or a product, a constant comes first.
ExpressionBuilder::Id ExpressionBuilder::add(Id a, Id b) {
  if (constant_at(b)) std::swap(a, b);
  if (constant_at(a) == Rational(0)) return b;
  if (const auto second = constant_at(b)) return constant(terms_[a].constant + *second);
  return term({Kind::Add, {a, b}});
}

ExpressionBuilder::Id ExpressionBuilder::mul(Id a, Id b) {
  if (constant_at(b)) std::swap(a, b);
  if (constant_at(a) == Rational(1)) return b;
  if (const auto second = constant_at(b)) return constant(terms_[a].constant * *second);
  return a == b ? power(a, 2) : term({Kind::Mul, {a, b}});
}

/// The k of an `a` that is k * input.
std::optional<Rational> ExpressionBuilder::rate_of(Id a) const {
  Rational rate = 1;
  for (; terms_[a].kind == Kind::Mul; a = terms_[a].operands[1]) {
    const std::optional<Rational> factor = constant_at(terms_[a].operands[0]);
    if (!factor) return std::nullopt;
    rate = rate * *factor;
  }
  return terms_[a].kind == Kind::Input ? std::optional(rate) : std::nullopt;
}

std::optional<ExpressionBuilder::ExponentialSum> ExpressionBuilder::exponential_sum(
    Id a, int depth) const {
  const auto& [kind, operands, value] = terms_[a];
  if (kind == Kind::Constant) return ExponentialSum{{0, value}};
  if (kind == Kind::Exp) {
    const std::optional<Rational> rate = rate_of(operands[0]);
    return rate ? std::optional(ExponentialSum{{*rate, 1}}) : std::nullopt;
  }
  if (depth == 0 || (kind != Kind::Add && kind != Kind::Mul)) return std::nullopt;
  const auto left = exponential_sum(operands[0], depth - 1);
  const auto right = exponential_sum(operands[1], depth - 1);
  if (!left || !right) return std::nullopt;
  ExponentialSum sum = kind == Kind::Add ? *left : ExponentialSum{};
  for (const auto& [rate, coefficient] : *right) {
    if (kind == Kind::Add) {
      sum[rate] = sum[rate] + coefficient;
      continue;
    }
    for (const auto& [other, factor] : *left) {
      sum[rate + other] = sum[rate + other] + coefficient * factor;
    }
  }
  return sum;
}

/// Far out, a ratio such as e^x / (1 + e^x) cancels to any precision. As a sigmoid it does not.
std::optional<ExpressionBuilder::Id> ExpressionBuilder::as_sigmoid(Id a, Id b) {
  constexpr int kDepth = 3;
  auto above = exponential_sum(a, kDepth);
  const auto below = exponential_sum(b, kDepth);
  if (above && below && below->size() == 2) {
    const auto& [low, d0] = *below->begin();
    const auto& [high, d1] = *below->rbegin();
    const std::array<Rational, 2> n{(*above)[low], (*above)[high]};
    if (above->size() == 2 && d0.sign() > 0 && d1.sign() > 0) {
      return exponential_ratio(affine(0, high - low, input()), n, {d0, d1});
    }
  }
  return std::nullopt;
}

ExpressionBuilder::Id ExpressionBuilder::divide(Id a, Id b) {
  if (const std::optional<Id> ratio = as_sigmoid(a, b)) return *ratio;
  if (terms_[a].kind == Kind::Mul) {
    const std::vector<Id> factors = terms_[a].operands;
    if (const std::optional<Id> ratio = as_sigmoid(factors[1], b)) return mul(factors[0], *ratio);
    if (const std::optional<Id> ratio = as_sigmoid(factors[0], b)) return mul(factors[1], *ratio);
  }
  return mul(a, power(b, -1));
}

ExpressionBuilder::Id ExpressionBuilder::power(Id a, const Rational& exponent) {
  if (exponent == 1) return a;
  if (const auto base = constant_at(a); base && exponent.denominator() == 1) {
    if (const auto value = whole_power(*base, exponent.numerator())) return constant(*value);
  }
  return term({Kind::Power, {a}, exponent});
}

ExpressionBuilder::Id ExpressionBuilder::apply(Kind kind, Id a) {
  if (kind == Kind::Log) {
    if (constant_at(a) == Rational(1)) return constant(0);
    const std::vector<Id> inner = terms_[a].operands;
    if (terms_[a].kind == Kind::Exp) return inner[0];
    if (terms_[a].kind == Kind::Add && constant_at(inner[0]) == Rational(1) &&
        terms_[inner[1]].kind == Kind::Exp) {
      return term({Kind::Softplus, terms_[inner[1]].operands});
    }
  }
  return term({kind, {a}});
}

ExpressionBuilder::Id ExpressionBuilder::select(Id condition, Id below, Id otherwise) {
  if (const auto value = constant_at(condition)) return value->sign() < 0 ? below : otherwise;
  return term({Kind::Select, {condition, below, otherwise}});
}

ExpressionBuilder::Id ExpressionBuilder::affine(const Rational& level, const Rational& slope,
                                                Id a) {
  const Id product = mul(constant(slope), a);
  return add(constant(level), product);
}

ExpressionBuilder::Id ExpressionBuilder::exponential_ratio(Id q, const std::array<Rational, 2>& n,
                                                           const std::array<Rational, 2>& d) {
  const Rational level = n[0] / d[0];
  if (d[1] == 0) return affine(level, n[1] / d[0], apply(Kind::Exp, q));
  const Id shifted = add(q, apply(Kind::Log, constant(d[1] / d[0])));
  return affine(level, n[1] / d[1] - level, apply(Kind::Sigmoid, shifted));
}

ExpressionBuilder::Id ExpressionBuilder::insert(const Expression& expression, Id input,
                                                const std::optional<std::pair<Id, Id>>& alias) {
  std::vector<Id> copies;
  for (Expression::Term copy : expression.terms) {
    for (Id& operand : copy.operands) operand = copies[operand];
    if (alias && alias->first == copies.size()) {
      copies.push_back(copies[alias->second]);
    } else {
      copies.push_back(copy.kind == Kind::Input ? input : term(std::move(copy)));
    }
  }
  return copies.back();
}

Expression ExpressionBuilder::finish(Id result) const { return pruned(terms_, result); }

Expression subexpression(const Expression& expression, std::size_t term) {
  return pruned(expression.terms, term);
}

Expression derivative(const Expression& expression) {
  using Kind = Expression::Kind;
  using Id = ExpressionBuilder::Id;
  ExpressionBuilder e;
  const Id zero = e.constant(0);
  const auto times = [&](Id a, Id b) { return a == zero || b == zero ? zero : e.mul(a, b); };
  std::vector<Id> values;
  std::vector<Id> slopes;
  for (const auto& [kind, operands, constant] : expression.terms) {
    Expression::Term copy{kind, operands, constant};
    for (Id& operand : copy.operands) operand = values[operand];
    values.push_back(e.term(std::move(copy)));
    if (operands.empty()) {
      slopes.push_back(kind == Kind::Input ? e.constant(1) : zero);
      continue;
    }
    const Id a = values[operands[0]];
    const Id da = slopes[operands[0]];
    Id outer = zero;  // the derivative by a
    switch (kind) {
      case Kind::Add: outer = e.constant(1); break;
      case Kind::Mul: outer = values[operands[1]]; break;
      case Kind::Power: outer = times(e.constant(constant), e.power(a, constant - 1)); break;
      case Kind::Exp: outer = values.back(); break;
      case Kind::Log: outer = e.power(a, -1); break;
      case Kind::Erf:
        outer = e.apply(Kind::Exp, e.negate(e.power(a, 2)));
        outer = e.mul(outer, e.affine(0, 2, e.power(e.pi(), Rational(-1, 2))));
        break;
      case Kind::Sigmoid: outer = e.mul(values.back(), e.apply(Kind::Sigmoid, e.negate(a))); break;
      case Kind::Softplus: outer = e.apply(Kind::Sigmoid, a); break;
      default: throw std::logic_error("a conditional has no derivative");
    }
    Id slope = times(outer, da);
    if (operands.size() == 2) {
      const Id db = slopes[operands[1]];
      slope = e.add(slope, kind == Kind::Add ? db : times(a, db));
    }
    slopes.push_back(slope);
  }
  return e.finish(slopes.back());
}

}  // namespace expcert
