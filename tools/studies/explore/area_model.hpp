#pragma once

// A graph's area and delay without running Yosys: quick enough to rank thousands of designs in a
// second.

#include <expcert/graph.hpp>

namespace expcert {

/// What the area is a weighted sum of.
struct GateCount {
  double partial_products = 0;    ///< bits that full multipliers form and add up
  double truncated_products = 0;  ///< the same in truncated multipliers
  double tree_products = 0;       ///< the same where they are written as an adder tree
  double constant_products = 0;   ///< the same where one factor is a constant
  double sign_products = 0;       ///< those of any multiplier that repeat a sign bit
  double full_adders = 0;
  double half_adders = 0;
  double divider_cells = 0;       ///< dividend bits times divisor bits
  double table_gates = 0;         ///< nodes of the tables' decision diagram with a constant child
  double table_multiplexers = 0;  ///< its other nodes
  double gates = 0;               ///< of limits, comparisons, and choices of a constant
  double multiplexers = 0;
};

GateCount count_gates(const Graph& graph);

/// In square micrometres of the OSU 0.18 um cells, as `synth` maps them.
double estimate_area(const Graph& graph);
/// In nanoseconds, likewise.
double estimate_delay(const Graph& graph);

}  // namespace expcert
