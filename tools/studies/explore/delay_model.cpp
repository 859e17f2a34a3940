#include <algorithm>
#include <cmath>

#include "reference/graph/ranges.hpp"
#include "tools/studies/explore/area_model.hpp"
#include "vectors/rtl/netlist.hpp"

namespace expcert {
namespace {

/// In nanoseconds, fitted to OpenSTA; docs/search.md gives the method.
constexpr double kCarryLevel = 0.076;    ///< for each doubling of an adder's width
constexpr double kRowLevel = 0.69;       ///< for each doubling of a multiplier's rows
constexpr double kDividerLevel = 0.32;   ///< for each quotient bit and doubling of the divisor
constexpr double kAddressBit = 0.154;    ///< of a table
constexpr double kTableLoad = 0.0104;    ///< for the root of the bits that it holds
constexpr double kSelectorLevel = 0.14;  ///< for each doubling of the bits chosen or compared
/// The netlist has no buffers, so each gate is slower in a larger design.
constexpr double kTypicalArea = 40'000;
constexpr double kLoadPower = 0.25;

double node_delay(const Graph& graph, const Node& node, bool is_fused) {
  const auto width = [&](std::size_t k) { return graph[node.operands[k]].format.width; };
  const auto levels = [](int count) { return std::log2(count + 1.0); };
  const double carry = is_fused ? 0 : kCarryLevel * levels(node.format.width);
  switch (node.op) {
    case Op::Sub:
      if (graph[node.operands[0]].op == Op::Constant && graph[node.operands[0]].lo == -1) return 0;
      return carry;
    case Op::Add:
    case Op::Abs:
    case Op::Nearest: return carry;
    case Op::Mul:
    case Op::MulHigh: return kRowLevel * levels(std::min(width(0), width(1))) + carry;
    case Op::Div: return kDividerLevel * node.format.width * levels(width(1));
    case Op::Lookup:
      return kAddressBit * width(0) +
             kTableLoad * std::sqrt(std::ldexp(node.format.width, width(0)));
    case Op::Less:
    case Op::Clamp: return kSelectorLevel * levels(width(0));
    case Op::Select: return kSelectorLevel * levels(node.format.width);
    default: return 0;
  }
}

}  // namespace

double estimate_delay(const Graph& graph) {
  const std::vector<int> fused = fused_widths(graph);
  const std::vector<Span> spans = analyse_ranges(graph, graph.input().codes()).spans;
  std::vector<double> arrival;
  for (const Node& node : graph.nodes()) {
    double ready = 0;
    for (const std::size_t operand : node.operands) ready = std::max(ready, arrival[operand]);
    const std::size_t i = arrival.size();
    arrival.push_back(spans[i].is_point() ? 0 : ready + node_delay(graph, node, fused[i] > 0));
  }
  return arrival.back() * std::pow(estimate_area(graph) / kTypicalArea, kLoadPower);
}

}  // namespace expcert
