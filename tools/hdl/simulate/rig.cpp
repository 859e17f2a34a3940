#include "tools/hdl/simulate/rig.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "tools/hdl/simulate/stimulus.hpp"

namespace expcert {

Rig::Rig(const Workspace& workspace, const Target& target, const VerifyOptions& options, Code count)
    : workspace_(workspace), options_(options) {
  choose_simulator(count);
  // Icarus shows a packed array as a plain vector.
  const bool asks_verilator =
      main_ == &icarus_ &&
      std::ranges::any_of(workspace.outlines(), &HdlOutline::has_words_in_arrays) &&
      reads_design(verilator_);
  const Wiring wiring = wire_ports((asks_verilator ? verilator_ : *main_).ports, target, options);
  if (options.reset_cycles &&
      (!wiring.has(UnitPort::Use::Reset) || !wiring.has(UnitPort::Use::Clock)))
    throw InputError(
        "--reset-cycles needs a clock and a reset; name them with --clock and --reset");
  build(wiring);
  const std::vector<Code> inputs = lively_inputs(target);
  find_timing_and_reset(inputs);
  if (wiring.possible_lanes != 0 && !extends_sign(*bench_, inputs, timing_.pacing, target))
    wiring.ask_for_lanes();
}

bool Rig::reads_design(Candidate& candidate) {
  if (candidate.simulator || candidate.failure) return !candidate.failure;
  try {
    candidate.simulator = candidate.make(workspace_);
    candidate.ports = candidate.simulator->find_ports();
  } catch (const SimulationStopped&) {
    throw;
  } catch (const EnvironmentError&) {
    candidate.failure = std::current_exception();
    candidate.is_missing = true;
  } catch (const InputError&) {
    candidate.failure = std::current_exception();
  }
  return !candidate.failure;
}

void Rig::choose_simulator(Code count) {
  const std::string& given = options_.simulator;
  if (!given.empty() && (given == "ghdl") != workspace_.is_vhdl()) {
    throw InputError(fmt::format("--simulator {} does not read {}", given,
                                 workspace_.is_vhdl() ? "VHDL" : "Verilog"));
  }
  const bool slow_start_pays = given.empty() ? count > kMostForIcarus : given == "verilator";
  main_ = workspace_.is_vhdl() ? &ghdl_ : slow_start_pays ? &verilator_ : &icarus_;
  if (reads_design(*main_)) return;
  if (!given.empty() || workspace_.is_vhdl()) std::rethrow_exception(main_->failure);
  main_ = slow_start_pays ? &icarus_ : &verilator_;
  if (!reads_design(*main_))
    std::rethrow_exception((verilator_.is_missing ? icarus_ : verilator_).failure);
}

void Rig::build(const Wiring& wiring) {
  try {
    bench_.emplace(*main_->simulator, workspace_).build(wiring);
  } catch (const InputError&) {
    if (workspace_.is_vhdl() || !options_.simulator.empty()) throw;
    Candidate& other = main_ == &icarus_ ? verilator_ : icarus_;
    if (!reads_design(other)) throw;
    main_->failure = std::current_exception();
    main_ = &other;
    build(wiring);
  }
}

std::optional<Bench> Rig::other_bench() {
  Candidate& other = main_ == &icarus_ ? verilator_ : icarus_;
  if (workspace_.is_vhdl() || !reads_design(other)) return std::nullopt;
  Bench bench(*other.simulator, workspace_);
  try {
    bench.build(bench_->wiring());
  } catch (const InputError&) {
    return std::nullopt;
  }
  return bench;
}

/// A reset whose name does not show its level is tried at the other one, if the unit seems dead.
void Rig::find_timing_and_reset(std::span<const Code> inputs) {
  timing_ = find_timing(*bench_, inputs, options_);
  const Wiring named = bench_->wiring();
  const UnitPort* reset = named.find(UnitPort::Use::Reset);
  if (timing_.alive || reset == nullptr || reset->inverted || !options_.reset_active.empty())
    return;
  Wiring flipped = named;
  for (UnitPort& port : flipped.ports) port.inverted |= port.name == reset->name;
  build(flipped);
  const Timing other = find_timing(*bench_, inputs, options_);
  reset_is_flipped_ = other.alive;
  if (reset_is_flipped_) {
    timing_ = other;
  } else {
    build(named);
  }
}

}  // namespace expcert
