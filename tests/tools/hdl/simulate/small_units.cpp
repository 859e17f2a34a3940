#include "tests/tools/hdl/simulate/small_units.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <set>

#include "reference/support/text.hpp"

namespace expcert {
namespace {

using Form = SmallSignal::Form;

SmallSignal flag_register(const std::string& name, const std::string& value,
                          const std::string& enable = "") {
  return {name, value, Form::Register, enable, true};
}

SmallSignal word_register(const std::string& name, const std::string& value,
                          const std::string& enable) {
  return {name, value, Form::Register, enable};
}

SmallUnit stream_unit(const std::string& name) {
  return {name, {"rst", "in_valid", "out_ready"}, {"in_ready", "out_valid"}};
}

/// In `moves` and `loads`, {0} is the stage and {1} the valid that comes to it.
SmallUnit with_stages(SmallUnit unit, int stages, const char* moves, const char* loads) {
  unit.name += fmt::format(" of {}", stages);
  for (int i = 1; i <= stages; ++i) {
    const std::string valid = i == 1 ? "in_valid" : fmt::format("v{}", i - 1);
    const std::string word = i == 1 ? "a" : fmt::format("d{}", i - 1);
    unit.signals.push_back(word_register(fmt::format("d{}", i), i == 2 ? "f(" + word + ")" : word,
                                         fmt::format(fmt::runtime(loads), i, valid)));
    if (unit.latency > 0) continue;
    unit.signals.push_back(
        flag_register(fmt::format("v{}", i), valid, fmt::format(fmt::runtime(moves), i, valid)));
  }
  unit.signals.push_back({"y", fmt::format("d{}", stages)});
  if (unit.latency == 0) unit.signals.push_back({"out_valid", fmt::format("v{}", stages)});
  return unit;
}

void add_pipelines(int stages, std::vector<SmallUnit>& units) {
  units.push_back(with_stages({"plain pipeline", {"ce"}, {}, {}, stages}, stages, "", "ce"));
  units.push_back(
      with_stages({"valid pipeline", {"rst", "in_valid"}, {"out_valid"}}, stages, "", "{1}"));
  units.push_back(with_stages({"enabled pipeline", {"rst", "in_valid", "ce"}, {"out_valid"}},
                              stages, "ce", "ce & {1}"));
  SmallUnit stalling = stream_unit("stalling pipeline");
  stalling.signals = {{"moves", fmt::format("!v{} | out_ready", stages)}, {"in_ready", "moves"}};
  units.push_back(with_stages(stalling, stages, "moves", "moves"));
  SmallUnit elastic = stream_unit("elastic pipeline");
  elastic.signals = {{"in_ready", "r1"}};
  for (int i = 1; i <= stages; ++i) {
    elastic.signals.push_back(
        {fmt::format("r{}", i),
         fmt::format("!v{} | {}", i, i == stages ? "out_ready" : fmt::format("r{}", i + 1))});
  }
  units.push_back(with_stages(elastic, stages, "r{0}", "r{0} & {1}"));
}

SmallUnit skid_buffer() {
  SmallUnit unit = stream_unit("skid buffer");
  unit.signals = {{"in_ready", "!spare"},
                  {"moves", "!full | out_ready"},
                  flag_register("spare", "spare & !moves | in_valid & !moves"),
                  flag_register("full", "spare | in_valid", "moves"),
                  word_register("dspare", "a", "!spare"),
                  {"dnext", "spare ? dspare : a"},
                  word_register("dout", "f(dnext)", "moves"),
                  {"out_valid", "full"},
                  {"y", "dout"}};
  return unit;
}

SmallUnit queue_of_two() {
  SmallUnit unit = stream_unit("queue");
  unit.signals = {{"in_ready", "!two"},
                  {"out_valid", "one"},
                  {"push", "in_valid & !two"},
                  {"pop", "one & out_ready"},
                  flag_register("one", "push | two | one & !pop"),
                  flag_register("two", "two & !pop | one & push & !pop"),
                  flag_register("head", "!head", "push"),
                  flag_register("tail", "!tail", "pop"),
                  word_register("d0", "f(a)", "push & !head"),
                  word_register("d1", "f(a)", "push & head"),
                  {"y", "tail ? d1 : d0"}};
  return unit;
}

/// From the flag `takes`, a token passes t1 to t3, while the word is inverted twice.
SmallUnit iterating(SmallUnit unit, const std::vector<SmallSignal>& control) {
  unit.signals = {flag_register("t1", "takes"),
                  flag_register("t2", "t1"),
                  flag_register("t3", "t2"),
                  {"dstep", "inv(dwork)"},
                  word_register("dwork", "takes ? a : dstep", "takes | t1 | t2"),
                  word_register("dout", "f(dwork)", "t3"),
                  {"y", "dout"}};
  unit.signals.insert(unit.signals.end(), control.begin(), control.end());
  return unit;
}

std::vector<std::string> parts_of(const std::string& text, char separator) {
  std::vector<std::string> parts;
  for (const std::string_view part : split(text, separator)) parts.emplace_back(trim(part));
  return parts;
}

/// The sum of products, less one product or one factor.
std::set<std::string> without_a_term(const std::string& sum) {
  std::set<std::string> results;
  const std::vector<std::string> products = parts_of(sum, '|');
  for (std::size_t i = 0; i < products.size(); ++i) {
    const std::vector<std::string> factors = parts_of(products[i], '&');
    for (std::ptrdiff_t j = 0; factors.size() > 1 && j < std::ssize(factors); ++j) {
      std::vector<std::string> fewer = factors;
      fewer.erase(fewer.begin() + j);
      std::vector<std::string> changed = products;
      changed[i] = join(fewer, " & ");
      results.insert(join(changed, " | "));
    }
    std::vector<std::string> fewer = products;
    fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(i));
    if (!fewer.empty()) results.insert(join(fewer, " | "));
  }
  return results;
}

bool has_loop_from(const SmallUnit& unit, const SmallSignal& signal, std::size_t depth = 0) {
  if (signal.form == Form::Register) return false;
  if (depth > unit.signals.size()) return true;
  std::string text = signal.value + " " + signal.enable;
  std::ranges::replace_if(
      text, [](unsigned char c) { return std::isalnum(c) == 0 && c != '_'; }, ' ');
  return std::ranges::any_of(parts_of(text, ' '), [&](const std::string& name) {
    const auto source = std::ranges::find(unit.signals, name, &SmallSignal::name);
    return source != unit.signals.end() && has_loop_from(unit, *source, depth + 1);
  });
}

std::string vhdl_flag(const std::string& sum) {
  std::vector<std::string> products;
  for (const std::string& product : parts_of(sum, '|')) {
    std::vector<std::string> factors = parts_of(product, '&');
    for (std::string& factor : factors) {
      if (factor[0] == '!') factor = "not " + factor.substr(1);
    }
    products.push_back("(" + join(factors, " and ") + ")");
  }
  return "(" + join(products, " or ") + ")";
}

std::string vhdl_word(const std::string& value) {
  const std::vector<std::string> words = parts_of(value, ' ');
  return words.size() == 1 ? value
                           : fmt::format("{} when {} = '1' else {}", words[2], words[0], words[4]);
}

bool is_output(const SmallUnit& unit, const SmallSignal& signal) {
  return signal.name == "y" || std::ranges::count(unit.outputs, signal.name) > 0;
}

}  // namespace

std::vector<SmallUnit> small_units() {
  std::vector<SmallUnit> units{skid_buffer(), queue_of_two()};
  for (const int stages : {2, 3}) add_pipelines(stages, units);
  units.push_back(iterating({"start and done", {"rst", "start"}, {"done"}},
                            {{"takes", "start"}, flag_register("ended", "t3"), {"done", "ended"}}));
  units.push_back(
      iterating(stream_unit("iterative stream"),
                {{"takes", "in_valid & !working"},
                 flag_register("working", "takes | working & !ended | working & !out_ready"),
                 flag_register("ended", "t3 | ended & !out_ready"),
                 {"in_ready", "!working"},
                 {"out_valid", "ended"}}));
  units.push_back(iterating({"HLS block", {"rst", "ap_start"}, {"ap_ready", "ap_done"}},
                            {{"takes", "ap_start & !working"},
                             flag_register("working", "takes | working & !ended"),
                             flag_register("ended", "t3"),
                             {"ap_ready", "ended"},
                             {"ap_done", "ended"}}));
  return units;
}

std::vector<SmallUnit> mutants_of(const SmallUnit& unit) {
  std::vector<SmallUnit> mutants;
  for (std::size_t i = 0; i < unit.signals.size(); ++i) {
    const SmallSignal& old = unit.signals[i];
    const auto add = [&](const std::string& fault, const auto& change) {
      SmallUnit mutant = unit;
      mutant.name += fmt::format(": {} {}", old.name, fault);
      change(mutant.signals[i]);
      if (!has_loop_from(mutant, mutant.signals[i])) mutants.push_back(mutant);
    };
    if (old.form == Form::Register) {
      add("is skipped", [](SmallSignal& s) { s = {s.name, s.value}; });
      if (old.is_word())
        add("is half skipped", [](SmallSignal& s) { s.form = Form::HalfRegister; });
    }
    if (old.is_reset) add("has no reset", [](SmallSignal& s) { s.is_reset = false; });
    if (!old.enable.empty()) {
      add("has no enable", [](SmallSignal& s) { s.enable.clear(); });
      add("is a latch", [](SmallSignal& s) { s.form = Form::Latch; });
    }
    if (const std::vector<std::string> words = parts_of(old.value, ' ');
        old.form == Form::Wire && old.is_word() && words.size() > 1)
      add("has no else", [&](SmallSignal& s) { s = {s.name, words[2], Form::Latch, words[0]}; });
    for (const std::string& sum : without_a_term(old.enable))
      add("is enabled by " + sum, [&](SmallSignal& s) { s.enable = sum; });
    for (const std::string& sum : without_a_term(old.value))
      add("= " + sum, [&](SmallSignal& s) { s.value = sum; });
  }
  return mutants;
}

std::string small_verilog(const SmallUnit& unit, const std::string& module, int width,
                          const std::string& table) {
  const std::string word = fmt::format("[{}:0] ", width - 1);
  std::string text = fmt::format("module {} (input clk, {}, input {}a, output {}y", module,
                                 join(unit.inputs, ", "), word, word);
  for (const std::string& name : unit.outputs) text += ", output " + name;
  text +=
      fmt::format(");\n{}\nfunction {}inv(input {}x); inv = ~x; endfunction\n", table, word, word);
  std::string body;
  for (const SmallSignal& s : unit.signals) {
    const std::string type = s.is_word() ? word : "";
    if (!is_output(unit, s)) text += fmt::format("wire {}{};\n", type, s.name);
    if (s.form == Form::Wire) {
      body += fmt::format("assign {} = {};\n", s.name, s.value);
      continue;
    }
    body += fmt::format("wire {0}{1}_next = {2};\nreg {0}{1}_kept;\n", type, s.name, s.value);
    body += fmt::format("always @{1} {2}{3}{0}_kept {4} {0}_next;\n", s.name,
                        s.form == Form::Latch ? "*" : "(posedge clk)",
                        s.is_reset ? fmt::format("if (rst) {}_kept {} 0; else ", s.name,
                                                 s.form == Form::Latch ? "=" : "<=")
                                   : "",
                        s.enable.empty() ? "" : "if (" + s.enable + ") ",
                        s.form == Form::Latch ? "=" : "<=");
    body += s.form == Form::HalfRegister
                ? fmt::format("assign {0} = {{{0}_kept[{1}:{2}], {0}_next[{3}:0]}};\n", s.name,
                              width - 1, width / 2, width / 2 - 1)
                : fmt::format("assign {0} = {0}_kept;\n", s.name);
  }
  return text + body + "endmodule\n";
}

std::string small_vhdl(const SmallUnit& unit) {
  std::string text = fmt::format(
      "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all; use work.tables.all;\n"
      "entity unit is port (clk, {} : in std_logic; a : in word_t; y : out word_t{}); end;\n"
      "architecture rtl of unit is\n"
      "function f(x : word_t) return word_t is begin return "
      "to_signed(rom(to_integer(unsigned(x))), 8); end;\n"
      "function inv(x : word_t) return word_t is begin return not x; end;\n",
      join(unit.inputs, ", "),
      unit.outputs.empty() ? "" : "; " + join(unit.outputs, ", ") + " : out std_logic");
  std::string body;
  for (const SmallSignal& s : unit.signals) {
    const char* type = s.is_word() ? "word_t" : "std_logic";
    const std::string value = s.is_word() ? vhdl_word(s.value) : vhdl_flag(s.value);
    if (!is_output(unit, s)) text += fmt::format("signal {} : {};\n", s.name, type);
    if (s.form == Form::Wire) {
      body += fmt::format("{} <= {};\n", s.name, value);
      continue;
    }
    text += fmt::format("signal {0}_next, {0}_kept : {1};\n", s.name, type);
    body += fmt::format(
        "{0}_next <= {1};\nprocess ({2}) begin if {3} then if {4}{5} then {0}_kept <= {0}_next; "
        "end if; end if; end process;\n",
        s.name, value, s.form == Form::Latch ? "all" : "clk",
        s.form == Form::Latch ? "true" : "rising_edge(clk)",
        s.is_reset ? fmt::format("rst = '1' then {}_kept <= '0'; elsif ", s.name) : "",
        s.enable.empty() ? "true" : vhdl_flag(s.enable) + " = '1'");
    body += fmt::format(fmt::runtime(s.form == Form::HalfRegister
                                         ? "{0} <= {0}_kept(7 downto 4) & {0}_next(3 downto 0);\n"
                                         : "{0} <= {0}_kept;\n"),
                        s.name);
  }
  return text + "begin\n" + body + "end;\n";
}

}  // namespace expcert
