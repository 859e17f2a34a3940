#include "tools/support/plot/layered_layout.hpp"

#include <algorithm>
#include <limits>

namespace expcert {
namespace {

using CellRow = std::vector<std::size_t>;

constexpr double kCellGap = 14;
constexpr int kOrderingPasses = 9;
constexpr int kStraighteningPasses = 24;

/// Each box as high as its sources allow; one with none, but the first, just above its first use.
std::vector<std::size_t> rank_boxes(const std::vector<LayoutBox>& boxes) {
  std::vector<std::size_t> rows(boxes.size());
  std::vector<std::size_t> first_use(boxes.size(), 0);
  for (std::size_t i = 0; i < boxes.size(); ++i) {
    for (const std::size_t source : boxes[i].sources) rows[i] = std::max(rows[i], rows[source] + 1);
    for (const std::size_t source : boxes[i].sources) {
      if (first_use[source] == 0 || rows[i] < first_use[source]) first_use[source] = rows[i];
    }
  }
  for (std::size_t i = 1; i < boxes.size(); ++i) {
    if (boxes[i].sources.empty() && first_use[i] > 0) rows[i] = first_use[i] - 1;
  }
  return rows;
}

/// All the uses of a box share one wire down through the rows.
std::vector<LayoutCell> make_cells(const std::vector<LayoutBox>& boxes) {
  const std::vector<std::size_t> rows = rank_boxes(boxes);
  std::vector<LayoutCell> cells;
  std::vector<CellRow> trunks;
  for (std::size_t i = 0; i < boxes.size(); ++i) {
    cells.push_back({i, false, rows[i], 0, boxes[i].width, {}, {}});
    trunks.push_back({i});
  }
  for (std::size_t i = 0; i < boxes.size(); ++i) {
    for (const std::size_t source : boxes[i].sources) {
      CellRow& trunk = trunks[source];
      while (rows[source] + trunk.size() < rows[i]) {
        cells.push_back({source, true, rows[source] + trunk.size(), 0, 0, {trunk.back()}, {}});
        trunk.push_back(cells.size() - 1);
      }
      cells[i].above.push_back(trunk[rows[i] - rows[source] - 1]);
    }
  }
  for (std::size_t i = 0; i < cells.size(); ++i) {
    for (const std::size_t source : cells[i].above) cells[source].below.push_back(i);
  }
  return cells;
}

/// Moves each cell of a row to the mean of its neighbours on one side.
void pull_row(std::vector<LayoutCell>& cells, const CellRow& row, bool downwards) {
  for (const std::size_t index : row) {
    LayoutCell& cell = cells[index];
    const CellRow& near = downwards ? cell.above : cell.below;
    const CellRow& others = near.empty() ? (downwards ? cell.below : cell.above) : near;
    if (others.empty()) continue;
    cell.x = 0;
    for (const std::size_t other : others) cell.x += cells[other].x;
    cell.x /= static_cast<double>(others.size());
  }
}

/// The least movement that parts a row's cells: pool adjacent violators.
void part_row(std::vector<LayoutCell>& cells, const CellRow& row) {
  struct Pool {
    double sum;
    std::size_t count;
    [[nodiscard]] double mean() const { return sum / static_cast<double>(count); }
  };
  std::vector<Pool> pools;
  std::vector<double> packed;
  double edge = 0;
  for (const std::size_t index : row) {
    packed.push_back(edge + cells[index].width / 2);
    edge += cells[index].width + kCellGap;
    Pool pool{cells[index].x - packed.back(), 1};
    for (; !pools.empty() && pools.back().mean() > pool.mean(); pools.pop_back()) {
      pool = {pool.sum + pools.back().sum, pool.count + pools.back().count};
    }
    pools.push_back(pool);
  }
  std::size_t next = 0;
  for (const Pool& pool : pools) {
    for (std::size_t i = 0; i < pool.count; ++i, ++next) {
      cells[row[next]].x = pool.mean() + packed[next];
    }
  }
}

}  // namespace

Layout lay_out(const std::vector<LayoutBox>& boxes) {
  std::vector<LayoutCell> cells = make_cells(boxes);
  std::vector<CellRow> rows;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    rows.resize(std::max(rows.size(), cells[i].row + 1));
    rows[cells[i].row].push_back(i);
  }
  for (int pass = 0; pass < kOrderingPasses + kStraighteningPasses; ++pass) {
    const bool downwards = pass % 2 == 0;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      CellRow& row = rows[downwards ? i : rows.size() - 1 - i];
      pull_row(cells, row, downwards);
      if (pass < kOrderingPasses) {
        std::ranges::stable_sort(row, {}, [&](std::size_t cell) { return cells[cell].x; });
      }
      part_row(cells, row);
    }
  }
  double left = std::numeric_limits<double>::max();
  for (const LayoutCell& cell : cells)
    left = std::min(left, cell.x - cell.width / 2 - kCellGap / 2);
  double width = 0;
  for (LayoutCell& cell : cells) {
    cell.x -= left;
    width = std::max(width, cell.x + cell.width / 2 + kCellGap / 2);
  }
  return {std::move(cells), rows.size(), width};
}

}  // namespace expcert
