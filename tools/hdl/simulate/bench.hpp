#pragma once

#include <atomic>
#include <span>
#include <string>

#include "tools/hdl/simulate/protocol.hpp"
#include "tools/hdl/simulate/simulator.hpp"

namespace expcert {

struct BenchRun {
  Answers answers;
  /// Pass if the run went through, whatever the outputs are.
  UnitVerdict verdict = UnitVerdict::Pass;
  std::string reason{};
};

/// A unit, built in one simulator.
class Bench {
 public:
  Bench(Simulator& simulator, const Workspace& workspace, const Format& input)
      : simulator_(simulator), workspace_(workspace), input_(input) {}

  void build(const Wiring& wiring);
  [[nodiscard]] const Wiring& wiring() const { return wiring_; }

  /// Resets the unit and runs at least one input through it. Several threads may call it. Throws
  /// InputError if the unit cannot load a file.
  BenchRun run(std::span<const Code> inputs, const Pacing& protocol,
               std::optional<Control::Clock::time_point> limit = {});

 private:
  Simulator& simulator_;
  const Workspace& workspace_;
  Format input_;
  Wiring wiring_;
  std::atomic<unsigned> runs_ = 0;
};

}  // namespace expcert
