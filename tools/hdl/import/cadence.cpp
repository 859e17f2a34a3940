#include "tools/hdl/import/cadence.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "tools/hdl/import/elaborate.hpp"

namespace expcert {
namespace {

/// No path without a loop passes more registers.
int deepest_delay(const Circuit& circuit) {
  return std::min(static_cast<int>(circuit.registers.size()), kLongestTransaction);
}

/// The delay of the input that changes the output. Of several, the hazard is found later, and the
/// longest is taken, as a simulation that waits for the output to settle does.
int pipeline_latency(Circuit& circuit, TermSolver& solver) {
  Unrolling unrolling(circuit, circuit.state_with({}));
  const int depth = deepest_delay(circuit);
  std::map<TermId, int> delays;
  for (int cycle = 0; cycle <= depth; ++cycle) {
    const std::vector<TermId> inputs = circuit.other_inputs();
    delays[inputs[0]] = depth - cycle;
    unrolling.step({inputs});
  }
  const TermId output = exact_word(circuit.terms, unrolling.outputs()[0], false);
  std::vector<TermId> inputs = solver.variables_of(output);
  const bool has_feedback = std::ranges::any_of(inputs, [&](TermId variable) {
    return circuit.unknowns.at(variable).kind == Unknown::Kind::Register;
  });
  std::erase_if(inputs, [&](TermId variable) { return !delays.contains(variable); });
  if (has_feedback) std::ranges::reverse(inputs);  // Then there is no longest.
  for (const TermId input : inputs) {
    const auto is_it = [&](TermId variable) { return variable == input; };
    if (inputs.size() == 1 ||
        solver.vary(output, is_it, TermSolver::Effort::Sampling).answer == Answer::Sat) {
      return delays[input];
    }
  }
  return inputs.empty() ? 0 : delays[inputs[0]];
}

/// If the unit takes an input in every cycle and then answers in every cycle, its latency.
std::optional<int> streaming_latency(Circuit& circuit) {
  using Use = UnitPort::Use;
  Unrolling unrolling(circuit, circuit.state_with(state_after_reset(circuit, false).known));
  std::optional<int> latency;
  for (int cycle = 0; cycle < kLongestTransaction; ++cycle) {
    unrolling.step({circuit.other_inputs()});
    if (unrolling.level(Use::InReady, Terms::kOne) != Terms::kOne) return std::nullopt;
    const TermId valid = unrolling.level(Use::OutValid, Terms::kOne);
    if (valid != Terms::kOne && (latency || valid != Terms::kZero)) return std::nullopt;
    if (valid == Terms::kOne && !latency) latency = cycle;
    if (latency && cycle > *latency + kIdleAfterReset) break;
  }
  return latency;
}

/// The cycle in which the output last changes after a start, while the input is held.
int settling_time(Circuit& circuit) {
  Unrolling unrolling(circuit, circuit.state_with(state_after_reset(circuit, false).known));
  const std::vector<TermId> inputs = circuit.other_inputs();
  std::vector<TermBits> outputs;
  RegisterValues state;
  int settled = 0;
  for (int cycle = 0; cycle < kLongestTransaction; ++cycle) {
    unrolling.step({inputs, constant_bit(cycle == 0).term});
    if (unrolling.outputs() != outputs) settled = cycle;
    outputs = unrolling.outputs();
    if (cycle > 0 && unrolling.next_state() == state) break;
    state = unrolling.next_state();
  }
  if (settled + 1 == kLongestTransaction)
    throw CannotImport("the output does not settle after a start; give --latency or --out-valid");
  return settled;
}

}  // namespace

Cadence find_cadence(Circuit& circuit, TermSolver& solver, const UnitOptions& options) {
  using Use = UnitPort::Use;
  const Wiring& wiring = circuit.wiring;
  if (std::max(options.latency.value_or(0), options.hold.value_or(0)) > kLongestTransaction)
    throw CannotImport("no input is followed for more than 300 cycles");
  if (options.latency.value_or(0) > 0 && !wiring.has(Use::Clock))
    throw InputError("--latency needs a clock, and no port looks like one; name it with --clock");
  if (!wiring.has(Use::Clock)) return {.latency = 0, .checks_handshake = true};
  if (options.hold.value_or(1) > 1) {
    return {.is_pipeline = false,
            .latency = options.latency.value_or(*options.hold - 1),
            .hold = *options.hold};
  }
  const bool starts = wiring.protocol == Protocol::StartDone || wiring.protocol == Protocol::Hls;
  const bool answers = wiring.has(Use::InValid) && (wiring.has(Use::OutValid) ||
                                                    (!options.latency && wiring.has(Use::InReady)));
  if (!answers && wiring.protocol == Protocol::StartDone) {
    const int latency = options.latency ? *options.latency : settling_time(circuit);
    return {.is_pipeline = false, .latency = latency, .hold = latency + 3};
  }
  if (!answers) {
    return {.latency = options.latency ? *options.latency : pipeline_latency(circuit, solver),
            .checks_handshake = !options.latency && wiring.has(Use::InReady)};
  }
  const std::optional<int> latency = starts ? std::nullopt : streaming_latency(circuit);
  if (latency && options.latency && latency != options.latency) {
    throw CannotImport(
        fmt::format("the output is marked valid at a latency of {}, not the {} of --latency",
                    *latency, *options.latency));
  }
  if (latency) {
    return {.latency = wiring.has(Use::OutValid) ? *latency : pipeline_latency(circuit, solver),
            .checks_handshake = true};
  }
  return {.is_pipeline = false,
          .holds_input = wiring.protocol == Protocol::StartDone || !wiring.has(Use::InReady),
          .due = options.latency};
}

}  // namespace expcert
