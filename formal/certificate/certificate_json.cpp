#include "formal/certificate/certificate_json.hpp"

#include <nlohmann/json.hpp>

#include "formal/certificate/proof_json.hpp"
#include "formal/checker/remeasure.hpp"
#include "reference/graph/fingerprint.hpp"
#include "reference/graph/graph_json.hpp"
#include "reference/oracle/target_json.hpp"
#include "reference/support/file.hpp"
#include "reference/support/sha256.hpp"
#include "reference/support/text.hpp"

namespace expcert {
namespace {

constexpr std::size_t kMaxCertificateBytes = std::size_t{128} << 20;
constexpr std::size_t kHashDigits = 64;

/// No check can bear out the names of sources, so a digest at least shows a careless change.
Json rtl_record_json(const RtlRecord& rtl) {
  Json json{{"top", rtl.top},
            {"latency", rtl.latency},
            {"sources", Json::array()},
            {"assumptions", rtl.assumptions},
            {"units", Json::array()}};
  for (const RtlRecord::Source& source : rtl.sources) {
    json["sources"].push_back({{"name", source.name}, {"sha256", source.sha256}});
  }
  json["sha256"] = sha256(dump_json(json));
  for (const Graph& unit : rtl.units) json["units"].push_back(graph_json(unit));
  return json;
}

RtlRecord rtl_record_from(const Json& json, const std::string& origin) {
  RtlRecord rtl{.top = json.at("top"),
                .latency = static_cast<int>(code_at(json, "latency", origin)),
                .assumptions = json.at("assumptions")};
  for (const Json& source : json.at("sources")) {
    rtl.sources.push_back({source.at("name"), source.at("sha256")});
  }
  for (const Json& unit : json.at("units")) rtl.units.push_back(graph_from_json(unit, origin));
  return rtl;
}

/// Schema 1 had a verdict in each proof, and counted the obligations of its own prover.
Json bound_section(const CertifiedBound& bound, int schema) {
  Json json = stored_proof_json(*bound.proof, bound.claim);
  if (schema == 1) return json;
  json.erase("verdict");
  json.erase("obligations");
  Json section{{"claim", bound.claim ? Json(bound.claim->str()) : Json()}};
  section.update(json);
  return section;
}

Certificate from_schema_1(const Json& json, const std::string& origin) {
  const Design design(config_from_json(json.at("config"), origin));
  std::optional<Proof> relative;
  if (json.contains("relative")) relative = read_stored_proof(json.at("relative"), origin);
  Certificate certificate =
      make_certificate(design, read_stored_proof(json.at("proof"), origin), relative, {});
  certificate.schema = 1;
  return certificate;
}

Certificate from_schema_2(const Json& json, const std::string& origin) {
  const Json& requirements = json.at("requirements");
  const auto proof_at = [&](const char* key, const char* requirement) {
    Json section = json.at(key);
    section.update({{"verdict", requirements.at(requirement)}, {"obligations", 0}});
    return read_stored_proof(section, origin);
  };
  const auto claim_at = [&](const char* key) -> std::optional<Rational> {
    if (json.at(key).at("claim").is_null()) return std::nullopt;
    return rational_at(json.at(key), "claim", origin);
  };
  Certificate certificate{graph_from_json(json.at("graph"), origin),
                          target_from_json(json.at("target"), origin), proof_at("proof", "bound"),
                          claim_at("proof")};
  if (json.contains("relative")) {
    certificate.relative = proof_at("relative", "relative_bound");
    certificate.relative_claim = claim_at("relative");
  }
  for (const auto& item : requirements.items()) {
    if (item.key() == "bound" || item.key() == "relative_bound") continue;
    certificate.properties[item.key()] = verdict_at(requirements, item.key(), origin);
  }
  if (json.contains("config")) {
    certificate.config = config_from_json(json.at("config"), origin);
    certificate.graph_is_given = json.at("graph_is_given");
  }
  if (json.contains("rtl")) certificate.rtl = rtl_record_from(json.at("rtl"), origin);
  return certificate;
}

}  // namespace

std::vector<CertifiedBound> bounds_of(const Certificate& certificate) {
  std::vector<CertifiedBound> bounds{
      {&certificate.proof, certificate.target, certificate.claim, "proof", ""}};
  if (certificate.relative) {
    bounds.push_back({&*certificate.relative, certificate.target.relative(),
                      certificate.relative_claim, "relative", "relative/"});
  }
  return bounds;
}

std::map<std::string, Verdict> requirements_of(const Certificate& certificate) {
  std::map<std::string, Verdict> all = certificate.properties;
  all["bound"] = certificate.proof.verdict;
  if (certificate.relative) all["relative_bound"] = certificate.relative->verdict;
  return all;
}

Json certificate_json(const Certificate& certificate, const ObligationHashes& files) {
  Json json{{"schema", certificate.schema}};
  if (certificate.schema > 1) {
    json["verdict"] = name_of(certificate.verdict());
    for (const auto& [id, verdict] : requirements_of(certificate)) {
      json["requirements"][id] = name_of(verdict);
    }
  }
  if (certificate.config) json["config"] = config_json(*certificate.config);
  json["input"] = format_json(certificate.target.input());
  json["output"] = format_json(certificate.target.output());
  json["graph_sha256"] = fingerprint(certificate.graph);
  for (const CertifiedBound& bound : bounds_of(certificate)) {
    json[bound.key] = bound_section(bound, certificate.schema);
  }
  if (certificate.schema == 1) return json;
  json["target"] = target_json(certificate.target);
  if (certificate.config) json["graph_is_given"] = certificate.graph_is_given;
  json["graph"] = graph_json(certificate.graph);
  if (certificate.rtl) json["rtl"] = rtl_record_json(*certificate.rtl);
  json["files"] = Json::array();
  for (const auto& [path, hash] : files) json["files"].push_back(hash + "  " + path);
  return json;
}

Json read_certificate_json(const std::filesystem::path& folder) {
  const std::filesystem::path path = folder / kCertificateFile;
  return parse_stored_json(read_text(path, kMaxCertificateBytes), path.string(),
                           kCertificateSchema);
}

Certificate certificate_from_json(const Json& json, const std::string& origin) {
  const bool is_old = code_at(json, "schema", origin) == 1;
  if (!json.contains("proof") || !json.contains(is_old ? "config" : "graph")) {
    throw InputError(origin + " is no certificate: it needs \"proof\" and " +
                     (is_old ? "\"config\"" : "\"graph\""));
  }
  try {
    return is_old ? from_schema_1(json, origin) : from_schema_2(json, origin);
  } catch (const Json::exception& error) {
    throw InputError(origin + " is not a whole certificate: " + error.what());
  }
}

ObligationHashes obligation_hashes_of(const Json& json, const std::string& origin) {
  ObligationHashes files;
  for (const Json& entry : json.value("files", Json::array())) {
    const std::string line = entry.is_string() ? entry.get<std::string>() : "";
    const std::string path = line.substr(std::min(line.size(), kHashDigits + 2));
    if (!path.ends_with(".smt2") || path.starts_with('/') || path.find("..") != std::string::npos) {
      throw InputError(origin + ": " + quote(entry.dump()) +
                       " is not a hash and a file of its own");
    }
    files[path] = line.substr(0, kHashDigits);
  }
  return files;
}

std::string certificate_text(const std::filesystem::path& folder, const std::string& name) {
  insist(std::filesystem::is_regular_file(folder / name), name + " is missing");
  std::string text = read_text(folder / name, kMaxCertificateBytes);
  std::erase(text, '\r');
  return text;
}

std::string stored_hints_text(const Hints& hints) {
  return Json{{"schema", kCertificateSchema}, {"hints", hints_json(hints)}}.dump() + "\n";
}

Hints parse_stored_hints(std::string_view text, const std::string& origin) {
  const Json json = parse_stored_json(text, origin, kCertificateSchema);
  if (json.size() != 2 || !json.contains("hints")) {
    throw InputError(origin + " must hold \"schema\" and \"hints\", and no more");
  }
  return hints_from_json(json.at("hints"), origin);
}

Certificate parse_certificate(std::string_view text, const std::string& origin) {
  return certificate_from_json(parse_stored_json(text, origin, kCertificateSchema), origin);
}

Certificate read_certificate(const std::filesystem::path& folder) {
  return certificate_from_json(read_certificate_json(folder), (folder / kCertificateFile).string());
}

}  // namespace expcert
