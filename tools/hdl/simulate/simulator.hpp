#pragma once

// Every simulator runs the same small bench around the unit. The bench reads steps, one a line:
//
//     FLAGS WORD    in hex; WORD has 16 digits
//
// A step lasts one clock cycle, or until what it waits for is high. Just before the clock rises,
// in each cycle that ends a step or delivers an output, the bench writes a line:
//
//     EV OUTPUT     E is 1 at a step's end, 2 if it waited in vain, otherwise 0;
//                   V is 1 if the output is valid and taken, otherwise 0 or x; OUTPUT is in hex
//
// The bench knows nothing of the expected outputs, so only the judge can pass a unit.

#include <memory>
#include <string>
#include <vector>

#include "tools/hdl/unit/wiring.hpp"
#include "tools/hdl/unit/workspace.hpp"

namespace expcert {

enum StepFlag : unsigned {
  kStepReset = 1,
  kStepValid = 2,
  kStepStall = 4,  ///< the output is refused in the step's first 2^n cycles, where n is FLAGS / 32
  kStepUntilReady = 8,
  kStepUntilOutput = 16,
  kStepLongerStall = 32,
};

/// The cycles that a step waits.
inline constexpr int kBenchPatience = 4096;

class Simulator {
 public:
  explicit Simulator(const Workspace& workspace) : workspace_(workspace) {}
  Simulator(const Simulator&) = delete;
  Simulator& operator=(const Simulator&) = delete;
  virtual ~Simulator() = default;

  [[nodiscard]] virtual std::string name() const = 0;
  /// Compiles the unit alone. Throws InputError with the simulator's messages if that fails.
  virtual std::vector<UnitPort> find_ports() = 0;
  /// Compiles the bench, after find_ports. Throws likewise.
  virtual void build(const Wiring& wiring, const Format& input) = 0;
  /// The command that runs the steps in one file and writes the other.
  [[nodiscard]] virtual std::vector<std::string> command(const std::string& steps,
                                                         const std::string& trace) const = 0;

 protected:
  /// The program's name and version: the words of its first line up to one that starts with a
  /// digit.
  [[nodiscard]] std::string version(const std::vector<std::string>& command) const;
  [[noreturn]] void refuse(std::string_view messages) const;

  const Workspace& workspace_;
};

// These throw EnvironmentError if the program is missing.
std::unique_ptr<Simulator> make_icarus(const Workspace& workspace);
std::unique_ptr<Simulator> make_verilator(const Workspace& workspace);
std::unique_ptr<Simulator> make_ghdl(const Workspace& workspace);

}  // namespace expcert
