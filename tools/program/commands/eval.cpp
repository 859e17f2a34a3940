#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "reference/config/requirement.hpp"
#include "reference/design/ports.hpp"
#include "reference/support/text.hpp"
#include "tools/program/cli/command.hpp"
#include "tools/program/cli/invocation.hpp"
#include "tools/program/cli/rtl_options.hpp"
#include "tools/support/summary/summary.hpp"

namespace expcert {
namespace {

Code input_code(const Invocation& call, const std::string& text, const Target& target) {
  const Format& port = target.input();
  const auto refuse = [&] {
    return InputError(fmt::format("the input {} is outside the input port ({}; codes {} to {})",
                                  quote(text), describe_input(target), port.min().str(),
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
  const Rational scaled = target.input_position(parse_fraction(text));
  if (scaled < port.min() || scaled >= port.max() + 1) throw refuse();
  const BigInt code = std::min(scaled.round(Toward::Nearest), port.max());
  if (scaled != code) {
    call.note(fmt::format("note: {} is not a value of the port; using the nearest, {}", text,
                          real_text(target.real_input(code.to_code()))));
  }
  return code.to_code();
}

void add_trace(const Graph& graph, const Evaluator::Trace& trace, Json& json, std::string& text) {
  std::size_t longest = 16;
  for (const Node& node : graph.nodes()) longest = std::max(longest, node.name.size());
  text += fmt::format("    {:<{}} {:<10} {:<8} {:>5} {:>5} {:>22}  value\n", "node", longest,
                      "operation", "sign", "width", "frac", "code");
  for (std::size_t i = 0; i < graph.size(); ++i) {
    const Node& node = graph[i];
    const double value = node.format.value(trace.values[i]).to_double();
    text += fmt::format("    {:<{}} {:<10} {:<8} {:>5} {:>5} {:>22}  {}\n", node.name, longest,
                        name_of(node.op), node.format.is_signed ? "signed" : "unsigned",
                        node.format.width, node.format.frac_bits, trace.values[i].str(), value);
    json["trace"].push_back({{"name", node.name},
                             {"op", name_of(node.op)},
                             {"format", format_json(node.format)},
                             {"code", trace.values[i].str()},
                             {"value", value}});
  }
}

/// What any unit may give, whether or not there is a model. With no bound set, that is for 1 ulp.
std::string add_true_value(const Design& design, Code input, Json& json) {
  const Target& target = design.target();
  const Rational bound = required_bound(design.config()).value_or(1);
  const Code nearest = target.rounded(input, Toward::Nearest);
  const std::optional<CodeRange> codes = target.admissible(input, bound);
  json["true_value"] = target.real_value(input, 256).middle().to_double();
  json["saturated"] = target.branch_at(input).saturated;
  json["nearest"] = to_string(nearest);
  json["admissible"] = nullptr;
  std::string admissible = "no code";
  if (codes) {
    json["admissible"] = {{"first", to_string(codes->first)}, {"last", to_string(codes->last)}};
    admissible =
        to_string(codes->first) + (codes->size() > 1 ? " to " + to_string(codes->last) : "");
  }
  return fmt::format("{}  nearest {} ({})  within {}: {}",
                     json["saturated"] == true ? ", clamped to the port" : "", to_string(nearest),
                     nearest_double(target.real_output(nearest)), ulps_text(bound), admissible);
}

Exit run_eval(const Invocation& call) {
  const CommandModel datapath(call);
  const Design& design = datapath.design();
  const Target& target = design.target();
  std::optional<Evaluator> model;
  if (design.has_graph() || call.has("--trace")) model.emplace(design.graph());
  Json json = design_json(design);
  std::string text = port_rows(target);
  std::vector<Code> inputs;
  for (const std::string& value : call.list("VALUE")) {
    const Code input = inputs.emplace_back(input_code(call, value, target));
    if (!target.domain().contains(input)) {
      throw InputError(fmt::format("the input {} is outside the domain, {}", quote(value),
                                   describe_range(target, target.domain())));
    }
    Json result{{"input", to_string(input)}};
    const std::string allowed = add_true_value(design, input, result);
    const double truth = result["true_value"];
    text += fmt::format("input {} ({})  ", to_hex(input), nearest_double(target.real_input(input)));
    if (model) {
      const Sample sample = target.measure(input, (*model)(input));
      result.update(sample_json(sample));
      text += fmt::format("output {} ({})  true {}  error {} ulps\n", to_string(sample.output),
                          nearest_double(target.real_output(sample.output)), truth,
                          error_text(sample.error));
      if (call.has("--trace")) add_trace(design.graph(), model->trace(input), result, text);
    } else {
      text += fmt::format("true {}{}\n", truth, allowed);
    }
    json["results"].push_back(std::move(result));
  }
  datapath.replay(inputs);
  datapath.describe(json, text);
  call.print(json, text);
  return Exit::Holds;
}

}  // namespace

Command eval_command() {
  return {"eval", "Show the output, the true value and the error for single inputs",
          "expcert eval paper-variable 0x1fbe --raw --trace",
          with_rtl_options(
              {config_argument(),
               argument("VALUE", "Real inputs, each taken to the nearest value of the port", true),
               {"--raw", "", "Read each VALUE as a code: decimal, 0x or 0b"},
               {"--trace", "", "Show every node"},
               bound_option()},
              "Evaluate this design in the place of the model"),
          run_eval};
}

}  // namespace expcert
