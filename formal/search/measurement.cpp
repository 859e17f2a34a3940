#include "formal/search/measurement.hpp"

#include <algorithm>
#include <stdexcept>

#include "reference/graph/operation.hpp"
#include "reference/sweep/block_evaluator.hpp"

namespace expcert {
namespace {

constexpr Code kWrapBlock = 1 << 14;

/// A graph whose output is zero unless a node of `graph` wraps: each node that can wrap is held
/// against a copy that is too wide to. Nothing if a copy would be wider than a node can be.
std::optional<Graph> wrap_counter(const Graph& graph) {
  std::vector<Node> nodes = graph.nodes();
  const auto add = [&](Node node) {
    nodes.push_back(std::move(node));
    return nodes.size() - 1;
  };
  const auto made = [](Op op, int width, std::vector<std::size_t> operands) {
    return Node{op, {false, width, 0}, std::move(operands), 0, {}, {}, {}, {}};
  };
  const std::size_t zero = add(made(Op::Constant, 1, {}));
  std::size_t count = zero;
  const auto note = [&](std::size_t flag) { count = add(made(Op::Add, 32, {count, flag})); };
  for (std::size_t i = 1; i < graph.size(); ++i) {
    const Op op = graph[i].op;
    if (op == Op::Constant || op == Op::Not || op == Op::Slice || op == Op::Lookup ||
        op == Op::Less)
      continue;
    Node wide = graph[i];
    wide.format = {op != Op::MulHigh && op != Op::Div, working_width(graph, graph[i]), 0};
    if (wide.format.width > kMaxNodeWidth) return std::nullopt;
    const std::size_t exact = add(std::move(wide));
    note(add(made(Op::Less, 1, {exact, i})));
    note(add(made(Op::Less, 1, {i, exact})));
    if (op == Op::Div)
      note(add(made(Op::Not, 1, {add(made(Op::Less, 1, {zero, graph[i].operands[1]}))})));
  }
  for (std::size_t i = 0; i < nodes.size(); ++i) nodes[i].name = "n" + std::to_string(i);
  return Graph(std::move(nodes));
}

}  // namespace

std::optional<Proof::Wrap> wrap_at(const Graph& graph, const Evaluator& evaluate, Code input) {
  const std::optional<std::size_t> node = evaluate.trace(input).wrapped;
  if (!node) return std::nullopt;
  return Proof::Wrap{input, graph[*node].name};
}

Measurer::Measurer(const Graph& graph, const Target& target)
    : graph_(graph), target_(target), evaluate_(graph), finder_(graph, target) {}

Sample Measurer::replay(Code input) const { return target_.measure(input, evaluate_(input)); }

std::optional<MeasuredPiece> Measurer::measure(const Piece& piece, bool may_wrap,
                                               const Control& control) const {
  const CodeRange& inputs = piece.inputs;
  if (piece.evidence == Evidence::Ends) {
    return MeasuredPiece{target_.worse(replay(inputs.first), replay(inputs.last)), std::nullopt};
  }
  if (may_wrap) {
    const std::optional<Graph> counter = wrap_counter(graph_);
    const std::optional<BlockEvaluator> blocks =
        counter ? std::optional(BlockEvaluator(*counter)) : std::nullopt;
    for (Code first = inputs.first; first <= inputs.last; first += kWrapBlock) {
      if (control.expired()) return std::nullopt;
      const CodeRange block{first, std::min(first + kWrapBlock - 1, inputs.last)};
      const std::vector<Code> counts = blocks ? blocks->outputs(block) : std::vector<Code>();
      for (Code input = first; input <= block.last; ++input) {
        if (blocks && counts[as_index(input - first)] == 0) continue;
        if (auto wrap = wrap_at(graph_, evaluate_, input))
          return MeasuredPiece{replay(input), wrap};
      }
    }
  }
  const std::optional<Sample> found = finder_.find(inputs, {1, control.deadline, {}});
  if (!found) return std::nullopt;
  Sample worst = replay(found->input);
  if (worst.output != found->output) throw std::logic_error("the two evaluators disagree");
  return MeasuredPiece{std::move(worst), std::nullopt};
}

}  // namespace expcert
