#include "formal/search/executor.hpp"

#include <algorithm>
#include <atomic>
#include <map>

#include "formal/checker/conclusion.hpp"
#include "formal/checker/writers.hpp"
#include "reference/graph/operation.hpp"
#include "reference/support/parallel.hpp"

namespace expcert {
namespace {

/// Of one piece: inputs too near the bound for a direct obligation, each then taken alone.
constexpr int kMaxNearMisses = 256;

}  // namespace

Executor::Executor(const Analysis& analysis, const ProveOptions& options)
    : analysis_(analysis),
      checker_(analysis.checker()),
      options_(options),
      measurer_(checker_.graph(), checker_.target()),
      solvers_(thread_count(options.control)) {}

bool Executor::holds(const Obligation& obligation, Solver& solver) const {
  return solver.solve(obligation.query(), options_.control).answer == Answer::Unsat;
}

bool Executor::discharge(const std::vector<Obligation>& obligations) {
  std::atomic<std::size_t> held = 0;
  parallel_for(obligations.size(), options_.control, [&](std::size_t i, unsigned worker) {
    if (holds(obligations[i], solvers_[worker])) ++held;
  });
  return held == obligations.size();
}

bool Executor::confirm(const Piece& piece, const Hints& hints, Solver& solver,
                       Outcome& outcome) const {
  for (const Obligation& obligation : checker_.obligations(piece, hints)) {
    if (!holds(obligation, solver)) {
      outcome.failure = "the solver did not confirm this: " + obligation.title;
      return false;
    }
    ++outcome.obligations;
  }
  return true;
}

void Executor::decide_directly(const Piece& piece, Solver& solver, Outcome& outcome) const {
  const Target& target = checker_.target();
  Rational level = piece.bound;
  std::vector<CodeRange> open{piece.inputs};
  for (int near_misses = 0; !open.empty() && outcome.failure.empty();) {
    const Piece part{open.back(), Evidence::BitVector, level};
    if (near_misses > kMaxNearMisses) {
      throw UnusableHints("a bit-vector query cannot settle " + inputs_text(part.inputs));
    }
    const std::vector<Obligation> all = checker_.obligations(part, analysis_.hints_for(part));
    const bool fits = std::all_of(all.begin(), all.end() - 1, [&](const Obligation& obligation) {
      return holds(obligation, solver);
    });
    Query query = all.back().query();
    query.wanted = {kDirectInput};
    const Solution solution = fits ? solver.solve(query, options_.control) : Solution();
    if (solution.answer == Answer::Unknown) {
      outcome.failure = "the solver gave no answer on " + inputs_text(part.inputs);
      return;
    }
    if (solution.answer == Answer::Unsat) {
      outcome.pieces.push_back(part);
      outcome.obligations += all.size();
      open.pop_back();
      continue;
    }
    const Code input = wrap_into(solution.values[0], target.input()).to_code();
    if (!part.inputs.contains(input)) throw std::logic_error("the solver's input is out of range");
    const Sample sample = measurer_.replay(input);
    outcome.worst = target.worse(outcome.worst.value_or(sample), sample);
    if (target.exceeds(input, sample.output, level)) {
      level = just_above(sample);
      continue;
    }
    ++near_misses;
    open.pop_back();
    if (input < part.inputs.last) open.push_back({input + 1, part.inputs.last});
    if (input > part.inputs.first) open.push_back({part.inputs.first, input - 1});
    const Proposal proposal = analysis_.propose({input, input});
    const Piece alone{{input, input}, Evidence::Composition, proposal.bound.value_or(level)};
    if (confirm(alone, proposal.hints, solver, outcome)) outcome.pieces.push_back(alone);
  }
}

void Executor::measure(const Piece& piece, Solver& solver, Outcome& outcome) const {
  const Hints hints = analysis_.hints_for(piece);
  if (!confirm(piece, hints, solver, outcome)) return;
  const std::optional<MeasuredPiece> measurement =
      measurer_.measure(piece, hints.cases.empty(), options_.control);
  if (!measurement) {
    outcome.failure = "the enumeration did not finish";
    return;
  }
  const Sample& worst = measurement->worst;
  Rational bound = stated_bound(worst.error.magnitude());
  // A claim may lie between the true error and its rounded bound.
  const std::optional<Rational>& claim = options_.claim;
  if (claim && *claim < bound && !checker_.target().exceeds(worst.input, worst.output, *claim)) {
    bound = *claim;
  }
  outcome = {
      {{piece.inputs, piece.evidence, bound}}, outcome.obligations, worst, measurement->wrap, ""};
}

Executor::Outcome Executor::settle(const Piece& piece, Solver& solver) const {
  Outcome outcome;
  try {
    if (options_.control.expired()) {
      outcome.failure = "the time ran out";
    } else if (piece.evidence == Evidence::BitVector) {
      decide_directly(piece, solver, outcome);
    } else if (piece.evidence != Evidence::Composition) {
      measure(piece, solver, outcome);
    } else if (confirm(piece, analysis_.hints_for(piece), solver, outcome)) {
      outcome.pieces.push_back(piece);
    }
  } catch (const UnusableHints& error) {
    outcome.failure = error.what();
    if (options_.method != Method::Auto) outcome.failure += "; use --method auto";
  }
  return outcome;
}

bool Executor::run(const Plan& plan, const Shard& shard, Proof& proof) {
  // A piece that both covers have is settled once.
  struct Task {
    Piece piece;
    bool in_pieces = false;
    bool in_solver_pieces = false;
  };
  std::vector<Task> tasks;
  std::map<Code, std::size_t> by_start;
  for (const Piece& piece : plan.solver_pieces) {
    by_start[piece.inputs.first] = tasks.size();
    tasks.push_back({piece, false, true});
  }
  const bool all_solved = plan.solver_pieces.empty() && std::ranges::all_of(plan.pieces, is_solved);
  for (const Piece& piece : plan.pieces) {
    const auto same_start = by_start.find(piece.inputs.first);
    if (same_start != by_start.end() && tasks[same_start->second].piece == piece) {
      tasks[same_start->second].in_pieces = true;
    } else {
      tasks.push_back({piece, true, all_solved});
    }
  }
  std::vector<Task> share;
  for (std::size_t i = shard.index; i < tasks.size(); i += shard.count) share.push_back(tasks[i]);

  std::vector<Outcome> outcomes(share.size());
  std::atomic<std::size_t> done = 0;
  parallel_for(share.size(), options_.control, [&](std::size_t i, unsigned worker) {
    outcomes[i] = settle(share[i].piece, solvers_[worker]);
    options_.control.report("proving",
                            static_cast<double>(++done) / static_cast<double>(share.size()));
  });

  std::string failure;
  for (std::size_t i = 0; i < share.size(); ++i) {
    const Outcome& outcome = outcomes[i];
    for (const Piece& piece : outcome.pieces) {
      if (share[i].in_pieces) proof.pieces.push_back(piece);
      if (share[i].in_solver_pieces) proof.solver_pieces.push_back(piece);
    }
    proof.obligations += outcome.obligations;
    if (outcome.worst) proof.worst = checker_.target().worse(proof.worst, *outcome.worst);
    if (outcome.wrap && (!proof.wrap || outcome.wrap->input < proof.wrap->input)) {
      proof.wrap = outcome.wrap;
    }
    if (failure.empty()) failure = outcome.failure;
  }
  proof.reason = failure.empty() ? plan.shortfall : failure;
  return failure.empty();
}

}  // namespace expcert
