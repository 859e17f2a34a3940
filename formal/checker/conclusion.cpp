#include "formal/checker/conclusion.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

namespace expcert {
namespace {

/// The pieces leave out no input, and their bounds imply each of `bounds`.
Obligation cover_obligation(const CodeRange& domain, const std::vector<Piece>& pieces,
                            const std::vector<Rational>& bounds) {
  const auto among = [](const CodeRange& codes) {
    return fmt::format("(and (<= {} a) (< a {}))", real_literal(codes.first),
                       real_literal(codes.last + 1));
  };
  const auto at_most = [](const Rational& bound) {
    return fmt::format("(<= size {})", real_literal(bound));
  };
  std::string facts = "; The input's code is the integer part of a, and size is |error|.\n" +
                      real_declare("a") + real_declare("size") + assertion(among(domain));
  for (const Piece& piece : pieces) {
    facts += assertion(fmt::format("(=> {} {})", among(piece.inputs), at_most(piece.bound)));
  }
  std::vector<std::string> goals;
  goals.reserve(bounds.size());
  for (const Rational& bound : bounds) goals.push_back(at_most(bound));
  return {"Cover: every input is in a piece, so the bound holds for all.", "QF_LRA", facts,
          all_of_goals(goals)};
}

}  // namespace

bool is_solved(const Piece& piece) {
  return piece.evidence == Evidence::Composition || piece.evidence == Evidence::BitVector;
}

Rational stated_bound(const Rational& bound) {
  constexpr Code kScale = 1'000'000'000'000;
  return {(bound * kScale).round(Toward::Up), kScale};
}

std::optional<Rational> largest_bound(const std::vector<Piece>& pieces) {
  if (pieces.empty()) return std::nullopt;
  return std::ranges::max_element(pieces, {}, &Piece::bound)->bound;
}

bool tiles(const std::vector<Piece>& pieces, const CodeRange& domain) {
  Code next = domain.first;
  for (const Piece& piece : pieces) {
    if (piece.inputs.first != next || piece.inputs.last < next) return false;
    next = piece.inputs.last + 1;
  }
  return next == domain.last + 1;
}

Proof concluded(Proof proof, const Target& target, const std::optional<Rational>& claim) {
  if (proof.wrap || !tiles(proof.pieces, target.domain())) proof.pieces.clear();
  if (proof.pieces.empty() || !tiles(proof.solver_pieces, target.domain()) ||
      !std::ranges::all_of(proof.solver_pieces, is_solved)) {
    proof.solver_pieces.clear();
  }
  proof.bound = largest_bound(proof.pieces);
  proof.solver_bound = largest_bound(proof.solver_pieces);

  // `worst` is no less than the worst of any measured piece.
  const Rational reached = proof.worst.error.least_magnitude();
  const auto holds_nothing_worse = [&](const Piece& piece) {
    return !is_solved(piece) || piece.bound <= reached ||
           piece.inputs == CodeRange{proof.worst.input, proof.worst.input};
  };
  proof.exact = proof.bound && std::ranges::all_of(proof.pieces, holds_nothing_worse);

  if (!proof.bound) {
    proof.outputs.reset();
    proof.obligations = 0;
  }

  if (proof.wrap || (claim && target.exceeds(proof.worst.input, proof.worst.output, *claim))) {
    proof.verdict = Verdict::Refuted;
  } else {
    const bool met = proof.bound && (!claim || *proof.bound <= *claim);
    proof.verdict = met ? Verdict::Proved : Verdict::Undecided;
  }
  return proof;
}

std::vector<Piece> distinct_pieces(const Proof& proof) {
  std::vector<Piece> pieces = proof.solver_pieces;
  std::ranges::copy(proof.pieces, std::back_inserter(pieces));
  std::ranges::sort(pieces, [](const Piece& a, const Piece& b) {
    return std::tie(a.inputs.first, a.inputs.last, a.evidence, a.bound) <
           std::tie(b.inputs.first, b.inputs.last, b.evidence, b.bound);
  });
  pieces.erase(std::unique(pieces.begin(), pieces.end()), pieces.end());
  return pieces;
}

std::vector<Obligation> covers_of(const Proof& proof, const CodeRange& domain,
                                  const std::optional<Rational>& claim) {
  std::vector<Obligation> covers;
  if (!proof.bound) return covers;
  std::vector<Rational> bounds{*proof.bound};
  if (claim && proof.verdict == Verdict::Proved) bounds.push_back(*claim);
  covers.push_back(cover_obligation(domain, proof.pieces, bounds));
  if (proof.solver_bound) {
    covers.push_back(cover_obligation(domain, proof.solver_pieces, {*proof.solver_bound}));
  }
  return covers;
}

const char* name_of(Verdict verdict) {
  return std::array{"proved", "refuted", "undecided"}.at(static_cast<std::size_t>(verdict));
}

const char* name_of(Method method) {
  return std::array{"auto", "solver", "bitblast"}.at(static_cast<std::size_t>(method));
}

const char* name_of(Evidence evidence) {
  return std::array{"composition", "bit_vector", "enumeration", "ends"}.at(
      static_cast<std::size_t>(evidence));
}

Code Proof::covered(Evidence evidence) const {
  Code count = 0;
  for (const Piece& piece : pieces) count += piece.evidence == evidence ? piece.inputs.size() : 0;
  return count;
}

}  // namespace expcert
