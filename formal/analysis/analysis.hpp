#pragma once

// Proposes the hints of a proof. Nothing here is trusted: see formal/checker.

#include <expcert/prove.hpp>
#include <memory>
#include <optional>
#include <vector>

#include "formal/checker/checker.hpp"

namespace expcert {

/// What the analysis expects the solver to confirm on a range of inputs.
struct Proposal {
  Hints hints;
  std::optional<Rational> bound{};  ///< on |error|; nothing, and no cases, if a node may wrap
  bool ends_decide = false;         ///< the hints also serve Evidence::Ends
};

/// For tests: makes the analysis lie about one kind of figure.
struct Tampering {
  enum class Figure { Slack, Gain, Range, ZeroBits, TableResidual, Gap, SecondOrder };
  Figure figure = Figure::Slack;
  Rational factor = 1;  ///< a binary fraction, that every such figure is multiplied by
};

/// Its answers depend only on the graph, the target and the question. Safe to share between
/// threads.
class Analysis {
 public:
  /// The checker must outlive it.
  explicit Analysis(const Checker& checker, Tampering tampering = {});
  ~Analysis();
  Analysis(const Analysis&) = delete;
  Analysis& operator=(const Analysis&) = delete;

  [[nodiscard]] const Checker& checker() const;
  [[nodiscard]] Proposal propose(const CodeRange& inputs) const;
  /// The hints that prove() used for one of its pieces, for Checker::obligations.
  [[nodiscard]] Hints hints_for(const Piece& piece) const;
  /// The spans for Checker::output_obligation.
  [[nodiscard]] std::vector<Span> output_spans() const;
  /// Where two or more inputs are best cut: at the first input of each part after the first. It is
  /// where the datapath changes course, as the analysis is tightest between such places.
  [[nodiscard]] std::vector<Code> cuts(const CodeRange& inputs) const;

  struct Context;

 private:
  std::unique_ptr<const Context> context_;
};

}  // namespace expcert
