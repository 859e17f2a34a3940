#include "formal/checker/recheck.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <deque>
#include <mutex>

#include "formal/checker/conclusion.hpp"
#include "reference/support/parallel.hpp"
#include "reference/support/text.hpp"

namespace expcert {
namespace {

constexpr std::size_t kBatchesInScript = 8;

/// Unsat only for an obligation whose hypotheses were also shown satisfiable.
std::vector<Answer> answers_by_script(const std::vector<ObligationFile>& files,
                                      const ScriptRunner& runner) {
  std::string script;
  for (const auto& [path, obligation] : files) {
    script += fmt::format("(set-logic {})\n{}(check-sat)\n{}(check-sat)\n(reset)\n",
                          obligation.logic, obligation.hypotheses, obligation.denial());
  }
  const std::string printed = files.empty() ? "" : runner(script);
  const std::vector<std::string_view> lines = split(trim(printed), '\n');
  std::vector<Answer> answers(files.size(), Answer::Unknown);
  for (std::size_t i = 0; lines.size() == 2 * answers.size() && i < answers.size(); ++i) {
    if (lines[2 * i] != "sat") continue;
    if (lines[2 * i + 1] == "unsat") answers[i] = Answer::Unsat;
    if (lines[2 * i + 1] == "sat") answers[i] = Answer::Sat;
  }
  return answers;
}

/// A piece's last obligation is its main one, and has its plain name.
std::vector<ObligationFile> piece_files(std::vector<Obligation> obligations, std::size_t position) {
  std::vector<ObligationFile> files;
  for (std::size_t i = 1; i <= obligations.size(); ++i) {
    const std::string part = i == obligations.size() ? "" : fmt::format("_{}", i);
    files.push_back({piece_stem(position) + part + ".smt2", std::move(obligations[i - 1])});
  }
  return files;
}

}  // namespace

std::string piece_stem(std::size_t position) { return fmt::format("pieces/piece_{:05}", position); }

Proof derived_proof(Proof stated, const Graph& graph, const Target& target,
                    const std::optional<Rational>& claim) {
  const CodeRange& domain = target.domain();
  insist(graph.input() == target.input() && graph.output() == target.output(),
         "the ports of its graph are not those of its target");
  for (const auto* pieces : {&stated.pieces, &stated.solver_pieces}) {
    insist(pieces->empty() || tiles(*pieces, domain), "its pieces do not take every input once");
  }
  insist(
      domain.contains(stated.worst.input) && (!stated.wrap || domain.contains(stated.wrap->input)),
      "it names an input outside the domain");
  const Evaluator evaluate(graph);
  stated.worst = target.measure(stated.worst.input, evaluate(stated.worst.input));
  if (stated.wrap) {
    const std::optional<std::size_t> node = evaluate.trace(stated.wrap->input).wrapped;
    if (!node) throw Rejection("no node wraps at the input that it names");
    stated.wrap->node = graph[*node].name;
  }
  return concluded(std::move(stated), target, claim);
}

std::vector<ObligationBatch> obligation_batches(const Checker& checker, const Proof& proof,
                                                const std::optional<Rational>& claim,
                                                const ProofHints& hints) {
  std::vector<ObligationBatch> batches;
  if (!proof.bound) return batches;
  const auto add = [&](std::string path, Obligation obligation) {
    batches.emplace_back([file = ObligationFile{std::move(path), std::move(obligation)}] {
      return std::vector{file};
    });
  };
  for (Obligation& lemma : checker.lemmas()) {
    add(fmt::format("lemmas/lemma_{:04}.smt2", batches.size()), std::move(lemma));
  }
  add("outputs.smt2", checker.output_obligation(hints.output_spans()));
  const char* name = "cover.smt2";
  for (Obligation& cover : covers_of(proof, checker.target().domain(), claim)) {
    add(name, std::move(cover));
    name = "solver_cover.smt2";
  }
  const std::vector<Piece> pieces = distinct_pieces(proof);
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    batches.emplace_back([&checker, &hints, i, piece = pieces[i]] {
      try {
        return piece_files(checker.obligations(piece, hints.of_piece(i, piece)), i);
      } catch (const UnusableHints& error) {
        throw UnusableHints(inputs_text(piece.inputs) + ": " + error.what());
      }
    });
  }
  return batches;
}

std::size_t solve_obligations(const std::vector<ObligationBatch>& batches,
                              const RecheckOptions& options) {
  const Control& control = options.control;
  std::deque<Solver> solvers(thread_count(control));
  std::atomic<std::size_t> solved = 0;
  std::once_flag noted;
  std::string undecided;
  const std::size_t scripts = (batches.size() + kBatchesInScript - 1) / kBatchesInScript;
  in_parallel(scripts, "solving", control, [&](std::size_t script, unsigned worker) {
    std::vector<ObligationFile> files;
    for (std::size_t i = script * kBatchesInScript;
         i < std::min((script + 1) * kBatchesInScript, batches.size()); ++i) {
      std::ranges::move(batches[i](), std::back_inserter(files));
    }
    std::vector<Answer> answers;
    if (options.runner) answers = answers_by_script(files, options.runner);
    for (std::size_t i = 0; i < files.size(); ++i) {
      const Answer answer =
          options.runner ? answers[i]
                         : solvers[worker].solve(files[i].obligation.query(), control).answer;
      insist(answer != Answer::Sat, files[i].path + " does not hold");
      if (answer != Answer::Unsat) std::call_once(noted, [&] { undecided = files[i].path; });
    }
    solved += files.size();
  });
  if (!undecided.empty()) {
    throw NoAnswer(control.expired() ? "the time ran out"
                                     : "the solver did not decide " + undecided);
  }
  return solved;
}

ConfirmedProof confirm_proof(const Checker& checker, const Proof& proof,
                             const std::optional<Rational>& claim, const ProofHints& hints,
                             const FastSweep& sweep, const RecheckOptions& options) {
  ConfirmedProof confirmed{proof, {}};
  if (!proof.bound) return confirmed;
  // Each hint is read once, so that the solver and the enumeration rest on the same ones.
  std::vector<Span> spans = hints.output_spans();
  const std::vector<Piece> pieces = distinct_pieces(proof);
  std::vector<std::atomic<bool>> may_wrap(pieces.size());
  const ProofHints read{[&](std::size_t i, const Piece& piece) {
                          Hints own = hints.of_piece(i, piece);
                          may_wrap[i] = own.cases.empty();
                          return own;
                        },
                        [&] { return spans; }};
  const Remeasurer remeasurer(checker.graph(), checker.target(), proof.worst, options.control);
  try {
    confirmed.proof.obligations =
        solve_obligations(obligation_batches(checker, proof, claim, read), options);
  } catch (const UnusableHints& error) {
    throw Rejection(std::string("its hints cannot be used: ") + error.what());
  } catch (const NoAnswer&) {
    remeasurer.sample(pieces);  // an input may show what the solver could not
    throw;
  }
  const Span& output = spans[checker.steps().output()];
  const Format& port = checker.graph().output();
  confirmed.proof.outputs = CodeRange{std::clamp(output.lo, port.min(), port.max()).to_code(),
                                      std::clamp(output.hi, port.min(), port.max()).to_code()};
  remeasurer.sample(pieces);
  std::vector<Enumeration> enumerations;
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    if (pieces[i].evidence == Evidence::Enumeration)
      enumerations.push_back({pieces[i], may_wrap[i]});
  }
  confirmed.measured = remeasurer.enumerate(enumerations, sweep, options.thorough);
  return confirmed;
}

}  // namespace expcert
