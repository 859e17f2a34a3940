#pragma once

#include <expcert/builder.hpp>
#include <expcert/prove.hpp>
#include <functional>

#include "formal/checker/checker.hpp"
#include "reference/sweep/worst_case.hpp"
#include "tests/support/harness.hpp"

namespace expcert {

inline Sample swept_worst(const Graph& graph, const Target& target, const CodeRange& inputs) {
  return WorstCaseFinder(graph, target).find(inputs, {1, {}, {}}).value();
}

inline Sample swept_worst(const Design& design) {
  return swept_worst(design.graph(), design.target(), design.graph().input().codes());
}

inline Proof proof_of(const Design& design, const ProveOptions& options = {}) {
  return prove(design.graph(), design.target(), options);
}

inline Answer answer_to(const Obligation& obligation) {
  static Solver solver;
  return solver.solve(obligation.query()).answer;
}

inline bool piece_holds(const Checker& checker, const Piece& piece, const Hints& hints) try {
  return std::ranges::all_of(checker.obligations(piece, hints), [](const Obligation& obligation) {
    return answer_to(obligation) == Answer::Unsat;
  });
} catch (const UnusableHints&) {
  return false;
}

/// `graph` with one of its nodes changed.
inline Graph with_changed(const Graph& graph, const std::string& name,
                          const std::function<void(Node&)>& change) {
  std::vector<Node> nodes = graph.nodes();
  change(nodes.at(
      static_cast<std::size_t>(std::ranges::find(nodes, name, &Node::name) - nodes.begin())));
  return Graph(nodes);
}

/// A few operations of every kind on a 10-bit input. A cast may wrap.
inline Graph random_datapath(Random& random) {
  Builder g({random.between(0, 1) == 1, 10, random.between(4, 9)});
  std::vector<Value> values{g.input()};
  const auto any = [&] {
    const int last = static_cast<int>(values.size()) - 1;
    return values[static_cast<std::size_t>(std::min(last, random.between(0, last + 2)))];
  };
  for (int steps = random.between(2, 7); steps > 0; --steps) {
    const Value a = any();
    const Value b = any();
    const int bits = random.between(2, 9);
    const int low = random.between(0, 5);
    const auto mode = static_cast<Rounding>(random.between(0, 3));
    const Value c = g.constant(random.between(-300, 300), bits);
    const Value size = g.abs(a);
    const std::array<std::function<Value()>, 15> choices{
        [&] { return g.add(a, b); },
        [&] { return g.sub(a, c); },
        [&] { return g.quantise(g.mul(a, b), bits + 3, mode); },
        [&] { return g.quantise(g.mul(a, c), bits, mode); },
        [&] { return g.mul_high(size, g.abs(b), bits); },
        [&] { return g.divide(g.abs(b), g.add(size, g.constant(1, 1)), bits, mode); },
        [&] { return g.ones_complement(g.scale(g.slice(a, 0, bits), a.format.frac_bits - bits)); },
        [&] { return g.slice(a, low, bits); },
        [&] { return g.select(g.less(a, b), c, g.negate(a)); },
        [&] {
          Table rough;
          for (int n = 0; n < 64; ++n)
            rough.entries.emplace_back(n * (n - 50) + random.between(0, 1 << low));
          return g.mul(b, g.lookup(g.slice(a, low, bits % 7 + 1), rough, bits));
        },
        [&] { return g.clamp(a, -(1 << bits), 1 << (low + 3)); },
        [&] { return g.select(g.less(a, c), size, b); },
        [&] { return g.quantise(g.quantise(a, bits + 6), low, mode); },
        [&] {
          return g.cast(a, {a.format.is_signed, std::max(1, a.format.width - 1), bits});
        },
        [&] {
          const Curve curve{Rational(low + 1, 3), Rational(bits - 6, 37)};
          return g.lookup(g.slice(a, low, 6), tabulate(curve, 64, bits, mode), bits);
        }};
    values.push_back(choices[static_cast<std::size_t>(random.between(0, 14))]());
  }
  return g.finish(g.saturate(values.back(), {true, 24, 8}));
}

}  // namespace expcert
