#include "tools/dev/bench/gappa.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <regex>

#include "reference/support/file.hpp"
#include "reference/support/parallel.hpp"
#include "reference/support/text.hpp"
#include "tools/support/process/process.hpp"
#include "vectors/text/render.hpp"

namespace expcert {

const Resources& peer_scripts();

namespace bench {
namespace {

/// What the tool prints; Gappa's results go to standard error.
std::string run_script(const std::string& tool, const char* script, const Json& data) {
  const ScratchFolder scratch;
  write_file(scratch / script, render(peer_scripts(), script, data, Escape::None));
  const ProcessResult result = run_process({require_tool(tool, tool), scratch / script});
  if (!result.succeeded()) throw EnvironmentError(tool + " failed: " + result.err);
  return result.out + result.err;
}

/// Gappa follows each exact end with its decimal value, as in "[-5b-1 {-2.5, -2^(1.3)}, ...]".
double proved_magnitude(const Json& data) {
  static const std::regex ends(R"(in \[[^{]*\{([^,]+),[^{]*\{([^,]+),)");
  const std::string printed = run_script("gappa", "chandra.gappa", data);
  std::smatch match;
  if (!std::regex_search(printed, match, ends)) throw EnvironmentError("no bound in: " + printed);
  return std::max(std::abs(std::stod(match[1])), std::abs(std::stod(match[2])));
}

Json script_data(const Config& config) {
  Json data;
  for (const auto& [symbol, key] : {std::pair("P", "in_frac_bits"),
                                    {"Q", "out_frac_bits"},
                                    {"F", "frac_lut_bits"},
                                    {"M", "mult_bits"},
                                    {"L", "lut_bits"},
                                    {"C", "cubic_bits"},
                                    {"S", "square_bits"},
                                    {"ulp_bits", "ulp_bits"}}) {
    data[symbol] = config.integer(key);
  }
  for (const char* key : {"lut_rounding", "product_rounding", "out_rounding"}) {
    data[key] = config.rounding(key) == Rounding::Nearest ? "nu" : "dn";
  }
  const int residual_bits = config.integer("in_frac_bits") - config.integer("frac_lut_bits");
  data["last_residual"] = to_string((Code{1} << residual_bits) - 1);
  data["rounds_output"] = config.integer("out_frac_bits") < config.integer("mult_bits");
  data["series_error"] = std::string(trim(run_script("sollya", "series.sollya", data)));
  return data;
}

/// The product of the table entries, and an enclosure of what it stands for.
Json segment_data(const Design& design, Code input) {
  constexpr int kBits = 100;
  const Graph& graph = design.graph();
  const auto c = std::ranges::find(graph.nodes(), "c", &Node::name);
  const BigInt code =
      Evaluator(graph).trace(input).values.at(static_cast<std::size_t>(c - graph.nodes().begin()));
  const Interval truth = design.target().value(input, kBits).scaled(kBits);
  const auto dyadic = [](const BigInt& mantissa, int bits) {
    return fmt::format("{}b-{}", mantissa.str(), bits);
  };
  return {{"c", dyadic(code, c->format.frac_bits)},
          {"lo", dyadic(truth.lo.round(Toward::Down), kBits)},
          {"hi", dyadic(truth.hi.round(Toward::Up), kBits)}};
}

}  // namespace

double gappa_bound(const std::string& preset, Tables tables) {
  const Config config = Config::load(preset);
  const Json data = script_data(config);
  if (tables == Tables::RoundedReals) return proved_magnitude(data);
  const Design design(config);
  const int F = config.integer("frac_lut_bits");
  std::vector<double> bounds(std::size_t{1} << (config.integer("int_lut_bits") + F));
  Control two_threads;
  two_threads.jobs = 2;
  parallel_for(bounds.size(), two_threads, [&](std::size_t segment, unsigned) {
    Json own = data;
    own["segment"] = segment_data(design, Code{segment} << (config.integer("in_frac_bits") - F));
    bounds[segment] = proved_magnitude(own);
  });
  return std::ranges::max(bounds);
}

}  // namespace bench
}  // namespace expcert
