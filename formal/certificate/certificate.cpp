#include "formal/certificate/certificate.hpp"

#include <mutex>
#include <nlohmann/json.hpp>

#include "formal/analysis/analysis.hpp"
#include "formal/certificate/certificate_json.hpp"
#include "formal/checker/recheck.hpp"
#include "reference/support/file.hpp"
#include "reference/support/parallel.hpp"
#include "reference/support/sha256.hpp"
#include "reference/support/text.hpp"

namespace expcert {
namespace {

/// Writes the hints and the obligations of one proof, and adds the obligations' hashes to `files`.
void write_evidence(const Graph& graph, const CertifiedBound& bound,
                    const std::filesystem::path& folder, const Control& control,
                    const Tampering& tampering, ObligationHashes& files) {
  if (!bound.proof->bound) return;
  const Checker checker(graph, bound.target);
  const Analysis analysis(checker, tampering);
  const auto stored = [&](const std::string& stem, Hints hints) {
    write_file(folder / (bound.folder + stem + ".json"), stored_hints_text(hints));
    return hints;
  };
  const ProofHints hints{
      [&](std::size_t i, const Piece& piece) {
        return stored(piece_stem(i), analysis.hints_for(piece));
      },
      [&] {
        return stored(kOutputsStem, {{Case{.spans = analysis.output_spans()}}}).cases[0].spans;
      }};
  const auto batches = obligation_batches(checker, *bound.proof, bound.claim, hints);
  std::mutex mutex;
  parallel_for(batches.size(), control, [&](std::size_t i, unsigned) {
    for (const auto& [path, obligation] : batches[i]()) {
      const std::string text = obligation.file_text();
      write_file(folder / (bound.folder + path), text);
      std::string hash = sha256(text);
      const std::scoped_lock lock(mutex);
      files[bound.folder + path] = std::move(hash);
    }
    control.report("writing the certificate",
                   static_cast<double>(i) / static_cast<double>(batches.size()));
  });
}

}  // namespace

std::optional<Rational> claim_of(const Config& config, const Target& target) {
  const char* key = target.is_relative() ? "relative_bound_ulps" : "bound_ulps";
  if (!config.has(key)) return std::nullopt;
  return config.decimal(key);
}

bool has_relative_bound(const Config& config) { return config.text("function") == "exp"; }

Verdict Certificate::verdict() const {
  Verdict all = Verdict::Proved;
  for (const auto& [id, one] : requirements_of(*this)) {
    if (all != Verdict::Refuted && one != Verdict::Proved) all = one;
  }
  return all;
}

Design Certificate::design() const {
  if (!config) throw InputError("the certificate names no configuration");
  return graph_is_given ? Design(*config, graph) : Design(*config);
}

Certificate make_certificate(const Design& design, Proof proof, std::optional<Proof> relative,
                             const std::vector<Property>& properties) {
  Certificate certificate{.graph = design.graph(),
                          .target = design.target(),
                          .proof = std::move(proof),
                          .claim = claim_of(design.config(), design.target()),
                          .relative = std::move(relative),
                          .config = design.config(),
                          .graph_is_given = design.graph_is_given()};
  if (certificate.relative) {
    certificate.relative_claim = claim_of(design.config(), design.target().relative());
  }
  for (const Property& property : properties) {
    if (property.required) certificate.properties[property.id] = property.verdict;
  }
  return certificate;
}

void write_certificate(const Certificate& certificate, const std::filesystem::path& folder,
                       const Control& control, const Tampering* tampering) {
  ObligationHashes files;
  for (const CertifiedBound& bound : bounds_of(certificate)) {
    write_evidence(certificate.graph, bound, folder, control,
                   tampering != nullptr ? *tampering : Tampering{}, files);
  }
  if (certificate.config) write_file(folder / kCertifiedConfigFile, certificate.config->to_toml());
  write_file(folder / kCertificateFile, dump_json(certificate_json(certificate, files)));
}

void write_certificate(const Graph& graph, const Target& target, const Proof& proof,
                       const std::optional<Rational>& claim, const std::filesystem::path& folder,
                       const Control& control) try {
  if (std::filesystem::exists(folder) &&
      (!std::filesystem::is_directory(folder) || !std::filesystem::is_empty(folder))) {
    throw InputError(quote(folder.string()) + " is not an empty folder");
  }
  write_certificate(Certificate{graph, target, derived_proof(proof, graph, target, claim), claim},
                    folder, control);
} catch (const Rejection& rejection) {
  throw InputError(std::string("the proof is not of this graph and target: ") + rejection.what());
} catch (const UnusableHints& error) {
  throw InputError(std::string("the proof is not of this graph and target: ") + error.what());
}

}  // namespace expcert
