#pragma once

// Confirms a stated proof from its pieces and their hints. It believes no figure: it writes each
// obligation itself, has a solver decide it, and measures again what was measured.

#include <expcert/certificate.hpp>
#include <span>

#include "formal/checker/checker.hpp"
#include "formal/checker/remeasure.hpp"

namespace expcert {

/// What a prover hands over beside a Proof. Any thread may call these.
struct ProofHints {
  /// For the piece at this position of distinct_pieces().
  std::function<Hints(std::size_t, const Piece&)> of_piece;
  std::function<std::vector<Span>()> output_spans;
};

struct ObligationFile {
  std::string path;  ///< within a certificate
  Obligation obligation;
};
/// Obligations are many and long, so they are made a few at a time.
using ObligationBatch = std::function<std::vector<ObligationFile>()>;

/// "pieces/piece_00012", with no extension.
std::string piece_stem(std::size_t position);

/// What follows from a proof's pieces, worst input and wrap if the pieces hold. The worst input and
/// the wrap are replayed. Throws Rejection.
Proof derived_proof(Proof stated, const Graph& graph, const Target& target,
                    const std::optional<Rational>& claim);

/// Every obligation behind a derived proof. The batches refer to `checker` and `hints`.
std::vector<ObligationBatch> obligation_batches(const Checker& checker, const Proof& proof,
                                                const std::optional<Rational>& claim,
                                                const ProofHints& hints);

/// Returns the number of obligations if each holds. Throws Rejection if one does not, and otherwise
/// NoAnswer if one is undecided.
std::size_t solve_obligations(const std::vector<ObligationBatch>& batches,
                              const RecheckOptions& options);

struct ConfirmedProof {
  Proof proof;
  Remeasured measured;
};

/// Throws Rejection or NoAnswer. `proof` is derived.
ConfirmedProof confirm_proof(const Checker& checker, const Proof& proof,
                             const std::optional<Rational>& claim, const ProofHints& hints,
                             const FastSweep& sweep, const RecheckOptions& options);

}  // namespace expcert
