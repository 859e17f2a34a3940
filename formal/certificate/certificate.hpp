#pragma once

// What a certificate holds, and how it is written, read and checked.

#include <expcert/certificate.hpp>
#include <expcert/design.hpp>
#include <map>
#include <string_view>

#include "formal/properties/properties.hpp"

namespace expcert {

struct Tampering;

/// The file that states what is proved. Beside it are each piece's hints, and for people to read or
/// run, config.toml and one .smt2 file for each obligation.
inline constexpr const char* kCertificateFile = "certificate.json";
inline constexpr int kCertificateSchema = 2;

/// The configuration's `bound_ulps`, or for a relative target its `relative_bound_ulps`.
std::optional<Rational> claim_of(const Config& config, const Target& target);
/// Whether the function's error is also proved relative to its value.
bool has_relative_bound(const Config& config);

/// The RTL that a certificate is about. Its graphs are checked; that they are what the sources mean
/// is taken from the import.
struct RtlRecord {
  struct Source {
    std::string name;
    std::string sha256;
    bool operator==(const Source&) const = default;
  };

  std::string top{};
  int latency = 0;
  std::vector<Source> sources{};
  std::vector<std::string> assumptions{};
  /// Imported graphs that are proved equal to the certificate's on the domain: every lane if that
  /// is the model, and every lane but the first if that is the first lane.
  std::vector<Graph> units{};
};

struct Certificate {
  Graph graph;
  Target target;
  Proof proof;  ///< of any verdict
  std::optional<Rational> claim{};
  std::optional<Proof> relative{};  ///< of the relative error, for a function that has one
  std::optional<Rational> relative_claim{};
  std::map<std::string, Verdict> properties{};  ///< those that are required, by their ids
  std::optional<Config> config{};               ///< none for a graph from the Builder
  bool graph_is_given = true;                   ///< the configuration does not make it
  std::optional<RtlRecord> rtl{};               ///< set by the caller after make_certificate
  int schema = kCertificateSchema;

  /// Of the bounds and the required properties: refuted if one is, else undecided if one is.
  [[nodiscard]] Verdict verdict() const;
  /// The configuration with this graph. Throws InputError if there is none.
  [[nodiscard]] Design design() const;
};

Certificate make_certificate(const Design& design, Proof proof, std::optional<Proof> relative,
                             const std::vector<Property>& properties);
/// Into an empty or missing folder. `tampering` is for tests of an analysis that lies.
void write_certificate(const Certificate& certificate, const std::filesystem::path& folder,
                       const Control& control, const Tampering* tampering = nullptr);

/// Reads the text of certificate.json, of either schema, and checks only its form. Throws
/// InputError.
Certificate parse_certificate(std::string_view text, const std::string& origin);
Certificate read_certificate(const std::filesystem::path& folder);

struct CheckedCertificate {
  Recheck check;
  Certificate certificate;           ///< if confirmed, with every figure as the check derived it
  std::vector<Property> properties;  ///< of its design, decided again
};

/// recheck_certificate, with all that it found.
CheckedCertificate check_certificate(const std::filesystem::path& folder,
                                     const RecheckOptions& options);

}  // namespace expcert
