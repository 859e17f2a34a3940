#pragma once

// A unit with 8-bit ports as the 256-entry table that TFLite and TOSA load.

#include <cstdint>
#include <expcert/design.hpp>
#include <string>
#include <vector>

namespace expcert {

struct Int8Table {
  std::string name;  ///< which no node can have
  std::vector<std::int8_t> entries;
};

bool has_int8_ports(const Design& design);

/// The table in TOSA's order, where input v has entry v + 128, and in TFLite's, where it has entry
/// v mod 256. The codes of an unsigned port are lowered by 128. A design with no model gives the
/// correctly rounded outputs, and outside its domain those at the domain's ends.
std::vector<Int8Table> int8_tables(const Design& design);

}  // namespace expcert
