#include "formal/search/measurement.hpp"

#include <stdexcept>

namespace expcert {

std::optional<Proof::Wrap> wrap_at(const Graph& graph, const Evaluator& evaluate, Code input) {
  const std::optional<std::size_t> node = evaluate.trace(input).wrapped;
  if (!node) return std::nullopt;
  return Proof::Wrap{input, graph[*node].name};
}

Measurer::Measurer(const Graph& graph, const Target& target)
    : graph_(graph), target_(target), evaluate_(graph), finder_(graph, target) {}

Sample Measurer::replay(Code input) const { return target_.measure(input, evaluate_(input)); }

std::optional<MeasuredPiece> Measurer::measure(const Piece& piece, bool may_wrap, const Control& control) const {
  const CodeRange& inputs = piece.inputs;
  if (piece.evidence == Evidence::Ends) {
    return MeasuredPiece{target_.worse(replay(inputs.first), replay(inputs.last)), std::nullopt};
  }
  if (may_wrap) {
    for (Code input = inputs.first; input <= inputs.last; ++input) {
      if (input % 1024 == 0 && control.expired()) return std::nullopt;
      if (auto wrap = wrap_at(graph_, evaluate_, input)) return MeasuredPiece{replay(input), wrap};
    }
  }
  const std::optional<Sample> found = finder_.find(inputs, {1, control.deadline, {}});
  if (!found) return std::nullopt;
  Sample worst = replay(found->input);
  if (worst.output != found->output) throw std::logic_error("the two evaluators disagree");
  return MeasuredPiece{std::move(worst), std::nullopt};
}

}  // namespace expcert
