#pragma once

// The obligations of schema 1 take the analysis's figures as hypotheses, so they prove no bound.
// What such a certificate states is proved again by today's prover, and that proof is checked.

#include "formal/checker/recheck.hpp"

namespace expcert {

/// The new proof, whose bound is no more than those of `stated`, which is derived. The files under
/// `prefix` are looked over for damage. Throws Rejection or NoAnswer.
ConfirmedProof prove_afresh(const Checker& checker, const Proof& stated,
                            const std::filesystem::path& folder, const std::string& prefix,
                            const FastSweep& sweep, const RecheckOptions& options);

}  // namespace expcert
