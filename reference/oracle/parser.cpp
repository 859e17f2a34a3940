#include "reference/oracle/parser.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <expcert/error.hpp>
#include <span>
#include <tao/pegtl.hpp>

#include "reference/support/text.hpp"

namespace expcert {
namespace syntax {
namespace {

namespace peg = tao::pegtl;
using Id = ExpressionBuilder::Id;
using Kind = Expression::Kind;

constexpr int kMaxPower = 1024;
constexpr int kMaxConstantBits = 1 << 14;

/// A value, or a condition, which is then negative just where it holds.
struct Operand {
  Id id = 0;
  bool is_condition = false;
  const char* place = nullptr;
};

struct Call {
  std::string name;
  const char* place = nullptr;
  std::size_t first_argument = 0;
};

/// What the grammar's actions work on.
struct Reading {
  std::string_view text;
  ExpressionBuilder e{};
  std::vector<Operand> stack{};
  std::vector<Call> calls{};
  int depth = 0;

  [[noreturn]] void fail(const char* place, const std::string& complaint) const {
    throw InputError(fmt::format("column {}: {}", place - text.data() + 1, complaint));
  }

  [[nodiscard]] Id checked(const Operand& operand, bool as_condition) const {
    if (operand.is_condition == as_condition) return operand.id;
    fail(operand.place, as_condition ? "a condition is a comparison, such as x < 0"
                                     : "a comparison is no number; write x < 0 ? a : b");
  }

  Id pop(bool as_condition = false) {
    const Id id = checked(stack.back(), as_condition);
    stack.pop_back();
    return id;
  }

  /// Replaces the operand on top by what `operation` makes of it.
  template <class Operation>
  void replace(bool gives_condition, const Operation& operation) {
    const char* place = stack.back().place;
    const Id id = operation(pop());
    const Rational value = e.constant_at(id).value_or(0);
    if (value.numerator().bit_length() + value.denominator().bit_length() > kMaxConstantBits) {
      fail(place, fmt::format("a constant is past the limit of {} bits", kMaxConstantBits));
    }
    stack.push_back({id, gives_condition, place});
  }

  Id negation(Id condition) { return e.select(condition, e.constant(0), e.constant(-1)); }
  Id less(Id a, Id b) { return e.sub(a, b); }
  Id unequal(Id a, Id b) { return e.select(less(a, b), e.constant(-1), less(b, a)); }

  Id power(Id a, Id b, const char* place) {
    if (const std::optional<Rational> exponent = e.constant_at(b)) {
      if (abs(*exponent) <= kMaxPower) return e.power(a, *exponent);
      fail(place, fmt::format("a constant exponent is past the limit of {}", kMaxPower));
    }
    const Id general = e.apply(Kind::Exp, e.mul(b, e.apply(Kind::Log, a)));
    // 0^b is 0 for a positive b.
    const Id zero = e.constant(0);
    return e.select(unequal(a, zero), general, e.select(less(zero, b), zero, general));
  }
};

struct Builtin {
  std::string name;
  std::size_t arguments = 1;
  Id (*build)(ExpressionBuilder& e, Id a, Id b) = nullptr;  ///< not set for pow and if
};

template <Kind kKind>
Id applied(ExpressionBuilder& e, Id a, Id /*b*/) {
  return e.apply(kKind, a);
}

Id log_of_two(ExpressionBuilder& e) { return e.apply(Kind::Log, e.constant(2)); }

const std::vector<Builtin>& builtins() {
  using E = ExpressionBuilder;
  static const std::vector<Builtin> list{
      {"x", 0, [](E& e, Id, Id) { return e.input(); }},
      {"pi", 0, [](E& e, Id, Id) { return e.pi(); }},
      {"e", 0, [](E& e, Id, Id) { return e.apply(Kind::Exp, e.constant(1)); }},
      {"exp", 1, applied<Kind::Exp>},
      {"exp2", 1, [](E& e, Id a, Id) { return e.apply(Kind::Exp, e.mul(a, log_of_two(e))); }},
      {"log", 1, applied<Kind::Log>},
      {"ln", 1, applied<Kind::Log>},
      {"log2", 1,
       [](E& e, Id a, Id) {
         const Id logarithm = e.apply(Kind::Log, a);
         return e.divide(logarithm, log_of_two(e));
       }},
      {"sqrt", 1, [](E& e, Id a, Id) { return e.power(a, Rational(1, 2)); }},
      {"erf", 1, applied<Kind::Erf>},
      {"tanh", 1,
       [](E& e, Id a, Id) { return e.affine(-1, 2, e.apply(Kind::Sigmoid, e.affine(0, 2, a))); }},
      {"sigmoid", 1, applied<Kind::Sigmoid>},
      {"softplus", 1, applied<Kind::Softplus>},
      {"abs", 1, [](E& e, Id a, Id) { return e.select(a, e.negate(a), a); }},
      {"min", 2, [](E& e, Id a, Id b) { return e.select(e.sub(a, b), a, b); }},
      {"max", 2, [](E& e, Id a, Id b) { return e.select(e.sub(a, b), b, a); }},
      {"pow", 2},
      {"if", 3},
  };
  return list;
}

const Builtin& find_builtin(const Reading& r, const Call& call) {
  const auto found = std::ranges::find(builtins(), call.name, &Builtin::name);
  if (found != builtins().end()) return *found;
  std::vector<std::string> names;
  for (const Builtin& builtin : builtins()) names.push_back(builtin.name);
  r.fail(call.place, fmt::format("unknown name {}; did you mean '{}'?", quote(call.name),
                                 nearest_word(call.name, names)));
}

void finish_call(Reading& r) {
  const Call call = r.calls.back();
  r.calls.pop_back();
  const Builtin& builtin = find_builtin(r, call);
  if (const std::size_t given = r.stack.size() - call.first_argument; given != builtin.arguments) {
    r.fail(call.place, fmt::format("'{}' takes {} argument{}, and has {}", call.name,
                                   builtin.arguments, builtin.arguments == 1 ? "" : "s", given));
  }
  const Id b = builtin.arguments >= 2 ? r.pop() : 0;
  const Id a = builtin.arguments >= 1 ? r.pop() : 0;
  Id result = 0;
  if (builtin.build != nullptr) {
    result = builtin.build(r.e, a, b);
  } else {
    result = call.name == "pow" ? r.power(a, b, call.place) : r.e.select(r.pop(true), a, b);
  }
  r.stack.push_back({result, false, call.place});
}

// The grammar. It never goes back past an action, so these can work on a stack.

template <class Rule>
struct Token : peg::seq<Rule, peg::star<peg::space>> {};
template <char... kCharacters>
struct Sign : Token<peg::string<kCharacters...>> {};

template <char... kWanted>
struct Missing : peg::success {};
template <char kCharacter>
struct Expect : peg::sor<Sign<kCharacter>, Missing<kCharacter>> {};

struct Deeper : peg::success {};
struct Shallower : peg::success {};
template <class Rule>
struct Nested : peg::seq<Deeper, Rule, Shallower> {};

struct Whole;
struct Factor;
struct Digits : peg::plus<peg::digit> {};
struct Number : peg::seq<peg::sor<peg::seq<Digits, peg::opt<peg::one<'.'>, peg::opt<Digits>>>,
                                  peg::seq<peg::one<'.'>, Digits>>,
                         peg::opt<peg::one<'e', 'E'>, peg::opt<peg::one<'+', '-'>>, Digits>> {};
struct Name : peg::identifier {};
struct Named
    : peg::seq<Token<Name>, peg::opt<Sign<'('>, peg::list<Nested<Whole>, Sign<','>>, Expect<')'>>> {
};
struct Bracketed : peg::seq<Sign<'('>, Nested<Whole>, Expect<')'>> {};
struct Primary : peg::sor<Token<Number>, Named, Bracketed, Missing<>> {};
struct Raised : peg::seq<peg::sor<Sign<'^'>, Sign<'*', '*'>>, Nested<Factor>> {};
struct Negated : peg::seq<Sign<'-'>, Nested<Factor>> {};
struct Factor
    : peg::sor<Negated, peg::seq<Sign<'+'>, Nested<Factor>>, peg::seq<Primary, peg::opt<Raised>>> {
};
template <class Right, char... kSign>
struct Infix : peg::seq<Sign<kSign...>, Right> {};
struct Product : peg::seq<Factor, peg::star<peg::sor<Infix<Factor, '*'>, Infix<Factor, '/'>>>> {};
struct Sum : peg::seq<Product, peg::star<peg::sor<Infix<Product, '+'>, Infix<Product, '-'>>>> {};
struct Comparison
    : peg::seq<Sum,
               peg::opt<peg::sor<Infix<Sum, '<', '='>, Infix<Sum, '>', '='>, Infix<Sum, '=', '='>,
                                 Infix<Sum, '!', '='>, Infix<Sum, '<'>, Infix<Sum, '>'>>>> {};
struct Arms : peg::seq<Sign<'?'>, Nested<Whole>, Expect<':'>, Nested<Whole>> {};
struct Whole : peg::seq<Comparison, peg::opt<Arms>> {};
struct Text : peg::seq<peg::star<peg::space>, Whole, peg::sor<peg::eof, Missing<'\0'>>> {};

Id infix(Reading& r, std::string_view sign, Id a, Id b) {
  if (sign == "+") return r.e.add(a, b);
  if (sign == "-") return r.e.sub(a, b);
  if (sign == "*") return r.e.mul(a, b);
  if (sign == "/") return r.e.divide(a, b);
  if (sign == "<") return r.less(a, b);
  if (sign == ">") return r.less(b, a);
  if (sign == "<=") return r.negation(r.less(b, a));
  if (sign == ">=") return r.negation(r.less(a, b));
  return sign == "!=" ? r.unequal(a, b) : r.negation(r.unequal(a, b));
}

// What each rule does, given the text that it matched.

void act(Number /*rule*/, std::string_view matched, Reading& r) {
  try {
    r.stack.push_back({r.e.constant(Rational::parse(matched)), false, matched.data()});
  } catch (const InputError& error) {
    r.fail(matched.data(), error.what());
  }
}

void act(Name /*rule*/, std::string_view matched, Reading& r) {
  r.calls.push_back({lower_case(matched), matched.data(), r.stack.size()});
  find_builtin(r, r.calls.back());
}

void act(Named /*rule*/, std::string_view /*matched*/, Reading& r) { finish_call(r); }

void act(Negated /*rule*/, std::string_view /*matched*/, Reading& r) {
  r.replace(false, [&](Id a) { return r.e.negate(a); });
}

void act(Raised /*rule*/, std::string_view matched, Reading& r) {
  const Id b = r.pop();
  r.replace(false, [&](Id a) { return r.power(a, b, matched.data()); });
}

template <class Right, char... kSign>
void act(Infix<Right, kSign...> /*rule*/, std::string_view matched, Reading& r) {
  const Id b = r.pop();
  r.replace(std::is_same_v<Right, Sum>,
            [&](Id a) { return infix(r, matched.substr(0, sizeof...(kSign)), a, b); });
}

void act(Arms /*rule*/, std::string_view /*matched*/, Reading& r) {
  const Id otherwise = r.pop();
  const Id then = r.pop();
  r.stack.back() = {r.e.select(r.checked(r.stack.back(), true), then, otherwise), false,
                    r.stack.back().place};
}

void act(Deeper /*rule*/, std::string_view matched, Reading& r) {
  if (++r.depth > kMaxExpressionDepth) {
    r.fail(matched.data(), fmt::format("past the limit of {} nested levels", kMaxExpressionDepth));
  }
}

void act(Shallower /*rule*/, std::string_view /*matched*/, Reading& r) { --r.depth; }

template <char... kWanted>
void act(Missing<kWanted...> /*rule*/, std::string_view matched, Reading& r) {
  const std::string wanted{kWanted...};
  std::string what = "a number, a name or '('";
  if (!wanted.empty()) what = wanted[0] == '\0' ? "an operator, such as *" : "'" + wanted + "'";
  const auto rest = r.text.substr(static_cast<std::size_t>(matched.data() - r.text.data()));
  r.fail(matched.data(), fmt::format("syntax error: expected {}, but found {}", what,
                                     rest.empty() ? "the end" : quote(rest.substr(0, 1))));
}

template <class Rule>
struct Action : peg::nothing<Rule> {};

template <class Rule>
requires requires(Reading& r) { act(Rule{}, "", r); }
struct Action<Rule> {
  template <class Input>
  static void apply(const Input& input, Reading& r) {
    act(Rule{}, input.string_view(), r);
  }
};

}  // namespace
}  // namespace syntax

Expression parse_expression(std::string_view text) {
  try {
    if (text.size() > kMaxExpressionLength) {
      throw InputError(fmt::format("past the limit of {} characters", kMaxExpressionLength));
    }
    syntax::Reading reading{text};
    tao::pegtl::memory_input input(text.data(), text.size(), "expression");
    tao::pegtl::parse<syntax::Text, syntax::Action>(input, reading);
    return reading.e.finish(reading.pop());
  } catch (const InputError& error) {
    throw InputError(fmt::format("the expression {}: {}", quote(text), error.what()));
  }
}

}  // namespace expcert
