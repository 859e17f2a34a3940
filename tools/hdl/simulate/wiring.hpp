#pragma once

// What each port of the user's unit is for.

#include <expcert/target.hpp>
#include <string>
#include <vector>

#include "tools/hdl/simulate/verify.hpp"

namespace expcert {

struct UnitPort {
  enum class Use { Open, Tied, Input, Output, Clock, Reset, InValid, InReady, OutValid, OutReady };
  enum class Type { Logic, Bit, Boolean, Integer };  ///< of a VHDL port or its elements

  std::string name;
  bool is_input = false;
  int width = 1;
  Type type = Type::Logic;
  std::vector<std::string> indices{};  ///< of a VHDL array, from the left
  std::string range{};                 ///< of a VHDL integer, as " range 0 to 255"

  Use use = Use::Open;
  bool inverted = false;  ///< active low
  BigInt level{};         ///< of a tied port
};

struct Wiring {
  std::vector<UnitPort> ports;

  /// The first port with that use, or null.
  [[nodiscard]] const UnitPort* find(UnitPort::Use use) const;
  [[nodiscard]] bool has(UnitPort::Use use) const { return find(use) != nullptr; }
  [[nodiscard]] int output_width() const { return find(UnitPort::Use::Output)->width; }
  [[nodiscard]] std::string describe(const Target& target) const;
};

/// Throws InputError, naming the flag that would help, if the names and widths leave a doubt.
Wiring wire_ports(std::vector<UnitPort> ports, const Target& target, const VerifyOptions& options);

}  // namespace expcert
