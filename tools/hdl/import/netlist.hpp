#pragma once

// The flat module of word-level cells that Yosys writes as JSON.

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tools/hdl/unit/port.hpp"
#include "tools/hdl/unit/workspace.hpp"

namespace expcert {

/// One wire. The first three are the constants 0, 1, and x or z.
using Net = std::size_t;
inline constexpr Net kNetZero = 0;
inline constexpr Net kNetOne = 1;
inline constexpr Net kNetUndefined = 2;
/// The lowest first.
using Nets = std::vector<Net>;

struct YosysCell {
  std::string type;   ///< such as "$add"
  std::string place;  ///< "file:line", or empty
  /// Yosys's numbers are in binary, the highest bit first. Ours are CAUSE, what the cell's
  /// undefined bits stand for, and KEPT, the width in decimal to which GHDL cuts its output.
  std::map<std::string, std::string> parameters;
  std::map<std::string, Nets> inputs;
  Nets output;

  /// 0 if there is no such parameter.
  [[nodiscard]] int number(const std::string& parameter) const;
  [[nodiscard]] bool is_register() const;
};

struct YosysMemory {
  int width = 0;
  int first = 0;  ///< the lowest address
  int size = 0;
  std::vector<std::size_t> initialisers{};  ///< cells; a later one overrides an earlier one
  std::vector<std::size_t> writers{};       ///< likewise
};

struct NamedNets {
  std::string name;
  std::string place;
  Nets nets;
  bool is_signed = false;
};

struct NetDriver {
  enum class Kind { None, Port, Cell, Several };

  Kind kind = Kind::None;
  std::size_t index = 0;  ///< of the port or the cell
  int bit = 0;
};

struct YosysNetlist {
  std::vector<UnitPort> ports;
  std::vector<Nets> port_nets;
  std::vector<YosysCell> cells;
  std::map<std::string, YosysMemory> memories;  ///< by the cells' MEMID
  std::vector<NamedNets> names;                 ///< the user's, those of outer modules first
  std::vector<NetDriver> drivers;               ///< for each net
  std::map<Net, bool> initial;                  ///< of registers that declare a value

  /// The user's signal that holds a net, or null.
  [[nodiscard]] const NamedNets* signal_of(Net net) const;
  /// Such as "'sum' (unit.v:12)", or less if that is not known.
  [[nodiscard]] std::string describe(Net net) const;
  [[nodiscard]] std::string describe(const YosysCell& cell) const;
};

/// Nets that buffers join become one. Throws CannotImport for a cell that is not Yosys's own.
YosysNetlist read_yosys_json(std::string_view json, const Workspace& workspace);

}  // namespace expcert
