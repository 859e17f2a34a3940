#include "tools/signoff/rtl/replay.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "reference/support/random.hpp"
#include "tools/hdl/simulate/stimulus.hpp"
#include "tools/hdl/unit/workspace.hpp"
#include "vectors/judge/unit_judge.hpp"

namespace expcert {
namespace {

// Icarus Verilog runs these in about a second.
constexpr Code kMostComparedInputs = 4096;
constexpr Code kRandomComparedInputs = 2048;
constexpr std::chrono::seconds kReplayGrace(30);

/// In rising order, neighbours in a pipeline would be too alike to show a stage out of step.
void scatter(std::vector<Code>& inputs, std::uint64_t seed) {
  Random random(seed);
  for (std::size_t left = inputs.size(); left > 1; --left) {
    std::swap(inputs[left - 1], inputs[random.next() % left]);
  }
}

std::string simulated_text(const std::optional<Code>& output) {
  return output ? to_string(*output) : "X";
}

}  // namespace

Replay::Replay(const Design& design, VerifyOptions options, const ImportedRtl& unit,
               Control control)
    : design_(design),
      options_(std::move(options)),
      lanes_(unit.lanes),
      edge_inputs_(unit.edge_inputs),
      lane_count_(unit.wiring ? unit.wiring->lanes.size() : 1),
      control_(std::move(control)) {
  options_.range = design.target().domain();
  if (!unit.iterative && !options_.hold) options_.latency = unit.latency;
}

std::vector<Code> Replay::compare_on_sample(const Graph& datapath) const {
  const CodeRange domain = design_.target().domain();
  std::vector<Code> inputs;
  if (domain.size() <= kMostComparedInputs) {
    inputs.resize(static_cast<std::size_t>(domain.size()));
    std::iota(inputs.begin(), inputs.end(), domain.first);
  } else {
    const Stimulus stimulus =
        Stimulus::spot_check(Design(design_.config(), datapath), options_, kRandomComparedInputs);
    inputs = stimulus.part(0, stimulus.size(), 1);
  }
  scatter(inputs, options_.seed);
  inputs.resize(std::min<std::size_t>(inputs.size(), 2 * kMostComparedInputs));
  for (const Code input : edge_inputs_) {
    if (std::ranges::find(inputs, input) == inputs.end()) inputs.push_back(input);
  }
  compare(inputs, control_);
  return inputs;
}

void Replay::compare(std::span<const Code> inputs) const { compare(inputs, with_grace()); }

HazardOutputs Replay::confirm(const Hazard& hazard) const {
  const auto lane = static_cast<std::size_t>(hazard.lane);
  const auto output_in = [&](const std::vector<Code>& sequence) {
    return simulate(sequence, with_grace(), true).at(lane).at(hazard.position);
  };
  const std::size_t place = hazard.position * lane_count_ + lane;
  HazardOutputs seen{hazard.sequence.at(place), output_in(hazard.sequence), {}};
  if (hazard.other_sequence.at(place) != seen.input) {
    throw std::logic_error("the two sequences of a hazard differ in the input that it is about");
  }
  seen.other_output =
      hazard.other_sequence == hazard.sequence ? seen.output : output_in(hazard.other_sequence);
  if (seen.output && seen.output == seen.other_output) {
    throw NotBorneOut(fmt::format("the simulator does not show it, and gives {} for input {}",
                                  simulated_text(seen.output), to_hex(seen.input)),
                      has_wrong_output({&seen.input, 1}, LaneOutputs(1, {seen.output})));
  }
  return seen;
}

Control Replay::with_grace() const {
  Control control = control_;
  if (control.deadline) {
    control.deadline = std::max(*control.deadline, Control::Clock::now() + kReplayGrace);
  }
  return control;
}

Replay::LaneOutputs Replay::simulate(std::span<const Code> inputs, const Control& control,
                                     bool a_code_for_each_lane) const {
  control.report("simulating", 0);
  try {
    return simulate_inputs(design_, options_, inputs, control, a_code_for_each_lane);
  } catch (const std::runtime_error& error) {
    // The import took these sources and options, so a refusal here is the simulator's own limit.
    const bool has_stopped = dynamic_cast<const SimulationStopped*>(&error) != nullptr;
    throw NotBorneOut(fmt::format("the imported datapath could not be held against a simulator: {}",
                                  error.what()),
                      has_stopped && !control.expired());
  }
}

bool Replay::has_wrong_output(std::span<const Code> inputs, const LaneOutputs& lanes) const {
  UnitJudge judge(design_, options_.accuracy_only);
  for (const auto& outputs : lanes) {
    for (std::size_t i = 0; i < inputs.size(); ++i)
      judge.add(inputs[i], outputs.at(i), static_cast<Code>(i));
  }
  return judge.finish().verdict == UnitVerdict::Fail;
}

void Replay::compare(std::span<const Code> inputs, const Control& control) const {
  const LaneOutputs simulated = simulate(inputs, control, false);
  if (simulated.size() != lanes_.size()) {
    throw EnvironmentError("the simulator and the import disagree on the number of lanes");
  }
  const CodeRange port = design_.target().output().codes();
  for (std::size_t lane = 0; lane < lanes_.size(); ++lane) {
    const Evaluator evaluate(lanes_[lane]);
    for (std::size_t i = 0; i < inputs.size(); ++i) {
      const Code imported = evaluate(inputs[i]);
      const std::optional<Code>& seen = simulated[lane].at(i);
      // Outside the port's codes, the two may read one word with and without a sign.
      if (seen && (seen == imported || (!port.contains(*seen) && !port.contains(imported))))
        continue;
      const std::string message = fmt::format(
          "the simulator and synthesis read the sources differently: for input {} the simulator "
          "gives {}, and the imported datapath {}",
          to_hex(inputs[i]), simulated_text(seen), to_string(imported));
      throw ReadDifferently(message, has_wrong_output(inputs, simulated));
    }
  }
}

}  // namespace expcert
