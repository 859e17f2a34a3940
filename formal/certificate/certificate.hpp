#pragma once

// A proof as files, and the checker that confirms them without the search that found them.

#include <expcert/design.hpp>
#include <expcert/prove.hpp>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace expcert {

/// The file that names a certificate's contents. Beside it are config.toml and, in subfolders,
/// one .smt2 file for each obligation: hundreds at 16 bits and thousands at 32.
inline constexpr const char* kCertificateFile = "certificate.json";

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
  Config config;
  std::string graph_sha256;
  Proof proof;                     ///< of any verdict
  std::optional<Proof> relative;   ///< of the relative error, for a function that has one
  std::optional<RtlRecord> rtl{};  ///< set by the caller after make_certificate
};

Certificate make_certificate(const Design& design, Proof proof, std::optional<Proof> relative);
/// Into an empty or missing folder.
void write_certificate(const Certificate& certificate, const std::filesystem::path& folder,
                       const Control& control);

/// Reads the text of certificate.json and checks only its form. Throws InputError.
Certificate parse_certificate(std::string_view text, const std::string& origin);
Certificate read_certificate(const std::filesystem::path& folder);

/// Runs an incremental SMT-LIB 2 script in another program, and returns what that printed.
using ScriptRunner = std::function<std::string(const std::string& script)>;

struct Recheck {
  enum class Outcome {
    Confirmed,   ///< all that the certificate states holds, be that a proof or a refutation
    Rejected,    ///< it is not what this datapath gives
    Unfinished,  ///< the deadline passed, or the solver gave no answer
  };
  Outcome outcome = Outcome::Unfinished;
  std::string reason{};
};

/// Confirms `certificate`, as read from `folder`. With no runner, the linked Z3 decides.
Recheck recheck_certificate(const Certificate& certificate, const std::filesystem::path& folder,
                            const ScriptRunner& runner, const Control& control);

}  // namespace expcert
