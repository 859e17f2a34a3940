#pragma once

// Questions about terms: by their structure if that settles them, then by random values, then by
// Z3.

#include <map>
#include <vector>

#include "formal/smt/solver.hpp"
#include "reference/support/random.hpp"
#include "tools/hdl/import/unrolling.hpp"

namespace expcert {

/// The values of variables. One that is not there has the value nearest to 0 that it can take.
using Valuation = std::map<TermId, BigInt>;

struct Satisfaction {
  Answer answer = Answer::Unknown;
  Valuation values{};  ///< if Sat
};

/// Two valuations that give a term different values.
struct Difference {
  Answer answer = Answer::Unknown;
  Valuation first{};
  Valuation second{};
};

/// Inputs stay within the domain.
class TermSolver {
 public:
  enum class Effort { Sampling, Brief, Proof };
  using Chooser = std::function<bool(TermId)>;

  explicit TermSolver(Circuit& circuit) : circuit_(circuit), terms_(circuit.terms) {}

  /// Whether a flag can be 1. Throws SimulationStopped at the deadline.
  Satisfaction satisfy(TermId flag, Effort effort = Effort::Proof);
  /// Whether `term` can change when only the variables that `varies` names do.
  Difference vary(TermId term, const Chooser& varies, Effort effort = Effort::Proof);

  [[nodiscard]] std::vector<TermId> variables_of(TermId term) const;
  [[nodiscard]] BigInt value_of(TermId term, const Valuation& values) const;
  /// The terms among `candidates` that had one value in all samples, with that value.
  std::map<TermId, BigInt> steady_terms(const std::vector<TermId>& candidates);

 private:
  [[nodiscard]] Span allowed(TermId variable) const;
  Valuation sample(const std::vector<TermId>& cone);
  void evaluate(const std::vector<TermId>& cone, const Valuation& variables,
                std::vector<BigInt>& values) const;
  Satisfaction ask_z3(const std::vector<TermId>& cone, unsigned effort);
  TermId exposure(TermId term, const Chooser& varies);

  Circuit& circuit_;
  Terms& terms_;
  Random random_{1};
  std::optional<Solver> z3_;
};

}  // namespace expcert
