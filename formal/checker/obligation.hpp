#pragma once

// What a solver is asked, as SMT-LIB 2 text.

#include <expcert/number.hpp>
#include <string>
#include <vector>

#include "formal/smt/solver.hpp"

namespace expcert {

/// It holds if the hypotheses can be met, and cannot be met with the goal false.
struct Obligation {
  std::string title;       ///< one line
  std::string logic;       ///< QF_BV, QF_LRA or QF_NRA
  std::string hypotheses;  ///< declarations and assertions
  std::string goal;        ///< a term
  bool hard = false;       ///< as in Query

  [[nodiscard]] std::string denial() const { return "(assert (not " + goal + "))\n"; }
  /// A whole SMT-LIB 2 file, to which the answer must be "unsat".
  [[nodiscard]] std::string file_text() const;
  /// For the linked Z3, whose answer is Unsat only if the obligation holds.
  [[nodiscard]] Query query() const;
};

// For the writers of obligations.

std::string real_literal(const Rational& value);
std::string real_declare(const std::string& name);
std::string real_define(const std::string& name, const std::string& term);
std::string real_within(const std::string& term, const Interval& interval);
/// `terms` joined by an associative operator, or `unit` if there are none.
std::string applied(const char* op, const std::vector<std::string>& terms, const char* unit);
/// All of `goals`, one a line.
std::string all_of_goals(const std::vector<std::string>& goals);
std::string assertion(const std::string& term);
/// "inputs 0x0 to 0x1fff".
std::string inputs_text(const CodeRange& inputs);

}  // namespace expcert
