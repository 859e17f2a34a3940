#pragma once

// Tries designs against one limit on the error.

#include <expcert/control.hpp>
#include <optional>

#include "tools/studies/explore/space.hpp"
#include "tools/studies/fit/reference_samples.hpp"

namespace expcert {

struct Candidate {
  Datapath datapath;
  Design design;
  double area = 0;  ///< as Terrain::cost gives it
  ErrorSpan errors{};
};

/// What every part of a search shares.
struct Terrain {
  const Space& space;
  ReferenceSamples quick;  ///< a few thousand inputs
  ReferenceSamples full;   ///< every input, or as many as is practical
  Control control;
  std::optional<double> max_delay{};  ///< in nanoseconds

  /// The area by the model, raised steeply for a design that seems too slow.
  [[nodiscard]] double cost(const Graph& graph) const;
};

/// Measures designs on the quick sample set, and checks the promising ones on the full sample set.
/// The inputs on which they fail there join the quick sample set, so the same mistake is not made
/// twice.
class Tester {
 public:
  Tester(const Terrain& terrain, double limit)
      : terrain_(terrain), samples_(terrain.quick), limit_(limit) {}

  [[nodiscard]] const Space& space() const { return terrain_.space; }
  [[nodiscard]] const ReferenceSamples& samples() const { return samples_; }
  [[nodiscard]] bool expired() const { return terrain_.control.expired(); }
  [[nodiscard]] std::size_t tried() const { return tried_; }

  /// The design and its area, not yet measured. Nothing if the keys contradict.
  std::optional<Candidate> build(const Datapath& datapath);
  void measure(Candidate& candidate) const;
  std::optional<Candidate> attempt(const Datapath& datapath);
  /// Measures on the full sample set, and tells whether the candidate passes there.
  bool confirm(Candidate& candidate);

  /// The share of the allowance that an error uses: 0 for the error that rounding to the output
  /// port must cause, and 1 at the limit.
  [[nodiscard]] double load(double error) const;
  [[nodiscard]] double load(const Candidate& candidate) const {
    return load(candidate.errors.worst());
  }
  [[nodiscard]] bool passes(const Candidate& candidate) const {
    return candidate.errors.worst() <= limit_ && candidate.errors.wrong_steps == 0;
  }

 private:
  const Terrain& terrain_;
  ReferenceSamples samples_;
  double limit_;
  std::size_t tried_ = 0;
};

}  // namespace expcert
