#include <algorithm>
#include <expcert/error.hpp>

#include "reference/functions/function.hpp"
#include "reference/support/text.hpp"

namespace expcert {

Value input_magnitude(Builder& g, const Config& /*config*/) {
  return g.name(g.abs(g.input()), "magnitude");
}

const std::vector<Function>& core_functions() {
  static const std::vector<Function> registry{
      exp_neg_function(), sigmoid_function(), tanh_function(), gaussian_function(),
      elu_function(),     decay_function(),   exp_function(),
  };
  return registry;
}

const std::vector<Function>& functions() {
  static const std::vector<Function> registry = [] {
    std::vector<Function> list = core_functions();
    for (Function& function : expression_functions()) list.push_back(std::move(function));
    return list;
  }();
  return registry;
}

const Function& find_function(const std::string& name) {
  const auto found = std::ranges::find(functions(), name, &Function::name);
  if (found == functions().end()) throw InputError("unknown function " + quote(name));
  return *found;
}

std::string definition_of(const Config& config) {
  const Function& function = find_function(config.text("function"));
  if (!function.definition.empty()) return function.definition;
  if (!config.has("expression")) {
    throw InputError(
        "the function 'custom' needs an expression, such as expression = \"x * sigmoid(x)\"");
  }
  return config.text("expression");
}

const Clause& clause_at(const std::vector<Clause>& clauses, const Rational& x) {
  return *std::find_if(clauses.rbegin(), clauses.rend(),
                       [&](const Clause& clause) { return !clause.start || *clause.start <= x; });
}

}  // namespace expcert
