#pragma once

#include <expcert/builder.hpp>
#include <expcert/config.hpp>
#include <expcert/target.hpp>
#include <optional>
#include <string>
#include <vector>

#include "reference/architectures/architecture.hpp"
#include "reference/config/key.hpp"

namespace expcert {

/// The values that a function can take; an unset end is unlimited.
struct Limits {
  std::optional<Rational> lo{};
  std::optional<Rational> hi{};
};

/// f(x) + f(-x) = sum.
struct Symmetry {
  int sum = 0;
  std::string statement;
};

Value input_magnitude(Builder& g, const Config& config);

/// A real function, and the datapath that computes it around an exponential core.
struct Function {
  std::string name;
  std::string definition;  ///< for people, in x and the keys of `parameters`
  bool signed_input = false;
  bool signed_output = false;
  Keys parameters;       ///< resolved before the ports, whose defaults may follow them
  Keys port_keys;        ///< its own defaults for the ports
  Keys datapath_keys;    ///< word lengths and roundings, which an external unit does not have
  Keys reciprocal_keys;  ///< more of them, for an architecture with no e^x of its own
  Keys requirements;     ///< beside those that every function has
  std::optional<Symmetry> symmetry;
  /// The true function. Without it, `definition` is an expression for the oracle.
  std::vector<Clause> (*clauses)(const Config&) = nullptr;
  Limits (*limits)(const Config&) = [](const Config&) { return Limits{0, 1}; };
  /// The unsigned u whose e^-u the core computes: |x| unless the function says otherwise.
  Value (*exponent)(Builder&, const Config&) = input_magnitude;
  /// The output, in the format `port`, from the builder's input. Set only with `clauses`.
  Value (*build)(Builder&, const Architecture&, const Format& port, const Config&) = nullptr;
};

/// The first is the default.
const std::vector<Function>& functions();
/// The leading ones, which have a datapath around an exponential core.
const std::vector<Function>& core_functions();
const Function& find_function(const std::string& name);
/// Function::definition, or the expression of a custom function.
std::string definition_of(const Config& config);
/// The clause that holds at `x`. Unlike a Branch, it ignores the range of the output port.
const Clause& clause_at(const std::vector<Clause>& clauses, const Rational& x);

Function exp_neg_function();
Function sigmoid_function();
Function tanh_function();
Function gaussian_function();
Function elu_function();
Function decay_function();
Function exp_function();
std::vector<Function> expression_functions();

}  // namespace expcert
