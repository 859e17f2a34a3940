#include "tools/studies/explore/search.hpp"

#include <atomic>
#include <map>
#include <set>

#include "reference/graph/fingerprint.hpp"
#include "reference/support/parallel.hpp"
#include "tools/studies/explore/annealing.hpp"
#include "tools/studies/explore/descent.hpp"
#include "tools/studies/explore/direct_search.hpp"

namespace expcert {
namespace {

/// A sample misses the worst input, so it may use only this share of the allowance.
constexpr double kSampledShare = 0.8;
/// Outlines are pursued up to this many times the size of the smallest, and the best one of each
/// architecture further.
constexpr double kOutlineMargin = 1.35;
constexpr double kArchitectureMargin = 2.5;
/// Annealing takes up to a third off a design whose words are shortened.
constexpr double kAnnealingReach = 1.5;
/// About twice the error of the area model.
constexpr double kFinalistMargin = 1.2;

struct Walk {
  Candidate start;
  double limit = 0;
  bool descends_first = false;
};

void sort_by_area(std::vector<Candidate>& candidates) {
  std::ranges::stable_sort(candidates, {}, &Candidate::area);
}

/// The architecture and the table split or degree, which annealing leaves alone.
std::string family_of(const Candidate& candidate) {
  return candidate.datapath.at("architecture") +
         std::to_string(number_at(candidate.datapath, "frac_lut_bits") +
                        number_at(candidate.datapath, "degree"));
}

/// The smallest design of each of the first `count` families of exponential cores.
std::vector<Candidate> family_leaders(std::vector<Candidate> candidates, std::size_t count) {
  sort_by_area(candidates);
  std::set<std::string> seen;
  std::vector<Candidate> leaders;
  for (Candidate& candidate : candidates) {
    if (is_direct(candidate.datapath.at("architecture"))) continue;
    if (leaders.size() < count && seen.insert(family_of(candidate)).second) {
      leaders.push_back(std::move(candidate));
    }
  }
  return leaders;
}

class Search {
 public:
  Search(const Terrain& terrain, const SearchOptions& options, const StageListener& on_stage)
      : terrain_(terrain), options_(options), on_stage_(on_stage), direct_(terrain, options) {
    const double bound = terrain.space.problem().config().decimal("bound_ulps").to_double();
    const double least = terrain.full.least_error();
    // Just short of the whole allowance, so that a bound of 1 gives a faithful design.
    const double allowance =
        std::max(bound - least, 0.0) * (terrain.full.is_exhaustive() ? 0.9999 : kSampledShare);
    findings_.limit = least + allowance;
    // On a wide port each design of the front costs a long proof.
    for (const double share : terrain.full.is_exhaustive() ? std::vector{0.25, 0.5, 1.0, 2.0, 4.0}
                                                           : std::vector{0.5, 1.0}) {
      findings_.levels.push_back(least + allowance * share);
    }
  }

  Findings run() {
    // An early design serves a run that is cut short, but on a wide port its proof is too dear.
    const std::vector<Datapath> early = direct_.outline(findings_.limit);
    if (terrain_.full.is_exhaustive()) record_fits("a first fit", early);
    const std::vector<Datapath> fits = direct_.search(findings_.limit);
    findings_.tried += direct_.tried();
    record_fits("fitting", fits);
    std::vector<Candidate> starts = family_leaders(descend_all(outline_all()), 5);
    if (!starts.empty() && starts.front().area > least_direct_ * kAnnealingReach) starts.clear();
    anneal_all("annealing", walks_from(starts, 10), {500, 0.02, false});
    if (!starts.empty()) {
      anneal_all("tuning tables", walks_from(leaders(4), 8), {400, 0.015, true});
      anneal_all("refining", walks_from(leaders(2), 4), {500, 0.012, true});
    }
    std::vector<double> levels = findings_.levels;
    std::erase(levels, findings_.limit);
    std::vector<Walk> walks;
    for (const double level : starts.empty() ? std::vector<double>() : levels) {
      const std::size_t all = findings_.designs.size();
      for (const Candidate& leader : family_leaders(findings_.smallest_within(level, all), 2)) {
        walks.push_back({leader, level, true});
      }
    }
    anneal_all("tracing the front", walks, {200, 0.012, true});
    record("fitting the front", gather(levels, [&](std::size_t i, Tester& tester) {
             return measured(direct_.follow(levels[i]), tester);
           }));
    return findings_;
  }

 private:
  static std::vector<Candidate> measured(const std::vector<Datapath>& datapaths, Tester& tester) {
    std::vector<Candidate> candidates;
    for (const Datapath& datapath : datapaths) {
      if (std::optional<Candidate> candidate = tester.build(datapath)) {
        tester.confirm(*candidate);
        candidates.push_back(*std::move(candidate));
      }
    }
    return candidates;
  }

  void record_fits(const std::string& stage, const std::vector<Datapath>& fits) {
    const std::vector<Candidate> all =
        gather(stage, fits.size(),
               [&](std::size_t i, Tester& tester) { return measured({fits[i]}, tester); });
    for (const Candidate& candidate : all) {
      findings_.pursued.insert(candidate.datapath.at("architecture"));
      if (candidate.errors.worst() <= findings_.limit)
        least_direct_ = std::min(least_direct_, candidate.area);
    }
    record(stage, all);
  }

  [[nodiscard]] std::vector<Candidate> leaders(std::size_t count) const {
    return family_leaders(findings_.smallest_within(findings_.limit, findings_.designs.size()),
                          count);
  }

  /// `count` walks, shared out among the starts in turn.
  [[nodiscard]] std::vector<Walk> walks_from(const std::vector<Candidate>& starts,
                                             std::size_t count) const {
    std::vector<Walk> walks;
    for (std::size_t i = 0; i < count && !starts.empty(); ++i) {
      walks.push_back({starts[i % starts.size()], findings_.limit});
    }
    return walks;
  }

  /// Runs `work(item, tester)` for each limit in parallel, and joins the results in order.
  template <class Work>
  std::vector<Candidate> gather(const std::vector<double>& limits, const Work& work) {
    std::vector<std::vector<Candidate>> parts(limits.size());
    std::atomic<std::size_t> tried = 0;
    parallel_for(limits.size(), terrain_.control, [&](std::size_t item, unsigned) {
      if (terrain_.control.expired()) return;
      Tester tester(terrain_, limits[item]);
      parts[item] = work(item, tester);
      tried += tester.tried();
    });
    findings_.tried += tried;
    std::vector<Candidate> all;
    for (const std::vector<Candidate>& part : parts)
      all.insert(all.end(), part.begin(), part.end());
    return all;
  }

  /// The same at the bound's own limit, with a report after each item.
  template <class Work>
  std::vector<Candidate> gather(const std::string& stage, std::size_t count, const Work& work) {
    std::atomic<int> done = 0;
    return gather(std::vector(count, findings_.limit), [&](std::size_t item, Tester& tester) {
      std::vector<Candidate> result = work(item, tester);
      terrain_.control.report(stage, ++done / static_cast<double>(count));
      return result;
    });
  }

  void record(const std::string& stage, const std::vector<Candidate>& candidates) {
    if (candidates.empty()) return;
    for (const Candidate& candidate : candidates) {
      if (candidate.errors.wrong_steps == 0) findings_.designs.push_back(candidate);
    }
    sort_by_area(findings_.designs);
    if (!terrain_.control.expired()) on_stage_(stage, findings_);
  }

  std::vector<Candidate> outline_all() {
    std::vector<std::string> names = terrain_.space.architectures();
    std::erase_if(names, is_direct);
    std::vector<Candidate> all =
        gather("outlining", names.size(), [&](std::size_t i, Tester& tester) {
          std::vector<Candidate> found = outlines(names[i], tester);
          for (Candidate& candidate : found) tester.confirm(candidate);
          return found;
        });
    record("outlining", all);
    sort_by_area(all);
    std::vector<Candidate> pursued;
    std::set<std::string> seen;
    for (const Candidate& candidate : all) {
      const bool leads = seen.insert(candidate.datapath.at("architecture")).second;
      const double margin = leads ? kArchitectureMargin : kOutlineMargin;
      if (candidate.area <=
          std::min(all.front().area * margin, least_direct_ * kArchitectureMargin)) {
        pursued.push_back(candidate);
        findings_.pursued.insert(candidate.datapath.at("architecture"));
      }
    }
    return pursued;
  }

  std::vector<Candidate> descend_all(const std::vector<Candidate>& starts) {
    const std::string stage = "shortening words";
    std::vector<Candidate> all = gather(stage, starts.size(), [&](std::size_t i, Tester& tester) {
      // Each failure on the full sample set teaches the quick one, and the next descent stops
      // sooner.
      for (int round = 1;; ++round) {
        Candidate start = starts[i];
        tester.measure(start);
        Candidate end = descend(start, tester);
        if (tester.confirm(end) || round == 2) return std::vector{end};
      }
    });
    record(stage, all);
    return all;
  }

  void anneal_all(const std::string& stage, const std::vector<Walk>& walks, Schedule schedule) {
    schedule.steps = std::max(schedule.steps * options_.effort / 100, 1);
    std::vector<double> limits;
    limits.reserve(walks.size());
    for (const Walk& walk : walks) limits.push_back(walk.limit);
    const double total = static_cast<double>(walks.size()) * schedule.steps;
    std::atomic<int> done = 0;
    const auto on_step = [&] { terrain_.control.report(stage, ++done / total); };
    record(stage, gather(limits, [&](std::size_t i, Tester& tester) {
             Schedule own = schedule;
             own.seed = options_.seed * 1000 + walks_ + i;
             Candidate start = walks[i].start;
             if (walks[i].descends_first) start = descend(start, tester);
             const std::optional<Candidate> best = anneal(start, own, tester, on_step);
             return best ? std::vector{*best} : std::vector<Candidate>();
           }));
    walks_ += walks.size();
  }

  const Terrain& terrain_;
  SearchOptions options_;
  const StageListener& on_stage_;
  DirectSearch direct_;
  double least_direct_ = HUGE_VAL;
  Findings findings_;
  std::size_t walks_ = 0;
};

}  // namespace

std::vector<Candidate> Findings::smallest_within(double level, std::size_t count) const {
  std::vector<Candidate> found;
  std::set<std::string> graphs;
  for (const Candidate& candidate : designs) {
    if (found.size() < count && candidate.errors.worst() <= level &&
        graphs.insert(fingerprint(candidate.design.graph())).second) {
      found.push_back(candidate);
    }
  }
  return found;
}

std::vector<Candidate> Findings::diverse_smallest(std::size_t count, bool timed) const {
  const std::vector<Candidate> all = smallest_within(limit, designs.size());
  std::map<std::string, int> ranks;
  std::multimap<int, const Candidate*> by_rank;
  for (const Candidate& candidate : all) {
    const int rank = ranks[family_of(candidate)]++;
    if (timed && rank == 0 && is_direct(candidate.datapath.at("architecture"))) {
      by_rank.emplace(-1, &candidate);
    } else if (candidate.area <= all.front().area * kFinalistMargin) {
      by_rank.emplace(rank, &candidate);
    }
  }
  std::vector<Candidate> found;
  for (const auto& entry : by_rank) {
    if (found.size() < count) found.push_back(*entry.second);
  }
  return found;
}

Findings search_designs(const Terrain& terrain, const SearchOptions& options,
                        const StageListener& on_stage) {
  return Search(terrain, options, on_stage).run();
}

}  // namespace expcert
