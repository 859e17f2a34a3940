#include <algorithm>
#include <expcert/prove.hpp>
#include <stdexcept>

#include "formal/checker/conclusion.hpp"
#include "formal/search/executor.hpp"
#include "formal/search/shares.hpp"

namespace expcert {
namespace {

constexpr const char* kTimeRanOut = "the time ran out";
/// Under a deadline, a bound to fall back on is proved at this many regions, and again whenever
/// there are this many times more.
constexpr std::size_t kInterimGrowth = 8;

void sort_by_input(std::vector<Piece>& pieces) {
  std::ranges::sort(pieces, {}, [](const Piece& piece) { return piece.inputs.first; });
}

ProofShare share_of(const Analysis& analysis, const ProveOptions& options, const Shard& shard) {
  const Control& control = options.control;
  Executor executor(analysis, options);
  const bool lemmas_hold = executor.discharge(analysis.checker().lemmas());

  Proof fallback;
  const bool wants_fallback =
      lemmas_hold && control.deadline && shard.count == 1 && options.method != Method::Bitblast;
  std::size_t next_interim = 1;
  const auto prove_interim = [&](const Partition& so_far) {
    if (!wants_fallback || so_far.regions().size() < next_interim) return;
    while (next_interim <= so_far.regions().size()) next_interim *= kInterimGrowth;
    Proof interim;
    interim.worst = so_far.worst();
    if (executor.run(plan_as_is(so_far), {}, interim)) fallback = std::move(interim);
  };

  Partition partition(analysis, control, prove_interim);
  const Plan plan = make_plan(partition, analysis, options);
  ProofShare share;
  Proof& proof = share.proof;
  proof.worst = partition.worst();
  proof.wrap = partition.wrap();
  if (proof.wrap) {
    share.complete = true;
  } else if (!lemmas_hold) {
    proof.reason = "the solver did not confirm a lemma";
  } else if (!control.expired()) {
    share.complete = executor.run(plan, shard, proof);
  }
  if (share.complete) return share;

  if (control.expired()) proof.reason = kTimeRanOut;
  sort_by_input(proof.solver_pieces);
  if (!tiles(proof.solver_pieces, analysis.checker().target().domain())) {
    proof.solver_pieces = fallback.pieces;
    proof.obligations = fallback.obligations;
  }
  proof.pieces = proof.solver_pieces;
  return share;
}

Proof joined_proof(const Analysis& analysis, const ProveOptions& options,
                   const std::vector<ProofShare>& shares) {
  const Checker& checker = analysis.checker();
  const Target& target = checker.target();
  Proof joined;
  joined.reason = shares.at(0).proof.reason;
  joined.worst = shares.at(0).proof.worst;
  for (const auto& [proof, complete] : shares) {
    if (!complete) joined.reason = proof.reason;
    joined.worst = target.worse(joined.worst, proof.worst);
    if (proof.wrap && (!joined.wrap || proof.wrap->input < joined.wrap->input)) {
      joined.wrap = proof.wrap;
    }
    std::ranges::copy(proof.pieces, std::back_inserter(joined.pieces));
    std::ranges::copy(proof.solver_pieces, std::back_inserter(joined.solver_pieces));
    joined.obligations += proof.obligations;
  }
  sort_by_input(joined.pieces);
  sort_by_input(joined.solver_pieces);
  Proof proof = concluded(joined, target, options.claim);
  if (proof.bound && proof.worst.error.least_magnitude() > *proof.bound) {
    throw std::logic_error("input " + to_hex(proof.worst.input) + " contradicts the bound");
  }

  // These take no time to speak of, and a search that the deadline ended needs them too.
  if (proof.bound) {
    const std::vector<Span> spans = analysis.output_spans();
    std::vector<Obligation> closing = covers_of(proof, target.domain(), options.claim);
    closing.push_back(checker.output_obligation(spans));
    Solver solver;
    const auto holds = [&](const Obligation& obligation) {
      return solver.solve(obligation.query()).answer == Answer::Unsat;
    };
    if (std::ranges::all_of(closing, holds)) {
      const Span& output = spans[checker.steps().output()];
      proof.outputs = CodeRange{output.lo.to_code(), output.hi.to_code()};
      proof.obligations += checker.lemmas().size() + closing.size();
    } else {
      joined.pieces.clear();
      joined.reason = "the solver did not confirm the cover and the range of the output";
      proof = concluded(joined, target, options.claim);
    }
  }
  if (proof.verdict == Verdict::Undecided && proof.reason.empty()) {
    proof.reason = proof.bound ? "the best bound proved is above the claim"
                               : "the pieces do not cover every input";
  }
  return proof;
}

}  // namespace

ProofShare prove_share(const Graph& graph, const Target& target, const ProveOptions& options,
                       const Shard& shard) {
  const Checker checker(graph, target);
  return share_of(Analysis(checker), options, shard);
}

Proof join_shares(const Graph& graph, const Target& target, const ProveOptions& options,
                  const std::vector<ProofShare>& shares) {
  const Checker checker(graph, target);
  return joined_proof(Analysis(checker), options, shares);
}

Proof prove_with(const Analysis& analysis, const ProveOptions& options) {
  return joined_proof(analysis, options, {share_of(analysis, options, {})});
}

Proof prove(const Graph& graph, const Target& target, const ProveOptions& options) {
  const Checker checker(graph, target);
  return prove_with(Analysis(checker), options);
}

}  // namespace expcert
