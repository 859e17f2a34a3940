#include <algorithm>
#include <nlohmann/json.hpp>

#include "tools/hdl/synth/synth.hpp"

namespace expcert {
namespace {

bool multiplies_by_wiring(const Graph& graph, const Node& node) {
  return std::ranges::any_of(node.operands, [&](std::size_t operand) {
    const BigInt& factor = graph[operand].lo;
    return graph[operand].op == Op::Constant && factor.sign() >= 0 && (factor & (factor - 1)) == 0;
  });
}

}  // namespace

OperatorCount count_operators(const Graph& graph) {
  OperatorCount count;
  for (const Node& node : graph.nodes()) {
    switch (node.op) {
      case Op::Mul:
      case Op::MulHigh: count.multipliers += multiplies_by_wiring(graph, node) ? 0 : 1; break;
      case Op::Div: ++count.dividers; break;
      case Op::Add:
      case Op::Sub:
      case Op::Abs:
      case Op::Nearest: ++count.adders; break;
      case Op::Lookup:
        count.table_bits += static_cast<Code>(node.table->entries.size()) * node.format.width;
        break;
      default: break;
    }
  }
  return count;
}

Json operator_json(const OperatorCount& count) {
  return {{"multipliers", count.multipliers},
          {"dividers", count.dividers},
          {"adders", count.adders},
          {"table_bits", static_cast<std::int64_t>(count.table_bits)}};
}

}  // namespace expcert
