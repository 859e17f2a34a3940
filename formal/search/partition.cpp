#include "formal/search/partition.hpp"

#include <algorithm>

#include "formal/search/measurement.hpp"
#include "reference/support/parallel.hpp"
#include "reference/support/random.hpp"

namespace expcert {
namespace {

constexpr std::size_t kSamplesOfNewRegion = 256;
constexpr std::size_t kSamplesForWrap = 64;

bool comes_before(const Region& a, const Region& b) {
  if (a.bound == b.bound) return a.inputs.first < b.inputs.first;
  return !a.bound || (b.bound && *a.bound > *b.bound);
}

}  // namespace

Partition::Partition(const Analysis& analysis, const Control& control,
                     std::function<void(const Partition&)> on_growth)
    : analysis_(analysis),
      graph_(analysis.checker().graph()),
      target_(analysis.checker().target()),
      control_(control),
      on_growth_(std::move(on_growth)),
      evaluate_(graph_),
      blocks_(graph_),
      judge_(target_) {
  const Code first = target_.domain().first;
  worst_ = target_.measure(first, evaluate_(first));
  std::vector<CodeRange> ranges;
  for (const Branch& branch : target_.branches()) ranges.push_back(branch.inputs);
  add(ranges);
}

Region Partition::region_of(const CodeRange& inputs) const {
  Proposal proposal = analysis_.propose(inputs);
  return {inputs, std::move(proposal.bound), proposal.ends_decide};
}

std::vector<CodeRange> Partition::parts_of(const CodeRange& inputs) const {
  std::vector<CodeRange> parts{inputs};
  for (const Code cut : analysis_.cuts(inputs)) {
    parts.back().last = cut - 1;
    parts.push_back({cut, inputs.last});
  }
  return parts;
}

Partition::Find Partition::sample(const Region& region, std::size_t count) const {
  Find find;
  if (!region.is_above(worst_.error.least_magnitude())) return find;
  const CodeRange& range = region.inputs;
  Random random(static_cast<std::uint64_t>(range.first + 3 * range.last) + count);
  std::vector<Word> inputs{word_of(range.first), word_of(range.last)};
  while (!region.ends_decide && inputs.size() < count && Code(inputs.size()) < 4 * range.size()) {
    inputs.push_back(word_of(random.in(range)));
  }
  for (std::size_t i = 0; !region.bound && !find.wrap && i < kSamplesForWrap; ++i) {
    find.wrap = wrap_at(graph_, evaluate_, code_of(inputs[i % inputs.size()], graph_.input()));
  }
  std::vector<Word> outputs(inputs.size());
  blocks_.run(inputs, outputs);
  const Code input = judge_.worst(inputs, outputs).value_or(worst_).input;
  find.worst = target_.measure(input, evaluate_(input));
  return find;
}

void Partition::keep(const std::vector<Find>& finds) {
  for (const Find& find : finds) {
    if (find.worst) worst_ = target_.worse(worst_, *find.worst);
    if (!wrap_) wrap_ = find.wrap;
  }
}

void Partition::add(const std::vector<CodeRange>& ranges) {
  std::vector<Region> added(ranges.size());
  std::vector<Find> finds(ranges.size());
  parallel_for(ranges.size(), control_, [&](std::size_t i, unsigned) {
    added[i] = region_of(ranges[i]);
    finds[i] = sample(added[i], kSamplesOfNewRegion);
  });
  keep(finds);
  std::ranges::sort(added, comes_before);
  const auto middle = regions_.insert(regions_.end(), added.begin(), added.end());
  std::inplace_merge(regions_.begin(), middle, regions_.end(), comes_before);
  on_growth_(*this);
}

bool Partition::refine(std::size_t max_regions, const Wanted& wanted) {
  while (!wrap_ && !control_.expired()) {
    if (regions_.size() >= max_regions) return true;
    control_.report("splitting",
                    static_cast<double>(regions_.size()) / static_cast<double>(max_regions));
    const std::size_t batch = std::min(regions_.size() / 8 + 1, max_regions - regions_.size());
    std::vector<CodeRange> chosen;
    std::erase_if(regions_, [&](const Region& region) {
      if (chosen.size() == batch || !region.can_be_cut() || !wanted(region)) return false;
      chosen.push_back(region.inputs);
      return true;
    });
    if (chosen.empty()) break;
    std::vector<std::vector<CodeRange>> parts(chosen.size());
    parallel_for(chosen.size(), control_,
                 [&](std::size_t i, unsigned) { parts[i] = parts_of(chosen[i]); });
    std::vector<CodeRange> all;
    for (const auto& some : parts) all.insert(all.end(), some.begin(), some.end());
    add(all);
  }
  return false;
}

void Partition::dive(std::size_t count) {
  std::vector<Find> finds(std::min(count, regions_.size()));
  parallel_for(finds.size(), control_, [&](std::size_t i, unsigned) {
    Region region = regions_[i];
    while (region.inputs.size() > Code{kSamplesOfNewRegion} && region.can_be_cut() &&
           region.is_above(worst_.error.least_magnitude()) && !control_.expired()) {
      std::vector<Region> parts;
      for (const CodeRange& part : parts_of(region.inputs)) parts.push_back(region_of(part));
      region = std::ranges::min(parts, comes_before);
    }
    finds[i] = sample(region, 4 * kSamplesOfNewRegion);
  });
  keep(finds);
}

void Partition::hunt(std::size_t count, std::size_t samples) {
  std::vector<Find> finds(std::min(count, regions_.size()));
  parallel_for(finds.size(), control_, [&](std::size_t i, unsigned) {
    if (!control_.expired()) finds[i] = sample(regions_[i], samples);
  });
  keep(finds);
}

}  // namespace expcert
