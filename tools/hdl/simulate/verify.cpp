#include "tools/hdl/simulate/verify.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "reference/support/text.hpp"
#include "tools/hdl/simulate/examiner.hpp"
#include "tools/hdl/simulate/pacing_text.hpp"
#include "tools/hdl/simulate/rig.hpp"
#include "tools/hdl/simulate/synthesis_view.hpp"
#include "tools/hdl/simulate/traffic.hpp"
#include "vectors/dump/cell.hpp"
#include "vectors/judge/unit_judge.hpp"

namespace expcert {
namespace {

constexpr Code kFourStateSamples = 4096;
constexpr Code kPowerUpSamples = 1024;
constexpr Code kLeastSequences = 2048;
constexpr Code kMostSequences = 1 << 23;

/// Each step runs only if those before it passed. The counts of a pass are those of the first.
class Verification {
 public:
  Verification(const Design& design, const VerifyOptions& options, const Control& control)
      : design_(design), options_(options), control_(control), workspace_(options, control) {}

  UnitResult run() {
    result_.files = workspace_.files();
    add_fact("top", workspace_.top().str());
    if (!workspace_.moved_files().empty())
      add_fact("moved files", join(workspace_.moved_files(), "; "));
    try {
      simulate();
    } catch (const SimulationStopped& stop) {
      UnitJudge judge(design_, options_.accuracy_only);
      judge.object(UnitVerdict::Undecided, stop.what());
      result_.judgement = judge.finish();
    }
    return std::move(result_);
  }

 private:
  void simulate() {
    const Code all = driven_range(design_.target(), options_).size();
    Rig rig(workspace_, design_.target(), options_,
            options_.spot_check.value_or(
                all <= Code{1} << options_.exhaustive_bits ? all : options_.samples));
    const Bench& bench = rig.bench();
    const Wiring& wiring = bench.wiring();
    const Pacing& pacing = rig.timing().pacing;
    describe(rig);
    const Examiner examiner(design_, options_, pacing, control_);
    const Stimulus planned = Stimulus::planned(design_, options_, control_);
    add_fact("inputs", planned.describe() + (wiring.lanes.size() > 1 ? ", in each lane" : ""));
    result_.judgement = examiner.judge(bench, planned);
    if (!passes()) return suggest_holding(rig.timing());

    const Stimulus sequences = Stimulus::sequences(
        design_, options_, std::clamp(planned.size() / 2, kLeastSequences, kMostSequences));
    if (!add_run("sequences", sequences.describe(), examiner.judge(bench, sequences))) return;
    std::vector<Bench> benches{bench};
    if (!workspace_.is_vhdl() && !options_.one_simulator)
      cross_check(rig, examiner, planned, sequences, benches);
    if (passes()) check_power_ups(examiner, benches);
    if (passes() && wiring.has(UnitPort::Use::Reset) && wiring.has(UnitPort::Use::Clock))
      check_recovery(examiner.find_recovery(benches));
    if (passes()) result_.judgement.proviso = pacing_proviso(pacing, wiring);
  }

  [[nodiscard]] bool passes() const { return result_.judgement.verdict == UnitVerdict::Pass; }

  void add_fact(const char* label, std::string text) {
    result_.facts.push_back({label, std::move(text)});
  }

  void describe(const Rig& rig) {
    const Wiring& wiring = rig.bench().wiring();
    add_fact("simulator", rig.bench().name());
    if (rig.reset_is_flipped()) {
      add_fact("reset",
               fmt::format("{} is taken as active low, since the unit runs only while it is high",
                           wiring.find(UnitPort::Use::Reset)->name));
    }
    add_fact("ports", wiring.describe(design_.target()));
    for (UnitResult::Fact& fact : pacing_facts(rig.timing().pacing, wiring, options_))
      result_.facts.push_back(std::move(fact));
  }

  /// Holding the inputs would hide a pipeline that is out of step, so it is only ever suggested.
  void suggest_holding(const Timing& timing) {
    if (!timing.needs_holding || result_.judgement.verdict != UnitVerdict::Fail) return;
    result_.judgement.causes.insert(
        result_.judgement.causes.begin(),
        {"hold",
         fmt::format(
             "the outputs differ when each input is held: a pipeline stage is out of step, or "
             "the unit is not pipelined and needs --hold {}",
             2 * timing.pacing.latency + 2)});
  }

  /// A further run that does not pass takes the place of the first.
  bool add_run(const char* label, std::string text, Judgement judgement) {
    Judgement& kept = result_.judgement;
    if (judgement.verdict != UnitVerdict::Pass) {
      add_fact(label, text + ". The verdict and the counts are of this run; those above passed");
      kept = std::move(judgement);
      return false;
    }
    if (!text.empty()) add_fact(label, std::move(text));
    const Target& target = design_.target();
    if (kept.worst && judgement.worst) kept.worst = target.worse(*kept.worst, *judgement.worst);
    if (kept.worst_relative && judgement.worst_relative)
      kept.worst_relative =
          target.relative().worse(*kept.worst_relative, *judgement.worst_relative);
    return true;
  }

  /// Only Icarus knows X and Z. Only Verilator holds a case to being unique, and tries both values
  /// of an X that an `if` tests. So whichever was chosen, the other runs too if it might disagree.
  void cross_check(Rig& rig, const Examiner& examiner, const Stimulus& planned,
                   const Stimulus& sequences, std::vector<Bench>& benches) {
    const bool in_icarus = rig.is_two_state();
    const auto may_differ = [](const HdlOutline& file) {
      return file.has_case_promise || file.has_two_state_code;
    };
    if (!in_icarus && std::ranges::none_of(workspace_.outlines(), may_differ)) return;
    const char* label = in_icarus ? "four-state run" : "two-state run";
    const std::optional<Bench> other = rig.other_bench();
    if (!other) {
      return add_fact(label, in_icarus
                                 ? "none, as Icarus Verilog is missing or cannot compile the design"
                                 : "none, as Verilator is missing or cannot compile the design; so "
                                   "unique and priority cases were not checked");
    }
    const bool in_full = !in_icarus || planned.size() <= kMostForIcarus;
    const Stimulus inputs =
        in_full ? planned : Stimulus::spot_check(design_, options_, kFourStateSamples);
    Judgement judgement = examiner.judge(*other, inputs);
    if (judgement.verdict == UnitVerdict::Pass) {
      add_run(label, "", judgement);
      judgement = examiner.judge(
          *other, in_full ? sequences : Stimulus::sequences(design_, options_, kLeastSequences));
    }
    if (judgement.verdict == UnitVerdict::Undecided && !control_.expired())
      return add_fact(label, fmt::format("none, as in {} {}", other->name(), judgement.reason));
    add_run(label, fmt::format("{} on {}, and on sequences", other->name(), inputs.describe()),
            std::move(judgement));
    benches.push_back(*other);
  }

  void check_power_ups(const Examiner& examiner, std::vector<Bench>& benches) {
    std::vector<Bench> filled;
    for (const Bench& bench : benches) {
      for (const Bench& other : bench.with_other_power_ups()) filled.push_back(other);
    }
    if (filled.empty()) return;
    const Stimulus inputs = Stimulus::spot_check(design_, options_, kPowerUpSamples);
    for (const Bench& bench : filled) {
      Judgement judgement = examiner.judge(bench, inputs);
      const bool passed = judgement.verdict == UnitVerdict::Pass;
      if (!add_run("power-up", passed ? "" : bench.name(), std::move(judgement))) return;
      benches.push_back(bench);
    }
    add_fact("power-up", "registers without an initial value start as X, as zeros and as ones");
  }

  void check_recovery(Recovery recovery) {
    const std::string shortest =
        recovery.shortest
            ? fmt::format("{}, whatever is in flight", counted(*recovery.shortest, "cycle"))
            : fmt::format("none of up to {} cycles is enough", kLongestReset);
    Judgement& judgement = recovery.judgement;
    if (judgement.verdict == UnitVerdict::Fail) {
      judgement.reason =
          fmt::format("the unit does not recover from a reset of {}{}{}",
                      counted(options_.reset_cycles.value_or(kLongestReset), "cycle"),
                      judgement.reason.empty() ? "" : ": ", judgement.reason);
    }
    add_run("shortest reset", shortest, std::move(judgement));
  }

  const Design& design_;
  const VerifyOptions& options_;
  const Control& control_;
  Workspace workspace_;
  UnitResult result_;
};

}  // namespace

UnitResult verify_rtl(const Design& design, const VerifyOptions& options, const Control& control) {
  const SourceRun run = [&](const VerifyOptions& view) {
    return Verification(design, view, control).run();
  };
  UnitResult result = run(options);
  judge_synthesis_view(result, options, control, run);
  return result;
}

std::vector<std::vector<std::optional<Code>>> simulate_inputs(const Design& design,
                                                              const VerifyOptions& options,
                                                              std::span<const Code> inputs,
                                                              const Control& control,
                                                              bool a_code_for_each_lane) {
  const Workspace workspace(options, control);
  const Rig rig(workspace, design.target(), options, std::ssize(inputs));
  const Wiring& wiring = rig.bench().wiring();
  Pacing pacing = rig.timing().pacing;
  pacing.required_latency.reset();
  std::vector<Code> items;
  for (const Code input : inputs)
    items.insert(items.end(), a_code_for_each_lane ? 1 : wiring.lanes.size(), input);
  const BenchRun run = rig.bench().run(
      items, steady_traffic(static_cast<int>(items.size() / wiring.lanes.size()), pacing, wiring),
      pacing);
  if (run.verdict != UnitVerdict::Pass) throw SimulationStopped(run.reason);
  PortFit fit(design.target().output(), wiring.output_width());
  std::vector<std::vector<std::optional<Code>>> lanes(wiring.lanes.size());
  for (std::size_t i = 0; const std::optional<Code>& bits : run.answers.outputs)
    lanes[i++ % lanes.size()].push_back(bits ? std::optional(fit({.value = *bits})) : std::nullopt);
  return lanes;
}

}  // namespace expcert
