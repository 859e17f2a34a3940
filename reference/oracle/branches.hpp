#pragma once

// How a true function is cut into branches, and what the oracle knows of each.

#include <expcert/target.hpp>
#include <optional>
#include <vector>

#include "reference/oracle/expression.hpp"

namespace expcert {

/// The function on a branch, before it is clamped.
struct Branch::Shape {
  Expression function;  ///< from input codes to output codes, with no Select
  int direction = 0;
  /// On a flat tail whose direction is not known: holds each of its values, in output codes.
  std::optional<Interval> band{};
};

/// A band is at most 2^-kBandBits codes wide.
inline constexpr int kBandBits = 128;

// These cover the domain of a target of which all else is set, and do not clamp.
std::vector<Branch> clause_branches(const Target& target);
std::vector<Branch> expression_branches(const Target& target);
/// The same for any function from input codes to output codes, on some of the inputs.
std::vector<Branch> monotonic_branches(const Target& target, const Expression& function,
                                       const CodeRange& inputs);

/// The same, cut where the function leaves the output's range, and clamped.
std::vector<Branch> clamped_branches(const std::vector<Branch>& branches, const Target& target);

/// As Target::value has it. Past kMaxExponent a formula with d1 = 0 is only bounded on the side
/// nearer zero, which is enough to tell that it saturates.
Interval formula_value(const Formula& f, const Rational& x, int bits);
/// The sign of f(to) - f(from), for from < to.
int formula_step(const Formula& f, const Rational& from, const Rational& to);
/// The same function from port values to port values.
Formula on_ports(const Formula& f, const Scaling& input, const Scaling& output);

/// The sign of (value - limit), if the enclosure settles it.
std::optional<int> side_of(const Interval& value, const Rational& limit);

/// The last code of `range` for which `same` holds, given that it holds for a leading part.
template <class Same>
Code last_where(CodeRange range, const Same& same) {
  while (range.first < range.last) {
    const Code middle = range.first + range.size() / 2;
    if (same(middle)) {
      range.first = middle;
    } else {
      range.last = middle - 1;
    }
  }
  return range.first;
}

/// Cuts `inputs` wherever `kind`, which is monotonic on them, changes.
template <class Kind>
std::vector<CodeRange> cut_by(CodeRange inputs, const Kind& kind) {
  std::vector<CodeRange> parts;
  while (inputs.first <= inputs.last) {
    const int here = kind(inputs.first);
    const auto same = [&](Code input) { return kind(input) == here; };
    parts.push_back({inputs.first, same(inputs.last) ? inputs.last : last_where(inputs, same)});
    inputs.first = parts.back().last + 1;
  }
  return parts;
}

}  // namespace expcert
