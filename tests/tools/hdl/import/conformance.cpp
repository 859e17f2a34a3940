#include "tests/tools/hdl/import/conformance.hpp"

#include <fmt/core.h>

#include "reference/graph/operation.hpp"
#include "reference/support/text.hpp"
#include "tests/support/harness.hpp"
#include "tools/hdl/import/elaborate.hpp"
#include "tools/hdl/import/term_graph.hpp"
#include "tools/hdl/import/term_solver.hpp"

namespace expcert {
namespace {

/// For each input, the digits of each output, the highest first.
using SimulatedRows = std::vector<std::vector<std::string>>;

SimulatedRows simulated_rows(const ProcessResult& result) {
  EXPECT_TRUE(result.succeeded()) << result.err << result.out.substr(0, 500);
  SimulatedRows rows;
  for (const std::string_view line : split(result.out, '\n')) {
    if (!line.starts_with("row ")) continue;
    const std::vector<std::string_view> words = split(trim(line.substr(4)), ' ');
    rows.emplace_back(words.begin(), words.end());
  }
  return rows;
}

SimulatedRows icarus_rows(const Workspace& workspace, const Specimen& unit,
                          const std::vector<Code>& inputs) {
  std::string bench =
      fmt::format("module bench; reg [{}:0] x; cells u(.x(x));\n", unit.input_width - 1);
  bench += "task show; begin #1 $write(\"row\");\n";
  for (std::size_t i = 0; i < unit.meanings.size(); ++i)
    bench += fmt::format("$write(\" %b\", u.y{});\n", i);
  bench += "$display; end endtask\ninitial begin #1;\n";
  for (const Code input : inputs) bench += fmt::format("x = 64'd{}; show;\n", to_string(input));
  workspace.write("bench.v", bench + "end endmodule\n");
  const ProcessResult built = workspace.run({"iverilog", "-g2012", "-o", Workspace::own("a.vvp"),
                                             workspace.sources()[0], Workspace::own("bench.v")});
  EXPECT_TRUE(built.succeeded()) << built.err;
  return simulated_rows(workspace.run({"vvp", "-n", Workspace::own("a.vvp")}));
}

/// Every output has 41 bits, and the inputs count up from 0.
SimulatedRows ghdl_rows(const Workspace& workspace, const Specimen& unit,
                        const std::vector<Code>& inputs) {
  std::string signals;
  std::string ports;
  std::string row;
  for (std::size_t i = 0; i < unit.meanings.size(); ++i) {
    signals += fmt::format("signal y{} : signed(40 downto 0);\n", i);
    ports += fmt::format(", y{}", i);
    row += fmt::format("write(l, ' ' & to_string(y{}));\n", i);
  }
  workspace.write("bench.vhd",
                  fmt::format(R"(
    library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all; use std.textio.all;
    entity bench is end;
    architecture a of bench is signal x : unsigned({0} downto 0) := (others => '0'); {1} begin
      u : entity work.cells port map (x{2});
      process variable l : line; begin
        for i in 0 to {4} loop
          x <= to_unsigned(i, x'length); wait for 1 ns;
          write(l, string'("row")); {3} writeline(output, l);
        end loop;
        wait;
      end process;
    end;)",
                              unit.input_width - 1, signals, ports, row, inputs.size() - 1));
  return simulated_rows(
      workspace.run({"ghdl", "-c", "--std=08", workspace.sources()[0], Workspace::own("bench.vhd"),
                     "-r", "bench", "--ieee-asserts=disable"}));
}

/// Each output as a lane of its own, all with the one input.
Wiring wiring_of(const YosysNetlist& netlist, std::size_t outputs) {
  Wiring wiring{netlist.ports};
  const auto word = [&](const std::string& name, UnitPort::Use use) {
    const auto port = std::ranges::find(wiring.ports, name, &UnitPort::name);
    port->use = use;
    PortWord bits;
    for (int bit = 0; bit < port->width; ++bit)
      bits.push_back({static_cast<std::size_t>(port - wiring.ports.begin()), bit});
    return bits;
  };
  for (std::size_t i = 0; i < outputs; ++i) {
    wiring.lanes.push_back(
        {word("x", UnitPort::Use::Input), word(fmt::format("y{}", i), UnitPort::Use::Output)});
  }
  return wiring;
}

}  // namespace

std::set<std::string> expect_conformance(const Specimen& unit, const std::vector<Code>& inputs) {
  const ScratchFolder folder;
  write_file(folder / unit.file, unit.text);
  const UnitOptions options{.files = {folder / unit.file}};
  const Control control;
  const Workspace workspace(options, control);
  const SimulatedRows rows =
      (workspace.is_vhdl() ? ghdl_rows : icarus_rows)(workspace, unit, inputs);
  const YosysNetlist netlist = read_yosys_json(
      unit.netlist.empty() ? elaborate(workspace, NetlistForm::Json).netlist : unit.netlist,
      workspace);
  const Wiring wiring = wiring_of(netlist, unit.meanings.size());
  const Format input{false, unit.input_width, 0};
  Circuit circuit(netlist, wiring, Target(input, input, 0, {Clause{}}), control);
  TermSolver solver(circuit);
  const TermId x = circuit.other_inputs()[0];
  const auto outputs = [&] {
    Unrolling unrolling(circuit, {});
    unrolling.step({std::vector(wiring.lanes.size(), x)});
    return unrolling.outputs();
  };
  const std::vector<TermBits> open = outputs();
  circuit.is_settled = true;
  const std::vector<TermBits> settled = outputs();
  for (std::size_t i = 0; i < settled.size(); ++i) {
    SCOPED_TRACE(fmt::format("y{} = {}", i, unit.meanings[i]));
    TermNames names;
    const TermId word = with_logic_tabulated(
        circuit.terms, exact_word(circuit.terms, settled[i], i % 2 == 0), names);
    const Graph graph = graph_of(circuit.terms, {x, input, "x"},
                                 {word, format_for(circuit.terms.span(word)), "y"}, names);
    EXPECT_FALSE(analyse_ranges(graph, input.codes()).may_wrap);
    const Evaluator model(graph);
    const TermId open_word = exact_word(circuit.terms, open[i], false);
    const std::vector<TermId> variables = solver.variables_of(open_word);
    const bool may_be_undefined =
        std::ranges::any_of(variables, [&](TermId term) { return term != x; });
    for (std::size_t row = 0; row < inputs.size(); ++row) {
      const std::string& digits = rows.at(row).at(i);
      Code defined = 0;
      Code value = 0;
      for (const char digit : digits) {
        defined = 2 * defined + (digit == '0' || digit == '1' ? 1 : 0);
        value = 2 * value + (digit == '1' ? 1 : 0);
      }
      Code varying = 0;
      if (may_be_undefined) {
        Valuation values{{x, inputs[row]}};
        const Code low = solver.value_of(open_word, values).to_code();
        for (const TermId term : variables) values.try_emplace(term, circuit.terms.span(term).hi);
        varying = low ^ solver.value_of(open_word, values).to_code();
        varying |= (low ^ value) & defined;
      }
      const Code undefined = low_bits(~defined, width_of(open[i]));
      if ((model(inputs[row]) & defined) == value && varying == undefined) continue;
      ADD_FAILURE() << fmt::format("x = {}: simulated {}, imported {}, undefined {}",
                                   to_hex(inputs[row]), digits, to_hex(model(inputs[row])),
                                   to_hex(varying));
      break;
    }
  }
  std::set<std::string> types;
  for (const YosysCell& cell : netlist.cells) types.insert(cell.type);
  return types;
}

}  // namespace expcert
