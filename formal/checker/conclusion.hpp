#pragma once

// What follows from a proof's pieces, once each of them holds.

#include <expcert/prove.hpp>
#include <optional>
#include <vector>

#include "formal/checker/obligation.hpp"

namespace expcert {

/// Whether the piece's bound rests on the solver, and not on measuring.
bool is_solved(const Piece& piece);
/// Nothing if there are no pieces.
std::optional<Rational> largest_bound(const std::vector<Piece>& pieces);
/// Whether the pieces, in the order given, take each input of `domain` once.
bool tiles(const std::vector<Piece>& pieces, const CodeRange& domain);
/// Rounded up to twelve decimals, as certificates hold bounds.
Rational stated_bound(const Rational& bound);

/// Fills in a proof's bounds, `exact` and verdict from its pieces, worst case and wrap. Pieces that
/// leave out an input prove nothing, and are dropped. `outputs` and `obligations` are the caller's
/// to set, and are cleared if there is no bound.
Proof concluded(Proof proof, const Target& target, const std::optional<Rational>& claim);

/// The pieces of both lists, each once, in order of their inputs.
std::vector<Piece> distinct_pieces(const Proof& proof);
/// For a concluded proof: the covers behind its bound and its solver-only bound, if it has them.
std::vector<Obligation> covers_of(const Proof& proof, const CodeRange& domain,
                                  const std::optional<Rational>& claim);

}  // namespace expcert
