#include "tools/hdl/synth/tool_reports.hpp"

#include <charconv>
#include <expcert/error.hpp>
#include <nlohmann/json.hpp>

#include "reference/support/json.hpp"
#include "reference/support/text.hpp"

namespace expcert {

CellStatistics read_cell_statistics(std::string_view json) {
  try {
    const Json report = Json::parse(json);
    const Json& design = report.at("design");
    const std::string creator = report.at("creator");
    CellStatistics statistics{std::string(split(creator, ' ').at(1)), design.at("num_cells")};
    design.at("num_cells_by_type").get_to(statistics.cells_by_type);
    if (design.contains("area")) statistics.area = design["area"].get<double>();
    return statistics;
  } catch (const std::exception& error) {
    throw EnvironmentError(std::string("cannot read the statistics that Yosys wrote: ") +
                           error.what());
  }
}

std::vector<double> numbers_after(std::string_view report, std::string_view label) {
  const std::size_t start = report.find(label);
  if (start == std::string_view::npos) return {};
  report.remove_prefix(start + label.size());
  std::vector<double> numbers;
  for (const std::string_view word : split(report.substr(0, report.find('\n')), ' ')) {
    double number = 0;
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), number);
    if (error == std::errc() && end == word.data() + word.size()) numbers.push_back(number);
  }
  return numbers;
}

}  // namespace expcert
