#include "tools/studies/explore/explore.hpp"

#include <fmt/core.h>

#include <map>
#include <set>

#include "reference/graph/fingerprint.hpp"
#include "tools/signoff/results/proof_result.hpp"
#include "tools/studies/explore/area_model.hpp"

namespace expcert {
namespace {

constexpr std::size_t kQuickInputs = std::size_t{1} << 13;
constexpr std::size_t kMostInputsMeasured = std::size_t{1} << 22;
constexpr std::size_t kSampledInputs = std::size_t{1} << 19;
/// On a port too wide to visit, where Yosys takes most of a minute for each.
constexpr std::size_t kMostWideFinalists = 2;
constexpr double kSampleTolerance = 1e-6;  ///< in ulps

/// Even the nearest output code is off by up to half a step, whatever computes it.
void refuse_impossible(const Design& problem, const ReferenceSamples& samples) {
  const Target& target = problem.target();
  const Code input = samples.hardest_input();
  const Code nearest = target.rounded(input, Toward::Nearest);
  const Rational half = Rational(1).scaled(target.ulp_bits() - target.output().frac_bits - 1);
  for (const std::string key : {"bound_ulps", "relative_bound_ulps"}) {
    if (!problem.config().has(key)) continue;
    const Target measure = key == "bound_ulps" ? target : target.relative();
    const Rational bound = problem.config().decimal(key);
    if (!measure.exceeds(input, nearest, bound)) continue;
    throw InputError(fmt::format(
        "no design can meet {} = {}: rounding to the output port costs up to half a step, which "
        "is {} ulps, and at input {} even the nearest code is {} ulps off; raise the bound, or "
        "raise out_frac_bits while ulp_bits stays at {}",
        key, bound.str(), half.str(), to_hex(input),
        measure.measure(input, nearest).error.least_magnitude().decimal(6, Toward::Down),
        target.ulp_bits()));
  }
}

double delay_of(const Design& design, const std::optional<Synthesis>& synthesis) {
  return synthesis && synthesis->timing ? synthesis->timing->delay_ns
                                        : estimate_delay(design.graph());
}

struct Finalist {
  Candidate candidate;
  std::optional<Synthesis> synthesis{};

  [[nodiscard]] double area() const {
    return synthesis ? synthesis->area : estimate_area(candidate.design.graph());
  }
};

/// Whether a larger design with this error adds to the front of the smaller ones.
bool extends(const std::vector<Offer>& front, const Rational& error, bool meets_bound) {
  return front.empty() || error < front.back().bound() ||
         (meets_bound && !front.back().meets_bound);
}

class Explorer {
 public:
  Explorer(const Space& space, const ExploreOptions& options)
      : options_(options),
        terrain_{space, ReferenceSamples(space.problem(), kQuickInputs),
                 full_samples(space.problem()), options.control, options.max_delay},
        so_far_{.max_delay = options.max_delay} {
    refuse_impossible(space.problem(), terrain_.full);
  }

  Exploration run() {
    const Findings findings =
        search_designs(terrain_, options_.search, [&](const std::string& stage, const Findings& f) {
          checkpoint(f);
          if (options_.on_stage) options_.on_stage(stage, so_far_);
        });
    if (options_.control.expired()) return so_far_;
    try {
      return conclude(findings);
    } catch (const EnvironmentError&) {
      if (!options_.control.expired()) throw;
      return so_far_;
    }
  }

 private:
  static ReferenceSamples full_samples(const Design& problem) {
    const bool all = problem.target().domain().size() <= kMostInputsMeasured;
    return {problem, all ? kMostInputsMeasured : kSampledInputs};
  }

  /// None for a design that seems to meet the bound; otherwise the bounds that it seems to meet.
  [[nodiscard]] Datapath looser_requirements(const Candidate& candidate,
                                             const Findings& findings) const {
    const Config& problem = terrain_.space.problem().config();
    const Rational bound = problem.decimal("bound_ulps");
    const double seen = candidate.errors.worst();
    const double least = terrain_.full.least_error();
    const double likely = terrain_.full.is_exhaustive() ? seen : seen + (seen - least) / 3;
    if (seen <= findings.limit || likely <= bound.to_double()) return {};
    const Rational claim = Rational::from_double(likely * 1.0001);
    Datapath requirements{{"bound_ulps", claim.decimal(2, Toward::Up)}};
    if (problem.has("relative_bound_ulps")) {
      requirements["relative_bound_ulps"] =
          (problem.decimal("relative_bound_ulps") * claim / bound).decimal(2, Toward::Up);
    }
    return requirements;
  }

  /// Nothing unless every requirement is proved. Each graph is proved once.
  const std::optional<Offer>& proved(const Candidate& candidate, const Findings& findings) {
    const auto [entry, is_new] = proofs_.try_emplace(fingerprint(candidate.design.graph()));
    if (!is_new) return entry->second;
    const Space& space = terrain_.space;
    const Datapath looser = looser_requirements(candidate, findings);
    const Design design = space.design(space.simplified(candidate.datapath), looser).value();
    const Assessment assessment = assess(
        design, {.control = options_.control, .claim_first = !terrain_.full.is_exhaustive()});
    if (assessment.verdict() == Verdict::Proved && assessment.proof.bound) {
      entry->second =
          Offer{design, assessment.proof, looser.empty(), estimate_area(design.graph())};
    }
    return entry->second;
  }

  [[nodiscard]] bool is_too_slow(double delay) const {
    return options_.max_delay && delay > *options_.max_delay;
  }

  void checkpoint(const Findings& findings) {
    so_far_.tried = findings.tried;
    so_far_.contenders.clear();
    for (const std::string& name : terrain_.space.architectures()) {
      const auto smallest = std::ranges::find_if(findings.designs, [&](const Candidate& candidate) {
        return candidate.datapath.at("architecture") == name &&
               candidate.errors.worst() <= findings.limit;
      });
      so_far_.contenders.push_back(
          {name, smallest == findings.designs.end() ? std::nullopt : std::optional(smallest->area),
           findings.pursued.contains(name)});
    }
    // If the smallest design fails its proof, one with more to spare may pass.
    for (auto level = findings.levels.rbegin(); level != findings.levels.rend(); ++level) {
      if (*level > findings.limit) continue;
      for (const Candidate& candidate : findings.smallest_within(*level, 1)) {
        if (so_far_.best() != nullptr && so_far_.best()->area() <= candidate.area) return;
        if (is_too_slow(estimate_delay(candidate.design.graph()))) continue;
        if (const std::optional<Offer>& offer = proved(candidate, findings)) {
          so_far_.front = {*offer};
          return;
        }
      }
    }
  }

  /// The given design, if there is one, comes first.
  [[nodiscard]] std::vector<Finalist> finalists(const Findings& findings) const {
    std::vector<Finalist> all;
    std::set<std::string> graphs;
    const auto enter = [&](const Candidate& candidate) {
      if (graphs.insert(fingerprint(candidate.design.graph())).second) all.push_back({candidate});
    };
    Tester tester(terrain_, findings.limit);
    const auto enter_design = [&](const Design& design) {
      Candidate candidate = tester.build(terrain_.space.datapath_of(design.config())).value();
      tester.confirm(candidate);
      enter(candidate);
    };
    if (options_.given) enter_design(*options_.given);
    auto count = static_cast<std::size_t>(options_.finalists);
    const bool timed = options_.max_delay.has_value();
    if (!terrain_.full.is_exhaustive() && !timed) count = std::min(count, kMostWideFinalists);
    std::ranges::for_each(findings.diverse_smallest(count, timed), enter);
    for (const double level : findings.levels) {
      std::ranges::for_each(findings.smallest_within(level, 1), enter);
    }
    if (so_far_.best() != nullptr) enter_design(so_far_.best()->design);
    return all;
  }

  void synthesise_all(std::vector<Finalist>& all) const {
    if (!options_.synthesis) return;
    std::vector<Graph> graphs;
    graphs.reserve(all.size());
    for (const Finalist& finalist : all) graphs.push_back(finalist.candidate.design.graph());
    const std::vector<Synthesis> results = synthesise_alike(graphs, *options_.synthesis);
    for (std::size_t i = 0; i < all.size(); ++i) all[i].synthesis = results[i];
  }

  Exploration conclude(const Findings& findings) {
    std::vector<Finalist> all = finalists(findings);
    synthesise_all(all);
    Exploration result = so_far_;
    result.front.clear();
    result.finalists = all.size();
    if (options_.given) result.given_area = all.front().area();
    std::ranges::stable_sort(all, {}, &Finalist::area);
    for (const auto& [candidate, synthesis] : all) {
      const bool at_bound = looser_requirements(candidate, findings).empty();
      const double delay = delay_of(candidate.design, synthesis);
      if (at_bound) result.least_delay = std::min(result.least_delay.value_or(delay), delay);
      if (is_too_slow(delay)) {
        result.too_slow += at_bound ? 1 : 0;
        continue;
      }
      // The error that the sample set saw is a lower limit, so a design that it rules out needs no
      // proof.
      const Rational seen = Rational::from_double(candidate.errors.worst() + kSampleTolerance);
      if (!extends(result.front, seen, at_bound)) continue;
      const std::optional<Offer>& offer = proved(candidate, findings);
      if (!offer) ++result.unproved;
      if (!offer || !extends(result.front, offer->bound(), offer->meets_bound)) continue;
      result.front.push_back(*offer);
      result.front.back().synthesis = synthesis;
    }
    result.finished = true;
    return options_.control.expired() ? so_far_ : result;
  }

  const ExploreOptions& options_;
  Terrain terrain_;
  std::map<std::string, std::optional<Offer>> proofs_;
  Exploration so_far_;
};

}  // namespace

double Offer::delay() const { return delay_of(design, synthesis); }

const Offer* Exploration::best() const {
  const auto found = std::ranges::find_if(front, &Offer::meets_bound);
  return found == front.end() ? nullptr : &*found;
}

Exploration explore(const Space& space, const ExploreOptions& options) {
  return Explorer(space, options).run();
}

}  // namespace expcert
