// y(x) + y(-x) = sum is an equivalence: a graph that flags where it fails must equal zero. Past |x|
// the two copies of the datapath have the same bits, so the solver meets no multiplier.

#include <fmt/core.h>

#include <algorithm>

#include "formal/equivalence/equivalence.hpp"
#include "formal/properties/checks.hpp"

namespace expcert {
namespace {

/// Appends a node, and returns its position.
std::size_t append_node(std::vector<Node>& nodes, Node node) {
  node.name = fmt::format("n{}", nodes.size());
  nodes.push_back(std::move(node));
  return nodes.size() - 1;
}

/// Appends the datapath with the node `input` as its port, and returns its output.
std::size_t append_copy(std::vector<Node>& nodes, const Graph& graph, std::size_t input) {
  const std::size_t offset = nodes.size() - 1;
  for (std::size_t i = 1; i < graph.size(); ++i) {
    Node node = graph[i];
    for (std::size_t& operand : node.operands) operand = operand == 0 ? input : operand + offset;
    append_node(nodes, std::move(node));
  }
  return nodes.size() - 1;
}

/// A graph that gives 1 where y(x) + y(mirror - x) is not `sum`, and one that gives 0.
std::pair<Graph, Graph> asymmetry_and_zero(const Graph& graph, Code mirror, Code sum) {
  const Format wide{true, 130, 0};
  const Format flag{false, 1, 0};
  std::vector<Node> nodes;
  const auto add = [&](Op op, const Format& format, std::vector<std::size_t> operands,
                       Code lo = 0) {
    return append_node(nodes, {op, format, std::move(operands), 0, lo, 1, nullptr, ""});
  };
  add(Op::Input, graph.input(), {});
  add(Op::Constant, flag, {});
  Graph zero(nodes);
  const std::size_t mirrored =
      add(Op::Sub, graph.input(), {add(Op::Constant, wide, {}, mirror), 0});
  const std::size_t one = append_copy(nodes, graph, 0);
  const std::size_t other = append_copy(nodes, graph, mirrored);
  const std::size_t total = add(Op::Add, wide, {one, other});
  const std::size_t excess = add(Op::Sub, wide, {total, add(Op::Constant, wide, {}, sum)});
  add(Op::Clamp, flag, {add(Op::Abs, wide, {excess})});
  return {Graph(std::move(nodes)), std::move(zero)};
}

}  // namespace

Property check_symmetry(GraphQueries& queries, const Target& target, const Symmetry& symmetry) {
  Property property{.id = "symmetric",
                    .statement = symmetry.statement,
                    .method = Methods{}.str(),
                    .detail = "no input is the negation of another"};
  // The codes of x and -x add up to twice the place of 0, which a zero point moves.
  const Rational twice_zero = target.input_position(0) * 2;
  const CodeRange& domain = target.domain();
  if (twice_zero.denominator() != 1 || twice_zero < 2 * domain.first ||
      twice_zero > 2 * domain.last) {
    return property;
  }
  const Code mirror = twice_zero.numerator().to_code();
  const CodeRange upper{(mirror + 1) >> 1, std::min(domain.last, mirror - domain.first)};
  const Rational sum = target.output_position(0) + target.output_position(symmetry.sum);
  const Graph& graph = queries.graph();
  const Evaluator evaluate(graph);
  const auto refuted = [&](Code input) {
    property.verdict = Verdict::Refuted;
    property.counterexample = input;
    property.detail =
        fmt::format("input {} gives {} and its negation gives {}, which do not add up to {}",
                    input_text(target, input), to_string(evaluate(input)),
                    to_string(evaluate(mirror - input)), sum.str());
    return property;
  };
  // Zero is its own negation, so there the symmetry is a matter of one value, not of structure.
  if (sum != evaluate(upper.first) + evaluate(mirror - upper.first)) return refuted(upper.first);

  Equivalence found{.verdict = Verdict::Proved};
  if (upper.size() > 1) {
    const auto [asymmetry, zero] = asymmetry_and_zero(graph, mirror, sum.numerator().to_code());
    found = check_equivalence(
        zero, asymmetry,
        {CodeRange{upper.first + 1, upper.last}, queries.control(), queries.effort().inputs});
  }
  if (found.counterexample) return refuted(found.counterexample->input);
  property.verdict = found.verdict;
  property.detail = found.verdict == Verdict::Proved
                        ? "it holds code for code, for every x whose negation is an input"
                        : queries.excuse();
  property.method = Methods{.solver = found.method.starts_with("solver"),
                            .enumeration = found.enumerated > 0,
                            .matching = found.enumerated < upper.size() - 1}
                        .str();
  return property;
}

}  // namespace expcert
