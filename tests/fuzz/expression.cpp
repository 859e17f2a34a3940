#include <expcert/target.hpp>

#include "reference/oracle/enclosure.hpp"
#include "reference/oracle/parser.hpp"
#include "tests/fuzz/fuzz.hpp"

namespace expcert {

/// Whatever parses is also cut into branches, and Arb must agree with MPFR on it.
void fuzz(std::string_view bytes) {
  parse_expression(bytes);
  try {
    const Target target = Target::of_expression({true, 4, 1}, {true, 12, 6}, 6, std::string(bytes));
    for (const Branch& branch : target.branches()) {
      const PolynomialEnclosure fit = enclose_target(target, branch.inputs, 3, 40);
      Rational at_end;
      for (const Rational& coefficient : fit.coefficients) at_end = at_end + coefficient;
      const Interval value = target.value(branch.inputs.last, 60).scaled(6);
      must_hold((value - point(at_end)).least_magnitude() <= fit.radius);
    }
  } catch (const EnvironmentError&) {
    return;  // a tie that the oracle cannot decide, and says so
  }
}

}  // namespace expcert
