#pragma once

// The smallest designs that provably meet a bound: a search by the area model, then a proof and a
// synthesis of each finalist.

#include <expcert/prove.hpp>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "tools/hdl/synth/synth.hpp"
#include "tools/studies/explore/search.hpp"

namespace expcert {

/// A design whose configuration is proved to meet every requirement that it states.
struct Offer {
  Design design;
  Proof proof;
  bool meets_bound = false;  ///< if not, it states a looser bound than the problem's
  double estimated_area = 0;
  std::optional<Synthesis> synthesis{};

  [[nodiscard]] double area() const { return synthesis ? synthesis->area : estimated_area; }
  [[nodiscard]] bool is_timed() const { return synthesis && synthesis->timing; }
  /// In nanoseconds, by the model unless is_timed().
  [[nodiscard]] double delay() const;
  [[nodiscard]] const Rational& bound() const { return proof.bound.value(); }
};

struct Exploration {
  /// What the search found for one architecture.
  struct Contender {
    std::string architecture;
    std::optional<double> estimated_area;  ///< of its smallest design that seemed to meet the bound
    bool pursued = false;                  ///< if not, that design still has generous word lengths
  };

  bool finished = false;
  /// No other finalist is both smaller and more accurate. The smallest comes first.
  std::vector<Offer> front{};
  std::optional<double> given_area{};  ///< of the user's own datapath, measured as the front is
  std::vector<Contender> contenders{};
  std::size_t tried = 0;
  std::size_t finalists = 0;
  std::size_t unproved = 0;  ///< finalists that were refuted or left undecided
  std::optional<double> max_delay{};
  std::size_t too_slow = 0;             ///< finalists at the bound that passed it
  std::optional<double> least_delay{};  ///< of all finalists at the bound

  /// The smallest design that meets the bound, if there is one.
  [[nodiscard]] const Offer* best() const;
};

struct ExploreOptions {
  SearchOptions search{};
  /// At the bound. The model cannot rank designs a few per cent apart, so Yosys gets several.
  int finalists = 12;
  std::optional<Design> given{};            ///< a datapath that competes with the finalists
  std::optional<SynthOptions> synthesis{};  ///< without it, areas are the model's
  Control control{};
  std::optional<double> max_delay{};  ///< in nanoseconds; no slower design is offered
  /// Told the result so far after each stage, while no other thread runs.
  std::function<void(const std::string& stage, const Exploration&)> on_stage{};
};

/// The problem needs `bound_ulps`. Throws InputError if no design at all could meet it. At the
/// deadline it returns the result so far.
Exploration explore(const Space& space, const ExploreOptions& options);

}  // namespace expcert
