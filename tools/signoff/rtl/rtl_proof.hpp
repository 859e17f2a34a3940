#pragma once

// Proofs about the user's own RTL: that it equals the model, or that it keeps the bound by itself.

#include <expcert/design.hpp>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "formal/certificate/certificate.hpp"
#include "formal/equivalence/equivalence.hpp"
#include "tools/signoff/results/proof_result.hpp"
#include "tools/signoff/rtl/replay.hpp"

namespace expcert {

/// It has been replayed in a simulator.
struct RtlCounterexample {
  Code input = 0;
  /// The model's output, or the code nearest to the true value, or what the RTL gives for the same
  /// input in the other sequence of a hazard.
  std::optional<Code> expected{};
  std::optional<Code> actual{};  ///< none for an X
};

struct RtlProof {
  /// A design, and what is proved about its error.
  struct Accuracy {
    Design design;
    Assessment assessment;
  };

  ImportedRtl unit{};
  bool against_model = false;
  /// Of the claim about the RTL alone: that it equals the model, or else that it meets every
  /// requirement of the configuration.
  Verdict verdict = Verdict::Undecided;
  std::string finding{};  ///< what was found, or why nothing was
  std::string method{};   ///< what the verdict rests on
  /// If undecided: the simulator gave a wrong output that the import does not explain, or stopped.
  bool saw_fault = false;
  std::optional<RtlCounterexample> counterexample{};
  Code simulated = 0;  ///< inputs on which a simulator agreed with the imported graphs
  /// The lanes' graphs, without repeats, and with the ports of the configuration. There are none
  /// unless the simulator agreed with all that was asked of it. If they are judged by their own
  /// accuracy and are not alike, only the worst is kept.
  std::vector<Graph> datapaths{};
  /// The RTL's own, if it is not judged against the model. Of unlike lanes, that of the worst.
  std::optional<Accuracy> accuracy{};
};

/// Judges against the model, unless there is none or `rtl.accuracy_only`. A missing tool, a
/// construct that cannot be imported, and a simulator that disagrees all give Undecided. Throws
/// InputError as import_rtl does. Graphs that the solver cannot match are run side by side, on at
/// most `enumeration_limit` inputs.
RtlProof prove_rtl(const Design& design, const VerifyOptions& rtl, const ProveOptions& options,
                   Code enumeration_limit = EquivalenceOptions().enumeration_limit);

/// For RTL that is proved equal to the model: the model's accuracy is then the RTL's, once the
/// simulator has shown the inputs that it names.
void inherit_accuracy(RtlProof& proof, const Design& design, const VerifyOptions& rtl,
                      const ProveOptions& options);

/// For a certificate about the model that the RTL is proved to equal, or about its own accuracy.
RtlRecord rtl_record(const RtlProof& proof);

/// The RTL in the place of a model.
class RtlModel {
 public:
  /// Throws EnvironmentError where prove_rtl is undecided, and InputError if the output is no
  /// function of the input, or the lanes differ.
  RtlModel(const Design& design, const VerifyOptions& rtl, const Control& control);

  [[nodiscard]] const Design& design() const { return design_; }
  [[nodiscard]] const RtlProof& import() const { return import_; }
  /// Throws EnvironmentError unless a simulator gives the same outputs as design().
  void replay(std::span<const Code> inputs) const { replay_.compare(inputs); }

 private:
  RtlProof import_;
  Design design_;
  Replay replay_;
};

}  // namespace expcert
