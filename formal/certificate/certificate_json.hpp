#pragma once

// The files of a certificate. The writer writes these, and the check expects no more and no less.

#include "formal/certificate/certificate.hpp"
#include "formal/checker/hints.hpp"
#include "reference/support/json.hpp"

namespace expcert {

inline constexpr const char* kCertifiedConfigFile = "config.toml";
inline constexpr const char* kOutputsStem = "outputs";

/// The SHA-256 of each .smt2 file, by its path.
using ObligationHashes = std::map<std::string, std::string>;

/// One of a certificate's proofs, with what it is about.
struct CertifiedBound {
  const Proof* proof = nullptr;
  Target target;
  std::optional<Rational> claim;
  std::string key;     ///< in certificate.json
  std::string folder;  ///< of its files: empty, or with a final stroke
};
std::vector<CertifiedBound> bounds_of(const Certificate& certificate);

/// "bound", "relative_bound" and the required properties.
std::map<std::string, Verdict> requirements_of(const Certificate& certificate);

/// In the certificate's own schema. Schema 1 has no `files`.
Json certificate_json(const Certificate& certificate, const ObligationHashes& files);

// These check only the form, and throw InputError.

Json read_certificate_json(const std::filesystem::path& folder);
Certificate certificate_from_json(const Json& json, const std::string& origin);
ObligationHashes obligation_hashes_of(const Json& json, const std::string& origin);

/// A file of the folder, whatever its line ends became in transit. Throws Rejection if it is
/// missing.
std::string certificate_text(const std::filesystem::path& folder, const std::string& name);

std::string stored_hints_text(const Hints& hints);
Hints parse_stored_hints(std::string_view text, const std::string& origin);

}  // namespace expcert
