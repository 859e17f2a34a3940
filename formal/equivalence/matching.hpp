#pragma once

// Shows two nodes of one graph to be equal, by matching bits from the input up. Each bit takes the
// literal of an earlier one if wiring, ranges, polynomials, truth tables or the solver show the two
// to be equal. What is computed from equal bits is then equal without a look at their logic.

#include <expcert/control.hpp>
#include <functional>

#include "formal/smt/solver.hpp"
#include "reference/sweep/block_evaluator.hpp"

namespace expcert {

/// Two datapaths on one input.
struct Miter {
  Miter(const Graph& model, const Graph& unit);

  Graph graph;
  std::size_t model_output;  ///< the unit's is the last node
  BlockEvaluator traced;
};

struct Matching {
  bool equal = false;  ///< false if that was not shown
  bool used_solver = false;
  std::size_t queries = 0;
  int given_up = 0;  ///< queries that reached their limit on effort
};

/// Which bits the solver is asked about. Most that agree on the samples by chance are single bits
/// of a word, so Words spares most futile queries.
enum class MatchingEffort {
  Words,  ///< those of a node that agrees wholly with earlier bits, or mostly with the model's;
          ///< in the model, only flags
  Bits,   ///< every bit that agrees with an earlier one
};

/// Each input on which the solver tells two bits apart goes to `refutes`, which ends the matching
/// by returning true.
Matching match_outputs(const Miter& miter, const CodeRange& inputs, MatchingEffort effort,
                       Solver& solver, const Control& control,
                       const std::function<bool(Code)>& refutes);

}  // namespace expcert
