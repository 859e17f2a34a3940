#pragma once

// What Yosys's combinational cells compute, as terms.

#include <functional>
#include <optional>

#include "tools/hdl/import/netlist.hpp"
#include "tools/hdl/import/words.hpp"

namespace expcert {

/// A cell in one cycle.
struct CellView {
  Terms& terms;
  const YosysNetlist& netlist;
  const YosysCell& cell;
  /// The values of some of its input nets.
  std::function<TermBits(const Nets&)> read;
  /// A new variable of so many undefined bits. Empty once the output is known not to depend on
  /// any: a cell then gives them whatever value is simplest.
  std::function<TermId(int)> undefined;

  [[nodiscard]] TermBits input(const std::string& port) const { return read(cell.inputs.at(port)); }
  [[nodiscard]] int width() const { return static_cast<int>(cell.output.size()); }
  /// `bits`, or undefined ones where the flag is 1.
  [[nodiscard]] TermBits undefined_if(TermId flag, const TermBits& bits) const;
  /// Throws CannotImport, naming the cell's signal and place.
  [[noreturn]] void refuse(const std::string& construct) const;
};

/// Throws CannotImport for a latch, and for a cell of an unknown type.
TermBits cell_output(const CellView& view);

/// `flag ? if_one : if_zero`, for words of one width.
TermBits chosen(Terms& terms, TermId flag, const TermBits& if_one, const TermBits& if_zero);

// The cells that choose, in choices.cpp.

TermBits mux_output(const CellView& view);
TermBits pmux_output(const CellView& view);
TermBits bmux_output(const CellView& view);
TermBits rom_output(const CellView& view);

}  // namespace expcert
