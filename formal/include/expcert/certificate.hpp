#pragma once

// A proof as a folder of files, and the check that confirms one without the prover that made it.

#include <expcert/prove.hpp>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace expcert {

/// Writes the certificate of `proof`, which prove() gave for this graph, target and claim. Throws
/// InputError unless the folder is empty or missing.
void write_certificate(const Graph& graph, const Target& target, const Proof& proof,
                       const std::optional<Rational>& claim, const std::filesystem::path& folder,
                       const Control& control = {});

/// Runs an incremental SMT-LIB 2 script in another solver, and returns what that printed.
using ScriptRunner = std::function<std::string(const std::string& script)>;

struct RecheckOptions {
  ScriptRunner runner{};  ///< without one, the linked Z3 decides
  /// Repeat every enumeration with the plain evaluator, however long it is.
  bool thorough = false;
  Control control{};
};

struct Recheck {
  enum class Outcome {
    Confirmed,   ///< all that the certificate states holds, be that a proof or a refutation
    Rejected,    ///< something in it is false, or is not part of a certificate
    Unfinished,  ///< the deadline passed, or the solver gave no answer
  };
  Outcome outcome = Outcome::Unfinished;
  std::string reason{};  ///< why it is not confirmed
  /// Of all its requirements together; undecided unless it is confirmed.
  Verdict verdict = Verdict::Undecided;
  std::vector<std::string> notes{};  ///< sentences on what was checked, and how
};

/// Throws InputError if the folder cannot be read as a certificate.
Recheck recheck_certificate(const std::filesystem::path& folder,
                            const RecheckOptions& options = {});

}  // namespace expcert
