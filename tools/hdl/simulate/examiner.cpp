#include "tools/hdl/simulate/examiner.hpp"

#include <fmt/core.h>

#include <set>

#include "reference/support/parallel.hpp"
#include "reference/support/text.hpp"
#include "tools/hdl/simulate/traffic.hpp"
#include "vectors/dump/cell.hpp"
#include "vectors/judge/unit_judge.hpp"

namespace expcert {
namespace {

/// Each run starts with a reset. The size is fixed, so that no result depends on --jobs.
constexpr Code kInputsInRun = 1 << 16;
constexpr Code kInputsBetweenResets = 512;

/// Hands the outputs of runs to the judge, numbered from 1 through all runs and lanes.
class RunJudge {
 public:
  RunJudge(const Design& design, const VerifyOptions& options, const Wiring& wiring)
      : judge_(design, options.accuracy_only),
        fit_(design.target().output(), wiring.output_width()),
        wiring_(wiring) {}

  /// False if the run did not go through.
  bool add(const BenchRun& run, std::span<const Code> inputs) {
    const std::size_t lanes = wiring_.lanes.size();
    const std::optional<Code>* bits = run.answers.outputs.data();
    for (const int item : run.answers.items) {
      for (const Code input : inputs.subspan(static_cast<std::size_t>(item) * lanes, lanes)) {
        judge_.add(input, *bits ? std::optional(fit_({.value = **bits})) : std::nullopt,
                   ++position_);
        ++bits;
      }
    }
    if (run.verdict != UnitVerdict::Pass) judge_.object(run.verdict, run.reason);
    return run.verdict == UnitVerdict::Pass;
  }

  Judgement finish() {
    Judgement judgement = judge_.finish();
    std::set<Code> lanes;
    for (const Mismatch& failure : judgement.failures)
      lanes.insert((failure.position - 1) % std::ssize(wiring_.lanes));
    if (wiring_.lanes.size() > 1 && lanes.size() == 1) {
      const Lane& lane = wiring_.lanes[static_cast<std::size_t>(*lanes.begin())];
      judgement.causes.insert(
          judgement.causes.begin(),
          {"lane", fmt::format("the first failures are all in lane {}, {}",
                               to_string(*lanes.begin()), word_name(lane.output, wiring_.ports))});
    }
    return judgement;
  }

 private:
  UnitJudge judge_;
  PortFit fit_;
  const Wiring& wiring_;
  Code position_ = 0;
};

}  // namespace

Judgement Examiner::judge(const Bench& bench, const Stimulus& stimulus) const {
  const Wiring& wiring = bench.wiring();
  const Code lanes = std::ssize(wiring.lanes);
  const Code size = std::max<Code>(kInputsInRun / std::max<Code>(pacing_.hold, (lanes + 7) / 8), 1);
  RunJudge judge(design_, options_, wiring);
  bool going = true;
  for (Code first = 0; going && first < stimulus.size();) {
    control_.report("simulating",
                    static_cast<double>(first) / static_cast<double>(stimulus.size()));
    const Code left = (stimulus.size() - first + size - 1) / size;
    std::vector<BenchRun> runs(
        static_cast<std::size_t>(std::min<Code>(left, thread_count(control_))));
    std::vector<std::vector<Code>> inputs(runs.size());
    parallel_for(runs.size(), control_, [&](std::size_t i, unsigned) {
      const Code start = first + i * size;
      inputs[i] = stimulus.part(start, size, wiring.lanes.size());
      const std::vector<BenchStep> steps = mixed_traffic(
          static_cast<int>(std::ssize(inputs[i]) / lanes), pacing_, wiring,
          options_.seed + static_cast<std::uint64_t>(start) * 2 + (stimulus.is_sequences() ? 1 : 0),
          stimulus.is_sequences() && start == 0);
      runs[i] = bench.run(inputs[i], steps, pacing_);
    });
    for (std::size_t i = 0; going && i < runs.size(); ++i, first += size)
      going = judge.add(runs[i], inputs[i]);
  }
  Judgement judgement = judge.finish();
  if (judgement.verdict == UnitVerdict::Pass && judgement.checked != stimulus.size() * lanes)
    throw std::logic_error("a simulation lost outputs without a word");
  return judgement;
}

Judgement Examiner::judge_resets(std::span<const Bench> benches, const Stimulus& stimulus,
                                 int cycles) const {
  const Wiring& wiring = benches.front().wiring();
  const std::vector<Code> inputs = stimulus.part(0, kInputsBetweenResets, wiring.lanes.size());
  const std::vector<BenchStep> steps =
      reset_traffic(static_cast<int>(inputs.size() / wiring.lanes.size()), pacing_, wiring,
                    options_.seed, cycles);
  Judgement judgement;
  for (const Bench& bench : benches) {
    RunJudge judge(design_, options_, wiring);
    judge.add(bench.run(inputs, steps, pacing_), inputs);
    judgement = judge.finish();
    if (judgement.verdict == UnitVerdict::Undecided && control_.expired())
      throw SimulationStopped(judgement.reason);
    if (judgement.verdict != UnitVerdict::Pass) break;
  }
  return judgement;
}

Recovery Examiner::find_recovery(std::span<const Bench> benches) const {
  const Stimulus stimulus = Stimulus::spot_check(design_, options_, kInputsBetweenResets);
  Recovery recovery;
  int too_short = 0;
  const auto attempt = [&](int cycles) {
    Judgement judgement = judge_resets(benches, stimulus, cycles);
    const bool is_enough = judgement.verdict == UnitVerdict::Pass;
    if (is_enough) recovery.shortest = cycles;
    if (!is_enough) too_short = cycles;
    if (is_enough || !recovery.shortest) recovery.judgement = std::move(judgement);
  };
  for (const int cycles : {1, 2, 4, 16, kLongestReset}) {
    if (!recovery.shortest) attempt(cycles);
  }
  while (recovery.shortest && *recovery.shortest - too_short > 1)
    attempt((*recovery.shortest + too_short) / 2);
  if (const std::optional<int> asked = options_.reset_cycles; asked && asked != recovery.shortest) {
    recovery.judgement = judge_resets(benches, stimulus, *asked);
    if (recovery.judgement.verdict == UnitVerdict::Pass)
      recovery.shortest = std::min(*asked, recovery.shortest.value_or(*asked));
  }
  return recovery;
}

}  // namespace expcert
