#pragma once

// No precision tells that e^(3 log 2) is 8, or that log 8 / log 2 is 3. A little algebra does.

#include <expcert/number.hpp>
#include <optional>

namespace expcert {

/// factor * atom^exponent. Numbers that are rational have the exponent 0. The others take their
/// `base` above 1 and no power of another fraction, so that equal atoms are written alike.
struct ClosedForm {
  enum class Atom { Base, LogOfBase, E, Pi };

  Rational factor{};
  Atom atom = Atom::Base;
  Rational base{};
  Rational exponent{};

  [[nodiscard]] bool is_rational() const { return exponent == 0; }
};

// Each gives nothing if it knows no such form for the result, or if that is undefined.
std::optional<ClosedForm> closed_sum(const ClosedForm& a, const ClosedForm& b);
std::optional<ClosedForm> closed_product(const ClosedForm& a, const ClosedForm& b);
std::optional<ClosedForm> closed_power(const ClosedForm& a, const Rational& exponent);
std::optional<ClosedForm> closed_exp(const ClosedForm& a);
std::optional<ClosedForm> closed_log(const ClosedForm& a);

}  // namespace expcert
