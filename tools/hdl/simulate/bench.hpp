#pragma once

#include <span>
#include <string>

#include "tools/hdl/simulate/simulator.hpp"
#include "tools/hdl/simulate/trace.hpp"

namespace expcert {

struct BenchRun {
  Answers answers;
  /// Pass if the run went through, whatever the outputs are.
  UnitVerdict verdict = UnitVerdict::Pass;
  std::string reason{};
};

/// The first line of a simulation's messages that reports an error, or empty. Simulators exit 0
/// after most of them.
std::string_view first_error(std::string_view messages);

/// A unit, built in one simulator.
class Bench {
 public:
  Bench(Simulator& simulator, const Workspace& workspace)
      : simulator_(simulator), workspace_(workspace) {}

  void build(const Wiring& wiring);
  [[nodiscard]] const Wiring& wiring() const { return wiring_; }
  /// The same build, starting from each other state that the simulator offers.
  [[nodiscard]] std::vector<Bench> with_other_power_ups() const;
  [[nodiscard]] std::string name() const;

  /// Several threads may call it. Throws InputError if the unit cannot load a file.
  [[nodiscard]] BenchRun run(std::span<const Code> inputs, const std::vector<BenchStep>& steps,
                             const Pacing& pacing,
                             std::optional<Control::Clock::time_point> limit = {}) const;

 private:
  Simulator& simulator_;
  const Workspace& workspace_;
  Wiring wiring_;
  PowerUp power_up_ = PowerUp::Unknown;
};

}  // namespace expcert
