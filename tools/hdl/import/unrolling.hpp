#pragma once

// The netlist cycle by cycle. A register's value is that of its input one cycle before, so a
// pipeline's registers vanish, and an iterative unit is unrolled.

#include <expcert/control.hpp>
#include <map>
#include <string>
#include <vector>

#include "tools/hdl/import/netlist.hpp"
#include "tools/hdl/import/words.hpp"
#include "tools/hdl/unit/wiring.hpp"

namespace expcert {

/// What a variable stands for.
struct Unknown {
  enum class Kind { Input, Register, Undefined };

  Kind kind = Kind::Input;
  const YosysCell* cell = nullptr;  ///< the register, or the cell that reads or makes the bits
  Net net = kNetUndefined;          ///< one that nothing drives, if that is the cause
};

/// The bits that each register holds, by its cell.
using RegisterValues = std::map<std::size_t, TermBits>;
/// The bits of registers that are known, by their nets.
using KnownBits = std::map<Net, bool>;

/// The netlist with its ports wired, and all terms that were made of it.
class Circuit {
 public:
  /// Throws CannotImport unless the registers that the outputs need share one edge of one clock.
  Circuit(const YosysNetlist& netlist, const Wiring& wiring, const Target& target,
          const Control& control);

  const YosysNetlist& netlist;
  const Wiring& wiring;
  const Format input;
  const CodeRange domain;
  const Control& control;
  Terms terms;
  std::map<TermId, Unknown> unknowns;
  std::vector<std::size_t> registers;  ///< those that the outputs need
  /// Set once no output is known to depend on an unknown other than its own input. The others are
  /// then given whatever value is simplest.
  bool is_settled = false;

  TermId unknown(const Unknown& what, int width);
  /// A new variable for each lane; constants once settled.
  std::vector<TermId> other_inputs();
  /// For each lane, the code of the domain that is nearest to 0.
  std::vector<TermId> quiet_inputs();
  RegisterValues state_with(const KnownBits& known);
  [[nodiscard]] KnownBits known_bits(const RegisterValues& state) const;
  /// Such as "the register 'sum' (unit.v:12)".
  [[nodiscard]] std::string describe(const Unknown& what) const;
};

/// The ports in one cycle. Every output is taken at once.
struct Drive {
  std::vector<TermId> inputs;  ///< one for each lane
  TermId valid = Terms::kOne;
  bool reset = false;
};

/// Works out only what is asked for. Throws CannotImport if that meets a latch, a loop or two
/// drivers, and SimulationStopped at the deadline.
class Unrolling {
 public:
  Unrolling(Circuit& circuit, RegisterValues start) : circuit_(circuit), start_(std::move(start)) {}

  /// Adds a cycle. The following are about the last one, just before its clock edge.
  void step(Drive drive) { drives_.push_back(std::move(drive)); }
  /// The output word of each lane.
  std::vector<TermBits> outputs();
  /// The flag that a handshake output is active; `absent` if there is no such port.
  TermId level(UnitPort::Use use, TermId absent);
  /// What the clock edge leaves in the registers.
  RegisterValues next_state();

  /// What the nets hold in each cycle in which they were needed.
  std::vector<TermBits> values_of(const Nets& nets);
  /// Adds the terms that the user's signals were found to hold, unless they have a name.
  void collect_names(std::map<TermId, std::string>& names);

 private:
  /// A cell's output in a cycle, or what a register takes at that cycle's end.
  struct Task {
    std::size_t cell = 0;
    int cycle = 0;
    bool is_edge = false;

    auto operator<=>(const Task&) const = default;  // NOLINT(modernize-use-nullptr)
  };

  [[nodiscard]] int last_cycle() const { return static_cast<int>(drives_.size()) - 1; }
  TermBits demand(const Nets& nets);
  void work_out(const Task& goal);
  std::vector<Task> missing_for(const Task& task);
  void add_missing(const Nets& nets, int cycle, std::vector<Task>& missing) const;
  TermBits compute(const Task& task);
  TermBits with_asynchronous_ports(const Task& task, TermBits bits);
  TermBits read(const Nets& nets, int cycle, const YosysCell* reader);
  const TermBits& port_bits(std::size_t port, int cycle);

  Circuit& circuit_;
  RegisterValues start_;
  std::vector<Drive> drives_;
  std::map<Task, TermBits> done_;
  std::map<std::pair<std::size_t, int>, TermBits> ports_;
};

}  // namespace expcert
