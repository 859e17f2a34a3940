#include "vectors/inputs/carries.hpp"

#include <algorithm>

#include "tests/support/harness.hpp"
#include "vectors/inputs/directed.hpp"

namespace expcert::carries_test {
namespace {

/// Whether adding a and b carries into bit `to` from below bit `from`, through every bit between.
bool carries_through(const BigInt& a, const BigInt& b, int from, int to) {
  const auto low = [](const BigInt& value, int bits) { return value & ((BigInt(1) << bits) - 1); };
  return (low(a, from) + low(b, from)) >> from == 1 &&
         low((a >> from) + (b >> from) + 1, to - from) == 0;
}

/// The bits of the model's last rounding into which no input carries all the way.
std::vector<int> unreached_bits(const Graph& graph, const std::vector<Code>& inputs) {
  const auto last =
      std::ranges::find(graph.nodes().rbegin(), graph.nodes().rend(), Op::Nearest, &Node::op);
  const Evaluator evaluate(graph);
  int longest = 0;
  for (const Code input : inputs) {
    const BigInt before = evaluate.trace(input).values[last->operands[0]];
    const BigInt half = BigInt(1) << (last->amount - 1);
    while (carries_through(before, half, last->amount, last->amount + longest + 1)) ++longest;
  }
  std::vector<int> bits;
  for (int bit = longest + 1; bit < graph.output().frac_bits; ++bit) bits.push_back(bit);
  return bits;
}

TEST(DirectedCarries, ReachEveryBitOfTheLastRoundingWithOrWithoutTheModel) {
  const Design model = design_of("faithful-32");
  const Design unit(Config::parse("architecture = 'external'\nin_frac_bits = 32\n"));
  for (const Design& design : {model, unit}) {
    EXPECT_THAT(unreached_bits(model.graph(), directed_inputs(design, {.grade = false}).inputs),
                testing::IsEmpty());
  }
  Random random(1);
  std::vector<Code> uniform(4000);
  std::ranges::generate(uniform, [&] { return random.in({0, Code{1} << 34}); });
  EXPECT_THAT(unreached_bits(model.graph(), uniform), testing::Contains(24));
}

TEST(DirectedCarries, RunThroughAnInnerAdderThatTheOutputHides) {
  Builder g({false, 40, 0});
  const Value product = g.quantise(g.scale(g.mul(g.input(), g.constant(0x2b7e15)), -23), 0);
  const Value offset = g.constant(0x243f6a8885);
  const Value sum = g.name(g.add(product, offset), "sum");
  const Graph graph = g.finish(g.mul(sum, g.constant(12345)));
  const Evaluator evaluate(graph);
  const Node& adder = *std::ranges::find(graph.nodes(), "sum", &Node::name);
  const std::vector<Word> inputs = adder_carry_inputs(graph, graph.input().codes(), {}, {});
  EXPECT_LT(inputs.size(), 40U);
  EXPECT_TRUE(std::ranges::any_of(inputs, [&](Word input) {
    const std::vector<BigInt> values = evaluate.trace(input).values;
    return carries_through(values[adder.operands[0]], values[adder.operands[1]], 1, 38);
  }));
}

}  // namespace
}  // namespace expcert::carries_test
