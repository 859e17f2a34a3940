#pragma once

// Places a directed acyclic graph in rows, after Sugiyama: rank the boxes, carry long wires
// through the rows between, order each row to avoid crossings, then straighten.

#include <cstddef>
#include <vector>

namespace expcert {

struct LayoutBox {
  double width = 0;
  std::vector<std::size_t> sources;  ///< earlier boxes that feed it
};

struct LayoutCell {
  std::size_t box = 0;
  bool is_wire = false;  ///< the output of `box`, on its way through this row
  std::size_t row = 0;
  double x = 0;  ///< of its centre
  double width = 0;
  std::vector<std::size_t> above;  ///< the cells that feed it, all in the row before
  std::vector<std::size_t> below;
};

struct Layout {
  std::vector<LayoutCell> cells;  ///< the boxes in their order, then the wires
  std::size_t rows = 0;
  double width = 0;
};

Layout lay_out(const std::vector<LayoutBox>& boxes);

}  // namespace expcert
