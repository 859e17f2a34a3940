#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "reference/support/text.hpp"
#include "tools/program/cli/command.hpp"
#include "tools/program/cli/invocation.hpp"
#include "tools/program/cli/rtl_options.hpp"
#include "tools/support/summary/summary.hpp"

namespace expcert {
namespace {

Code input_code(const Invocation& call, const std::string& text, const Format& port) {
  const auto refuse = [&] {
    return InputError(fmt::format("the input {} is outside the input port ({}; codes {} to {})",
                                  quote(text), port.describe(), port.min().str(),
                                  port.max().str()));
  };
  if (call.has("--raw")) {
    const BigInt code = BigInt::parse(text);
    if (code < port.min() || code > port.max()) throw refuse();
    return code.to_code();
  }
  if (lower_case(text).find("0x") != std::string::npos) {
    throw InputError(quote(text) + " looks like a raw code; add --raw");
  }
  const Rational scaled = Rational::parse(text).scaled(port.frac_bits);
  if (scaled < port.min() || scaled >= port.max() + 1) throw refuse();
  const BigInt code = std::min(scaled.round(Toward::Nearest), port.max());
  if (scaled != code) {
    call.note(fmt::format("note: {} is not a value of the port; using the nearest, {}", text,
                          port.value(code).str()));
  }
  return code.to_code();
}

void add_trace(const Graph& graph, const Evaluator::Trace& trace, Json& json, std::string& text) {
  text += fmt::format("    {:<16} {:<10} {:<8} {:>5} {:>5} {:>22}  value\n", "node", "operation",
                      "sign", "width", "frac", "code");
  for (std::size_t i = 0; i < graph.size(); ++i) {
    const Node& node = graph[i];
    const double value = node.format.value(trace.values[i]).to_double();
    text += fmt::format("    {:<16} {:<10} {:<8} {:>5} {:>5} {:>22}  {}\n", node.name,
                        name_of(node.op), node.format.is_signed ? "signed" : "unsigned",
                        node.format.width, node.format.frac_bits, trace.values[i].str(), value);
    json["trace"].push_back({{"name", node.name},
                             {"op", name_of(node.op)},
                             {"format", format_json(node.format)},
                             {"code", trace.values[i].str()},
                             {"value", value}});
  }
}

Exit run_eval(const Invocation& call) {
  const Datapath datapath(call);
  const Design& design = datapath.design();
  const Target& target = design.target();
  const Evaluator evaluate(design.graph());
  Json json = design_json(design);
  std::string text = port_rows(target);
  std::vector<Code> inputs;
  for (const std::string& value : call.list("VALUE")) {
    const Code input = inputs.emplace_back(input_code(call, value, target.input()));
    const Sample sample = target.measure(input, evaluate(input));
    Json result = sample_json(sample);
    text += fmt::format("input {} ({})  output {} ({})  true {}  error {} ulps\n", to_hex(input),
                        target.input().value(input).to_double(), to_string(sample.output),
                        target.output().value(sample.output).to_double(),
                        target.value(input, 256).middle().to_double(), error_text(sample.error));
    if (call.has("--trace")) add_trace(design.graph(), evaluate.trace(input), result, text);
    json["results"].push_back(std::move(result));
  }
  datapath.replay(inputs);
  datapath.describe(json, text);
  call.print(json, text);
  return Exit::Holds;
}

}  // namespace

Command eval_command() {
  return {"eval", "Show the output and the error for single inputs",
          "expcert eval paper-variable 0x1fbe --raw --trace",
          with_rtl_options(
              {config_argument(),
               argument("VALUE", "Real inputs, each taken to the nearest value of the port", true),
               {"--raw", "", "Read each VALUE as a code: decimal, 0x or 0b"},
               {"--trace", "", "Show every node"}},
              "Evaluate this design in the place of the model"),
          run_eval};
}

}  // namespace expcert
