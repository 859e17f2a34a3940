#include "tools/signoff/results/proof_shards.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "formal/certificate/proof_json.hpp"
#include "formal/search/shares.hpp"
#include "reference/graph/fingerprint.hpp"
#include "tools/signoff/shards/shard_files.hpp"

namespace expcert {
namespace {

/// What shards must have in common to have made the same plan.
Json plan_json(const Design& design, const ProveOptions& options) {
  return {{"version", EXPCERT_VERSION},
          {"graph_sha256", fingerprint(design.graph())},
          {"method", name_of(options.method)},
          {"exact", options.exact},
          {"obligations", "closed"}};
}

/// The first release wrote shards whose pieces rested on its analysis.
bool rests_on_analysis(const Json& shard) { return !shard.at("plan").contains("obligations"); }

/// The pieces hold only for the configuration that they were proved with, so that is included.
std::string proof_digest(const Json& json) {
  return digest_of_keys(json, {"config", "shard", "plan", "shares"});
}

ProofShare read_share(const Json& json, const Design& design, const Target& target,
                      const std::string& origin) {
  ProofShare share{read_stored_proof(json, origin), json.at("complete").get<bool>()};
  Proof& proof = share.proof;
  const Evaluator evaluate(design.graph());
  const Sample stated = proof.worst;
  proof.worst = target.measure(stated.input, evaluate(stated.input));
  if (proof.worst.output != stated.output ||
      (proof.wrap && !evaluate.trace(proof.wrap->input).wrapped)) {
    throw InputError(origin + " is not a result of this datapath");
  }
  if (!share.complete) throw InputError(origin + " did not finish its share; run it again");
  return share;
}

}  // namespace

Json prove_shard_json(const Design& design, const ProveOptions& options, const Shard& shard) {
  Json json = design_json(design);
  json.update({{"command", "prove"},
               {"shard", {{"index", shard.index}, {"count", shard.count}}},
               {"plan", plan_json(design, options)},
               {"verdict", name_of(Verdict::Undecided)},
               {"complete", true}});
  for (const ProofTask& task : proof_tasks(design, options)) {
    const auto [proof, complete] = prove_share(design.graph(), task.target, task.options, shard);
    const std::optional<Rational>& claim = task.options.claim;
    if (proof.wrap ||
        (claim && task.target.exceeds(proof.worst.input, proof.worst.output, *claim))) {
      json["verdict"] = name_of(Verdict::Refuted);
    }
    if (!complete) json["complete"] = false;
    if (!task.target.is_relative()) json["worst"] = sample_json(proof.worst);
    json["shares"].push_back(stored_proof_json(proof, claim));
    json["shares"].back()["complete"] = complete;
  }
  json["sha256"] = proof_digest(json);
  return json;
}

Assessment merge_prove_shards(const Design& design, const std::vector<Json>& shards,
                              const std::vector<std::string>& origins, const Control& control) {
  ProveOptions options{.control = control};
  std::vector<Proof> proofs;
  std::size_t at = 0;
  try {
    options.method = method_named(shards.at(0).at("plan").at("method").get<std::string>());
    options.exact = shards.at(0).at("plan").at("exact").get<bool>();
    for (const ProofTask& task : proof_tasks(design, options)) {
      std::vector<ProofShare> shares;
      for (at = 0; at < shards.size(); ++at) {
        Json plan = plan_json(design, options);
        plan["version"] = shards[0].at("plan").at("version");
        if (rests_on_analysis(shards[0])) plan.erase("obligations");
        if (!Json::diff(shards[at].at("plan"), plan).empty()) {
          throw InputError(origins[at] +
                           " is of another plan: the release, the datapath, --method and --exact "
                           "must be the same in every shard");
        }
        if (shards[at].at("sha256") != proof_digest(shards[at])) {
          throw InputError(origins[at] + " was changed after its run; run that shard again");
        }
        shares.push_back(read_share(shards[at].at("shares").at(proofs.size()), design, task.target,
                                    origins[at]));
      }
      if (!rests_on_analysis(shards[0])) {
        proofs.push_back(join_shares(design.graph(), task.target, task.options, shares));
        continue;
      }
      Proof& afresh = proofs.emplace_back(prove(design.graph(), task.target, task.options));
      afresh.reason += std::string(afresh.reason.empty() ? "" : "; ") +
                       "these shards have no closed obligations, so this was proved afresh";
    }
  } catch (const Json::exception& error) {
    throw InputError(origins.at(at) + " is not a whole shard of prove: " + error.what());
  }
  return assessment_of(design, std::move(proofs), options);
}

}  // namespace expcert
