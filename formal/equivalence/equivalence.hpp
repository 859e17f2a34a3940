#pragma once

// Whether two graphs give the same output on every input of a range.

#include <cstddef>
#include <expcert/prove.hpp>
#include <optional>
#include <string>

namespace expcert {

struct EquivalenceOptions {
  std::optional<CodeRange> inputs{};  ///< every code of the input port if not given
  Control control{};
  /// The most inputs to run through both graphs where the solver cannot match them.
  Code enumeration_limit = Code{1} << 38;
};

struct Equivalence {
  struct Counterexample {
    Code input = 0;
    Code expected = 0;  ///< the model's output, replayed on the plain evaluator
    Code actual = 0;    ///< the unit's, likewise
  };

  Verdict verdict = Verdict::Undecided;
  std::optional<Counterexample> counterexample{};  ///< set if and only if refuted
  /// "structure" or "solver", "enumeration", or one of the first two " and enumeration";
  /// "simulation" if samples refuted it, or are all that an undecided result has.
  std::string method{};
  /// A sentence for the user: what the verdict rests on, or why there is none.
  std::string detail{};
  std::size_t queries = 0;  ///< that the solver was asked
  Code enumerated = 0;      ///< inputs on which both graphs were run, samples apart
};

/// Compares output codes; nodes may wrap. Throws InputError if the input ports have other codes.
Equivalence check_equivalence(const Graph& model, const Graph& unit,
                              const EquivalenceOptions& options = {});

}  // namespace expcert
