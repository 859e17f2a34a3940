#pragma once

// The figures in what Yosys and OpenSTA write. A figure that is not found is never taken for zero.

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace expcert {

struct CellStatistics {
  std::string version;  ///< of Yosys
  int cells = 0;
  std::map<std::string, int> cells_by_type{};
  std::optional<double> area{};  ///< Yosys 0.23 has it only in the text of `stat`
};

/// Reads the output of `stat -json`. Throws EnvironmentError if it holds no count of cells.
CellStatistics read_cell_statistics(std::string_view json);

/// The numbers on the first line of a report that holds `label`, after the label.
std::vector<double> numbers_after(std::string_view report, std::string_view label);

}  // namespace expcert
