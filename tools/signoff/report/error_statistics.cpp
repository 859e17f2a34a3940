#include "tools/signoff/report/error_statistics.hpp"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "reference/support/parallel.hpp"
#include "reference/support/random.hpp"
#include "reference/sweep/sweep.hpp"
#include "reference/sweep/worst_case.hpp"
#include "tools/signoff/shards/sweep_result.hpp"

namespace expcert {
namespace {

constexpr Code kMostSweptNodes = Code{1} << 35;  // inputs times nodes
constexpr std::size_t kBuckets = 512;
constexpr std::size_t kSamplesOfBucket = 128;
constexpr std::size_t kPeaks = 5;

double real_error(const Sample& sample) { return sample.error.middle().to_double(); }

/// The buckets with the largest |error|, largest first.
std::vector<std::size_t> peak_buckets(const std::vector<Bucket>& envelope) {
  std::vector<std::size_t> order(envelope.size());
  for (std::size_t i = 0; i < order.size(); ++i) order[i] = i;
  std::ranges::stable_sort(order, std::greater(), [&](std::size_t i) {
    return std::max(-envelope[i].lo, envelope[i].hi);
  });
  order.resize(std::min(order.size(), kPeaks));
  return order;
}

Histogram histogram_of(const std::vector<Sample>& samples, double lo, double hi) {
  Histogram histogram{.exponent = -6};
  const auto bin = [&](double error) { return std::floor(std::ldexp(error, -histogram.exponent)); };
  lo = std::min(lo, 0.0);
  hi = std::max(hi, 0.0);
  while (bin(hi) - bin(lo) >= Histogram::kMaxBins) ++histogram.exponent;
  histogram.first = static_cast<int>(bin(lo));
  histogram.counts.resize(static_cast<std::size_t>(bin(hi) - bin(lo)) + 1);
  for (const Sample& sample : samples) {
    ++histogram.counts[static_cast<std::size_t>(bin(real_error(sample)) - bin(lo))];
  }
  return histogram;
}

}  // namespace

ErrorStatistics sampled_error_statistics(const Design& design, const Control& control) {
  const Target& target = design.target();
  const Evaluator evaluate(design.graph());
  const CodeRange all = target.domain();
  const Code width = std::max<Code>(all.size() / kBuckets, 1);
  const auto each = static_cast<std::size_t>(std::min<Code>(width, kSamplesOfBucket));
  Statistics found;
  found.envelope.resize(static_cast<std::size_t>(all.size() / width));
  std::vector<Sample> samples(found.envelope.size() * each);
  std::vector<Sample> worst(found.envelope.size());
  std::vector<Code> nearest(found.envelope.size());
  // One input from each of many equal strata: an even sample with no repeats.
  parallel_for(found.envelope.size(), control, [&](std::size_t index, unsigned /*worker*/) {
    const Code first = all.first + width * index;
    const Code stratum = width / each;
    Random random(1, index * each);
    Bucket bucket{{first, first + width - 1}, HUGE_VAL, -HUGE_VAL};
    for (std::size_t i = 0; i < each; ++i) {
      const Code input = first + stratum * i + random.in({0, stratum - 1});
      const Sample& sample = samples[index * each + i] = target.measure(input, evaluate(input));
      const double error = real_error(sample);
      if (i == 0 || std::abs(error) > std::max(-bucket.lo, bucket.hi)) worst[index] = sample;
      bucket.lo = std::min(bucket.lo, error);
      bucket.hi = std::max(bucket.hi, error);
      if (target.rounded(input, Toward::Nearest) == sample.output) ++nearest[index];
    }
    found.envelope[index] = bucket;
  });
  found.count = samples.size();
  found.smallest = *std::ranges::min_element(samples, {}, real_error);
  found.largest = *std::ranges::max_element(samples, {}, real_error);
  for (const Code count : nearest) found.correctly_rounded += count;
  double sum = 0;
  double squares = 0;
  for (const Sample& sample : samples) {
    const double error = real_error(sample);
    sum += error;
    squares += error * error;
    if (std::abs(error) < 1) ++found.faithful;
  }
  found.error_sum = Rational::from_double(sum);
  found.square_sum = Rational::from_double(squares);
  found.histogram = histogram_of(samples, real_error(found.smallest), real_error(found.largest));
  std::vector<Sample> peaks;
  for (const std::size_t index : peak_buckets(found.envelope)) peaks.push_back(worst[index]);
  return {false, found, peaks};
}

ErrorStatistics error_statistics(const Design& design, const Control& control) {
  const Graph& graph = design.graph();
  if (design.target().domain().size() * graph.size() > kMostSweptNodes) {
    return sampled_error_statistics(design, control);
  }
  const Sweep swept = sweep(graph, design.target(), {.buckets = kBuckets, .control = control});
  if (!swept.complete()) return sampled_error_statistics(design, control);
  const WorstCaseFinder finder(graph, design.target());
  std::vector<Sample> peaks;
  for (const std::size_t index : peak_buckets(swept.statistics.envelope)) {
    const CodeRange& inputs = swept.statistics.envelope[index].inputs;
    if (const auto peak = finder.find(inputs, control)) peaks.push_back(*peak);
  }
  return {true, swept.statistics, peaks};
}

Json error_statistics_json(const ErrorStatistics& errors) {
  const Statistics& found = errors.statistics;
  Json json{{"exhaustive", errors.exhaustive},
            {"count", to_string(found.count)},
            {"peaks", Json::array()}};
  json.update(spread_json(found));
  for (const Sample& peak : errors.peaks) json["peaks"].push_back(sample_json(peak));
  return json;
}

}  // namespace expcert
