// Cuts an expression at its kinks, jumps and turning points. Ranges of inputs are halved until
// interval arithmetic gives the sign of a condition, or of the derivative, on all of one.

#include <fmt/core.h>

#include <expcert/error.hpp>

#include "reference/oracle/branches.hpp"
#include "reference/oracle/evaluation.hpp"
#include "reference/oracle/parser.hpp"
#include "reference/oracle/series.hpp"

namespace expcert {
namespace {

constexpr int kRangePrecision = 256;
/// Work is counted in terms evaluated. Series are dearer, and are tried only once halving is slow.
constexpr std::size_t kWorkBeforeSeries = 20'000;
constexpr std::size_t kSeriesWork = 16;
constexpr std::size_t kMaxWork = 3'000'000;
constexpr std::size_t kMaxBranches = 1024;

/// From input codes to output codes.
Expression code_expression(const Target& target) {
  ExpressionBuilder e;
  const Rational origin = target.real_input(0);
  const auto x = e.affine(origin, target.real_input(1) - origin, e.input());
  const auto y = e.insert(parse_expression(target.expression()), x);
  const Rational zero = target.output_position(0);
  return e.finish(e.affine(zero, target.output_position(1) - zero, y));
}

/// A Select that is always evaluated, and whose condition holds no other.
std::optional<std::size_t> first_conditional(const Expression& expression) {
  std::optional<std::size_t> found;
  std::vector<bool> needed(expression.terms.size());
  needed.back() = true;
  for (std::size_t i = needed.size(); i-- > 0;) {
    if (!needed[i]) continue;
    const Expression::Term& term = expression.terms[i];
    if (term.kind == Expression::Kind::Select) {
      found = i;
      needed.assign(needed.size(), false);
      needed[term.operands[0]] = true;
    } else {
      for (const std::size_t operand : term.operands) needed[operand] = true;
    }
  }
  return found;
}

/// Whether values between these ends may be taken for one. No level that an error is compared with
/// may lie among them: a multiple of 2^-40 10^-12 codes.
bool is_band(const Interval& values) {
  const Interval levels = (values * point(Code{1'000'000'000'000})).scaled(40);
  return (values.hi - values.lo).scaled(kBandBits) <= 1 &&
         levels.hi <= levels.lo.round(Toward::Down) + 1;
}

class BranchFinder {
 public:
  explicit BranchFinder(const Target& target) : target_(target) {}

  std::vector<Branch> run(const Expression& function, const CodeRange& inputs) {
    add_cases(function, inputs);
    return std::move(branches_);
  }

 private:
  struct Case {
    CodeRange inputs;
    bool is_negative = false;
  };
  /// Each of `inputs` but the last steps to the next in one way.
  struct Slope {
    CodeRange inputs;
    std::optional<int> direction{};  ///< not set if the two values are equal, or too close to tell
    std::optional<Interval> band{};
  };

  Evaluation evaluate(const Expression& f, const CodeRange& inputs, int precision) {
    work_ += f.terms.size();
    if (work_ > kMaxWork || branches_.size() > kMaxBranches) {
      throw InputError(fmt::format(
          "the expression turns too often, or cancels too closely, to tell which way it goes near "
          "x = {}; simplify it or narrow the domain",
          target_.real_input(inputs.first).to_double()));
    }
    return evaluate_expression(f, inputs, precision);
  }

  std::optional<int> sign_on(const Expression& f, const CodeRange& inputs) {
    const Evaluation value = evaluate(f, inputs, kRangePrecision);
    if (value.sign || !value.is_defined || work_ < kWorkBeforeSeries) return value.sign;
    work_ += kSeriesWork * f.terms.size();
    return series_sign(f, inputs, kRangePrecision);
  }

  /// Throws InputError if the function is undefined there, or cannot be shown not to be.
  Evaluation at_point(const Expression& f, Code input, bool needs_sign) {
    constexpr int kMaxPrecision = 1 << 13;
    const auto place = [&] {
      return fmt::format("x = {} (input code {})", target_.real_input(input).str(),
                         to_string(input));
    };
    for (int precision = kRangePrecision; precision <= kMaxPrecision; precision *= 2) {
      Evaluation value = evaluate(f, {input, input}, precision);
      if (value.fault != nullptr) {
        throw InputError(fmt::format(
            "the function is undefined at {}, where it takes {}; set domain = \"LO:HI\" to leave "
            "such inputs out",
            place(), value.fault));
      }
      if (value.is_defined && (value.sign || !needs_sign)) return value;
    }
    throw InputError(fmt::format(
        "at {}, a part of the expression cannot be told from zero; write it more simply", place()));
  }

  void add_signs(const Expression& condition, const CodeRange& inputs, std::vector<Case>& cases) {
    const std::optional<int> sign = inputs.size() == 1
                                        ? at_point(condition, inputs.first, true).sign
                                        : sign_on(condition, inputs);
    if (!sign) {
      const Code middle = inputs.first + inputs.size() / 2;
      add_signs(condition, {inputs.first, middle - 1}, cases);
      add_signs(condition, {middle, inputs.last}, cases);
    } else if (!cases.empty() && cases.back().is_negative == (*sign < 0)) {
      cases.back().inputs.last = inputs.last;
    } else {
      cases.push_back({inputs, *sign < 0});
    }
  }

  void add_cases(const Expression& f, const CodeRange& inputs) {
    const std::optional<std::size_t> select = first_conditional(f);
    if (!select) return add_smooth(f, inputs);
    const std::vector<std::size_t>& operands = f.terms[*select].operands;
    std::vector<Case> cases;
    add_signs(subexpression(f, operands[0]), inputs, cases);
    for (const auto& [part, is_negative] : cases) {
      ExpressionBuilder e;
      const std::pair alias(*select, operands[is_negative ? 1 : 2]);
      add_cases(e.finish(e.insert(f, e.input(), alias)), part);
    }
  }

  std::optional<Slope> slope_on(const Expression& f, const Expression& df,
                                const CodeRange& inputs) {
    const Evaluation value = evaluate(f, inputs, kRangePrecision);
    if (value.fault != nullptr) at_point(f, inputs.first, false);
    if (value.is_defined) {
      if (const std::optional<int> sign = sign_on(df, inputs)) return Slope{inputs, sign};
      if (value.slope == 0 && value.rest && is_band(point(value.level) + *value.rest)) {
        return Slope{inputs, 0, point(value.level) + *value.rest};
      }
    }
    if (inputs.size() > 2) return std::nullopt;
    at_point(f, inputs.first, false);
    at_point(f, inputs.last, false);
    const int step = expression_step(f, f, inputs.first);
    return Slope{inputs, step != 0 ? std::optional(step) : std::nullopt};
  }

  void add_slopes(const Expression& f, const Expression& df, const CodeRange& inputs,
                  std::vector<Slope>& slopes) {
    const std::optional<Slope> slope = slope_on(f, df, inputs);
    if (!slope) {
      const Code middle = inputs.first + inputs.size() / 2;
      add_slopes(f, df, {inputs.first, middle}, slopes);
      add_slopes(f, df, {middle, inputs.last}, slopes);
    } else if (slopes.empty() || !extend(slopes.back(), *slope)) {
      slopes.push_back(*slope);
    }
  }

  static bool extend(Slope& slope, const Slope& next) {
    if (!next.direction || slope.direction != next.direction) return false;
    if (slope.band.has_value() != next.band.has_value()) return false;
    if (slope.band && next.band) {
      const Interval both = hull(*slope.band, *next.band);
      if (!is_band(both)) return false;
      slope.band = both;
    }
    slope.inputs.last = next.inputs.last;
    return true;
  }

  void add_branch(const Expression& f, const Slope& slope) {
    const int direction = slope.direction.value_or(0);
    auto shape = std::make_shared<Branch::Shape>(Branch::Shape{f, direction, slope.band});
    branches_.push_back({slope.inputs, {}, false, direction, false, std::move(shape)});
  }

  void add_smooth(const Expression& f, const CodeRange& inputs) {
    const Evaluation whole = inputs.size() == 1 ? at_point(f, inputs.first, false)
                                                : evaluate(f, inputs, kRangePrecision);
    if (whole.rest && whole.rest->magnitude() == 0) {
      // A line is a formula, for which the sweep has exact arithmetic.
      const int out_bits = target_.output().frac_bits;
      add_branch(f, {inputs, whole.slope.sign()});
      branches_.back().has_formula = true;
      branches_.back().formula = {
          .n0 = whole.level.scaled(-out_bits),
          .n1 = 0,
          .slope = whole.slope.scaled(target_.input().frac_bits - out_bits)};
      return;
    }
    std::vector<Slope> slopes;
    if (inputs.size() > 1) add_slopes(f, derivative(f), inputs, slopes);
    // An input that two slopes share goes to the first. One that is on none stands alone.
    Code next = inputs.first;
    for (Slope& slope : slopes) {
      if (!slope.direction) slope.inputs.last = slope.inputs.first;
      slope.inputs.first = next;
      if (slope.inputs.size() > 0) add_branch(f, slope);
      next = slope.inputs.last + 1;
    }
    if (next == inputs.last) add_branch(f, {{next, next}});
  }

  const Target& target_;
  std::vector<Branch> branches_;
  std::size_t work_ = 0;
};

}  // namespace

std::vector<Branch> monotonic_branches(const Target& target, const Expression& function,
                                       const CodeRange& inputs) {
  return BranchFinder(target).run(function, inputs);
}

std::vector<Branch> expression_branches(const Target& target) {
  return monotonic_branches(target, code_expression(target), target.domain());
}

}  // namespace expcert
