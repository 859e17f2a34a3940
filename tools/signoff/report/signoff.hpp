#pragma once

// The evidence for one configuration.

#include <expcert/design.hpp>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "formal/analysis/budget.hpp"
#include "tools/hdl/simulate/verify.hpp"
#include "tools/signoff/report/error_statistics.hpp"
#include "tools/signoff/report/requirements.hpp"
#include "tools/signoff/results/proof_result.hpp"
#include "tools/signoff/rtl/rtl_proof.hpp"
#include "vectors/folder/folder.hpp"
#include "vectors/judge/check.hpp"

namespace expcert {

struct SignoffRequest {
  ProveOptions proof{};  ///< its control is that of all the work
  VectorRequest vectors{};
  std::optional<VerifyOptions> rtl{};
  std::filesystem::path dump{};
  CheckOptions dump_options{};
  bool require_proof =
      false;  ///< of the RTL; otherwise simulation stands in for one that is undecided
};

struct ModelEvidence {
  Assessment assessment;
  ErrorStatistics errors;
  std::vector<Contribution> budget;
};

struct Signoff {
  std::string name;  ///< as the user named the configuration
  /// With the RTL's graph as a given one, if the RTL's own accuracy is proved or refuted.
  Design design;
  std::optional<ModelEvidence> model;  ///< of that design; none if it has no graph
  std::vector<UnitCheck> units;
  Manifest vectors;
  std::vector<Requirement> requirements;
  std::optional<RtlProof> rtl;

  [[nodiscard]] bool rtl_is_proved() const { return rtl && rtl->verdict == Verdict::Proved; }
  [[nodiscard]] Verdict verdict() const { return verdict_of(requirements); }
};

/// One that does not hold decides for all.
Verdict verdict_of(const std::vector<Signoff>& signoffs);

/// Does all the work, and writes config.toml, proof/ and vectors/ into `folder`.
Signoff sign_off(const std::string& name, const Design& design, const SignoffRequest& request,
                 const std::filesystem::path& folder);

/// What `prove` prints, with the verdict of the whole sign-off and the rest of the evidence.
Json signoff_json(const Signoff& signoff);

}  // namespace expcert
