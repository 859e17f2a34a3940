#pragma once

#include <expcert/prove.hpp>
#include <functional>
#include <optional>
#include <vector>

#include "formal/analysis/analysis.hpp"
#include "reference/sweep/block_evaluator.hpp"
#include "reference/sweep/pair_judge.hpp"

namespace expcert {

struct Region {
  CodeRange inputs;
  /// What the analysis predicts; nothing if a node may wrap.
  std::optional<Rational> bound{};
  bool ends_decide = false;

  [[nodiscard]] bool is_above(const Rational& level) const { return !bound || *bound > level; }
  [[nodiscard]] bool can_be_cut() const { return inputs.size() > 1 && !ends_decide; }
};

/// The inputs, cut ever finer where the error may be largest, and the worst input met on the way.
/// Nothing here is proved yet. It depends on neither the threads nor the processor.
class Partition {
 public:
  using Wanted = std::function<bool(const Region&)>;

  /// `on_growth` is called whenever refining has added regions.
  Partition(const Analysis& analysis, const Control& control,
            std::function<void(const Partition&)> on_growth);

  /// From the highest bound down.
  [[nodiscard]] const std::vector<Region>& regions() const { return regions_; }
  [[nodiscard]] const Sample& worst() const { return worst_; }
  [[nodiscard]] const std::optional<Proof::Wrap>& wrap() const { return wrap_; }

  /// Cuts the regions that are `wanted`, highest first, until there are `max_regions`, a wrap is
  /// found or the deadline passes. Returns whether it was the count that stopped it.
  bool refine(std::size_t max_regions, const Wanted& wanted);
  /// Looks for a worse input among `samples` in each of the `count` highest regions.
  void hunt(std::size_t count, std::size_t samples);
  /// Looks for one by following the highest part down from each of the `count` highest regions.
  /// That finds a fault which is too rare to sample, and is in too many regions to cut them all.
  void dive(std::size_t count);

 private:
  struct Find {
    std::optional<Sample> worst;
    std::optional<Proof::Wrap> wrap;
  };
  [[nodiscard]] Region region_of(const CodeRange& inputs) const;
  [[nodiscard]] std::vector<CodeRange> parts_of(const CodeRange& inputs) const;
  [[nodiscard]] Find sample(const Region& region, std::size_t count) const;
  void keep(const std::vector<Find>& finds);
  void add(const std::vector<CodeRange>& ranges);

  const Analysis& analysis_;
  const Graph& graph_;
  const Target& target_;
  const Control& control_;
  std::function<void(const Partition&)> on_growth_;
  Evaluator evaluate_;
  BlockEvaluator blocks_;
  PairJudge judge_;
  std::vector<Region> regions_;
  Sample worst_;
  std::optional<Proof::Wrap> wrap_;
};

}  // namespace expcert
