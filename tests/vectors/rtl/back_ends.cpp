#include "tests/vectors/rtl/back_ends.hpp"

#include <fmt/core.h>
#include <z3++.h>

#include <sstream>
#include <stdexcept>

#include "formal/smt/encoding.hpp"
#include "reference/graph/operation.hpp"
#include "reference/support/file.hpp"
#include "reference/support/text.hpp"
#include "reference/sweep/block_evaluator.hpp"
#include "tools/support/process/process.hpp"
#include "vectors/rtl/rtl.hpp"

namespace expcert {
namespace {

/// The units u0, u1, ... as one text.
std::string units_of(const Trials& trials, Language language) {
  std::string text;
  for (std::size_t i = 0; i < trials.size(); ++i) {
    text += write_rtl(trials[i].graph, language, {.name = fmt::format("u{}", i)});
  }
  return text;
}

/// `pattern` for each trial, with its fields filled in.
std::string for_each_trial(const Trials& trials, const char* pattern) {
  std::string text;
  for (std::size_t i = 0; i < trials.size(); ++i) {
    text += fmt::format(fmt::runtime(pattern), fmt::arg("i", i),
                        fmt::arg("count", trials[i].inputs.size()),
                        fmt::arg("a_top", trials[i].graph.input().width - 1),
                        fmt::arg("y_top", trials[i].graph.output().width - 1));
  }
  return text;
}

/// Runs the commands beside `file` and the file `inputs`, which has one 64-bit word a line. The
/// last command prints one output a line, in hex.
TrialOutputs run_batch(const Trials& trials, const std::string& file, const std::string& source,
                       const std::vector<std::vector<std::string>>& commands) {
  const ScratchFolder folder;
  std::string text;
  for (const Trial& trial : trials) text += mem_lines(trial.inputs, 64);
  write_file(folder / "inputs", text);
  write_file(folder / file, source);
  for (const auto& command : commands) text = output_of_tool(command, folder.path());

  std::istringstream words(text);
  TrialOutputs outputs;
  for (const Trial& trial : trials) {
    for (Code& output : outputs.emplace_back(trial.inputs.size())) {
      std::string word;
      words >> word;
      if (word.empty() || word.find_first_not_of("0123456789abcdefABCDEF") != std::string::npos) {
        throw std::runtime_error(trial.label + " gave " + quote(word));
      }
      const Format& port = trial.graph.output();
      const Word bits = std::stoull(word, nullptr, 16);
      output = file.ends_with(".c") ? code_of(bits, port) : wrap_into(Code{bits}, port);
    }
  }
  return outputs;
}

/// The output as one term of the input, from the equations that define each node.
z3::expr z3_output(z3::context& context, const Graph& graph,
                   const std::vector<std::string>& symbols) {
  z3::expr_vector nodes(context);
  z3::expr_vector terms(context);
  for (const z3::expr& equation : context.parse_string(encode_graph(graph, symbols).c_str())) {
    terms.push_back(equation.arg(1).substitute(nodes, terms));
    nodes.push_back(equation.arg(0));
  }
  return terms.back();
}

}  // namespace

std::vector<Code> trial_inputs(const Format& port, Random& random, std::size_t count) {
  const CodeRange all = port.codes();
  std::vector<Code> inputs;
  if (all.size() <= Code{count}) {
    for (Code code = all.first; code <= all.last; ++code) inputs.push_back(code);
    return inputs;
  }
  inputs = {all.first, all.last, 0};
  while (inputs.size() < count) {
    inputs.push_back(random.in(all) >> random.between(0, random.between(0, port.width - 1)));
  }
  return inputs;
}

TrialOutputs on_evaluator(const Trials& trials) {
  TrialOutputs outputs;
  for (const Trial& trial : trials) {
    std::ranges::transform(trial.inputs, std::back_inserter(outputs.emplace_back()),
                           Evaluator(trial.graph));
  }
  return outputs;
}

TrialOutputs on_block_evaluator(const Trials& trials) {
  TrialOutputs outputs;
  for (const Trial& trial : trials) {
    outputs.push_back(BlockEvaluator(trial.graph).outputs(trial.inputs));
  }
  return outputs;
}

TrialOutputs on_z3(const Trials& trials) {
  z3::context context;
  TrialOutputs outputs;
  for (const Trial& trial : trials) {
    const std::vector<std::string> symbols = node_symbols(trial.graph);
    const z3::expr output = z3_output(context, trial.graph, symbols);
    const auto width = static_cast<unsigned>(trial.graph.input().width);
    z3::func_decl port = context.bv_const(symbols[0].c_str(), width).decl();
    outputs.emplace_back();
    for (const Code input : trial.inputs) {
      z3::model model(context);
      z3::expr code = context.bv_val(word_of(input), width);
      model.add_const_interp(port, code);
      outputs.back().push_back(
          wrap_into(Code{model.eval(output).get_numeral_uint64()}, trial.graph.output()));
    }
  }
  return outputs;
}

TrialOutputs on_icarus(const Trials& trials) {
  const std::string source =
      units_of(trials, Language::Verilog) + "module top; integer file;\n" +
      for_each_trial(trials,
                     "reg [{a_top}:0] a{i}; wire [{y_top}:0] y{i}; u{i} i{i}(a{i}, y{i});\n") +
      "initial begin file = $fopen(\"inputs\", \"r\");\n" +
      for_each_trial(trials,
                     "repeat ({count}) if ($fscanf(file, \"%h\", a{i})) #1 $displayh(y{i});\n") +
      "end endmodule\n";
  return run_batch(trials, "top.v", source, {{"iverilog", "-g2005", "top.v"}, {"vvp", "a.out"}});
}

TrialOutputs on_ghdl(const Trials& trials) {
  const std::string source =
      units_of(trials, Language::Vhdl) +
      "library ieee; use ieee.std_logic_1164.all; use std.textio.all;\n"
      "entity top is end; architecture test of top is file inputs : text is \"inputs\";\n"
      "procedure run(signal a : out std_logic_vector; signal y : std_logic_vector; n : natural) "
      "is\n"
      "  variable row : line; variable word : std_logic_vector(63 downto 0);\n"
      "begin for i in 1 to n loop\n"
      "  readline(inputs, row); hread(row, word); a <= word(a'range); wait for 1 ns;\n"
      "  write(output, to_hstring(y) & LF);\n"
      "end loop; end;\n" +
      for_each_trial(trials,
                     "signal a{i} : std_logic_vector({a_top} downto 0);\n"
                     "signal y{i} : std_logic_vector({y_top} downto 0);\n") +
      "begin\n" + for_each_trial(trials, "i{i} : entity work.u{i} port map (a{i}, y{i});\n") +
      "process begin\n" + for_each_trial(trials, "run(a{i}, y{i}, {count});\n") +
      "wait; end process; end;\n";
  return run_batch(trials, "top.vhd", source,
                   {{"ghdl", "-c", "--std=08", "top.vhd", "-r", "top", "--ieee-asserts=disable"}});
}

TrialOutputs on_c_compiler(const Trials& trials) {
  const std::string source =
      units_of(trials, Language::C) +
      "#include <stdio.h>\n#pragma GCC diagnostic ignored \"-Wconversion\"\n"
      "#pragma GCC diagnostic ignored \"-Wsign-conversion\"\n"
      "int main(void) { unsigned long long a; FILE* file = fopen(\"inputs\", \"r\");\n" +
      for_each_trial(trials,
                     "for (int n = {count}; n-- && fscanf(file, \"%llx\", &a);)\n"
                     "  printf(\"%llx\\n\", (unsigned long long)u{i}(a));\n") +
      "}\n";
  return run_batch(trials, "top.c", source,
                   {{"cc", "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Wconversion", "-Werror",
                     "-fsanitize=shift,integer-divide-by-zero,bounds",
                     "-fsanitize-undefined-trap-on-error", "top.c"},
                    {"env", "./a.out"}});
}

std::string differences(const Trials& trials, const TrialOutputs& expected,
                        const TrialOutputs& actual) {
  std::vector<std::string> lines;
  for (std::size_t i = 0; i < trials.size() && lines.size() < 10; ++i) {
    for (std::size_t k = 0; k < trials[i].inputs.size(); ++k) {
      if (expected.at(i).at(k) == actual.at(i).at(k)) continue;
      lines.push_back(fmt::format("{}: input {} gives {}, not {}", trials[i].label,
                                  to_hex(trials[i].inputs[k]), to_hex(actual[i][k]),
                                  to_hex(expected[i][k])));
      break;
    }
  }
  return join(lines, "\n");
}

std::string lint_findings(const Trials& trials, int latencies) {
  const ScratchFolder folder;
  // Each unit is a top module, and Verilator would otherwise object to there being several.
  std::vector<std::string> command{"verilator",     "--lint-only",        "-Wall",
                                   "-Wno-MULTITOP", "--default-language", "1364-2005"};
  for (std::size_t i = 0; i < trials.size(); ++i) {
    const RtlOptions options{fmt::format("u{}", i), static_cast<int>(i) % latencies};
    command.push_back(rtl_file_name(Language::Verilog, options));
    write_file(folder / command.back(), write_rtl(trials[i].graph, Language::Verilog, options));
  }
  const ProcessResult result = run_process(command, {.folder = folder.path()});
  return result.succeeded() ? result.err : "failed: " + result.err.substr(0, 4000);
}

std::string output_of_tool(const std::vector<std::string>& arguments,
                           const std::filesystem::path& folder) {
  const ProcessResult result = run_process(arguments, {.folder = folder});
  if (!result.succeeded()) {
    throw std::runtime_error(fmt::format("{} ended with {}:\n{:.4000}{:.1000}", arguments[0],
                                         result.status, result.err, result.out));
  }
  return result.out;
}

std::string mem_lines(const std::vector<Code>& codes, int width) {
  std::string text;
  for (const Code code : codes) {
    text += fmt::format("{:0{}x}\n", word_of(low_bits(code, width)), (width + 3) / 4);
  }
  return text;
}

}  // namespace expcert
