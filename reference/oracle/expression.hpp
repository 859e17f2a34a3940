#pragma once

// A real function of one variable, made of a few operations.

#include <array>
#include <cstddef>
#include <expcert/number.hpp>
#include <map>
#include <optional>
#include <tuple>
#include <vector>

namespace expcert {

struct Expression {
  /// On the operands a, b and c.
  enum class Kind {
    Constant,  ///< `constant`
    Pi,
    Input,
    Add,
    Mul,
    Power,  ///< a^`constant`; a negative `a` needs a whole exponent
    Exp,
    Log,
    Erf,
    Sigmoid,   ///< 1 / (1 + e^-a)
    Softplus,  ///< log(1 + e^a)
    Select,    ///< b if a < 0, otherwise c; only that one need be defined
  };
  struct Term {
    Kind kind = Kind::Constant;
    std::vector<std::size_t> operands{};  ///< positions of earlier terms
    Rational constant{};

    bool operator==(const Term&) const = default;
  };

  std::vector<Term> terms;  ///< the last is the result, and it uses all others

  bool operator==(const Expression&) const = default;
};

/// base^exponent, unless that is undefined or would take over some thousands of digits.
std::optional<Rational> whole_power(const Rational& base, const BigInt& exponent);

/// Builds an Expression, in which equal terms are one. It simplifies only where that changes
/// neither a value nor the inputs that have one.
class ExpressionBuilder {
 public:
  using Id = std::size_t;
  using Kind = Expression::Kind;

  /// As it is, with nothing simplified.
  Id term(Expression::Term term);
  Id constant(const Rational& value) { return term({Kind::Constant, {}, value}); }
  Id pi() { return term({Kind::Pi}); }
  Id input() { return term({Kind::Input}); }
  Id add(Id a, Id b);
  Id negate(Id a) { return mul(constant(-1), a); }
  Id sub(Id a, Id b) { return add(a, negate(b)); }
  Id mul(Id a, Id b);
  Id divide(Id a, Id b);
  Id power(Id a, const Rational& exponent);
  /// Exp, Log, Erf, Sigmoid or Softplus.
  Id apply(Kind kind, Id a);
  /// `below` if `condition` < 0, and `otherwise` if not.
  Id select(Id condition, Id below, Id otherwise);
  /// level + slope * a.
  Id affine(const Rational& level, const Rational& slope, Id a);
  /// (n0 + n1 e^q) / (d0 + d1 e^q), for d0 > 0 and d1 >= 0, in a form that holds q once.
  Id exponential_ratio(Id q, const std::array<Rational, 2>& n, const std::array<Rational, 2>& d);

  /// A copy of `expression` at `input`. If `alias` is set, its first term is read as its second.
  Id insert(const Expression& expression, Id input,
            const std::optional<std::pair<Id, Id>>& alias = std::nullopt);

  [[nodiscard]] std::optional<Rational> constant_at(Id a) const;
  [[nodiscard]] Expression finish(Id result) const;

 private:
  /// The sum of coefficient * e^(rate * input), by rate.
  using ExponentialSum = std::map<Rational, Rational>;

  [[nodiscard]] std::optional<Rational> rate_of(Id a) const;
  [[nodiscard]] std::optional<ExponentialSum> exponential_sum(Id a, int depth) const;
  std::optional<Id> as_sigmoid(Id a, Id b);

  std::vector<Expression::Term> terms_;
  std::map<std::tuple<Kind, std::vector<Id>, Rational>, Id> known_;
};

/// The part of `expression` that computes one of its terms.
Expression subexpression(const Expression& expression, std::size_t term);
/// Of an expression with no Select. Where it is defined, so is the true derivative.
Expression derivative(const Expression& expression);

}  // namespace expcert
