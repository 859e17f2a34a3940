#pragma once

// The two ways to look at a graph, interval analysis and enumeration, with a count of their cost.

#include <expcert/control.hpp>
#include <expcert/graph.hpp>
#include <expcert/target.hpp>
#include <optional>
#include <string>
#include <vector>

#include "reference/graph/ranges.hpp"
#include "reference/sweep/block_evaluator.hpp"

namespace expcert {

/// Limits on one search. They count work, so a result does not depend on the machine.
struct Effort {
  Code analyses = 12'000;       ///< interval analyses of the graph
  Code inputs = Code{1} << 23;  ///< evaluations
  Code leaf = Code{1} << 11;    ///< a range this small is enumerated, not split
  Code small = Code{1} << 22;   ///< a port with no more codes is enumerated from the start
};

class GraphQueries {
 public:
  GraphQueries(const Graph& graph, const Control& control, const Effort& effort = {});

  [[nodiscard]] const Graph& graph() const { return graph_; }
  [[nodiscard]] const Control& control() const { return control_; }
  [[nodiscard]] const Effort& effort() const { return effort_; }

  Ranges ranges(const CodeRange& inputs);
  std::vector<Code> outputs(const CodeRange& inputs);
  std::vector<Code> outputs(const std::vector<Code>& inputs);

  /// Gives the next search its own allowance.
  void renew() { analyses_ = inputs_ = 0; }
  [[nodiscard]] bool exhausted() const;
  /// Why a search stopped short.
  [[nodiscard]] std::string excuse() const;

 private:
  const Graph& graph_;
  const Control& control_;
  Effort effort_;
  BlockEvaluator evaluate_;
  Code analyses_ = 0;
  Code inputs_ = 0;
};

/// The kinds of evidence that a verdict rests on.
struct Methods {
  bool solver = false;
  bool intervals = false;
  bool enumeration = false;
  bool matching = false;

  /// As Property::method has it.
  [[nodiscard]] std::string str() const;
};

/// The result of find_outside.
struct OutputEscape {
  std::optional<Code> input;         ///< the first whose output is not allowed
  Code cleared = 0;                  ///< how many inputs were shown to be allowed before it stopped
  std::optional<CodeRange> outputs;  ///< encloses the outputs of those inputs
};

/// Looks for an output outside `allowed`, from the lowest input up or from the highest down.
OutputEscape find_outside(GraphQueries& queries, const CodeRange& inputs, const CodeRange& allowed,
                          bool from_top, Methods& methods);

/// The lower and the upper half of at least two codes.
std::pair<CodeRange, CodeRange> halves_of(const CodeRange& range);
/// "0x18000 (1.5)".
std::string input_text(const Target& target, Code input);

}  // namespace expcert
