// Steps within segments are bounded by intervals, many segments at once. Steps between segments
// depend on how single table entries were rounded, so those are listed and evaluated.

#include "formal/properties/step_search.hpp"

#include <algorithm>
#include <queue>
#include <tuple>

#include "formal/properties/steps.hpp"
#include "reference/support/random.hpp"

namespace expcert {
namespace {

constexpr Code kStepsPerBlock = 1 << 13;
constexpr Code kBoundariesPerList = 1 << 12;

class StepSearch {
 public:
  StepSearch(GraphQueries& queries, const std::optional<Code>& cap)
      : queries_(queries),
        cap_(cap.value_or(queries.graph().output().codes().size())),
        segments_(Segments::of(queries.graph())) {}

  WrongSteps visit_all(const std::vector<StepRun>& runs) {
    found_.methods.enumeration = true;
    for (const auto& [from, direction] : runs) {
      for (Code first = from.first; first <= from.last; first += kStepsPerBlock) {
        if (queries_.control().expired()) return found_;
        visit({{first, std::min(first + kStepsPerBlock - 1, from.last)}, direction});
      }
    }
    found_.complete = true;
    found_.count = count_;
    return found_;
  }

  WrongSteps search(const std::vector<StepRun>& runs) {
    for (const StepRun& run : runs) spot_check(run);
    const bool between = search_boundaries(runs);
    const bool within = search_segments(runs);
    found_.complete = at_cap() || (between && within);
    if (at_cap()) found_.methods = {};
    return found_;
  }

 private:
  struct Candidate {
    Code bound;
    StepRun run;

    /// The largest bound first, and among equals the smallest range, which ends in a real step.
    [[nodiscard]] auto rank() const {
      return std::tuple(bound, -run.from.size(), -run.from.first, run.direction);
    }
    bool operator<(const Candidate& other) const { return rank() < other.rank(); }
  };

  [[nodiscard]] bool at_cap() const { return found_.largest >= cap_; }

  void note(Code input, Code against) {
    if (against <= 0) return;
    ++count_;
    if (against > found_.largest)
      std::tie(found_.largest, found_.input) = std::pair(against, input);
  }

  void visit(const StepRun& run) {
    const auto outputs = queries_.outputs(CodeRange{run.from.first, run.from.last + 1});
    for (std::size_t i = 0; i + 1 < outputs.size(); ++i) {
      if (outputs[i] == outputs[i + 1]) continue;
      note(run.from.first + i, (outputs[i] - outputs[i + 1]) * run.direction);
    }
  }

  /// Short runs in each binade. They refute a noisy datapath on which intervals are too wide.
  void spot_check(const StepRun& run) {
    constexpr int kRunsPerBinade = 4;
    const Code length = std::min<Code>(64, queries_.effort().leaf);
    Random random(1);
    for (Code low = length; low < Code{1} << kMaxPortWidth; low *= 2) {
      for (int i = 0; i < 2 * kRunsPerBinade && !queries_.control().expired(); ++i) {
        const Code first = random.in({low, 2 * low - 1}) * (i % 2 == 0 ? 1 : -1);
        if (!run.from.contains(first)) continue;
        visit({{first, std::min(first + length - 1, run.from.last)}, run.direction});
      }
    }
  }

  Ranges ranges_of(const StepRun& run) {
    return queries_.ranges({run.from.first, run.from.last + 1});
  }

  /// Enumerates a small run, and otherwise hands its upper and its lower half to `more`.
  template <class More>
  void refine(const StepRun& run, const More& more) {
    if (run.from.size() <= queries_.effort().leaf) {
      found_.methods.enumeration = true;
      return visit(run);
    }
    const auto [lower, upper] = halves_of(run.from);
    more(StepRun{upper, run.direction});
    more(StepRun{lower, run.direction});
  }

  void visit_boundaries(const Segments& segments, const StepRun& run) {
    found_.methods.enumeration = true;
    std::vector<Code> inputs;
    for (const Code input : segments.boundaries(run.from)) {
      inputs.insert(inputs.end(), {input, input + 1});
    }
    const std::vector<Code> outputs = queries_.outputs(inputs);
    for (std::size_t i = 0; i < inputs.size(); i += 2) {
      note(inputs[i], (outputs[i] - outputs[i + 1]) * run.direction);
    }
  }

  /// Whether every step between two segments was dealt with.
  bool search_boundaries(const std::vector<StepRun>& runs) {
    if (!segments_) return true;
    const Segments& segments = *segments_;
    queries_.renew();
    std::vector<StepRun> open(runs.rbegin(), runs.rend());
    while (!open.empty() && !at_cap() && !queries_.exhausted()) {
      const StepRun run = open.back();
      open.pop_back();
      const Ranges ranges = ranges_of(run);
      const Span& cut = ranges.spans[segments.node()];
      const BigInt count = (cut.hi >> segments.shift()) - (cut.lo >> segments.shift());
      if (count == 0 || ranges.spans.back().hi - ranges.spans.back().lo <= found_.largest) continue;
      const Span moves = step_span(queries_.graph(), ranges, segments.node());
      if (count <= kBoundariesPerList && moves.lo.sign() * moves.hi.sign() >= 0) {
        visit_boundaries(segments, run);
      } else {
        refine(run, [&](const StepRun& half) { open.push_back(half); });
      }
    }
    return open.empty();
  }

  /// Whether every step within a segment was dealt with.
  bool search_segments(const std::vector<StepRun>& runs) {
    if (at_cap()) return true;
    queries_.renew();
    found_.methods.intervals = true;
    std::priority_queue<Candidate> open;
    const auto offer = [&](const StepRun& run) {
      const Span step = inner_step_span(queries_.graph(), ranges_of(run), segments_);
      const BigInt against = run.direction > 0 ? -step.lo : step.hi;
      open.push({std::clamp<BigInt>(against, 0, cap_).to_code(), run});
    };
    std::ranges::for_each(runs, offer);
    while (!open.empty() && open.top().bound > found_.largest) {
      if (queries_.exhausted()) return false;
      const StepRun run = open.top().run;
      open.pop();
      refine(run, offer);
    }
    return true;
  }

  GraphQueries& queries_;
  Code cap_;
  std::optional<Segments> segments_;
  WrongSteps found_;
  Code count_ = 0;
};

}  // namespace

WrongSteps find_wrong_steps(GraphQueries& queries, const std::vector<StepRun>& runs,
                            const std::optional<Code>& cap) {
  StepSearch search(queries, cap);
  const bool is_small =
      runs.empty() || runs.back().from.last - runs.front().from.first + 2 <= queries.effort().small;
  return is_small ? search.visit_all(runs) : search.search(runs);
}

}  // namespace expcert
