#include "vectors/inputs/corners.hpp"

#include <algorithm>
#include <functional>
#include <optional>
#include <set>

namespace expcert {
namespace {

/// With no more boundaries than these on one side of a branch, each is taken. With more, one is
/// taken for each pair of neighbouring states.
constexpr std::size_t kEveryTableBoundary = 512;
constexpr std::size_t kEveryOtherBoundary = 8;
constexpr int kSmallIntegers = 16;

/// Something that is constant on runs of consecutive inputs, such as a table's index.
using InputState = std::function<Code(Code)>;

/// Visits the runs of a state, from `start` towards `end`.
class RunWalker {
 public:
  RunWalker(InputState state, Code start, Code end)
      : state_(std::move(state)), at_(start), end_(end), direction_(end < start ? -1 : 1) {}

  struct Boundary {
    std::pair<Code, Code> inputs;
    std::pair<Code, Code> states;
  };

  /// Doubles its stride until the state changes, then bisects. Most runs are as long as the last.
  std::optional<Boundary> next() {
    const Code left = (end_ - at_) * direction_;
    const Code here = state_(at_);
    const auto same = [&](Code distance) { return state_(at_ + distance * direction_) == here; };
    Code near = length_ <= left && same(length_ - 1) ? length_ - 1 : 0;
    Code far = near;
    for (Code stride = 1; far == near; stride *= 2) {
      if (near == left) return std::nullopt;
      far = std::min(near + stride, left);
      if (same(far)) near = far;
    }
    while (far - near > 1) {
      const Code middle = near + (far - near) / 2;
      (same(middle) ? near : far) = middle;
    }
    length_ = far;
    at_ += far * direction_;
    return Boundary{{at_ - direction_, at_}, {here, state_(at_)}};
  }

 private:
  InputState state_;
  Code at_;
  Code end_;
  Code direction_;
  Code length_ = 1;
};

/// Walks away from zero, where the outputs of most functions have the most bits to lose.
RunWalker walk_outwards(InputState state, const CodeRange& side) {
  return side.last < 0 ? RunWalker(std::move(state), side.last, side.first)
                       : RunWalker(std::move(state), side.first, side.last);
}

void add_boundaries(RunWalker walker, std::size_t every, std::size_t states,
                    std::vector<Code>& inputs) {
  std::vector<RunWalker::Boundary> found;
  while (found.size() <= std::max(every, states)) {
    const auto boundary = walker.next();
    if (!boundary) break;
    found.push_back(*boundary);
  }
  std::set<std::pair<Code, Code>> seen;
  for (const RunWalker::Boundary& boundary : found) {
    if (seen.insert(boundary.states).second || found.size() <= every) {
      inputs.insert(inputs.end(), {boundary.inputs.first, boundary.inputs.second});
    }
  }
}

/// Which way a node that makes a choice goes.
Code choice_of(const Node& node, const BigInt& operand) {
  if (node.op == Op::Clamp) return operand < node.lo ? -1 : Code{operand > node.hi};
  return node.op == Op::Abs ? Code{operand.sign() < 0} : operand.to_code();
}

void add_datapath_boundaries(const Graph& graph, const std::vector<CodeRange>& sides,
                             std::vector<Code>& inputs) {
  std::set<std::size_t> walked;
  for (const Node& node : graph.nodes()) {
    const bool by_code = node.op == Op::Lookup || node.op == Op::Select;
    if (!by_code && node.op != Op::Clamp && node.op != Op::Abs) continue;
    const std::size_t operand = node.operands[0];
    if (by_code && !walked.insert(operand).second) continue;
    // The nodes after the operand need not be evaluated.
    std::vector<Node> before(graph.nodes().begin(),
                             graph.nodes().begin() + static_cast<std::ptrdiff_t>(operand) + 1);
    before.push_back({Op::Constant, {}, {}, 0, 0, 0, nullptr, graph.nodes().back().name});
    const Evaluator evaluate{Graph(std::move(before))};
    const auto state = [&](Code a) { return choice_of(node, evaluate.trace(a).values[operand]); };
    const bool table = node.op == Op::Lookup;
    for (const CodeRange& side : sides) {
      add_boundaries(walk_outwards(state, side), table ? kEveryTableBoundary : kEveryOtherBoundary,
                     table ? node.table->entries.size() : 0, inputs);
    }
  }
}

/// Where the correctly rounded output leaves the value that it has at each end of a side. A result
/// of 1.0 starts or saturates there, and a tail turns to zero.
void add_flat_ends(const Target& target, const CodeRange& side, std::vector<Code>& inputs) {
  const auto rounded = [&](Code a) { return target.rounded(a, Toward::Nearest); };
  for (const auto& [from, to] :
       {std::pair(side.first, side.last), std::pair(side.last, side.first)}) {
    if (const auto boundary = RunWalker(rounded, from, to).next()) {
      inputs.insert(inputs.end(), {boundary->inputs.first, boundary->inputs.second});
    }
  }
}

/// A unit that drops high input bits takes a power of two for zero. One that doubles its input
/// overflows from half the most negative code.
std::vector<Code> port_corners(const Format& port) {
  std::vector<Code> magnitudes;
  for (int bit = 0; bit < port.width; ++bit) {
    const Code power = Code{1} << bit;
    magnitudes.insert(magnitudes.end(), {power - 1, power, power + 1});
  }
  if (port.frac_bits >= 0 && port.frac_bits < port.width) {
    for (Code n = 1; n <= kSmallIntegers; ++n) magnitudes.push_back(n << port.frac_bits);
  }
  std::vector<Code> codes;
  for (const Code magnitude : magnitudes) codes.insert(codes.end(), {magnitude, -magnitude});
  return codes;
}

}  // namespace

std::vector<CodeRange> sides_of(const Target& target, const CodeRange& range) {
  std::vector<CodeRange> sides;
  for (const Branch& branch : target.branches()) {
    const Code first = std::max(branch.inputs.first, range.first);
    const Code last = std::min(branch.inputs.last, range.last);
    for (const CodeRange side :
         {CodeRange{first, std::min<Code>(last, -1)}, CodeRange{std::max<Code>(first, 0), last}}) {
      if (side.size() > 0) sides.push_back(side);
    }
  }
  return sides;
}

std::vector<Code> corner_inputs(const Design& design, const CodeRange& range) {
  std::vector<Code> inputs = port_corners(design.target().input());
  const std::vector<CodeRange> sides = sides_of(design.target(), range);
  for (const CodeRange& side : sides) {
    inputs.insert(inputs.end(), {side.first, side.first + 1, side.last - 1, side.last});
    add_flat_ends(design.target(), side, inputs);
  }
  if (design.has_graph()) add_datapath_boundaries(design.graph(), sides, inputs);
  std::erase_if(inputs, [&](Code input) { return !range.contains(input); });
  return inputs;
}

}  // namespace expcert
