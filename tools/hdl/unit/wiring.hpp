#pragma once

// What each port of the user's unit is for.

#include <expcert/target.hpp>
#include <string>
#include <vector>

#include "tools/hdl/unit/options.hpp"
#include "tools/hdl/unit/port.hpp"

namespace expcert {

/// The bits by which one value goes in, and its result comes out. A word may be wider than its
/// value, which is then in the low bits. An input is extended by its sign, or with zeros. An output
/// must be too, or be padded with zeros throughout.
struct Lane {
  PortWord input;
  PortWord output;
};

struct Wiring {
  /// Every input has a use other than Open. Several ports may be clocks, resets, input valids or
  /// data; a data port may have bits that no lane has.
  std::vector<UnitPort> ports;
  std::vector<Lane> lanes{};  ///< at least one, and all of one shape
  Protocol protocol = Protocol::None;
  /// Not 0 if --lanes was not given, and the one lane has just the room for this many. It stands
  /// only if negative outputs fill it with their sign; otherwise call ask_for_lanes.
  int possible_lanes = 0;

  /// The first port with that use, or null.
  [[nodiscard]] const UnitPort* find(UnitPort::Use use) const;
  [[nodiscard]] bool has(UnitPort::Use use) const { return find(use) != nullptr; }
  [[nodiscard]] bool has_enable() const;
  /// Of one lane.
  [[nodiscard]] int input_width() const { return static_cast<int>(lanes.at(0).input.size()); }
  [[nodiscard]] int output_width() const { return static_cast<int>(lanes.at(0).output.size()); }
  [[nodiscard]] std::string describe(const Target& target) const;
  /// Throws the InputError that asks whether the upper bits are lanes or padding.
  [[noreturn]] void ask_for_lanes() const;
};

/// Throws InputError, naming the flag that would help, if the names and widths leave a doubt.
Wiring wire_ports(std::vector<UnitPort> ports, const Target& target, const UnitOptions& options);

}  // namespace expcert
