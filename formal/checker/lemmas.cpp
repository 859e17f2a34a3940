// A node's lemma works in a signed word so wide that nothing in its steps can overflow.

#include <fmt/core.h>

#include <map>
#include <stdexcept>

#include "formal/checker/writers.hpp"
#include "formal/smt/encoding.hpp"
#include "reference/graph/operation.hpp"

namespace expcert {
namespace {

class LemmaWriter {
 public:
  LemmaWriter(const Graph& graph, const Steps& steps, std::size_t index)
      : graph_(graph),
        steps_(steps),
        node_(graph[index]),
        index_(index),
        wide_{true, working_width(graph, node_) + node_.amount + 2} {}

  Obligation write() && {
    std::vector<std::string> operands(index_);
    for (const std::size_t operand : node_.operands) {
      if (!operands[operand].empty()) continue;
      const Format& format = graph_[operand].format;
      operands[operand] = fmt::format("operand{}", count_++);
      facts_ += bv_declare(operands[operand], format.width);
      const std::string code = bv_resized(operands[operand], format, wide_.width);
      // Two operands are one step if one is a cast of the other.
      const auto [known, is_new] = terms_.try_emplace(steps_.of_node[operand], code);
      if (!is_new) facts_ += assertion(fmt::format("(= {} {})", known->second, code));
    }
    const Format& format = node_.format;
    facts_ += bv_define("node", format.width, encode_node(graph_, index_, operands));
    const std::string value = term(steps_.of_node[index_]);
    goals_.push_back(fmt::format("(=> {} (= {} {}))",
                                 bv_within(value, wide_, format.min(), format.max()), value,
                                 bv_resized("node", format, wide_.width)));
    return {fmt::format("Lemma of node {} ({}), and of others like it: where its steps give a code "
                        "of its format, its encoding gives the same.",
                        node_.name, name_of(node_.op)),
            "QF_BV", facts_, all_of_goals(goals_), true};
  }

 private:
  [[nodiscard]] std::string literal(const BigInt& value) const {
    return bv_literal(value, wide_.width);
  }

  std::string term(std::size_t index) {
    if (const auto known = terms_.find(index); known != terms_.end()) return known->second;
    const std::string value = meaning(steps_[index]);
    const std::string symbol = fmt::format("step{}", count_++);
    facts_ += fmt::format("(define-fun {} () (_ BitVec {}) {})\n", symbol, wide_.width, value);
    return terms_[index] = symbol;
  }

  std::string meaning(const Step& step) {
    std::vector<std::string> of;
    for (const std::size_t operand : step.operands) of.push_back(term(operand));
    const auto low = [&](const std::string& value) {
      return fmt::format("(bvand {} {})", value, literal((BigInt(1) << step.bits) - 1));
    };
    if (step.kind == Step::Kind::Remainder) return low(of[0]);
    if (step.kind == Step::Kind::Choice) {
      return fmt::format("(ite (bvslt {} {}) {} {})", of[0], of[1], of[2], of[3]);
    }
    if (step.kind != Step::Kind::Sum) throw std::logic_error(step.symbol + " is in no lemma");
    std::string sum = literal(step.constant);
    for (std::size_t i = 0; i < of.size(); ++i) {
      const BigInt& factor = step.factors[i];
      const int shift = factor.trailing_zeros();
      if (factor.bit_length() != shift + 1) throw std::logic_error("a factor is no power of two");
      sum = fmt::format("({} {} (bvshl {} {}))", factor.sign() > 0 ? "bvadd" : "bvsub", sum, of[i],
                        literal(shift));
    }
    if (step.bits == 0) return sum;
    goals_.push_back(fmt::format("(= {} {})", low(sum), literal(0)));
    return fmt::format("(bvashr {} {})", sum, literal(step.bits));
  }

  const Graph& graph_;
  const Steps& steps_;
  const Node& node_;
  std::size_t index_;
  Format wide_;
  int count_ = 0;
  std::map<std::size_t, std::string> terms_;  ///< of the steps so far
  std::string facts_;
  std::vector<std::string> goals_;
};

}  // namespace

std::vector<Obligation> node_lemmas(const Graph& graph, const Steps& steps) {
  const std::set by_definition{Op::Input, Op::Constant, Op::Mul, Op::MulHigh, Op::Div, Op::Lookup};
  std::vector<Obligation> lemmas;
  std::set<std::string> written;
  for (std::size_t i = 0; i < graph.size(); ++i) {
    if (by_definition.contains(graph[i].op)) continue;
    Obligation lemma = LemmaWriter(graph, steps, i).write();
    if (written.insert(lemma.hypotheses + lemma.goal).second) lemmas.push_back(std::move(lemma));
  }
  return lemmas;
}

std::vector<Obligation> product_laws() {
  const std::string reals =
      real_declare("u") + real_declare("v") + real_declare("U") + real_declare("V");
  return {{"Law: |u| <= U and |v| <= V imply |u v| <= U V.", "QF_NRA",
           reals + assertion("(<= (- U) u U)") + assertion("(<= (- V) v V)"),
           "(<= (- (* U V)) (* u v) (* U V))"},
          {"Law: a product is monotonic in each operand, so it has its extremes at the corners.",
           "QF_NRA", reals + assertion("(<= u U)"),
           "(ite (>= v 0.0) (<= (* u v) (* U v)) (>= (* u v) (* U v)))"}};
}

}  // namespace expcert
