#pragma once

#include <exception>
#include <memory>
#include <optional>

#include "tools/hdl/simulate/timing.hpp"
#include "tools/hdl/simulate/verify.hpp"

namespace expcert {

/// Up to here Icarus has finished before Verilator's model is compiled.
inline constexpr Code kMostForIcarus = 1 << 16;

/// The user's unit, wired, built in the simulator that suits it, and with its timing found.
class Rig {
 public:
  /// `count` is about how many inputs will be run. Throws InputError if the RTL does not compile or
  /// is ambiguous, EnvironmentError if a simulator is missing, and SimulationStopped.
  Rig(const Workspace& workspace, const Target& target, const VerifyOptions& options, Code count);

  [[nodiscard]] const Bench& bench() const { return *bench_; }
  [[nodiscard]] const Timing& timing() const { return timing_; }
  /// Whether the reset is taken at the level that its name does not suggest.
  [[nodiscard]] bool reset_is_flipped() const { return reset_is_flipped_; }
  [[nodiscard]] bool is_two_state() const { return main_ == &verilator_; }
  /// The unit in the other of Icarus and Verilator; none if that is missing or cannot compile it.
  std::optional<Bench> other_bench();

 private:
  /// A simulator that is tried when it is first needed.
  struct Candidate {
    std::unique_ptr<Simulator> (*make)(const Workspace&);
    std::unique_ptr<Simulator> simulator{};
    std::vector<UnitPort> ports{};
    std::exception_ptr failure{};
    bool is_missing = false;
  };

  bool reads_design(Candidate& candidate);
  void choose_simulator(Code count);
  void build(const Wiring& wiring);
  void find_timing_and_reset(std::span<const Code> inputs);

  const Workspace& workspace_;
  const VerifyOptions& options_;
  Candidate icarus_{make_icarus};
  Candidate verilator_{make_verilator};
  Candidate ghdl_{make_ghdl};
  Candidate* main_ = nullptr;
  std::optional<Bench> bench_;
  Timing timing_;
  bool reset_is_flipped_ = false;
};

}  // namespace expcert
