#pragma once

// The writer of each kind of obligation. Checker puts them together, and checks the shape of the
// hints before they get here.

#include <optional>
#include <string>
#include <vector>

#include "formal/checker/checker.hpp"

namespace expcert {

/// The laws of real products that the other obligations use instances of.
std::vector<Obligation> product_laws();
/// Wherever its step fits its format, a node's bit-vector encoding has that value. One lemma serves
/// all nodes of the same shape. Products, quotients and entries are their steps by definition.
std::vector<Obligation> node_lemmas(const Graph& graph, const Steps& steps);

/// Every input is in one of the cases.
Obligation cases_obligation(const Steps& steps, const Hints& hints, const std::string& where);

enum class Wraps { ToRuleOut, RuledOut };
/// In this case, each step stays in its span, and no node wraps.
Obligation range_obligation(const Checker& checker, const Case& hints, Wraps wraps,
                            const std::string& where);

/// Given the spans of this case, |error| is within the piece's bound; or the case is empty.
Obligation error_obligation(const Checker& checker, const Piece& piece, const Case& hints,
                            const std::string& where);

/// Holds the true function on `inputs`, in output codes, with t0 running over them.
Model true_model(const Target& target, const CodeRange& inputs);
/// Holds its values there.
Interval true_range(const Target& target, const CodeRange& inputs);
/// One ulp of error in output codes, or the least that it comes to where the true function has
/// these values if errors are relative.
Rational codes_per_ulp(const Target& target, const Interval& values);

/// The input's constant in a direct obligation.
inline constexpr const char* kDirectInput = "input";
/// The error of a direct obligation's reference is below 2^-kDirectAccuracyBits ulps.
inline constexpr int kDirectAccuracyBits = 10;
/// The whole datapath stays within the piece's bound of a fixed-point reference, whose own error
/// is counted. Throws UnusableHints if the reference would need too many polynomials.
Obligation direct_obligation(const Graph& graph, const Target& target, const Piece& piece);

}  // namespace expcert
