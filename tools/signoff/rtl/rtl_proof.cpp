#include "tools/signoff/rtl/rtl_proof.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "reference/graph/fingerprint.hpp"
#include "reference/support/text.hpp"

namespace expcert {
namespace {

constexpr const char* kByReplay = "counterexample, replayed in a simulator";

/// The graph with its output cut or extended to `port`.
Graph with_output(const Graph& graph, const Format& port) {
  if (graph.output() == port) return graph;
  std::vector<Node> nodes = graph.nodes();
  std::string name = nodes.back().name;
  while (std::ranges::count(nodes, name, &Node::name) > 0) name += "_port";
  nodes.push_back({Op::Cast, port, {graph.size() - 1}, 0, {}, {}, {}, name});
  return Graph(std::move(nodes));
}

std::string sequence_text(const std::vector<Code>& sequence) {
  std::vector<std::string> inputs;
  inputs.reserve(sequence.size());
  for (const Code input : sequence) inputs.push_back(to_hex(input));
  return join(inputs, ", ");
}

/// Every input on which a figure or a refutation of `assessment` rests.
std::vector<Code> named_inputs(const Assessment& assessment, const CodeRange& domain) {
  std::vector<Code> inputs{assessment.proof.worst.input};
  if (assessment.relative) inputs.push_back(assessment.relative->worst.input);
  for (const Property& property : assessment.properties) {
    if (const std::optional<Code>& input = property.counterexample) {
      inputs.insert(inputs.end(), {*input, *input + 1, -*input});  // a step, or a mirror image
    }
  }
  std::erase_if(inputs, [&](Code input) { return !domain.contains(input); });
  return inputs;
}

bool is_worse(const Assessment& a, const Assessment& b) {
  if (a.verdict() != b.verdict()) {
    return a.verdict() == Verdict::Refuted || b.verdict() == Verdict::Proved;
  }
  return b.proof.bound && (!a.proof.bound || *a.proof.bound > *b.proof.bound);
}

/// The steps of a proof. Each throws EnvironmentError for what leaves it undecided.
class RtlProver {
 public:
  RtlProver(RtlProof& proof, const Design& design, const VerifyOptions& rtl,
            const ProveOptions& options,
            Code enumeration_limit = EquivalenceOptions().enumeration_limit)
      : proof_(proof),
        design_(design),
        target_(design.target()),
        options_(options),
        enumeration_limit_(enumeration_limit),
        replay_(design, rtl, proof.unit, options.control) {}

  /// Fills in the datapaths. False if the RTL is refuted whatever it should compute.
  bool take_datapaths() {
    const ImportedRtl& unit = proof_.unit;
    if (unit.status == ImportedRtl::Status::Undecided) throw EnvironmentError(unit.reason);
    if (unit.hazard) {
      refute_by(*unit.hazard);
      return false;
    }
    sample_ = replay_.compare_on_sample(with_output(unit.lanes.at(0), target_.output()));
    proof_.simulated = std::ssize(sample_);
    std::set<std::string> seen;
    for (std::size_t lane = 0; lane < unit.lanes.size(); ++lane) {
      if (!seen.insert(fingerprint(unit.lanes[lane])).second) continue;
      if (!fits_port(unit.lanes[lane])) return false;
      proof_.datapaths.push_back(with_output(unit.lanes[lane], target_.output()));
      lane_of_.push_back(lane);
    }
    return true;
  }

  void prove_equivalence() {
    Equivalence weakest{Verdict::Proved};
    for (std::size_t i = 0; i < proof_.datapaths.size(); ++i) {
      const Equivalence found = compare(design_.graph(), proof_.datapaths[i]);
      if (found.counterexample) {
        const auto [input, expected, actual] = *found.counterexample;
        replay_.compare({&input, 1});
        refute({input, expected, actual},
               fmt::format("{} gives {} for input {}, and the model {}", subject(i),
                           to_string(actual), to_hex(input), to_string(expected)));
        return;
      }
      if (weakest.verdict == Verdict::Proved) weakest = found;
    }
    proof_.verdict = weakest.verdict;
    proof_.finding = weakest.detail;
    proof_.method = weakest.method;
  }

  void prove_own_accuracy() {
    std::size_t worst = 0;
    bool alike = true;
    for (std::size_t i = 0; i < proof_.datapaths.size(); ++i) {
      if (i > 0 && compare(proof_.datapaths[0], proof_.datapaths[i]).verdict == Verdict::Proved) {
        continue;
      }
      alike = i == 0;
      const Design own(design_.config(), proof_.datapaths[i]);
      const Sample seen = worst_of_sample(own.graph());
      const std::optional<Rational> claim = claim_of(own.config(), target_);
      // Whoever has a wrong unit wants its counterexample sooner than its exact worst case.
      ProveOptions options = options_;
      if (claim && target_.exceeds(seen.input, seen.output, *claim)) options.claim_first = true;
      Assessment assessment = assess(own, options);
      take_in_sample(assessment.proof, seen, own);
      if (proof_.accuracy && !is_worse(assessment, proof_.accuracy->assessment)) continue;
      proof_.accuracy.emplace(RtlProof::Accuracy{own, std::move(assessment)});
      worst = i;
    }
    if (!alike) {
      proof_.datapaths = {Graph(proof_.datapaths[worst])};
      proof_.unit.assumptions.push_back(
          fmt::format("The lanes differ, and each was judged by itself. The figures and the "
                      "certificate are those of lane {}, the worst.",
                      lane_of_[worst]));
    }
    conclude_from(proof_.accuracy.value());
  }

  void replay_named(const Assessment& assessment) const {
    if (const std::optional<Proof::Wrap>& wrap = assessment.proof.wrap;
        wrap && !proof_.against_model) {
      throw EnvironmentError(fmt::format("the import is unsound: its node {} wraps at input {}",
                                         wrap->node, to_hex(wrap->input)));
    }
    replay_.compare(named_inputs(assessment, target_.domain()));
  }

  [[nodiscard]] Equivalence compare(const Graph& a, const Graph& b) const {
    return check_equivalence(a, b, {target_.domain(), options_.control, enumeration_limit_});
  }

 private:
  [[nodiscard]] std::string subject(std::size_t datapath) const {
    return proof_.unit.lanes.size() > 1 ? fmt::format("lane {} of the RTL", lane_of_.at(datapath))
                                        : "the RTL";
  }

  void refute(const RtlCounterexample& counterexample, std::string finding) {
    proof_.verdict = Verdict::Refuted;
    proof_.counterexample = counterexample;
    proof_.finding = std::move(finding);
    proof_.method = kByReplay;
  }

  void refute_by(const Hazard& hazard) {
    HazardOutputs seen;
    try {
      seen = replay_.confirm(hazard);
    } catch (const NotBorneOut& error) {
      throw NotBorneOut(fmt::format("{}; but {}", proof_.unit.reason, error.what()),
                        error.shows_fault);
    }
    const std::size_t lanes = proof_.unit.wiring ? proof_.unit.wiring->lanes.size() : 1;
    const std::string subject =
        fmt::format("input {}, number {} of the sequence{}", to_hex(seen.input),
                    hazard.position * lanes + static_cast<std::size_t>(hazard.lane) + 1,
                    lanes > 1 ? " that feeds the lanes in turn" : "");
    if (seen.output && seen.other_output) {
      refute({seen.input, seen.output, seen.other_output},
             fmt::format("the output depends on other inputs, as through paths of unequal delay or "
                         "state that is left: {} ({}), gives {}, but in ({}) it gives {}",
                         subject, sequence_text(hazard.sequence), to_string(*seen.output),
                         sequence_text(hazard.other_sequence), to_string(*seen.other_output)));
    } else {
      refute({seen.input, seen.output ? seen.output : seen.other_output, std::nullopt},
             fmt::format("{} ({}), gives X: {}", subject,
                         sequence_text(seen.output ? hazard.other_sequence : hazard.sequence),
                         proof_.unit.reason));
    }
  }

  /// A word that is wider than the configuration's output must hold nothing more.
  bool fits_port(const Graph& lane) {
    if (lane.output() == target_.output()) return true;
    const Equivalence fit = compare(with_output(lane, target_.output()), lane);
    if (fit.counterexample) {
      const Code input = fit.counterexample->input;
      replay_.compare({&input, 1});
      refute({input, target_.rounded(input, Toward::Nearest), fit.counterexample->actual},
             fmt::format("the RTL gives {} for input {}, which is no code of the output ({})",
                         to_string(fit.counterexample->actual), to_hex(input),
                         target_.output().describe()));
      return false;
    }
    if (fit.verdict == Verdict::Proved) return true;
    throw EnvironmentError("the output port's spare bits are not shown to be padding: " +
                           fit.detail);
  }

  [[nodiscard]] Sample worst_of_sample(const Graph& datapath) const {
    const Evaluator evaluate(datapath);
    Sample worst = target_.measure(sample_.at(0), evaluate(sample_[0]));
    for (const Code input : sample_) {
      const Sample sample = target_.measure(input, evaluate(input));
      if (sample.error.magnitude() > worst.error.magnitude()) worst = sample;
    }
    return worst;
  }

  void conclude_from(const RtlProof::Accuracy& own) {
    const Assessment& assessment = own.assessment;
    replay_named(assessment);
    proof_.verdict = assessment.verdict();
    proof_.finding = assessment_finding(own.design, assessment);
    proof_.method =
        proof_.verdict == Verdict::Refuted ? kByReplay : "the imported datapath's proof";
    if (proof_.verdict != Verdict::Refuted) return;
    std::vector<Code> wrong;
    if (assessment.proof.verdict == Verdict::Refuted) wrong.push_back(assessment.proof.worst.input);
    for (const Property& property : assessment.properties) {
      if (property.required && property.counterexample) wrong.push_back(*property.counterexample);
    }
    const Code input = wrong.empty() ? assessment.relative.value().worst.input : wrong.front();
    proof_.counterexample = {input, target_.rounded(input, Toward::Nearest),
                             Evaluator(own.design.graph())(input)};
  }

  RtlProof& proof_;
  const Design& design_;
  const Target& target_;
  const ProveOptions& options_;
  Code enumeration_limit_;
  Replay replay_;
  std::vector<Code> sample_;
  std::vector<std::size_t> lane_of_;  ///< the first lane of each datapath
};

/// Nothing that rests on the imported graphs is kept.
void leave_undecided(RtlProof& proof, const EnvironmentError& error) {
  const auto* replay = dynamic_cast<const NotBorneOut*>(&error);
  proof = {.unit = std::move(proof.unit),
           .against_model = proof.against_model,
           .finding = error.what(),
           .saw_fault = replay != nullptr && replay->shows_fault};
}

RtlProof import_as_model(const Design& design, const VerifyOptions& rtl, const Control& control) {
  RtlProof proof{import_rtl(design.target(), rtl, control)};
  const ProveOptions options{.control = control};
  RtlProver prover(proof, design, rtl, options);
  if (!prover.take_datapaths()) {
    throw InputError("the RTL cannot serve as a model: " + proof.finding);
  }
  for (std::size_t i = 1; i < proof.datapaths.size(); ++i) {
    if (prover.compare(proof.datapaths[0], proof.datapaths[i]).verdict == Verdict::Proved) continue;
    throw InputError(
        "the lanes are not shown to be alike, so none can stand for all; choose one with slices "
        "in --input and --output");
  }
  return proof;
}

}  // namespace

RtlProof prove_rtl(const Design& design, const VerifyOptions& rtl, const ProveOptions& options,
                   Code enumeration_limit) {
  RtlProof proof{import_rtl(design.target(), rtl, options.control),
                 design.has_graph() && !rtl.accuracy_only};
  const auto decide = [&](RtlProof& result, const VerifyOptions& view) {
    RtlProver prover(result, design, view, options, enumeration_limit);
    if (!prover.take_datapaths()) {
      result.datapaths.clear();
    } else if (result.against_model) {
      prover.prove_equivalence();
    } else {
      prover.prove_own_accuracy();
    }
  };
  try {
    decide(proof, rtl);
  } catch (const ReadDifferently& error) {
    leave_undecided(proof, error);
    // A fault in the text that is built refutes the unit, once a simulator shows it in that text.
    VerifyOptions view = rtl;
    view.as_synthesised = true;
    RtlProof built{proof.unit, proof.against_model};
    try {
      decide(built, view);
    } catch (const EnvironmentError&) {
      return proof;
    }
    built.finding += ", with SYNTHESIS defined and the translate_off regions left out";
    if (built.verdict == Verdict::Refuted) return built;
  } catch (const EnvironmentError& error) {
    leave_undecided(proof, error);
  }
  return proof;
}

void inherit_accuracy(RtlProof& proof, const Design& design, const VerifyOptions& rtl,
                      const ProveOptions& options) {
  if (!proof.against_model || proof.verdict != Verdict::Proved) return;
  Assessment assessment = assess(design, options);
  try {
    RtlProver(proof, design, rtl, options).replay_named(assessment);
    proof.accuracy.emplace(RtlProof::Accuracy{design, std::move(assessment)});
  } catch (const EnvironmentError& error) {
    leave_undecided(proof, error);
  }
}

RtlRecord rtl_record(const RtlProof& proof) {
  const ImportedRtl& unit = proof.unit;
  RtlRecord record{unit.top, unit.latency, {}, unit.assumptions, proof.datapaths};
  for (const JudgedFile& file : unit.sources) record.sources.push_back({file.path, file.sha256});
  if (!proof.against_model) record.units.erase(record.units.begin());
  return record;
}

RtlModel::RtlModel(const Design& design, const VerifyOptions& rtl, const Control& control)
    : import_(import_as_model(design, rtl, control)),
      design_(design.config(), import_.datapaths.at(0)),
      replay_(design, rtl, import_.unit, control) {}

}  // namespace expcert
