#include "formal/certificate/proof_json.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "formal/checker/conclusion.hpp"
#include "reference/support/text.hpp"

namespace expcert {
namespace {

constexpr std::array kEvidences{Evidence::Composition, Evidence::BitVector, Evidence::Enumeration,
                                Evidence::Ends};
constexpr std::array kVerdicts{Verdict::Proved, Verdict::Refuted, Verdict::Undecided};

Json pieces_json(const std::vector<Piece>& pieces) {
  Json list = Json::array();
  for (const Piece& piece : pieces) {
    list.push_back({{"first", to_string(piece.inputs.first)},
                    {"last", to_string(piece.inputs.last)},
                    {"evidence", name_of(piece.evidence)},
                    {"bound", piece.bound.str()}});
  }
  return list;
}

template <class Kinds>
auto kind_at(const Json& json, const std::string& key, const Kinds& kinds,
             const std::string& origin) {
  const std::string text = text_at(json, key, origin);
  for (const auto kind : kinds) {
    if (text == name_of(kind)) return kind;
  }
  throw InputError(fmt::format("{}: \"{}\" cannot be {}", origin, key, quote(text)));
}

std::vector<Piece> pieces_at(const Json& json, const std::string& key, const std::string& origin) {
  if (!json.at(key).is_array()) throw InputError(origin + ": \"" + key + "\" must be a list");
  std::vector<Piece> pieces;
  for (const Json& entry : json.at(key)) {
    const std::string where = fmt::format("{}: {}[{}]", origin, key, pieces.size());
    pieces.push_back({{code_at(entry, "first", where), code_at(entry, "last", where)},
                      kind_at(entry, "evidence", kEvidences, where),
                      rational_at(entry, "bound", where)});
  }
  return pieces;
}

}  // namespace

Json proof_json(const Proof& proof, const std::optional<Rational>& claim) {
  const auto bound = [](const std::optional<Rational>& ulps) {
    return ulps ? bound_json(*ulps) : Json();
  };
  Json json{{"verdict", name_of(proof.verdict)},
            {"reason", proof.reason.empty() ? Json() : Json(proof.reason)},
            {"claim_ulps", bound(claim)},
            {"bound_ulps", bound(proof.bound)},
            {"solver_bound_ulps", bound(proof.solver_bound)},
            {"exact", proof.exact},
            {"worst", sample_json(proof.worst)},
            {"wrap", nullptr}};
  if (proof.wrap) {
    json["wrap"] = {{"input", to_string(proof.wrap->input)}, {"node", proof.wrap->node}};
  }
  for (const Evidence evidence : kEvidences) {
    json["covered"][name_of(evidence)] = to_string(proof.covered(evidence));
  }
  json["obligations"] = proof.obligations;
  return json;
}

Json stored_proof_json(const Proof& proof, const std::optional<Rational>& claim) {
  Json json = proof_json(proof, claim);
  json["pieces"] = pieces_json(proof.pieces);
  json["solver_pieces"] = pieces_json(proof.solver_pieces);
  return json;
}

Verdict verdict_at(const Json& json, const std::string& key, const std::string& origin) {
  return kind_at(json, key, kVerdicts, origin);
}

Proof read_stored_proof(const Json& json, const std::string& origin) {
  try {
    Proof proof;
    proof.verdict = verdict_at(json, "verdict", origin);
    if (!json.at("reason").is_null()) proof.reason = text_at(json, "reason", origin);
    const Json& worst = json.at("worst");
    proof.worst = {code_at(worst, "input", origin), code_at(worst, "output", origin),
                   point(Rational::from_double(worst.at("error_ulps").get<double>()))};
    proof.exact = json.at("exact").get<bool>();
    if (const Json& wrap = json.at("wrap"); !wrap.is_null()) {
      proof.wrap = {code_at(wrap, "input", origin), text_at(wrap, "node", origin)};
    }
    proof.pieces = pieces_at(json, "pieces", origin);
    proof.solver_pieces = pieces_at(json, "solver_pieces", origin);
    proof.bound = largest_bound(proof.pieces);
    proof.solver_bound = largest_bound(proof.solver_pieces);
    proof.obligations = static_cast<std::size_t>(code_at(json, "obligations", origin));
    return proof;
  } catch (const Json::exception& error) {
    throw InputError(origin + " is not a whole proof: " + error.what());
  }
}

}  // namespace expcert
