// Z3 checks the rules that simplify terms: a random graph must equal what they make of it.

#include <fmt/core.h>

#include <expcert/builder.hpp>

#include "formal/smt/encoding.hpp"
#include "formal/smt/solver.hpp"
#include "tests/support/harness.hpp"
#include "tools/hdl/import/term_graph.hpp"

namespace expcert {
namespace {

/// Of integers, with constants at and beside powers of two, where the rules have their cases.
Graph random_integer_graph(Random& random) {
  Builder builder({random.next() % 2 == 0, 19, 0});
  std::vector<Value> values{builder.input()};
  const auto recent = [&] {
    return values[values.size() - 1 - random.next() % std::min<std::size_t>(values.size(), 3)];
  };
  const auto integer = [&](Value value) { return builder.scale(value, value.format.frac_bits); };
  for (int step = 0; step < 7; ++step) {
    const Value a = recent();
    const int bits = random.between(1, a.format.width);
    const BigInt power = BigInt(1) << (bits - 1);
    const BigInt edge = (random.next() % 3 == 0 ? -power : power) - random.between(0, 1);
    const Value b = random.next() % 2 == 0 ? builder.constant(edge) : recent();
    const Value c = recent();
    const Value low = integer(builder.slice(c, 0, bits));
    const std::array results{
        builder.add(a, b),
        builder.sub(b, a),
        builder.quantise(a, 1 - bits),
        builder.slice(a, random.between(0, a.format.width - 1), bits),
        builder.add(integer(builder.quantise(b, bits)), low),
        builder.clamp(a, edge, edge + power),
        builder.select(builder.less(a, b), b, a),
        builder.select(builder.less(b, c), b, low),
        builder.select(builder.less(a, b), builder.less(b, c), builder.less(c, b)),
        builder.select(builder.less(a, builder.constant(0)), builder.negate(a), a)};
    values.push_back(integer(results.at(random.next() % results.size())));
  }
  return builder.finish(builder.clamp(builder.add(values.back(), values[values.size() - 2]),
                                      -(BigInt(1) << 63), (BigInt(1) << 63) - 1));
}

Graph simplified(const Graph& graph) {
  Terms terms;
  std::vector<TermId> made;
  for (const Node& node : graph.nodes()) {
    std::vector<TermId> operands = node.operands;
    for (TermId& operand : operands) operand = made[operand];
    made.push_back(node.op == Op::Input      ? terms.variable(node.format)
                   : node.op == Op::Constant ? terms.constant(node.lo)
                   : node.op == Op::Cast     ? operands[0]
                                             : terms.remake(node, operands));
  }
  TermNames names;
  const TermId output = with_logic_tabulated(terms, made.back(), names);
  return graph_of(terms, {made[0], graph.input(), "x"}, {output, graph.output(), "y"}, names);
}

Answer can_differ(Solver& solver, const Graph& first, const Graph& second) {
  const std::vector<std::string> a = node_symbols(first, "a");
  const std::vector<std::string> b = node_symbols(second, "b");
  const std::string question =
      fmt::format("(assert (= a0 b0))(assert (not (= {} {})))", a.back(), b.back());
  return solver
      .solve({.script = encode_graph(first, a) + encode_graph(second, b) + question, .hard = true})
      .answer;
}

TEST(TermRulesSystem, KeepTheValueOnEveryInput) {
  Solver solver;
  Random random(1);
  for (int trial = 0; trial < 250; ++trial) {
    const Graph graph = random_integer_graph(random);
    EXPECT_EQ(can_differ(solver, graph, simplified(graph)), Answer::Unsat) << "trial " << trial;
  }
}

TEST(TermRulesSystem, ALimitThatIsOffByOneIsSeen) {
  const auto limited = [](int limit) {
    Builder builder({false, 19, 0});
    const Value below = builder.less(builder.input(), builder.constant(limit));
    return builder.finish(builder.select(below, builder.input(), builder.constant(1000)));
  };
  Solver solver;
  EXPECT_EQ(can_differ(solver, limited(1000), simplified(limited(1001))), Answer::Unsat);
  EXPECT_EQ(can_differ(solver, limited(1000), simplified(limited(1002))), Answer::Sat);
}

}  // namespace
}  // namespace expcert
