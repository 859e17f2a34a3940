#include "tools/hdl/simulate/verify.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "reference/support/parallel.hpp"
#include "reference/support/text.hpp"
#include "tools/hdl/simulate/stimulus.hpp"
#include "tools/hdl/simulate/timing.hpp"
#include "vectors/dump/cell.hpp"
#include "vectors/judge/unit_judge.hpp"

namespace expcert {
namespace {

/// Each run starts with a reset. The size is fixed, so that no result depends on --jobs.
constexpr Code kInputsInRun = 1 << 16;
/// Up to here Icarus has finished before Verilator's model is compiled.
constexpr Code kMostForIcarus = 1 << 16;
constexpr Code kFourStateSamples = 4096;

struct ReadySimulator {
  std::unique_ptr<Simulator> simulator;
  std::vector<UnitPort> ports;
};

using SimulatorMaker = std::unique_ptr<Simulator> (*)(const Workspace&);

ReadySimulator ready_simulator(SimulatorMaker make, const Workspace& workspace) {
  ReadySimulator ready{make(workspace), {}};
  ready.ports = ready.simulator->find_ports();
  return ready;
}

/// Nothing if the simulator is missing or cannot compile the design; `failure` then says which.
std::optional<ReadySimulator> try_simulator(SimulatorMaker make, const Workspace& workspace,
                                            std::exception_ptr& failure) {
  try {
    return ready_simulator(make, workspace);
  } catch (const SimulationStopped&) {
    throw;
  } catch (const EnvironmentError&) {
    if (!failure) failure = std::current_exception();
  } catch (const InputError&) {
    failure = std::current_exception();
  }
  return std::nullopt;
}

class Verification {
 public:
  Verification(const Design& design, const VerifyOptions& options, const Control& control)
      : design_(design), options_(options), control_(control), workspace_(options, control) {}

  UnitResult run() {
    result_.files = workspace_.files();
    try {
      simulate();
    } catch (const SimulationStopped& stop) {
      UnitJudge judge(design_, options_.accuracy_only);
      judge.object(UnitVerdict::Undecided, stop.what());
      result_.judgement = judge.finish();
    }
    return std::move(result_);
  }

  std::vector<std::vector<std::optional<Code>>> outputs_of(std::span<const Code> inputs) {
    const ReadySimulator main = choose_simulator();
    Bench bench(*main.simulator, workspace_, design_.target().input());
    bench.build(wire_ports(main.ports, design_.target(), options_));
    BenchRun run = bench.run(inputs, find_timing_and_reset(bench).protocol);
    if (run.verdict != UnitVerdict::Pass) throw SimulationStopped(run.reason);
    PortFit fit(design_.target().output(), bench.wiring().output_width());
    for (std::optional<Code>& output : run.answers.outputs) {
      if (output) output = fit({.value = *output});
    }
    return {run.answers.outputs};
  }

 private:
  void simulate() {
    add_fact("top", workspace_.top().str());
    const ReadySimulator main = choose_simulator();
    add_fact("simulator", main.simulator->name());
    Bench bench(*main.simulator, workspace_, design_.target().input());
    bench.build(wire_ports(main.ports, design_.target(), options_));
    const Timing timing = find_timing_and_reset(bench);
    add_fact("ports", bench.wiring().describe(design_.target()));
    add_fact("latency", timing.text);
    const Stimulus stimulus = Stimulus::planned(design_, options_, control_);
    add_fact("inputs", stimulus.describe());
    result_.judgement = judge_all(bench, timing.protocol, stimulus);
    if (result_.judgement.verdict == UnitVerdict::Fail) explain_by_holding(bench, timing);
    if (result_.judgement.verdict == UnitVerdict::Pass && two_state_)
      check_four_state(bench.wiring(), timing.protocol);
    if (timing.protocol.waits_for_each_output()) result_.judgement.proviso = "one input at a time";
  }

  void add_fact(const char* label, std::string text) {
    result_.facts.push_back({label, std::move(text)});
  }

  ReadySimulator choose_simulator() {
    const std::string& given = options_.simulator;
    if (!given.empty() && (given == "ghdl") != workspace_.is_vhdl()) {
      throw InputError(fmt::format("--simulator {} does not read {}", given,
                                   workspace_.is_vhdl() ? "VHDL" : "Verilog"));
    }
    if (workspace_.is_vhdl()) return ready_simulator(make_ghdl, workspace_);
    if (!given.empty())
      return ready_simulator(given == "icarus" ? make_icarus : make_verilator, workspace_);
    const Code all = options_.range.value_or(design_.target().input().codes()).size();
    const bool few =
        (all <= Code{1} << options_.exhaustive_bits ? all : options_.samples) <= kMostForIcarus;
    std::exception_ptr failure;
    std::optional<ReadySimulator> icarus = try_simulator(make_icarus, workspace_, failure);
    if (icarus && few) return std::move(*icarus);
    std::optional<ReadySimulator> verilator = try_simulator(make_verilator, workspace_, failure);
    if (!verilator && !icarus) std::rethrow_exception(failure);
    if (!verilator) return std::move(*icarus);
    two_state_ = true;
    if (icarus) four_state_ = std::move(icarus->simulator);
    return std::move(*verilator);
  }

  /// A reset whose name does not show its level is tried at the other one, if the unit seems dead.
  Timing find_timing_and_reset(Bench& bench) {
    Timing timing = find_timing(bench, trial_inputs_, options_);
    const Wiring named = bench.wiring();
    const UnitPort* reset = named.find(UnitPort::Use::Reset);
    if (timing.alive || reset == nullptr || reset->inverted || !options_.reset_active.empty())
      return timing;
    Wiring flipped = named;
    for (UnitPort& port : flipped.ports) port.inverted |= port.name == reset->name;
    bench.build(flipped);
    Timing other = find_timing(bench, trial_inputs_, options_);
    if (!other.alive) {
      bench.build(named);
      return timing;
    }
    add_fact("reset",
             fmt::format("{} is taken as active low, since the unit runs only while it is high",
                         reset->name));
    return other;
  }

  /// False if the run did not go through.
  static bool judge_run(const BenchRun& run, const std::vector<Code>& inputs, Code first,
                        PortFit& fit, UnitJudge& judge) {
    for (std::size_t i = 0; i < run.answers.outputs.size(); ++i) {
      const std::optional<Code>& bits = run.answers.outputs[i];
      judge.add(inputs.at(i), bits ? std::optional(fit({.value = *bits})) : std::nullopt,
                first + i + 1);
    }
    if (run.verdict != UnitVerdict::Pass) judge.object(run.verdict, run.reason);
    return run.verdict == UnitVerdict::Pass;
  }

  Judgement judge_all(Bench& bench, const Pacing& protocol, const Stimulus& stimulus) const {
    UnitJudge judge(design_, options_.accuracy_only);
    PortFit fit(design_.target().output(), bench.wiring().output_width());
    const Code size = std::max<Code>(kInputsInRun / protocol.hold, 1);
    bool going = true;
    for (Code first = 0; going && first < stimulus.size();) {
      control_.report("simulating",
                      static_cast<double>(first) / static_cast<double>(stimulus.size()));
      std::vector<std::vector<Code>> inputs;
      for (Code next = first; next < stimulus.size() && inputs.size() < thread_count(control_);
           next += size) {
        inputs.push_back(stimulus.part(next, size));
      }
      std::vector<BenchRun> runs(inputs.size());
      parallel_for(runs.size(), control_,
                   [&](std::size_t i, unsigned) { runs[i] = bench.run(inputs[i], protocol); });
      for (std::size_t i = 0; going && i < runs.size(); ++i, first += size) {
        going = judge_run(runs[i], inputs[i], first, fit, judge);
      }
    }
    Judgement judgement = judge.finish();
    if (judgement.verdict == UnitVerdict::Pass && judgement.checked != stimulus.size()) {
      throw std::logic_error("a simulation lost outputs without a word");
    }
    return judgement;
  }

  /// Holding the inputs would hide a pipeline that is out of step, so it is only ever suggested.
  void explain_by_holding(Bench& bench, const Timing& timing) {
    if (timing.settled.size() != trial_inputs_.size() || options_.latency || options_.hold) return;
    if (bench.run(trial_inputs_, timing.protocol).answers.outputs == timing.settled) return;
    result_.judgement.causes.insert(
        result_.judgement.causes.begin(),
        {"hold",
         fmt::format(
             "the outputs differ when each input is held: a pipeline stage is out of step, or "
             "the unit is not pipelined and needs --hold {}",
             2 * timing.protocol.latency + 2)});
  }

  void check_four_state(const Wiring& wiring, const Pacing& protocol) {
    if (!four_state_) {
      add_fact("four-state run", "none, as Icarus Verilog is missing or cannot compile the design");
      return;
    }
    Bench bench(*four_state_, workspace_, design_.target().input());
    bench.build(wiring);
    const Stimulus stimulus = Stimulus::spot_check(design_, options_, kFourStateSamples);
    Judgement judgement = judge_all(bench, protocol, stimulus);
    if (judgement.verdict == UnitVerdict::Undecided && !control_.expired()) {
      add_fact("four-state run", "none, as in Icarus Verilog " + judgement.reason);
      return;
    }
    const bool passed = judgement.verdict == UnitVerdict::Pass;
    add_fact("four-state run",
             fmt::format(
                 "{} on {}{}", four_state_->name(), stimulus.describe(),
                 passed ? "" : ". The verdict and the counts are of this run; Verilator's passed"));
    if (!passed) result_.judgement = std::move(judgement);
  }

  const Design& design_;
  const VerifyOptions& options_;
  const Control& control_;
  Workspace workspace_;
  std::vector<Code> trial_inputs_ = lively_inputs(design_.target());
  bool two_state_ = false;
  std::unique_ptr<Simulator> four_state_;
  UnitResult result_;
};

}  // namespace

UnitResult verify_rtl(const Design& design, const VerifyOptions& options, const Control& control) {
  return Verification(design, options, control).run();
}

std::vector<std::vector<std::optional<Code>>> simulate_inputs(const Design& design,
                                                              const VerifyOptions& options,
                                                              std::span<const Code> inputs,
                                                              const Control& control) {
  VerifyOptions few = options;
  few.exhaustive_bits = 0;
  few.samples = std::ssize(inputs);
  return Verification(design, few, control).outputs_of(inputs);
}

}  // namespace expcert
