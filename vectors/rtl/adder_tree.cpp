#include "vectors/rtl/adder_tree.hpp"

#include <fmt/core.h>

#include <deque>

namespace expcert {
namespace {

/// Bit i of `bits`; nothing if the wiring makes it zero.
std::optional<Bits> live_bit(const Netlist& netlist, const Bits& bits, int i) {
  if (i >= bits.width) return std::nullopt;
  if (!bits.cell) {
    return ((bits.constant >> i) & 1) == 0 ? std::nullopt : std::optional(Bits{.constant = 1});
  }
  const NetCell& cell = netlist.cells[*bits.cell];
  const int position = std::min(bits.low + i, cell.format.width - (cell.format.is_signed ? 1 : 0));
  if (position < 0 || position == cell.format.width) return std::nullopt;
  const auto is_zero = [&](std::size_t k) { return !live_bit(netlist, cell.inputs[k], position); };
  if (cell.kind == CellKind::Copy && is_zero(0)) return std::nullopt;
  if (cell.kind == CellKind::Select && is_zero(1) && is_zero(2)) return std::nullopt;
  return Bits{.cell = bits.cell, .low = position};
}

}  // namespace

NetCell adder_tree(const Netlist& netlist, const std::vector<Bits>& terms, int width,
                   const CellMaker& make) {
  NetCell sum{CellKind::Sum};
  std::vector<Bits> carries;
  for (int i = 0; i < width; ++i) {
    // Bits are used in the order in which they are ready.
    std::deque<Bits> column;
    for (const Bits& term : terms) {
      if (const std::optional<Bits> bit = live_bit(netlist, term, i)) column.push_back(*bit);
    }
    std::deque<Bits> incoming(carries.begin(), carries.end());
    carries.clear();
    while (column.size() + incoming.size() > 2) {
      do {
        if (incoming.empty()) break;
        column.push_back(incoming.front());
        incoming.pop_front();
      } while (column.size() < 3);
      const Bits adder = make({CellKind::Sum, {column.begin(), column.begin() + 3}},
                              fmt::format("col{}_{}", i, carries.size()), 2);
      column.erase(column.begin(), column.begin() + 3);
      column.push_back({.cell = adder.cell});
      carries.push_back({.cell = adder.cell, .low = 1});
    }
    column.insert(column.end(), incoming.begin(), incoming.end());
    for (std::size_t k = 0; k < column.size(); ++k) {
      const Bits bit =
          make({CellKind::Copy, {column[k]}}, fmt::format("{}{}", k == 0 ? 'a' : 'b', i), 1);
      sum.inputs.push_back({.cell = bit.cell, .low = -i, .width = i + 1});
    }
  }
  return sum.inputs.empty() ? NetCell{CellKind::Copy, {{.width = width}}} : sum;
}

}  // namespace expcert
