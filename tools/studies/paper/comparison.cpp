#include "tools/studies/paper/comparison.hpp"

#include "reference/support/text.hpp"

namespace expcert {

namespace {

void synthesise_contenders(Contenders& contenders, const SynthOptions& synth) {
  try {
    check_synthesis(synth);
  } catch (const EnvironmentError& error) {
    throw EnvironmentError(std::string(error.what()) + "; or do without it, with --no-synth");
  }
  std::vector<Graph> graphs;
  for (const Contender& contender : contenders) graphs.push_back(contender.design.graph());
  const std::vector<Synthesis> results = synthesise_alike(graphs, synth);
  for (std::size_t i = 0; i < results.size(); ++i) contenders[i].synthesis = results[i];
}

}  // namespace

void measure_contenders(Contenders& contenders, const std::optional<SynthOptions>& synth,
                        const Control& control) {
  for (Contender& contender : contenders) {
    if (!contender.design.has_graph()) {
      throw InputError(quote(contender.name) + " is an external unit, with no model to compare");
    }
    contender.operators = count_operators(contender.design.graph());
  }
  // Synthesis goes first: a proof that the deadline cuts short still has a result.
  if (synth) synthesise_contenders(contenders, *synth);
  for (Contender& contender : contenders) {
    ProveOptions options{.control = control};
    options.control.progress = [&](std::string_view stage, double done) {
      control.report(contender.name + ": " + std::string(stage), done);
    };
    contender.assessment = assess(contender.design, options);
  }
}

Verdict comparison_verdict(const Contenders& contenders) {
  Verdict verdict = Verdict::Proved;
  for (const Contender& contender : contenders) {
    if (contender.assessment.verdict() == Verdict::Refuted) return Verdict::Refuted;
    if (contender.assessment.verdict() == Verdict::Undecided) verdict = Verdict::Undecided;
  }
  return verdict;
}

}  // namespace expcert
