#pragma once

// The thin wrapper around Z3. Queries are SMT-LIB 2 text, so a certificate can hold the very
// bytes that were decided, and any solver can read them.

#include <expcert/control.hpp>
#include <expcert/number.hpp>
#include <memory>
#include <string>
#include <vector>

namespace expcert {

enum class Answer { Sat, Unsat, Unknown };

struct Query {
  /// Declarations and assertions, with no set-logic and no check-sat.
  std::string script;
  /// Bit-vector constants whose unsigned values are wanted if the answer is Sat.
  std::vector<std::string> wanted{};
  /// Simplify and bit-blast first: slower to start, and much faster on hard QF_BV queries.
  bool hard = false;
  /// A limit on work in Z3's own units, which unlike time is repeatable; 0 for none.
  unsigned effort = 0;
  /// First show that the assertions before the last can be met, so that Unsat is not vacuous.
  bool guarded = false;
  /// The script multiplies real unknowns.
  bool nonlinear = false;
};

struct Solution {
  Answer answer = Answer::Unknown;
  std::vector<BigInt> values;
};

/// One Z3 context. Use one for each thread.
class Solver {
 public:
  Solver();
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;
  ~Solver();

  /// Unknown at the deadline or the limit on effort, and if the guard fails. Throws
  /// EnvironmentError if Z3 fails.
  Solution solve(const Query& query, const Control& control = {});

 private:
  struct Context;
  std::unique_ptr<Context> context_;
};

/// Such as "4.8.12".
std::string z3_version();

}  // namespace expcert
