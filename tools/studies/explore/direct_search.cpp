#include "tools/studies/explore/direct_search.hpp"

#include <algorithm>
#include <atomic>

#include "reference/support/parallel.hpp"
#include "reference/support/text.hpp"
#include "tools/studies/fit/framings.hpp"
#include "tools/studies/fit/table_entries.hpp"

namespace expcert {
namespace {

/// Lower degrees are not outlined once one costs this many times the best.
constexpr double kDegreeMargin = 1.6;
/// So many outlines get coarse steps, then fine ones, then annealing, if they are this near the
/// best.
constexpr std::size_t kShapesOutlined = 8;
constexpr std::size_t kShapesDescended = 4;
constexpr double kDescentMargin = 1.2;
constexpr std::size_t kShapesAnnealed = 2;
constexpr double kAnnealingMargin = 1.12;
constexpr int kShapeSteps = 200;
/// The best shapes of each annealing are polished, each this often, as synthesis has luck in it.
constexpr std::size_t kShapesPolished = 3;
constexpr std::size_t kPolishings = 2;
constexpr std::size_t kPolishingRounds = 400;
/// Choosing the entries takes up to a third off a table.
constexpr double kTableMargin = 1.7;
constexpr std::size_t kTableAnnealings = 8;
constexpr std::size_t kTableRounds = 2000;

}  // namespace

bool DirectSearch::allows(const Datapath& keys) const {
  return std::ranges::all_of(terrain_.space.fixed(), [&](const auto& setting) {
    const auto found = keys.find(setting.first);
    return found == keys.end() || found->second == setting.second;
  });
}

LogicAnnealing DirectSearch::annealing(std::size_t rounds, std::size_t number) const {
  return {rounds * static_cast<std::size_t>(options_.effort) / 100, options_.seed * 1000 + number,
          terrain_.control};
}

/// A limit on the output costs gates, but spares the segments that would meet a kink there. A
/// budget cannot show that it is not needed.
std::vector<Framing> DirectSearch::framings(double limit) const {
  const Target& target = terrain_.space.problem().target();
  const bool exact = terrain_.full.is_exhaustive();
  const bool is_fixed = terrain_.space.fixed().contains("saturate");
  const bool saturates = std::ranges::any_of(target.branches(), &Branch::saturated);
  std::vector<Framing> all;
  for (Framing framing : framings_of(terrain_.full, limit)) {
    for (const bool saturate : {false, true}) {
      framing.saturate = saturate;
      const bool helps = saturate ? saturates || !exact : exact;
      if ((helps || is_fixed) && allows(framing_keys(framing))) all.push_back(framing);
    }
  }
  return all;
}

/// A uniform segment cannot be halved, so if the user allows no others, all are made shorter.
ShapeSearch DirectSearch::started(const Windows& windows, PolynomialShape shape) const {
  constexpr int kMostHalvings = 4;
  for (int i = 0;; ++i, --shape.longest) {
    ShapeSearch search(terrain_, windows, shape);
    if (search.cost() < HUGE_VAL || i == kMostHalvings ||
        allows({{"segmentation", "power_of_two"}}))
      return search;
  }
}

std::vector<ShapeSearch> DirectSearch::outlines(const Windows& windows) const {
  std::vector<ShapeSearch> found;
  for (const bool uniform : {false, true}) {
    if (!allows({{"segmentation", uniform ? "uniform" : "power_of_two"}})) continue;
    double least = HUGE_VAL;
    for (std::size_t degree = kMaxDegree; degree >= 1 && !terrain_.control.expired(); --degree) {
      if (!allows({{"degree", std::to_string(degree)}})) continue;
      const std::optional<PolynomialShape> shape = generous_shape(windows, degree, uniform);
      if (!shape) break;
      const ShapeSearch search = started(windows, *shape);
      if (search.cost() == HUGE_VAL) continue;
      least = std::min(least, search.cost());
      found.push_back(search);
      if (search.cost() > least * kDegreeMargin && !terrain_.max_delay) break;
    }
  }
  return found;
}

std::vector<Datapath> DirectSearch::outline(double limit) {
  if (!terrain_.space.has("piecewise")) return {};
  const std::vector<Framing> all = framings(limit);
  windows_ = std::vector<std::optional<Windows>>(all.size());
  std::vector<std::vector<ShapeSearch>> parts(all.size());
  parallel_for(all.size(), terrain_.control, [&](std::size_t i, unsigned) {
    parts[i] = outlines(windows_[i].emplace(terrain_.full, all[i], limit));
  });
  for (const auto& part : parts) outlines_.insert(outlines_.end(), part.begin(), part.end());
  if (outlines_.empty()) return {};
  const ShapeSearch& best = *std::ranges::min_element(outlines_, {}, &ShapeSearch::cost);
  return {piecewise_keys(fit_piecewise(best.windows(), best.shape(), kMaxSegments).value())};
}

/// Each round gives fewer framings and degrees more time. The best comes first.
std::vector<ShapeSearch> DirectSearch::leaders() {
  std::vector<ShapeSearch> field = outlines_;
  // The delay model may be wrong, so under a limit on delay the best of each lower degree stays.
  const auto keep = [&](std::size_t count, double margin) {
    std::ranges::stable_sort(field, {}, &ShapeSearch::cost);
    std::vector<ShapeSearch> kept;
    std::size_t lowest = kMaxDegree;
    for (const ShapeSearch& search : field) {
      const std::size_t degree = search.shape().words.degree();
      const bool near = kept.size() < count && search.cost() <= field.front().cost() * margin;
      if (near || (terrain_.max_delay && degree < lowest)) {
        kept.push_back(search);
        lowest = std::min(lowest, degree);
      } else {
        tried_ += search.tried();
      }
    }
    field = kept;
  };
  const auto advance = [&](const char* stage, const auto& work) {
    std::atomic<int> done = 0;
    parallel_for(field.size(), terrain_.control, [&](std::size_t i, unsigned) {
      work(field[i], i);
      terrain_.control.report(stage, ++done / static_cast<double>(field.size()));
    });
  };
  keep(kShapesOutlined, kDegreeMargin);
  advance("choosing a degree", [](ShapeSearch& search, std::size_t) { search.descend(true); });
  keep(kShapesDescended, kDescentMargin);
  advance("fitting segments", [](ShapeSearch& search, std::size_t) { search.descend(false); });
  keep(kShapesAnnealed, kAnnealingMargin);
  advance("refitting segments", [&](ShapeSearch& search, std::size_t i) {
    search.anneal(kShapeSteps * options_.effort / 100, options_.seed * 1000 + i);
  });
  keep(field.size(), kAnnealingMargin);
  for (const ShapeSearch& search : field) tried_ += search.tried();
  return field;
}

std::vector<Datapath> DirectSearch::polished(const Windows& windows, const PolynomialShape& shape,
                                             std::size_t count) const {
  std::vector<LogicAnnealing> annealings;
  for (std::size_t i = 0; i < count; ++i) annealings.push_back(annealing(kPolishingRounds, i));
  std::vector<Datapath> found;
  for (const Piecewise& unit : fit_least_logic(windows, shape, annealings)) {
    found.push_back(piecewise_keys(unit));
  }
  return found;
}

std::optional<Datapath> DirectSearch::annealed_table(double limit, std::size_t number) const {
  const auto entries = fit_table_entries(terrain_.full, limit, annealing(kTableRounds, number));
  if (!entries) return std::nullopt;
  std::vector<std::string> items;
  for (const Code entry : *entries) items.push_back(to_string(entry));
  return Datapath{{"architecture", "table"}, {"entries", "[" + join(items, ", ") + "]"}};
}

std::vector<Datapath> DirectSearch::search(double limit) {
  const std::vector<ShapeSearch> field = leaders();
  if (!field.empty()) winner_ = field.front();
  std::vector<std::function<std::vector<Datapath>()>> jobs;
  // A wide search has few finalists.
  const bool many = terrain_.full.is_exhaustive();
  for (const ShapeSearch& search : field) {
    for (const PolynomialShape& shape : search.best(many ? kShapesPolished : 1)) {
      jobs.emplace_back(
          [&, shape] { return polished(search.windows(), shape, many ? kPolishings : 1); });
    }
  }
  std::vector<Datapath> found;
  const Datapath rounded{{"architecture", "table"}};
  if (const auto table =
          terrain_.space.has("table") ? terrain_.space.design(rounded) : std::nullopt) {
    found.push_back(rounded);
    table_competes_ = !winner_ || terrain_.cost(table->graph()) < winner_->cost() * kTableMargin;
  }
  for (std::size_t i = 0; table_competes_ && i < kTableAnnealings; ++i) {
    jobs.emplace_back([&, i] {
      const std::optional<Datapath> table = annealed_table(limit, i);
      return table ? std::vector{*table} : std::vector<Datapath>();
    });
  }
  std::vector<std::vector<Datapath>> parts(jobs.size());
  parallel_for(jobs.size(), terrain_.control,
               [&](std::size_t i, unsigned) { parts[i] = jobs[i](); });
  for (const auto& part : parts) found.insert(found.end(), part.begin(), part.end());
  return found;
}

std::vector<Datapath> DirectSearch::follow(double limit) const {
  std::vector<Datapath> found;
  if (winner_) {
    // A fold by one's complement uses up some of the allowance, which a tighter limit may not have.
    Framing framing = winner_->windows().framing();
    const bool tighter = limit < winner_->windows().limit();
    if (tighter && allows({{"fold_complement", "twos"}})) framing.ones_complement = false;
    const Windows windows(terrain_.full, framing, limit);
    const bool uniform = !allows({{"segmentation", "power_of_two"}});
    if (const auto start = generous_shape(windows, winner_->shape().words.degree(), uniform)) {
      ShapeSearch search = started(windows, *start);
      search.descend(false);
      for (const PolynomialShape& shape : search.best(1)) found = polished(windows, shape, 1);
    }
  }
  if (const auto table = table_competes_ ? annealed_table(limit, 0) : std::nullopt) {
    found.push_back(*table);
  }
  return found;
}

}  // namespace expcert
