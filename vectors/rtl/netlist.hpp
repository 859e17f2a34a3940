#pragma once

// A graph lowered to what Verilog, VHDL and C all say directly. Every width is explicit, so no
// writer leans on its language's rules for extending and cutting words.

#include <expcert/graph.hpp>
#include <optional>
#include <string>
#include <vector>

#include "vectors/rtl/names.hpp"

namespace expcert {

/// floor(code / 2^low) mod 2^width, where the code is a cell's or a constant. `low` may be
/// negative.
struct Bits {
  std::optional<std::size_t> cell{};
  BigInt constant{};  ///< with no cell; `low` is then 0
  int low = 0;
  int width = 1;

  /// A constant's bits in hex.
  [[nodiscard]] std::string hex() const;
};

/// Inputs are as wide as the cell, and results are modulo 2^width, unless it says otherwise.
enum class CellKind {
  Port,      ///< the input port
  Copy,      ///< the one input
  Register,  ///< the one input, a clock later
  Sum,       ///< of any number of inputs; narrower ones are unsigned
  Sub,
  Not,
  Mul,     ///< of inputs at their own widths, which are at most the cell's
  Div,     ///< the same, and unsigned; a zero divisor gives all ones
  Less,    ///< one bit, from two inputs of one width
  Select,  ///< the second input if the first, one bit, is set; otherwise the third
  Lookup,
};

/// One signal, and what drives it.
struct NetCell {
  CellKind kind = CellKind::Copy;
  std::vector<Bits> inputs{};
  bool signed_inputs = false;  ///< for Mul and Less
  Format format{};
  std::string name{};
  std::string note{};  ///< for a comment
  int stage = 0;       ///< registers between the input port and this signal
  std::shared_ptr<const Table> table{};
  std::string table_name{};
};

/// Where Bits of a cell come from, from the least significant end.
struct NetWiring {
  int zeros = 0;
  int low = 0;    ///< the first bit taken from the cell
  int taken = 0;  ///< at least 1
  int fill = 0;   ///< copies of the sign, or zeros if the cell is unsigned
};

struct Netlist {
  /// Inputs come before their readers. The first is the port `a`, the last a Copy to the port `y`.
  std::vector<NetCell> cells;
  NamePool names;  ///< for whatever else a writer declares

  [[nodiscard]] NetWiring wiring(const Bits& bits) const;
  /// For each cell, which of its bits another cell reads.
  [[nodiscard]] std::vector<std::vector<bool>> bits_read() const;
};

/// For each node, the width of the larger sum that it is a term of, or 0. A truncated product that
/// is only added to something, and each sum on from there, is written at the width of the last sum.
/// Synthesis then sees one multiply-add, and gives it one carry chain.
std::vector<int> fused_widths(const Graph& graph);

/// Whether its multiply-adds are best written as full adders. That hides their structure, so only
/// if the unit is small enough for its RTL to be proved by visiting every input.
bool suits_adder_trees(const Graph& graph);

/// No cell gets one of the `reserved` names.
Netlist lower(const Graph& graph, int latency, const std::vector<std::string>& reserved,
              bool adder_trees);

}  // namespace expcert
