#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "reference/config/requirement.hpp"
#include "reference/support/text.hpp"
#include "tools/signoff/report/views.hpp"
#include "tools/support/plot/plot.hpp"
#include "tools/support/summary/summary.hpp"

namespace expcert {
namespace {

std::string envelope_svg(const Design& design, const ModelEvidence& model) {
  const CodeRange& all = design.target().domain();
  const Proof& proof = model.assessment.proof;
  const auto real = [&](Code input) { return design.target().real_input(input).to_double(); };
  Series band{model.errors.exhaustive ? "every input" : "sampled inputs", Mark::Band};
  for (const Bucket& bucket : model.errors.statistics.envelope) {
    band.points.push_back({real(bucket.inputs.first), bucket.hi, bucket.lo});
    if (bucket.inputs.size() > 1) {
      band.points.push_back({real(bucket.inputs.last), bucket.hi, bucket.lo});
    }
  }
  const Series worst{proof.exact ? "worst case" : "worst found",
                     Mark::Scatter,
                     {{real(proof.worst.input), proof.worst.error.middle().to_double()}}};
  Plot plot{.title = "The error over the input range",
            .x = {"input", false, real(all.first), real(all.last + 1)},
            .y = {"error (ulps)"},
            .series = {band, worst},
            .height = 290};
  const std::optional<Rational> claim = required_bound(design.config());
  if (const std::optional<Rational> bound = claim ? claim : proof.bound) {
    const std::string label =
        claim ? "required: " + ulps_text(*bound) : "proved: " + bound_text(*bound) + " ulps";
    plot.references = {{bound->to_double(), label}, {-bound->to_double()}};
  }
  return plot_svg(plot);
}

std::string histogram_svg(const Histogram& histogram) {
  Series bars{.mark = Mark::Bars};
  for (std::size_t i = 0; i < histogram.counts.size(); ++i) {
    bars.points.push_back({Interval{histogram.edge(i), histogram.edge(i + 1)}.middle().to_double(),
                           static_cast<double>(histogram.counts[i])});
  }
  return plot_svg({.title = "The histogram of the error",
                   .x = {"error (ulps)"},
                   .y = {.label = "inputs", .log = true, .min = 0.5},
                   .series = {bars},
                   .width = 430,
                   .height = 220});
}

Json statistics_rows(const Statistics& found) {
  return Json::array(
      {labelled("lowest error", error_text(found.smallest.error) + " ulps"),
       labelled("highest error", error_text(found.largest.error) + " ulps"),
       labelled("mean", fmt::format("{:+.6f} ulps", found.mean())),
       labelled("root mean square", fmt::format("{:.6f} ulps", found.rms())),
       labelled("correctly rounded", share_text(found.correctly_rounded, found.count)),
       labelled("faithful (|error| < 1)", share_text(found.faithful, found.count))});
}

Json worst_rows(const Design& design, const ModelEvidence& model) {
  const Target& target = design.target();
  const Proof& proof = model.assessment.proof;
  const std::optional<Rational> claim = required_bound(design.config());
  std::vector<Sample> samples{proof.worst};
  for (const Sample& peak : model.errors.peaks) {
    if (peak.input != proof.worst.input) samples.push_back(peak);
  }
  Json rows = Json::array();
  for (const Sample& sample : samples) {
    std::vector<std::string> remarks;
    if (rows.empty() && proof.exact) remarks.emplace_back("the worst case");
    if (claim && target.exceeds(sample.input, sample.output, *claim)) {
      remarks.emplace_back("breaks the bound");
    }
    const Rational truth = target.value(sample.input, 128).middle();
    rows.push_back({{"error", error_text(sample.error)},
                    {"code", to_hex(sample.input)},
                    {"value", fmt::format("{:.9g}", target.real_input(sample.input).to_double())},
                    {"output", to_string(sample.output)},
                    {"truth", truth.scaled(target.output().frac_bits).decimal(4, Toward::Nearest)},
                    {"remark", join(remarks, "; ")}});
  }
  return rows;
}

double reach_of(const Contribution& part) { return std::max(-part.lowest, part.highest); }

/// The bars share one scale, with zero in the middle.
Json budget_rows(const std::vector<Contribution>& budget) {
  double reach = 1e-9;
  for (const Contribution& part : budget) reach = std::max(reach, reach_of(part));
  const auto signed_text = [](double ulps) {
    return fmt::format("{:+.3f}", std::abs(ulps) < 0.0005 ? 0 : ulps);
  };
  Json rows = Json::array();
  for (const Contribution& part : budget) {
    const bool rest = part.kind == Contribution::Kind::Approximation;
    rows.push_back({{"signal", part.signal},
                    {"kind", rest ? "series, constants and saturation"
                             : part.kind == Contribution::Kind::Table ? "table"
                                                                      : "rounding"},
                    {"bits", rest ? "" : std::to_string(part.format.frac_bits)},
                    {"low", signed_text(part.lowest)},
                    {"high", signed_text(part.highest)},
                    {"at_worst", signed_text(part.at_worst)},
                    {"left", fmt::format("{:.1f}", 50 + 50 * part.lowest / reach)},
                    {"width", fmt::format("{:.1f}", 50 * (part.highest - part.lowest) / reach)}});
  }
  return rows;
}

std::string budget_advice(const Design& design, const ModelEvidence& model) {
  std::vector<Contribution> budget = model.budget;
  if (budget.empty()) return "";
  std::ranges::stable_sort(budget, std::greater(), reach_of);
  const auto described = [](const Contribution& part) {
    const std::string source = part.kind == Contribution::Kind::Table ? "the table " + part.signal
                               : part.kind == Contribution::Kind::Rounding
                                   ? "the rounding of " + part.signal
                                   : "the approximation itself";
    return fmt::format("{} (up to {:.3f} ulps)", source, reach_of(part));
  };
  std::string advice = "The largest source is " + described(budget[0]);
  if (budget.size() > 1) advice += ", then " + described(budget[1]);
  // A wide span can be harmless, as when a cut feeds the last rounding; the worst input decides.
  const int direction = model.assessment.proof.worst.error.middle().sign();
  const auto harm = [&](const Contribution& part) {
    const bool inside = !part.signal.empty() && part.signal != design.graph().nodes().back().name;
    return inside ? direction * part.at_worst : 0;
  };
  const Contribution& word = *std::ranges::max_element(budget, {}, harm);
  if (harm(word) < 0.001) return advice + ".";
  return fmt::format(
      "{}. Of the words inside the datapath, {} adds most to the worst error ({:.3f} ulps).",
      advice, word.signal, harm(word));
}

}  // namespace

Json error_view(const Design& design, const ModelEvidence& model) {
  const ErrorStatistics& errors = model.errors;
  const std::string count = with_commas(errors.statistics.count);
  const std::string scope =
      errors.exhaustive
          ? fmt::format("All {} inputs were simulated", count)
          : fmt::format(
                "The plots and figures are of {} inputs spread evenly over {}. They were "
                "simulated",
                count, with_commas(design.target().domain().size()));
  return {{"basis", errors.exhaustive ? "exhaustive" : "sampled"},
          {"basis_tone", errors.exhaustive ? "good" : "partial"},
          {"scope", scope},
          {"population", errors.exhaustive ? "every input" : "the sample"},
          {"envelope", envelope_svg(design, model)},
          {"histogram", histogram_svg(errors.statistics.histogram)},
          {"figures", statistics_rows(errors.statistics)},
          {"samples", worst_rows(design, model)},
          {"budget", budget_rows(model.budget)},
          {"budget_samples", with_commas(kBudgetSamples)},
          {"advice", budget_advice(design, model)}};
}

}  // namespace expcert
