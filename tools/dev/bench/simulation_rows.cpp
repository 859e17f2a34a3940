// verify-rtl on every input of a pipelined unit, with compiling, sequences and resets.

#include <fmt/core.h>

#include "tools/dev/bench/program.hpp"

namespace expcert::bench {

std::vector<Row> simulation_rows() {
  const auto every_input = [] {
    constexpr int kYardsticks = 7;
    const std::string unit = std::string(EXPCERT_SOURCE) + "/tests/tools/hdl/simulate/paper_unit.v";
    auto [m, json] = run_program({"verify-rtl", "paper-fixed", unit, "--jobs", "2"});
    m.result = json.at("summary").get<std::string>();
    m.goal = fmt::format("passes on every input within {} Y", kYardsticks);
    m.met = json.at("verdict") == "pass" && json.at("exhaustive") == true &&
            m.seconds <= kYardsticks * yardstick();
    return m;
  };
  return {{"verify-rtl/paper-fixed", every_input}};
}

}  // namespace expcert::bench
