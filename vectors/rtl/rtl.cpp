#include "vectors/rtl/rtl.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <expcert/error.hpp>
#include <nlohmann/json.hpp>

#include "reference/graph/fingerprint.hpp"
#include "reference/support/text.hpp"
#include "vectors/rtl/writers.hpp"
#include "vectors/text/render.hpp"

namespace expcert {
namespace {

/// Verilator shortens longer names, and its lint then finds the file misnamed.
constexpr std::size_t kMaxUnitName = 100;

struct BackEnd {
  const char* ending;
  void (*describe)(Netlist&, Json&);
};

BackEnd back_end(Language language) {
  if (language == Language::Verilog) return {".v", describe_verilog};
  return language == Language::Vhdl ? BackEnd{".vhd", describe_vhdl} : BackEnd{".h", describe_c};
}

/// The names that the templates declare.
std::vector<std::string> template_names() {
  return {"a",     "y",           "clk",       "rst",    "in_valid", "out_valid",
          "valid", "unused_bits", "rom_index", "a_bits", "y_bits"};
}

void check_rtl_options(Language language, const RtlOptions& options) {
  const std::string& name = options.name;
  if (!is_identifier(name) || name.size() > kMaxUnitName) {
    throw InputError(fmt::format(
        "the name {} is not an identifier; use a letter, then letters, digits and _, {} at most",
        quote(name), kMaxUnitName));
  }
  if (!is_free_name(name, language)) {
    throw InputError(fmt::format("the name {} is reserved or not allowed in {}; choose another",
                                 quote(name), name_of(language)));
  }
  if (std::ranges::count(template_names(), lower_case(name)) > 0) {
    throw InputError("the name " + quote(name) + " is that of a port or signal; choose another");
  }
  if (options.latency < 0 || options.latency > kMaxLatency) {
    throw InputError(fmt::format("the latency must be from 0 to {}", kMaxLatency));
  }
  if (language == Language::C && options.latency != 0) {
    throw InputError("a C model has no clock; leave out the latency");
  }
}

/// Lines that cannot end a comment or run on into the code after it. Each is written after a bar,
/// so that no tool takes its first word for a pragma.
Json comment_lines(std::string text) {
  const auto is_unsafe = [](char c) { return c != '\n' && (c < ' ' || c > '~' || c == '\\'); };
  std::ranges::replace_if(text, is_unsafe, '_');
  // A lone * or ? stays, as an expression has it.
  for (const char* pair : {"*/", "/*", "(*", "*)", "??"}) {
    for (std::size_t at = text.find(pair); at != std::string::npos; at = text.find(pair, at)) {
      text[pair[1] == '*' ? at + 1 : at] = '_';
    }
  }
  Json lines = Json::array();
  for (const std::string_view line : split(text, '\n')) {
    if (!trim(line).empty()) lines.push_back(trim(line));
  }
  return lines;
}

}  // namespace

std::string write_rtl(const Graph& graph, Language language, const RtlOptions& options) {
  check_rtl_options(language, options);
  std::vector<std::string> reserved = template_names();
  for (const char* helper : {"", "_H", "_LITERAL", "_word", "_widen", "_narrow", "_bits", "_shift",
                             "_extend", "_add", "_sub", "_mul", "_div", "_less", "_less_signed"}) {
    reserved.push_back(options.name + helper);
  }
  Netlist netlist =
      lower(graph, options.latency, reserved, language != Language::C && suits_adder_trees(graph));
  Json data{{"module", options.name},
            {"version", EXPCERT_VERSION},
            {"fingerprint", fingerprint(graph)},
            {"description", comment_lines(options.description)},
            {"latency", options.latency},
            {"pipelined", options.latency > 0},
            {"deep", options.latency > 1},
            {"last_valid", options.latency - 1},
            {"next_to_last_valid", options.latency - 2}};
  const BackEnd writer = back_end(language);
  writer.describe(netlist, data);
  return render(vector_templates(), std::string("unit") + writer.ending + ".in", data,
                Escape::None);
}

std::string rtl_file_name(Language language, const RtlOptions& options) {
  return options.name + back_end(language).ending;
}

}  // namespace expcert
