#include "formal/search/plan.hpp"

#include <algorithm>
#include <expcert/error.hpp>

#include "formal/checker/conclusion.hpp"
#include "formal/checker/writers.hpp"
#include "reference/support/text.hpp"

namespace expcert {
namespace {

/// The solver-only bound is refined until it is within `percent` of the worst input seen, or takes
/// `regions` pieces. A nearer goal gets less effort.
struct Effort {
  std::size_t regions;
  int percent;
};
constexpr std::array kEfforts{Effort{96, 2}, Effort{384, 8}, Effort{768, 20}};
/// There is no further effort if the claim is missed by this factor, or if enumeration is quick and
/// the bound is too high by it.
constexpr int kHopeless = 8;
constexpr std::size_t kFewestRegions = 24;
/// For a design that is too wide for an exact worst case.
constexpr Effort kWideEffort{2048, 3};
/// For one whose enumeration is not quick. The lasting goal is pursued for as long as cutting gets
/// nearer to it, and then the effort adds its regions.
constexpr Effort kLongEffort{2048, 15};
constexpr int kLastingPercent = 50;
/// A larger graph gets fewer regions in proportion.
constexpr std::size_t kUsualNodes = 64;
/// Regions that a goal gets before it must show progress, beside some for each entry of a table.
constexpr std::size_t kPatientRegions = 8192;
constexpr std::size_t kRegionsForEntry = 16;
constexpr std::size_t kMostEntries = 8192;

/// Enumerating this many inputs costs about as much as one more piece.
constexpr Code kEnumeratedRegion = Code{1} << 21;
/// So many inputs are enumerated sooner than the solver-only bound is pressed further.
constexpr Code kQuickEnumeration = Code{1} << 24;
/// A longer enumeration is shared out among threads and shards.
constexpr Code kLongestEnumeration = Code{1} << 27;
constexpr Code kMostSharesOfRegion = 64;
/// Without ProveOptions::exact, the limit on inputs enumerated times the graph's weight.
constexpr Code kMaxEnumeration = Code{1} << 40;
/// Cutting seldom prunes more than this factor, so beyond it the attempt is not made.
constexpr Code kHopedPruning = 64;
/// The exact worst case gets this many times less with ProveOptions::claim_first; and once the
/// claim is refuted.
constexpr Code kThrift = 1024;
constexpr Code kThriftOnceRefuted = 16;
/// Looking for a wrap at each input makes an enumeration about this much slower.
constexpr Code kWrapCost = 16;
constexpr Code kDirectRegion = 256;

/// The cost in inputs of enumerating a region.
Code cost_of(const Region& region) {
  return region.ends_decide ? 0 : region.inputs.size() * (region.bound ? 1 : kWrapCost);
}

/// Its nodes, where one that takes several machine words counts for more.
Code weight_of(const Graph& graph) {
  Code weight = 0;
  for (const Node& node : graph.nodes()) weight += node.format.width > 64 ? 4 : 1;
  return weight;
}

class Planner {
 public:
  Planner(Partition& partition, const Analysis& analysis, const ProveOptions& options)
      : partition_(partition),
        analysis_(analysis),
        graph_(analysis.checker().graph()),
        options_(options),
        budget_(kMaxEnumeration / weight_of(graph_)) {}

  Plan by_enumeration() {
    const bool is_small = analysis_.checker().target().domain().size() <= kQuickEnumeration / 4;
    std::vector<Piece> coarse;
    if (!options_.claim_first || !is_small) {
      tighten(is_small);
      if (!is_small && cost_above(reached()) > kQuickEnumeration && !options_.claim_first)
        tighten_lastingly();
      coarse = plan_as_is(partition_).pieces;
    }
    if (is_small || options_.exact || cost_above(reached()) <= exact_budget() * kHopedPruning) {
      if (cost_above(reached()) > budget_ / kHopedPruning) hunt_deeply();
      prune([&] { return reached(); }, exact_budget());
      if (is_small || options_.exact || cost_above(reached()) <= exact_budget()) {
        return {measured_above(reached()), std::move(coarse), ""};
      }
    } else if (!options_.claim_first && !is_refuted()) {
      tighten_wide();
    }
    if (claim_stands()) {
      press([&] { return *options_.claim; },
            [](const Region& region) { return cost_of(region) > kEnumeratedRegion; });
    }
    const std::string shortfall = "the exact worst case needs up to " +
                                  with_commas(cost_above(reached())) +
                                  " inputs enumerated; --exact goes on to it";
    if (const Code cost = claim_stands() ? cost_above(*options_.claim) : 0;
        cost > 0 && cost <= budget_) {
      return {measured_above(*options_.claim), std::move(coarse), shortfall};
    }
    Plan plan = plan_as_is(partition_);
    if (plan.shortfall.empty()) plan.shortfall = shortfall;
    return plan;
  }

  Plan by_solver() {
    tighten();
    if (cost_above(reached()) > kQuickEnumeration) tighten_lastingly();
    if (cost_above(reached()) > budget_ * kHopedPruning) tighten_wide();
    rule_out_wraps();
    if (!claim_stands()) return plan_as_is(partition_);
    const auto is_too_wide = [&](const Region& region) {
      return region.is_above(*options_.claim) && region.inputs.size() > kDirectRegion;
    };
    press([&] { return *options_.claim; }, is_too_wide);
    Plan plan = plan_as_is(partition_);
    if (!claim_stands()) return plan;
    if (std::ranges::any_of(partition_.regions(), is_too_wide)) {
      plan.shortfall = "the solver alone gets no nearer to the claim with " +
                       with_commas(partition_.regions().size()) + " pieces";
      return plan;
    }
    for (Piece& piece : plan.pieces) {
      if (piece.bound > *options_.claim)
        piece = {piece.inputs, Evidence::BitVector, *options_.claim};
    }
    return plan;
  }

  /// One query, unless it takes smaller pieces to rule out a wrap.
  Plan by_bit_blasting() {
    const Target& target = analysis_.checker().target();
    if (target.is_relative()) throw InputError("bit-blasting takes an absolute error");
    rule_out_wraps();
    partition_.hunt(partition_.regions().size(), 4096);
    if (is_refuted()) return {{}, {}, "bit-blasting ends at a counterexample"};
    Plan plan = plan_as_is(partition_);
    if (const Piece all{target.domain(), Evidence::BitVector, {}};
        !analysis_.hints_for(all).cases.empty()) {
      plan = {{all}, {}, ""};
    }
    const Rational level = options_.claim.value_or(just_above(partition_.worst()));
    for (Piece& piece : plan.pieces) piece = {piece.inputs, Evidence::BitVector, level};
    return plan;
  }

 private:
  using Level = std::function<Rational()>;

  [[nodiscard]] Rational reached() const { return partition_.worst().error.least_magnitude(); }
  [[nodiscard]] Rational near(int percent) const {
    return reached() * Rational(100 + percent, 100);
  }

  [[nodiscard]] bool is_refuted() const { return options_.claim && reached() > *options_.claim; }
  [[nodiscard]] bool claim_stands() const { return options_.claim && !is_refuted(); }

  [[nodiscard]] Code exact_budget() const {
    return budget_ / (options_.claim_first ? kThrift : is_refuted() ? kThriftOnceRefuted : 1);
  }

  [[nodiscard]] Code cost_above(const Rational& level) const {
    Code cost = 0;
    for (const Region& region : partition_.regions()) {
      cost += region.is_above(level) ? cost_of(region) : 0;
    }
    return cost;
  }

  [[nodiscard]] std::size_t in_proportion(std::size_t regions) const {
    return regions * kUsualNodes / std::max(graph_.size(), kUsualNodes);
  }

  /// A rough table composes only once each piece is within one of its entries, and so shows no
  /// progress until then.
  [[nodiscard]] std::size_t patience() const {
    std::size_t entries = 0;
    for (const Node& node : graph_.nodes()) {
      if (node.table) entries = std::max(entries, node.table->entries.size());
      if (node.op == Op::Less) ++entries;
    }
    return in_proportion(kPatientRegions) + kRegionsForEntry * std::min(entries, kMostEntries);
  }

  /// Cuts the wanted regions above a level, with no limit on their number: past patience(), for as
  /// long as each doubling of it leaves a quarter fewer inputs above the level, or brings the
  /// highest bound half way down to it.
  void press(const Level& level, const Partition::Wanted& wanted) {
    const auto excess = [&]() -> std::optional<Rational> {
      const std::optional<Rational>& highest = partition_.regions().front().bound;
      return highest ? std::optional(*highest - level()) : std::nullopt;
    };
    for (bool goes_on = true; goes_on;) {
      const Code cost = cost_above(level());
      const std::optional<Rational> before = excess();
      const std::size_t regions = 2 * partition_.regions().size();
      const bool stood = claim_stands();
      if (!partition_.refine(regions, [&](const Region& region) {
            return stood == claim_stands() && region.is_above(level()) && wanted(region);
          })) {
        return;
      }
      partition_.dive(2);
      const bool is_nearer = before && excess() && *excess() * 2 <= *before;
      goes_on = regions < patience() || is_nearer || cost_above(level()) <= cost - cost / 4;
    }
  }

  /// Cuts the regions above a level for as long as that spares more enumeration than it costs, and
  /// what is left may yet come within `budget`.
  void prune(const Level& level, Code budget) {
    for (bool goes_on = true; goes_on;) {
      const Code cost = cost_above(level());
      const std::size_t added = std::max<std::size_t>(partition_.regions().size() / 2, 256);
      if (!partition_.refine(partition_.regions().size() + added, [&](const Region& region) {
            return cost_of(region) > kEnumeratedRegion && region.is_above(level());
          })) {
        return;
      }
      const Code left = cost_above(level());
      const bool is_hopeful = options_.exact || left <= budget || left <= cost - cost / 4;
      goes_on = is_hopeful && cost - left > kEnumeratedRegion * static_cast<Code>(added);
    }
  }

  void refine_by(const Effort& effort) {
    partition_.refine(in_proportion(effort.regions),
                      [&](const Region& region) { return region.is_above(near(effort.percent)); });
  }

  /// If all can be enumerated at once, the solver-only bound is worth less effort.
  void tighten(bool is_small = false) {
    const Code inputs = analysis_.checker().target().domain().size();
    for (Effort effort : kEfforts) {
      if (is_small) {
        effort.regions = std::min(
            effort.regions, kFewestRegions + static_cast<std::size_t>(inputs / kDirectRegion));
      }
      refine_by(effort);
      partition_.hunt(16, 4096);
      if (is_small && partition_.regions().front().is_above(reached() * kHopeless)) return;
      if (options_.claim && reached() > *options_.claim * kHopeless) return;
    }
  }

  void tighten_lastingly() {
    if (is_refuted()) return;
    const auto is_long = [](const Region& region) { return cost_of(region) > kDirectRegion; };
    press([&] { return near(kLastingPercent); }, is_long);
    partition_.refine(partition_.regions().size() + in_proportion(kLongEffort.regions),
                      [&](const Region& region) {
                        return !is_refuted() && is_long(region) &&
                               region.is_above(near(kLongEffort.percent));
                      });
  }

  void hunt_deeply() { partition_.hunt(64, 1 << 16); }

  void tighten_wide() {
    hunt_deeply();
    refine_by(kWideEffort);
    hunt_deeply();
  }

  void rule_out_wraps() {
    press([&] { return reached(); }, [](const Region& region) { return !region.bound; });
  }

  [[nodiscard]] std::vector<Piece> measured_above(const Rational& level) const {
    std::vector<Piece> pieces;
    for (const Region& region : partition_.regions()) {
      const auto [first, last] = region.inputs;
      if (!region.is_above(level)) {
        pieces.push_back({region.inputs, Evidence::Composition, *region.bound});
      } else if (region.ends_decide) {
        pieces.push_back({region.inputs, Evidence::Ends, {}});
      } else {
        const Code length =
            std::max(kLongestEnumeration, region.inputs.size() / kMostSharesOfRegion);
        for (Code start = first; start <= last; start += length) {
          pieces.push_back(
              {{start, std::min(start + length - 1, last)}, Evidence::Enumeration, {}});
        }
      }
    }
    return pieces;
  }

  Partition& partition_;
  const Analysis& analysis_;
  const Graph& graph_;
  const ProveOptions& options_;
  Code budget_;
};

}  // namespace

Plan plan_as_is(const Partition& partition) {
  Plan plan;
  for (const Region& region : partition.regions()) {
    if (!region.bound) return {{}, {}, "a wrap is not ruled out on " + inputs_text(region.inputs)};
    plan.pieces.push_back({region.inputs, Evidence::Composition, *region.bound});
  }
  return plan;
}

Plan make_plan(Partition& partition, const Analysis& analysis, const ProveOptions& options) {
  Planner planner(partition, analysis, options);
  if (options.method == Method::Auto) return planner.by_enumeration();
  return options.method == Method::Solver ? planner.by_solver() : planner.by_bit_blasting();
}

Rational just_above(const Sample& sample) {
  return stated_bound(sample.error.magnitude() + Rational(4).scaled(-kDirectAccuracyBits));
}

}  // namespace expcert
