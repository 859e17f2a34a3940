#include <fmt/core.h>

#include <expcert/design.hpp>

#include "reference/architectures/architecture.hpp"
#include "reference/design/ports.hpp"
#include "reference/functions/function.hpp"

namespace expcert {
namespace {

/// `side` is "in" or "out".
Format port_format(const Config& config, const std::string& side, bool signed_by_default) {
  const std::string sign_key = side + "_signed";
  const bool is_signed = config.has(sign_key) ? config.boolean(sign_key) : signed_by_default;
  const int frac_bits = config.integer(side + "_frac_bits");
  const int width = (is_signed ? 1 : 0) + config.integer(side + "_int_bits") + frac_bits;
  if (width < 1 || width > kMaxPortWidth) {
    throw InputError(
        fmt::format("{0}_int_bits and {0}_frac_bits{1} give a port of {2} bits, and a "
                    "port has from 1 to {3}",
                    side, is_signed ? ", with the sign," : "", width, kMaxPortWidth));
  }
  return {is_signed, width, frac_bits};
}

Target target_of(const Config& config) {
  const Function& function = find_function(config.text("function"));
  const Format input = port_format(config, "in", function.signed_input);
  const Format output = port_format(config, "out", function.signed_output);
  const int ulp_bits = config.integer("ulp_bits");
  const PortMeaning meaning = port_meaning(config, input);
  if (config.has("relative_bound_ulps") && !meaning.output.is_plain()) {
    throw InputError("relative_bound_ulps needs an output with no scale or zero point");
  }
  if (function.clauses != nullptr)
    return {input, output, ulp_bits, function.clauses(config), meaning};
  return Target::of_expression(input, output, ulp_bits, definition_of(config), meaning);
}

/// A datapath around an exponential core is made for its own function, on plain binary ports.
Config checked_for_core(Config config) {
  const std::string& name = config.text("architecture");
  if (!find_architecture(name).has_core()) return config;
  const auto refuse = [&](const std::string& what) {
    return InputError(fmt::format(
        "the architecture '{}' cannot serve {}; 'table' and 'piecewise' can, and 'external' judges "
        "a unit of your own",
        name, what));
  };
  if (find_function(config.text("function")).build == nullptr) {
    throw refuse("the function '" + config.text("function") + "'");
  }
  for (const std::string side : {"in", "out"}) {
    for (const auto& [key, plain] : {std::pair(side + "_scale", 1), {side + "_zero_point", 0}}) {
      if (config.has(key) && config.decimal(key) != plain) throw refuse("a port with " + key);
    }
  }
  return config;
}

}  // namespace

Design::Design(Config config)
    : config_(checked_for_core(std::move(config))), target_(target_of(config_)) {
  const Architecture& core = find_architecture(config_.text("architecture"));
  if (!core.has_model()) return;
  Builder builder(target_.input());
  if (core.direct != nullptr) {
    graph_ = builder.finish(core.direct(builder, target_, config_));
    return;
  }
  const Function& function = find_function(config_.text("function"));
  graph_ = builder.finish(function.build(builder, core, target_.output(), config_));
}

Design::Design(Config config, Graph graph)
    : config_(std::move(config)),
      target_(target_of(config_)),
      graph_(std::move(graph)),
      graph_is_given_(true) {
  if (graph_->input() != target_.input() || graph_->output() != target_.output()) {
    throw InputError("the given datapath does not have the ports of the configuration");
  }
}

const Graph& Design::graph() const {
  if (!graph_) {
    throw InputError(
        "the architecture 'external' has no model; judge such a unit with "
        "check or verify-rtl and --accuracy-only");
  }
  return *graph_;
}

}  // namespace expcert
