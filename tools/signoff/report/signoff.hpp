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
#include "vectors/folder/folder.hpp"
#include "vectors/judge/check.hpp"

namespace expcert {

struct SignoffRequest {
  ProveOptions proof{};  ///< its control is that of all the work
  VectorRequest vectors{};
  std::optional<VerifyOptions> rtl{};
  std::filesystem::path dump{};
  CheckOptions dump_options{};
};

struct ModelEvidence {
  Assessment assessment;
  ErrorStatistics errors;
  std::vector<Contribution> budget;
};

struct Signoff {
  std::string name;  ///< as the user named the configuration
  Design design;
  std::optional<ModelEvidence> model;  ///< none for the architecture "external"
  std::vector<UnitCheck> units;
  Manifest vectors;
  std::vector<Requirement> requirements;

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
