#pragma once

// What drives each bit between the bench and the unit, in either language. Every port that is in
// use has a wire, whose bits are numbered as in UnitPort.

#include <string>
#include <vector>

#include "tools/hdl/unit/wiring.hpp"

namespace expcert {

struct BitRun {
  std::string signal;  ///< empty for a constant, which is 1 if `inverted`
  int low = -1;        ///< the lowest bit of a slice; negative for a signal of one bit
  int width = 1;
  bool inverted = false;  ///< never of a slice
};

std::string wire_name(std::size_t port);
/// Of the wire of an input port, from its lowest bit.
std::vector<BitRun> port_sources(const Wiring& wiring, std::size_t port);
/// Of the bench's out_data, likewise.
std::vector<BitRun> output_sources(const Wiring& wiring);
BitRun ready_source(const Wiring& wiring);
/// A unit with no valid is done when it is ready again.
BitRun valid_source(const Wiring& wiring);

}  // namespace expcert
