#include "tools/hdl/simulate/connections.hpp"

#include "tools/hdl/simulate/step.hpp"

namespace expcert {
namespace {

/// Adds one bit above the others.
void append_bit(std::vector<BitRun>& runs, const BitRun& bit) {
  const bool continues =
      !runs.empty() && runs.back().signal == bit.signal && runs.back().inverted == bit.inverted &&
      (bit.signal.empty() || (bit.low >= 0 && runs.back().low + runs.back().width == bit.low));
  if (continues) {
    ++runs.back().width;
  } else {
    runs.push_back(bit);
  }
}

BitRun level_of(const Wiring& wiring, const UnitPort& port) {
  return {wire_name(static_cast<std::size_t>(&port - wiring.ports.data())), -1, 1, port.inverted};
}

}  // namespace

std::string wire_name(std::size_t port) { return "wire" + std::to_string(port); }

std::vector<BitRun> port_sources(const Wiring& wiring, std::size_t port) {
  using Use = UnitPort::Use;
  const UnitPort& unit = wiring.ports[port];
  switch (unit.use) {
    case Use::Clock: return {{"clock"}};
    case Use::Reset: return {{"reset", -1, 1, unit.inverted}};
    case Use::InValid: return {{"in_valid", -1, 1, unit.inverted}};
    case Use::OutReady: return {{"out_ready", -1, 1, unit.inverted}};
    default: break;
  }
  if (unit.is_enable) return {{"disabled", -1, 1, unit.level == 1}};
  std::vector<BitRun> bits;
  bits.reserve(static_cast<std::size_t>(unit.width));
  for (int bit = 0; bit < unit.width; ++bit)
    bits.push_back({"", -1, 1, ((unit.level >> bit) & 1) == 1});
  const int stride = 4 * input_digits(wiring);
  int start = 0;
  for (const Lane& lane : wiring.lanes) {
    for (int place = 0; const PortBit& bit : lane.input) {
      if (bit.port == port)
        bits[static_cast<std::size_t>(bit.bit)] = {"in_data", start + std::min(place, stride - 1)};
      ++place;
    }
    start += stride;
  }
  std::vector<BitRun> runs;
  for (const BitRun& bit : bits) append_bit(runs, bit);
  return runs;
}

std::vector<BitRun> output_sources(const Wiring& wiring) {
  std::vector<BitRun> runs;
  for (const Lane& lane : wiring.lanes) {
    for (const PortBit& bit : lane.output) append_bit(runs, {wire_name(bit.port), bit.bit});
    for (int bit = wiring.output_width(); bit % 4 != 0; ++bit) append_bit(runs, {});
  }
  return runs;
}

BitRun ready_source(const Wiring& wiring) {
  const UnitPort* ready = wiring.find(UnitPort::Use::InReady);
  return ready == nullptr ? BitRun{"", -1, 1, true} : level_of(wiring, *ready);
}

BitRun valid_source(const Wiring& wiring) {
  const UnitPort* valid = wiring.find(UnitPort::Use::OutValid);
  if (valid == nullptr) valid = wiring.find(UnitPort::Use::InReady);
  return valid == nullptr ? BitRun{} : level_of(wiring, *valid);
}

}  // namespace expcert
