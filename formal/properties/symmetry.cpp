// y(x) + y(-x) = sum is an equivalence: a graph that flags where it fails must equal zero. Past |x|
// the two copies of the datapath have the same bits, so the solver meets no multiplier.

#include <fmt/core.h>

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

Property check_symmetry(GraphQueries& queries, const Symmetry& symmetry) {
  const Graph& graph = queries.graph();
  const Code last = graph.input().codes().last;
  const Code sum = Code{symmetry.sum} << graph.output().frac_bits;
  const std::pair graphs = asymmetry_and_zero(graph, 0, sum);
  const auto compare = [&](const CodeRange& inputs) {
    return check_equivalence(graphs.second, graphs.first,
                             {inputs, queries.control(), queries.effort().inputs});
  };
  // Zero is its own negation, so there the symmetry is a matter of one value, not of structure.
  Equivalence found = compare({0, 0});
  if (found.verdict == Verdict::Proved && last > 0) found = compare({1, last});
  Property property{.id = "symmetric",
                    .statement = symmetry.statement,
                    .verdict = found.verdict,
                    .method = Methods{}.str(),
                    .detail = queries.excuse()};
  if (found.verdict == Verdict::Proved) {
    const bool matched = found.enumerated < last;
    property.method = Methods{.solver = found.method.starts_with("solver"),
                              .intervals = matched,
                              .enumeration = found.enumerated > 0}
                          .str();
    property.detail = "it holds code for code, for every x whose negation is an input";
  } else if (found.counterexample) {
    const Evaluator evaluate(graph);
    const Code input = found.counterexample->input;
    property.counterexample = input;
    property.detail =
        fmt::format("input {} gives {} and its negation gives {}, which do not add up to {}",
                    input_text(graph.input(), input), to_string(evaluate(input)),
                    to_string(evaluate(-input)), to_string(sum));
  }
  return property;
}

}  // namespace expcert
