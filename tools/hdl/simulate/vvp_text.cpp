#include "tools/hdl/simulate/vvp_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdio>
#include <expcert/error.hpp>

#include "reference/support/text.hpp"
#include "tools/hdl/simulate/simulator.hpp"
#include "tools/hdl/unit/hdl_text.hpp"

namespace expcert {
namespace {

/// A larger array holds data, not flags.
constexpr int kMostFilledWords = 256;

/// A line such as `v0x5_0 .var "r", 7 0;` or `v0x6 .array "m", 3 0, 7 0;`.
struct VvpSignal {
  std::string_view label;
  std::string_view kind;
  std::string_view name;
  IndexRange first{};
  std::optional<IndexRange> second{};  ///< of the words of an array of registers
};

std::optional<VvpSignal> signal_in(std::string_view line) {
  const std::size_t kind = line.find(" .");
  const std::size_t open = line.find(" \"");
  const std::size_t close = line.rfind("\", ");
  if (!line.starts_with('v') || close == line.npos || open > close || kind > open)
    return std::nullopt;
  VvpSignal signal{line.substr(0, kind), line.substr(kind + 1, open - kind - 1),
                   line.substr(open + 2, close - open - 2)};
  IndexRange second;
  const int count =
      std::sscanf(std::string(line.substr(close + 3)).c_str(), "%9d %9d, %9d %9d",
                  &signal.first.left, &signal.first.right, &second.left, &second.right);
  if (count == 4) signal.second = second;
  return count >= 2 ? std::optional(signal) : std::nullopt;
}

/// %cast2 turns X into 0.
std::string fill_code(const VvpSignal& signal, bool with_ones) {
  const char* cast = with_ones ? "    %inv;\n    %cast2;\n    %inv;\n" : "    %cast2;\n";
  if (signal.kind == ".var" || signal.kind == ".var/s" || signal.kind == ".var/i") {
    return fmt::format("    %load/vec4 {0};\n{1}    %store/vec4 {0}, 0, {2};\n", signal.label, cast,
                       signal.first.size());
  }
  const bool is_memory =
      signal.kind == ".array" || signal.kind == ".array/s" || signal.kind == ".array/i";
  if (!is_memory || !signal.second || signal.first.size() > kMostFilledWords) return "";
  std::string code;
  for (int word = 0; word < signal.first.size(); ++word) {
    code += fmt::format(
        "    %ix/load 4, {2}, 0;\n    %flag_set/imm 4, 0;\n    %load/vec4a {0}, 4;\n{1}"
        "    %store/vec4a {0}, 4, 0;\n",
        signal.label, cast, word);
  }
  return code;
}

}  // namespace

std::vector<UnitPort> ports_in_vvp(std::string_view text, const std::string& top) {
  const std::size_t scope = text.find(fmt::format(".scope module, \"{0}\" \"{0}\"", top));
  if (scope == text.npos) return {};
  text.remove_prefix(scope + 1);
  std::vector<UnitPort> ports;
  for (const std::string_view line : split(text.substr(0, text.find(" .scope ")), '\n')) {
    // `.port_info 1 /INPUT 6 "a";`
    const std::vector<std::string_view> words = split(trim(line), ' ');
    if (words.size() == 5 && words[0] == ".port_info") {
      ports.push_back({.name = unquoted(words[4].substr(0, words[4].size() - 1)),
                       .is_input = words[2] == "/INPUT",
                       .width = static_cast<int>(BigInt::parse(words[3]).to_code())});
    }
    const std::optional<VvpSignal> signal = signal_in(line);
    const auto port =
        signal ? std::ranges::find(ports, signal->name, &UnitPort::name) : ports.end();
    if (port == ports.end()) continue;
    port->is_unpacked = signal->kind.starts_with(".array");
    if (port->is_unpacked) {
      port->elements = {signal->first.right, signal->first.left};
    } else if (signal->first.size() == port->width) {
      port->bits = signal->first;
    }
  }
  return ports;
}

std::string with_register_fills(std::string text) {
  for (const bool with_ones : {false, true}) {
    std::string code;
    bool holds_state = false;
    for (const std::string_view line : split(text, '\n')) {
      if (line.starts_with("S_")) {
        // Not the bench, nor a function, a task, or a block within an automatic one.
        holds_state = line.find(" .scope module, \"expcert_bench\"") == line.npos &&
                      (line.find(" .scope module,") != line.npos ||
                       line.find(" .scope generate,") != line.npos ||
                       line.find(" .scope begin,") != line.npos);
      }
      const std::optional<VvpSignal> signal = holds_state ? signal_in(line) : std::nullopt;
      if (signal) code += fill_code(*signal, with_ones);
    }
    const std::size_t mark =
        text.find(fmt::format("\"{} {}\"", kJunkBegins, with_ones ? "ones" : "zeros"));
    if (mark == text.npos)
      throw EnvironmentError("this Icarus Verilog compiles to an unknown form");
    text.insert(text.find('\n', mark) + 1, code);
  }
  return text;
}

}  // namespace expcert
