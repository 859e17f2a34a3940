#include "tools/signoff/shards/sweep_shards.hpp"

#include "formal/certificate/certificate.hpp"
#include "reference/graph/fingerprint.hpp"
#include "reference/graph/graph_json.hpp"

namespace expcert {
namespace {

Json sweep_plan_json(const Design& design) {
  return {{"version", EXPCERT_VERSION}, {"graph_sha256", fingerprint(design.graph())}};
}

/// The state holds only for the configuration that it was measured with, so that is included.
std::string shard_digest(const Json& json) {
  return digest_of_keys(json, {"config", "shard", "range", "complete", "plan", "state"});
}

/// The first release left the configuration out of the digest.
bool is_as_written(const Json& json) {
  return json.at("sha256") == shard_digest(json) ||
         json.at("sha256") == digest_of_keys(json, {"shard", "range", "complete", "plan", "state"});
}

Json fraction_json(const Rational& value) {
  return Json::array({value.numerator().str(), value.denominator().str()});
}

BigInt stored_integer(const Json& json) { return BigInt::parse(json.get<std::string>()); }

Rational stored_fraction(const Json& json) {
  if (stored_integer(json.at(1)) <= 0) throw InputError("a denominator is not positive");
  return {stored_integer(json.at(0)), stored_integer(json.at(1))};
}

Code stored_count(const Json& json, Code most) {
  const BigInt count = stored_integer(json);
  if (count < 0 || count > most) throw InputError("a count is out of range");
  return count.to_code();
}

Histogram stored_histogram(const Json& state, Code inputs, const std::string& origin) {
  constexpr int kFarthest = Histogram::kMaxBins;
  constexpr int kLargestExponent = 2048;
  const Code exponent = code_at(state, "bin_exponent", origin);
  const Code first = code_at(state, "first_bin", origin);
  const Json& counts = state.at("bins");
  if (abs(Rational(exponent)) > kLargestExponent || abs(Rational(first)) > kFarthest ||
      counts.size() > Histogram::kMaxBins) {
    throw InputError("the histogram is out of range");
  }
  Histogram histogram{static_cast<int>(exponent), static_cast<int>(first), {}};
  for (const Json& count : counts) {
    histogram.counts.push_back(stored_count(count, inputs));
    inputs -= histogram.counts.back();
  }
  if (inputs != 0) throw InputError("the histogram does not count every input");
  return histogram;
}

/// The worst inputs are measured again, on the model and the oracle.
SweepResult stored_shard(const Design& design, const Json& json, const CodeRange& inputs,
                         const std::string& origin) {
  const Json& state = json.at("state");
  const Evaluator evaluate(design.graph());
  const auto input_at = [&](const char* key) {
    const Code input = code_at(state, key, origin);
    if (!inputs.contains(input)) throw InputError(to_hex(input) + " is not one of its inputs");
    return input;
  };
  const auto sample_at = [&](const Target& target, const char* key) {
    return target.measure(input_at(key), evaluate(input_at(key)));
  };
  SweepResult result;
  Statistics& found = result.statistics;
  found.count = inputs.size();
  if (code_at(state, "count", origin) != found.count) throw InputError("its count is wrong");
  if (found.count == 0) return result;
  found.smallest = sample_at(design.target(), "smallest");
  found.largest = sample_at(design.target(), "largest");
  found.output_sum = stored_integer(state.at("output_sum"));
  found.error_sum = stored_fraction(state.at("error_sum"));
  found.square_sum = stored_fraction(state.at("square_sum"));
  found.correctly_rounded = stored_count(state.at("correctly_rounded"), found.count);
  found.faithful = stored_count(state.at("faithful"), found.count);
  found.histogram = stored_histogram(state, found.count, origin);
  found.wrong_steps = stored_count(state.at("wrong_steps"), found.count);
  if (found.wrong_steps > 0) {
    const Code input = input_at("largest_wrong_step");
    const Code step = evaluate(input + 1) - evaluate(input);
    found.largest_wrong_step = {input, std::max(step, -step)};
  }
  if (has_relative_bound(design.config())) {
    result.relative_worst = sample_at(design.target().relative(), "relative_worst");
  }
  return result;
}

void add_shard(SweepResult& whole, const ShardFiles& files, unsigned index) {
  const Json& json = files.shards[index];
  const Target& target = files.design.target();
  if (!is_as_written(json)) throw InputError("it was changed after its run");
  Json plan = sweep_plan_json(files.design);
  plan["version"] = files.shards[0].at("plan").at("version");
  if (!Json::diff(json.at("plan"), plan).empty()) {
    throw InputError("it is of another datapath, or of another release than shard 0");
  }
  if (!json.at("complete").get<bool>()) throw InputError("it did not finish");
  const Shard shard{index, static_cast<unsigned>(files.shards.size())};
  const SweepResult part =
      stored_shard(files.design, json, sweep_share(whole.range, shard), "state");
  whole.statistics.add(part.statistics, target);
  if (const std::optional<Sample>& worst = part.relative_worst) {
    whole.relative_worst = target.relative().worse(whole.relative_worst.value_or(*worst), *worst);
  }
}

}  // namespace

void add_shard_state(Json& json, const Design& design, const SweepResult& result) {
  const Statistics& found = result.statistics;
  Json state{{"count", to_string(found.count)},
             {"smallest", to_string(found.smallest.input)},
             {"largest", to_string(found.largest.input)},
             {"output_sum", found.output_sum.str()},
             {"error_sum", fraction_json(found.error_sum)},
             {"square_sum", fraction_json(found.square_sum)},
             {"correctly_rounded", to_string(found.correctly_rounded)},
             {"faithful", to_string(found.faithful)},
             {"wrong_steps", to_string(found.wrong_steps)},
             {"bin_exponent", found.histogram.exponent},
             {"first_bin", found.histogram.first},
             {"bins", Json::array()}};
  for (const Code count : found.histogram.counts) state["bins"].push_back(to_string(count));
  if (const auto& step = found.largest_wrong_step)
    state["largest_wrong_step"] = to_string(step->input);
  if (result.relative_worst) state["relative_worst"] = to_string(result.relative_worst->input);
  const Shard shard = result.shard.value_or(Shard{});
  json["shard"] = {{"index", shard.index}, {"count", shard.count}};
  json["plan"] = sweep_plan_json(design);
  if (design.graph_is_given()) json["datapath"] = graph_json(design.graph());
  json["state"] = std::move(state);
  json["sha256"] = shard_digest(json);
}

SweepResult merge_sweep_shards(const ShardFiles& files) {
  const Json range = files.shards.at(0).value("range", Json());
  SweepResult whole{
      {code_at(range, "first", files.origins[0]), code_at(range, "last", files.origins[0])}};
  const CodeRange port = files.design.target().domain();
  if (whole.range.size() <= 0 || !port.contains(whole.range.first) ||
      !port.contains(whole.range.last)) {
    throw InputError(files.origins[0] + ": \"range\" is not within the input port");
  }
  for (unsigned index = 0; index < files.shards.size(); ++index) {
    const auto refuse = [&](const std::exception& error) {
      return InputError(files.origins[index] + " is not a whole shard of this sweep: " +
                        error.what() + "; run that shard again");
    };
    try {
      add_shard(whole, files, index);
    } catch (const Json::exception& error) {
      throw refuse(error);
    } catch (const InputError& error) {
      throw refuse(error);
    }
  }
  return whole;
}

}  // namespace expcert
