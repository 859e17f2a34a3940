#pragma once

#include <memory>
#include <string>
#include <vector>

#include "tools/hdl/simulate/step.hpp"
#include "tools/hdl/unit/workspace.hpp"

namespace expcert {

/// What the registers that have no initial value hold at power-up.
enum class PowerUp { Unknown, Zeros, Ones };

/// A bench that starts from other than X prints these around the first reset, during which a unit's
/// own checks may cry out at states that it can never reach again.
inline constexpr std::string_view kJunkBegins = "expcert: registers are filled";
inline constexpr std::string_view kJunkEnds = "expcert: the first reset is over";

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
  virtual void build(const Wiring& wiring) = 0;
  /// The command that runs the steps in one file and writes the other.
  [[nodiscard]] virtual std::vector<std::string> command(const std::string& steps,
                                                         const std::string& trace,
                                                         PowerUp power_up) const = 0;
  /// Those besides Unknown that change what command() runs.
  [[nodiscard]] virtual std::vector<PowerUp> other_power_ups() const { return {}; }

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
