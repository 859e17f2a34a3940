#include <fmt/core.h>

#include <expcert/design.hpp>

#include "reference/architectures/architecture.hpp"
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
  return {input, port_format(config, "out", function.signed_output), config.integer("ulp_bits"),
          function.clauses(config)};
}

}  // namespace

Design::Design(Config config) : config_(std::move(config)), target_(target_of(config_)) {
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
