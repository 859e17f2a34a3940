#include "tools/signoff/shards/sweep_result.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "formal/certificate/certificate.hpp"
#include "formal/properties/checks.hpp"
#include "reference/config/requirement.hpp"
#include "reference/design/ports.hpp"
#include "reference/support/text.hpp"
#include "tools/signoff/shards/sweep_shards.hpp"
#include "tools/support/summary/summary.hpp"

namespace expcert {
namespace {

struct SweptRequirement {
  std::string statement;
  bool broken = false;
};

std::vector<SweptRequirement> swept_requirements(const Design& design, const SweepResult& result) {
  const Config& config = design.config();
  const Statistics& found = result.statistics;
  const auto breaks = [&](const Target& target, const Sample& sample, const Rational& bound) {
    return found.count > 0 && target.exceeds(sample.input, sample.output, bound);
  };
  std::vector<SweptRequirement> requirements;
  if (const std::optional<Rational> bound = required_bound(config)) {
    requirements.push_back({"|error| <= " + bound->str() + " ulps",
                            breaks(design.target(), found.smallest, *bound) ||
                                breaks(design.target(), found.largest, *bound)});
  }
  if (config.has("relative_bound_ulps")) {
    const Rational bound = config.decimal("relative_bound_ulps");
    requirements.push_back({"|relative error| <= " + bound.str() + " ulps",
                            result.relative_worst &&
                                breaks(design.target().relative(), *result.relative_worst, bound)});
  }
  if (config.has("monotonic") && config.boolean("monotonic")) {
    requirements.push_back({"no step the wrong way", found.wrong_steps > 0});
  }
  if (const std::optional<Property>& symmetry = result.symmetry) {
    requirements.push_back({symmetry->statement, symmetry->verdict == Verdict::Refuted});
  }
  return requirements;
}

bool leaves_symmetry_open(const SweepResult& result) {
  return result.symmetry && result.symmetry->verdict == Verdict::Undecided;
}

/// Only a whole sweep can pass. With no requirement there is no verdict.
Json sweep_verdict(const Design& design, const SweepResult& result) {
  const Verdict status = sweep_status(design, result);
  if (status == Verdict::Refuted) return "fail";
  if (swept_requirements(design, result).empty()) return nullptr;
  return status == Verdict::Proved && !result.shard ? "pass" : "undecided";
}

void add_figures(Json& json, const Target& target, const Statistics& found) {
  const std::optional<WrongStep>& step = found.largest_wrong_step;
  json["worst"] = sample_json(found.worst(target));
  json.update(spread_json(found));
  json.update({{"output_sum", found.output_sum.str()},
               {"monotonic", found.wrong_steps == 0},
               {"wrong_steps", to_string(found.wrong_steps)},
               {"largest_wrong_step", nullptr}});
  if (step) {
    json["largest_wrong_step"] = {{"input", to_string(step->input)},
                                  {"codes", to_string(step->size)}};
  }
}

std::string swept_inputs_text(const Target& target, const SweepResult& result) {
  const std::string count = with_commas(result.statistics.count);
  const std::string where =
      result.range == target.input().codes() ? "" : " in " + describe_range(target, result.range);
  if (result.statistics.count == result.range.size()) return "all " + count + " inputs" + where;
  return fmt::format("{} of the {} inputs{}", count, with_commas(result.range.size()), where);
}

std::string sweep_headline(const Design& design, const SweepResult& result) {
  const std::string inputs = swept_inputs_text(design.target(), result);
  std::vector<std::string> held;
  std::vector<std::string> broken;
  for (const SweptRequirement& requirement : swept_requirements(design, result)) {
    (requirement.broken ? broken : held).push_back(requirement.statement);
  }
  if (!broken.empty()) {
    return fmt::format("FAIL: a sweep of {} refutes {}", inputs, join(broken, " and "));
  }
  if (!result.complete) return "UNDECIDED: the time ran out, after " + inputs;
  if (result.shard) {
    return fmt::format("Shard {}/{} is done: {}. Only merge gives a verdict.", result.shard->index,
                       result.shard->count, inputs);
  }
  if (leaves_symmetry_open(result)) {
    return "UNDECIDED: symmetric = true is neither proved nor refuted, after " + inputs;
  }
  if (held.empty()) return "Measured " + inputs + "; no bound was set";
  return fmt::format("PASS: {} on {}", join(held, " and "), inputs);
}

/// Rounded down, so that 100% means every input.
std::string counted_share(Code part, Code whole) {
  return fmt::format("{}% ({})", Rational(part * 100, whole).decimal(4, Toward::Down),
                     with_commas(part));
}

std::string wrong_step_text(const Statistics& found) {
  if (!found.largest_wrong_step) return "yes";
  const WrongStep& step = *found.largest_wrong_step;
  return fmt::format("no: {} step{} the wrong way; the largest is {} code{}, after input {}",
                     with_commas(found.wrong_steps), found.wrong_steps == 1 ? "" : "s",
                     with_commas(step.size), step.size == 1 ? "" : "s", to_hex(step.input));
}

std::string symmetry_row(const Design& design, const SweepResult& result) {
  if (!design.config().boolean("symmetric")) return "";
  if (!result.symmetry) return summary_row("symmetric", "not judged on a part of the inputs");
  return summary_row("symmetric", fmt::format("{}: {}", name_of(result.symmetry->verdict),
                                              result.symmetry->detail));
}

/// Neighbouring bins are joined until they fit a few lines.
std::string histogram_rows(const Histogram& bins) {
  constexpr int kMostRows = 12;
  constexpr int kBarLength = 30;
  const int last = bins.first + static_cast<int>(bins.counts.size()) - 1;
  int shift = 0;
  while ((last >> shift) - (bins.first >> shift) >= kMostRows) ++shift;
  Histogram rows{bins.exponent + shift, bins.first >> shift, {}};
  for (int bin = bins.first; bin <= last; ++bin) {
    rows.counts.resize(static_cast<std::size_t>((bin >> shift) - rows.first) + 1);
    rows.counts.back() += bins.counts[static_cast<std::size_t>(bin - bins.first)];
  }
  const Code most = std::ranges::max(rows.counts);
  std::string text = "Errors in ulps, with the lower end included\n";
  for (std::size_t i = 0; i < rows.counts.size(); ++i) {
    const auto length = static_cast<std::size_t>((rows.counts[i] * kBarLength + most - 1) / most);
    text += fmt::format("  {:>9.6g} to {:<9.6g} {:<{}} {}\n", rows.edge(i).to_double(),
                        rows.edge(i + 1).to_double(), std::string(length, '#'), kBarLength,
                        with_commas(rows.counts[i]));
  }
  return text;
}

}  // namespace

std::optional<Property> swept_symmetry(const Design& design, const SweepResult& result,
                                       const Control& control) {
  const Config& config = design.config();
  if (!config.boolean("symmetric") || result.shard || !result.complete ||
      result.range != design.target().domain()) {
    return std::nullopt;
  }
  GraphQueries queries(design.graph(), control);
  return check_symmetry(queries, design.target(),
                        find_function(config.text("function")).symmetry.value());
}

SweepResult sweep_design(const Design& design, const CodeRange& range,
                         const std::optional<Shard>& shard, const Control& control) {
  const SweepOptions options{.inputs = range, .shard = shard.value_or(Shard{}), .control = control};
  const Sweep absolute = sweep(design.graph(), design.target(), options);
  SweepResult result{range, shard, absolute.statistics, {}, absolute.complete()};
  if (has_relative_bound(design.config())) {
    const Target target = design.target().relative();
    const Sweep relative = sweep(design.graph(), target, options);
    if (relative.statistics.count > 0) result.relative_worst = relative.statistics.worst(target);
    result.complete = result.complete && relative.complete();
  }
  result.symmetry = swept_symmetry(design, result, control);
  return result;
}

Verdict sweep_status(const Design& design, const SweepResult& result) {
  if (std::ranges::any_of(swept_requirements(design, result), &SweptRequirement::broken)) {
    return Verdict::Refuted;
  }
  return result.complete && !leaves_symmetry_open(result) ? Verdict::Proved : Verdict::Undecided;
}

Json spread_json(const Statistics& found) {
  Json json{{"smallest", sample_json(found.smallest)},
            {"largest", sample_json(found.largest)},
            {"mean_ulps", found.mean()},
            {"rms_ulps", found.rms()},
            {"correctly_rounded", to_string(found.correctly_rounded)},
            {"faithful", to_string(found.faithful)},
            {"histogram", Json::array()}};
  const Histogram& bins = found.histogram;
  for (std::size_t i = 0; i < bins.counts.size(); ++i) {
    json["histogram"].push_back({{"from_ulps", bins.edge(i).to_double()},
                                 {"to_ulps", bins.edge(i + 1).to_double()},
                                 {"count", to_string(bins.counts[i])}});
  }
  return json;
}

Json sweep_json(const Design& design, const SweepResult& result) {
  Json json = design_json(design);
  json.update({{"command", "sweep"},
               {"verdict", sweep_verdict(design, result)},
               {"complete", result.complete},
               {"range",
                {{"first", to_string(result.range.first)}, {"last", to_string(result.range.last)}}},
               {"count", to_string(result.statistics.count)},
               {"worst", nullptr}});
  if (result.statistics.count > 0) add_figures(json, design.target(), result.statistics);
  if (result.relative_worst) json["relative_worst"] = sample_json(*result.relative_worst);
  if (result.symmetry) json["symmetric"] = name_of(result.symmetry->verdict);
  if (result.shard) add_shard_state(json, design, result);
  return json;
}

std::string sweep_text(const Design& design, const SweepResult& result) {
  const Target& target = design.target();
  const Statistics& found = result.statistics;
  std::string text = sweep_headline(design, result) + "\n" + port_rows(target);
  if (found.count == 0) return text;
  text += summary_row("worst error", sample_text(found.worst(target), target)) +
          summary_row("smallest", sample_text(found.smallest, target)) +
          summary_row("largest", sample_text(found.largest, target));
  if (result.relative_worst) {
    text += summary_row("worst relative", sample_text(*result.relative_worst, target));
  }
  return text + summary_row("mean", fmt::format("{:+.6f} ulps", found.mean())) +
         summary_row("RMS", fmt::format("{:.6f} ulps", found.rms())) +
         summary_row("correctly rounded", counted_share(found.correctly_rounded, found.count)) +
         summary_row("faithful", counted_share(found.faithful, found.count)) +
         summary_row("monotonic", wrong_step_text(found)) + symmetry_row(design, result) +
         summary_row("sum of outputs", found.output_sum.str()) + histogram_rows(found.histogram);
}

}  // namespace expcert
