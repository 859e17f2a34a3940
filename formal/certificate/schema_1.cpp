#include "formal/certificate/schema_1.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <expcert/error.hpp>

#include "formal/analysis/analysis.hpp"
#include "formal/certificate/certificate_json.hpp"
#include "formal/checker/conclusion.hpp"
#include "reference/support/text.hpp"

namespace expcert {
namespace {

/// Up to this many inputs, every stated piece is swept, and not only sampled.
constexpr Code kMaxSweptAgain = Code{1} << 28;

/// A file is a title, set-logic, declarations and assertions, the denied goal, and check-sat. No
/// other command reaches a solver.
Obligation stored_obligation(const std::string& text, const std::string& path) {
  const std::string damaged = path + " is not an obligation";
  std::vector<std::string> commands;
  int depth = 0;
  for (const std::string_view line : split(text, '\n')) {
    for (const char c : std::string(line.substr(0, line.find(';'))) + "\n") {
      if (depth == 0 && c == '(') commands.emplace_back();
      if (depth > 0 || c == '(') commands.back() += c;
      depth += c == '(' ? 1 : c == ')' ? -1 : 0;
      if (depth < 0 || c == '"' || c == '|') throw Rejection(damaged);
    }
  }
  std::erase_if(commands, [](const std::string& command) {
    return command.starts_with("(set-info ") || command == "(check-sat)" || command == "(exit)";
  });
  constexpr std::string_view kDenial = "(assert (not ";
  insist(depth == 0 && commands.size() >= 2 && commands.back().starts_with(kDenial) &&
             (commands[0] == "(set-logic QF_BV)" || commands[0] == "(set-logic QF_LRA)"),
         damaged);
  Obligation obligation;
  obligation.hard = commands[0] == "(set-logic QF_BV)";
  obligation.logic = obligation.hard ? "QF_BV" : "QF_LRA";
  obligation.goal =
      commands.back().substr(kDenial.size(), commands.back().size() - kDenial.size() - 2);
  for (std::size_t i = 1; i + 1 < commands.size(); ++i) {
    insist(commands[i].starts_with("(declare-const ") || commands[i].starts_with("(assert "),
           damaged);
    obligation.hypotheses += commands[i] + "\n";
  }
  return obligation;
}

/// Each file must be there, and must still hold.
void look_over_files(const Graph& graph, const Proof& stated, const std::filesystem::path& folder,
                     const std::string& prefix, const RecheckOptions& options) {
  std::vector<ObligationBatch> batches;
  const auto add = [&](const std::string& name) {
    batches.emplace_back([&folder, path = prefix + name + ".smt2"] {
      return std::vector{
          ObligationFile{path, stored_obligation(certificate_text(folder, path), path)}};
    });
  };
  for (std::size_t node = 1; node < graph.size(); ++node) {
    if (graph[node].op != Op::Constant) add(fmt::format("lemmas/node_{:03}", node));
  }
  std::size_t position = 0;
  for (const Piece& piece : distinct_pieces(stated)) {
    if (is_solved(piece)) add(piece_stem(position++));
  }
  add("cover");
  if (stated.solver_bound) add("solver_cover");
  insist(stated.obligations == batches.size(), "it miscounts its obligations");
  try {
    solve_obligations(batches, options);
  } catch (const EnvironmentError& error) {
    throw Rejection(std::string("one of its obligations cannot be read: ") + error.what());
  }
}

}  // namespace

ConfirmedProof prove_afresh(const Checker& checker, const Proof& stated,
                            const std::filesystem::path& folder, const std::string& prefix,
                            const FastSweep& sweep, const RecheckOptions& options) {
  const Graph& graph = checker.graph();
  const Target& target = checker.target();
  const Control& control = options.control;
  look_over_files(graph, stated, folder, prefix, options);

  const std::vector<Piece> pieces = distinct_pieces(stated);
  Remeasurer(graph, target, stated.worst, control).sample(pieces);
  in_parallel(target.domain().size() <= kMaxSweptAgain ? pieces.size() : 0, "sweeping", control,
              [&](std::size_t i, unsigned) {
                const std::optional<Code> worst = sweep(pieces[i].inputs);
                if (!worst) throw NoAnswer("the time ran out");
                insist(!target.exceeds(*worst, Evaluator(graph)(*worst), pieces[i].bound),
                       fmt::format("input {} breaks the bound on {}", to_hex(*worst),
                                   inputs_text(pieces[i].inputs)));
              });

  const Rational claim =
      std::min(stated.bound.value(), stated.solver_bound.value_or(*stated.bound));
  const Proof proof = derived_proof(
      prove(graph, target,
            {.claim = claim, .exact = stated.exact, .control = control, .claim_first = true}),
      graph, target, claim);
  insist(!proof.wrap, "a node wraps");
  insist(proof.verdict != Verdict::Refuted,
         fmt::format("input {} breaks its bound", to_hex(proof.worst.input)));
  if (proof.verdict != Verdict::Proved || (stated.exact && !proof.exact)) {
    throw NoAnswer("it has schema 1, and its bound could not be proved afresh: " + proof.reason);
  }
  if (stated.exact) {
    const Code input = proof.worst.input;
    Remeasurer(graph, target, stated.worst, control)
        .sample({{{input, input}, Evidence::Enumeration, claim}});
  }
  const Analysis analysis(checker);
  const ProofHints hints{[&](std::size_t, const Piece& piece) { return analysis.hints_for(piece); },
                         [&] { return analysis.output_spans(); }};
  return confirm_proof(checker, proof, claim, hints, sweep, options);
}

}  // namespace expcert
