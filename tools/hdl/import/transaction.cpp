#include "tools/hdl/import/transaction.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "tools/hdl/import/cells.hpp"
#include "tools/hdl/import/elaborate.hpp"

namespace expcert {
namespace {

/// Past this many states, only the bits on which they agree are kept. That ends every search.
constexpr std::size_t kMostStates = 80;

void keep_common(KnownBits& known, const KnownBits& other) {
  std::erase_if(known, [&](const auto& bit) {
    const auto theirs = other.find(bit.first);
    return theirs == other.end() || theirs->second != bit.second;
  });
}

KnownBits state_after(Circuit& circuit, const KnownBits& known, Drive drive) {
  Unrolling unrolling(circuit, circuit.state_with(known));
  unrolling.step(std::move(drive));
  return circuit.known_bits(unrolling.next_state());
}

/// Adds to `states` until one of them holds whatever `successors` gives of any.
void close_states(std::vector<KnownBits>& states,
                  const std::function<std::vector<KnownBits>(const KnownBits&)>& successors) {
  bool is_widened = false;
  for (std::size_t next = 0; next < states.size();) {
    for (const KnownBits& reached : successors(KnownBits(states[next++]))) {
      const auto holds = [&](const KnownBits& state) {
        return std::ranges::includes(reached, state);
      };
      if (std::ranges::any_of(states, holds)) continue;
      states.push_back(reached);
      is_widened |= states.size() > kMostStates;
      if (!is_widened) continue;
      for (std::size_t i = 1; i < states.size(); ++i) keep_common(states[0], states[i]);
      states.resize(1);
      next = 0;
    }
  }
}

/// Where the output's cycle depends on the data, the control state that follows it is the same on
/// every path, which structure alone does not show.
// NOLINTNEXTLINE(performance-unnecessary-value-param): it is changed through a binding
KnownBits proved_bits(Circuit& circuit, TermSolver& solver, RegisterValues state) {
  Terms& terms = circuit.terms;
  std::vector<TermId> flags;
  for (const auto& [index, bits] : state) {
    for (const TermBit& bit : bits) flags.push_back(flag_of(terms, bit));
  }
  std::map<TermId, BigInt> steady = solver.steady_terms(flags);
  std::erase_if(steady, [&](const auto& entry) {
    const TermId other = entry.second == 1 ? terms.inverse(entry.first) : entry.first;
    return solver.satisfy(other).answer != Answer::Unsat;
  });
  for (auto& [index, bits] : state) {
    for (TermBit& bit : bits) {
      const auto level = steady.find(flag_of(terms, bit));
      if (level != steady.end()) bit = constant_bit(level->second == 1);
    }
  }
  return circuit.known_bits(state);
}

void run_pipeline(Circuit& circuit, const Cadence& cadence, const std::vector<TermId>& inputs,
                  Transaction& run) {
  using Use = UnitPort::Use;
  run.latency = cadence.latency.value();
  run.unrolling.step({inputs});
  if (cadence.checks_handshake) run.is_answered = run.unrolling.level(Use::InReady, Terms::kOne);
  for (int cycle = 0; cycle < run.latency; ++cycle) run.unrolling.step({circuit.other_inputs()});
  run.outputs = run.unrolling.outputs();
  if (cadence.checks_handshake) {
    run.is_answered =
        circuit.terms.both(run.is_answered, run.unrolling.level(Use::OutValid, Terms::kOne));
  }
}

void run_timed(Circuit& circuit, const Cadence& cadence, const std::vector<TermId>& inputs,
               Transaction& run) {
  const bool pulses = circuit.wiring.protocol == Protocol::StartDone;
  run.latency = cadence.latency.value();
  for (int cycle = 0; cycle <= std::max(run.latency, cadence.hold - 1); ++cycle) {
    run.unrolling.step({cycle < cadence.hold ? inputs : circuit.other_inputs(),
                        constant_bit(cycle == 0 || !pulses).term});
    if (cycle == run.latency) run.outputs = run.unrolling.outputs();
  }
  run.end = run.unrolling.next_state();
}

/// Takes the outputs and the next state of the last cycle where the flag is 1.
void capture(Terms& terms, TermId flag, bool is_first, Transaction& run) {
  const std::vector<TermBits> outputs = run.unrolling.outputs();
  const RegisterValues end = run.unrolling.next_state();
  if (is_first) {
    run.outputs = outputs;
    run.end = end;
    return;
  }
  run.has_fixed_latency = false;
  for (std::size_t lane = 0; lane < outputs.size(); ++lane) {
    run.outputs[lane] = chosen(terms, flag, outputs[lane], run.outputs[lane]);
  }
  for (auto& [index, bits] : run.end) bits = chosen(terms, flag, end.at(index), bits);
}

void run_handshake(Circuit& circuit, TermSolver& solver, const Cadence& cadence,
                   const std::vector<TermId>& inputs, Transaction& run) {
  using Use = UnitPort::Use;
  Terms& terms = circuit.terms;
  const Wiring& wiring = circuit.wiring;
  TermId taken = Terms::kZero;
  TermId finished = Terms::kZero;
  std::vector<TermId> takes;  // For each cycle, whether the input is taken in it.
  for (int cycle = 0; cycle < kLongestTransaction; ++cycle) {
    std::vector<TermId> data = cadence.holds_input ? inputs : circuit.other_inputs();
    for (std::size_t lane = 0; lane < data.size(); ++lane) {
      data[lane] = terms.select(taken, data[lane], inputs[lane]);
    }
    run.unrolling.step({data, terms.inverse(taken)});
    const TermId ready = run.unrolling.level(Use::InReady, Terms::kOne);
    const TermId taken_before = std::exchange(taken, terms.either(taken, ready));
    takes.push_back(terms.both(terms.inverse(taken_before), taken));
    // In the cycle of a start, "done" still speaks of the input before.
    const bool lags = wiring.protocol == Protocol::StartDone || !wiring.has(Use::OutValid);
    const TermId counts = wiring.protocol == Protocol::Hls ? Terms::kOne
                          : lags                           ? taken_before
                                                           : taken;
    const TermId done = terms.both(counts, run.unrolling.level(Use::OutValid, ready));
    if (done == Terms::kZero) continue;
    capture(terms, terms.inverse(finished), finished == Terms::kZero, run);
    // An HLS block may count from the offer.
    if (cadence.due && (wiring.protocol != Protocol::Hls || cycle != *cadence.due)) {
      const TermId is_due = cycle < *cadence.due
                                ? Terms::kZero
                                : takes[static_cast<std::size_t>(cycle - *cadence.due)];
      const TermId is_timely = terms.either(finished, terms.select(done, is_due, Terms::kOne));
      run.is_answered = terms.both(run.is_answered, is_timely);
    }
    finished = terms.either(finished, done);
    run.latency = cycle;
    if (solver.satisfy(terms.inverse(finished)).answer == Answer::Unsat) return;
  }
  throw CannotImport(
      fmt::format("the unit could not be shown to give an output within {} cycles of every input",
                  kLongestTransaction));
}

}  // namespace

Transaction transact(Circuit& circuit, TermSolver& solver, const Cadence& cadence,
                     RegisterValues start, const std::vector<TermId>& inputs) {
  Transaction run{Unrolling(circuit, std::move(start))};
  if (cadence.is_pipeline) {
    run_pipeline(circuit, cadence, inputs, run);
  } else if (cadence.latency) {
    run_timed(circuit, cadence, inputs, run);
  } else {
    run_handshake(circuit, solver, cadence, inputs, run);
  }
  return run;
}

ResetState state_after_reset(Circuit& circuit, bool quiet) {
  const auto next = [&](const KnownBits& known, bool reset) {
    return state_after(
        circuit, known,
        {quiet ? circuit.quiet_inputs() : circuit.other_inputs(), Terms::kZero, reset});
  };
  ResetState state{next(circuit.netlist.initial, true), 1};
  for (;; ++state.cycles) {
    KnownBits later = next(state.known, true);
    if (state.cycles > static_cast<int>(kMostStates)) keep_common(later, state.known);
    if (later == state.known) break;
    state.known = std::move(later);
  }
  for (int cycle = 0; cycle < kIdleAfterReset; ++cycle) state.known = next(state.known, false);
  return state;
}

std::vector<KnownBits> arrival_states(Circuit& circuit, TermSolver& solver, const Cadence& cadence,
                                      const KnownBits& after_reset) {
  const auto after_idle = [&](const KnownBits& known) {
    return state_after(circuit, known, {circuit.other_inputs(), Terms::kZero});
  };
  const auto after_input = [&](const KnownBits& known) {
    if (cadence.is_pipeline) return state_after(circuit, known, {circuit.other_inputs()});
    Transaction run =
        transact(circuit, solver, cadence, circuit.state_with(known), circuit.other_inputs());
    return run.has_fixed_latency ? circuit.known_bits(run.end)
                                 : proved_bits(circuit, solver, std::move(run.end));
  };
  std::vector<KnownBits> states{after_reset};
  close_states(states, [&](const KnownBits& known) { return std::vector{after_idle(known)}; });
  close_states(states, [&](const KnownBits& known) {
    std::vector reached{after_input(known)};
    if (!cadence.is_pipeline) reached.push_back(after_idle(known));
    return reached;
  });
  return states;
}

}  // namespace expcert
