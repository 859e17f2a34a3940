// Two copies of the graph, at x and at -x. A node that is proved equal in both becomes a cut point:
// one free word within its range. Past |x| the whole core is such, so the solver meets no
// multiplier.

#include <fmt/core.h>

#include <algorithm>

#include "formal/properties/checks.hpp"
#include "formal/smt/encoding.hpp"
#include "formal/smt/solver.hpp"
#include "reference/support/random.hpp"

namespace expcert {
namespace {

constexpr unsigned kMirrorEffort = 2'000'000;
constexpr Code kMirrorBlock = 1 << 13;

/// Such a node is never a cut point, which would hide how 1 - y or -y follows from y.
bool is_linear(Op op) {
  return op == Op::Add || op == Op::Sub || op == Op::ShiftLeft || op == Op::Cast || op == Op::Not;
}

class MirrorProof {
 public:
  /// `positive` holds the inputs above zero.
  MirrorProof(GraphQueries& queries, const CodeRange& positive)
      : graph_(queries.graph()),
        control_(queries.control()),
        spans_(queries.ranges(positive).spans),
        plus_(node_symbols(graph_, "p")),
        minus_(node_symbols(graph_, "m")) {}

  /// Whether y(x) + y(-x) = sum for every x > 0. Only nodes that agree at `samples` are tried as
  /// cut points.
  bool proves(const BigInt& sum, const std::vector<Code>& samples) {
    const std::vector<bool> alike = alike_at(samples);
    int attempts = 8;
    for (std::size_t i = 1; i < graph_.size(); ++i) {
      const auto merged = [&](std::size_t node) { return plus_[node] == minus_[node]; };
      if (std::ranges::all_of(graph_[i].operands, merged) ||
          (alike[i] && attempts-- > 0 && holds(i, fmt::format("(= {} {})", plus_[i], minus_[i])))) {
        minus_[i] = plus_[i];
      }
    }
    const Format& port = graph_.output();
    const int width = std::max(port.width, sum.bit_length()) + 2;
    return holds(graph_.size() - 1,
                 fmt::format("(= (bvadd {} {}) {})", bv_resized(plus_.back(), port, width),
                             bv_resized(minus_.back(), port, width), bv_literal(sum, width)));
  }

 private:
  [[nodiscard]] std::vector<bool> alike_at(const std::vector<Code>& samples) const {
    const Evaluator evaluate(graph_);
    std::vector<bool> alike(graph_.size(), true);
    for (const Code input : samples) {
      const auto one = evaluate.trace(input).values;
      const auto other = evaluate.trace(-input).values;
      for (std::size_t i = 0; i < alike.size(); ++i) alike[i] = alike[i] && one[i] == other[i];
    }
    return alike;
  }

  /// Both copies of what `root` depends on, back to the cut points and the input.
  [[nodiscard]] std::string cone(std::size_t root) const {
    std::vector<bool> needed(root + 1);
    needed[root] = true;
    std::string script;
    for (std::size_t i = root + 1; i-- > 0;) {
      if (!needed[i]) continue;
      const Format& format = graph_[i].format;
      const bool shared = plus_[i] == minus_[i];
      std::string text;
      if (i == 0 || (shared && !is_linear(graph_[i].op))) {
        text =
            bv_declare(plus_[i], format.width) +
            fmt::format("(assert {})\n", bv_within(plus_[i], format, spans_[i].lo, spans_[i].hi));
        if (i == 0) text += bv_define(minus_[0], format.width, "(bvneg " + plus_[0] + ")");
      } else {
        text = bv_define(plus_[i], format.width, encode_node(graph_, i, plus_));
        if (!shared) text += bv_define(minus_[i], format.width, encode_node(graph_, i, minus_));
        for (const std::size_t operand : graph_[i].operands) needed[operand] = true;
      }
      script.insert(0, text);
    }
    return script;
  }

  /// The first query guards against hypotheses that nothing meets.
  bool holds(std::size_t root, const std::string& claim) {
    const std::string hypotheses = cone(root);
    const auto answer = [&](const std::string& script) {
      return solver_.solve({.script = script, .effort = kMirrorEffort}, control_).answer;
    };
    return answer(hypotheses) == Answer::Sat &&
           answer(hypotheses + "(assert (not " + claim + "))\n") == Answer::Unsat;
  }

  const Graph& graph_;
  const Control& control_;
  std::vector<Span> spans_;
  std::vector<std::string> plus_;
  std::vector<std::string> minus_;
  Solver solver_;
};

/// Zero, the last input, and some in each binade.
std::vector<Code> mirror_samples(Code last) {
  std::vector<Code> samples{0, last};
  Random random(1);
  for (Code low = 1; low <= last; low *= 2) {
    for (int i = 0; i < 4; ++i) samples.push_back(random.in({low, 2 * low - 1}));
  }
  return samples;
}

/// The first x of `range` with y(x) + y(-x) other than `sum`.
std::optional<Code> find_unmirrored(GraphQueries& queries, const CodeRange& range, Code sum) {
  const std::vector<Code> plus = queries.outputs(range);
  const std::vector<Code> minus = queries.outputs(CodeRange{-range.last, -range.first});
  for (std::size_t i = 0; i < plus.size(); ++i) {
    if (plus[i] + minus[plus.size() - 1 - i] != sum) return range.first + i;
  }
  return std::nullopt;
}

}  // namespace

Property check_symmetry(GraphQueries& queries, const Symmetry& symmetry) {
  const Graph& graph = queries.graph();
  const Evaluator evaluate(graph);
  const Code last = graph.input().codes().last;
  const Code sum = Code{symmetry.sum} << graph.output().frac_bits;
  const auto fails = [&](Code input) { return evaluate(input) + evaluate(-input) != sum; };
  const auto result = [&](Verdict verdict, const Methods& methods, std::string detail) {
    return Property{.id = "symmetric",
                    .statement = symmetry.statement,
                    .verdict = verdict,
                    .method = methods.str(),
                    .detail = std::move(detail)};
  };
  const auto refuted = [&](Code input) {
    Property property =
        result(Verdict::Refuted, {},
               fmt::format("input {} gives {} and its negation gives {}, which do not add up to {}",
                           input_text(graph.input(), input), to_string(evaluate(input)),
                           to_string(evaluate(-input)), to_string(sum)));
    property.counterexample = input;
    return property;
  };
  const std::string holds = "it holds code for code, for every x whose negation is an input";

  std::vector<Code> samples = mirror_samples(last);
  if (const auto bad = std::ranges::find_if(samples, fails); bad != samples.end()) {
    return refuted(*bad);
  }
  if (last > 0 && MirrorProof(queries, {1, last}).proves(sum, samples)) {
    return result(Verdict::Proved, {.solver = true, .intervals = true}, holds);
  }
  queries.renew();
  for (Code first = 1; first <= last; first += kMirrorBlock) {
    if (queries.exhausted()) return result(Verdict::Undecided, {.solver = true}, queries.excuse());
    const auto bad =
        find_unmirrored(queries, {first, std::min(first + kMirrorBlock - 1, last)}, sum);
    if (bad) return refuted(*bad);
  }
  return result(Verdict::Proved, {.enumeration = true}, holds);
}

}  // namespace expcert
