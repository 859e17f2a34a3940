#pragma once

// A graph as integer arithmetic. Each node is a few steps of eight kinds, and its code is the value
// of one of them unless that value is outside the node's format. Lemmas derive this from the
// bit-vector encoding. Hints name steps by their positions, so the order never changes.

#include <expcert/graph.hpp>
#include <optional>
#include <string>
#include <vector>

#include "reference/graph/ranges.hpp"

namespace expcert {

/// An integer, in terms of its operands a, b, c and d.
struct Step {
  enum class Kind {
    Input,
    Sum,        ///< (`constant` + the sum of factor * operand) / 2^bits, which divides exactly
    Remainder,  ///< a mod 2^bits
    Product,    ///< a * b
    Dropped,    ///< the partial products of a * b of weight below 2^bits
    Quotient,   ///< floor(a / b), for b >= 1
    Entry,      ///< entry a of `table`
    Choice,     ///< c if a < b, otherwise d
  };
  Kind kind = Kind::Input;
  std::vector<std::size_t> operands{};  ///< positions of earlier steps
  int bits = 0;
  std::vector<BigInt> factors{};
  BigInt constant{};
  std::shared_ptr<const Table> table{};
  std::size_t node = 0;  ///< the first that needs it
  std::string symbol{};  ///< in obligations: "n.", a node's name, and for an inner step a number
};

struct Steps {
  explicit Steps(const Graph& graph);

  [[nodiscard]] const Step& operator[](std::size_t index) const { return list[index]; }
  [[nodiscard]] std::size_t size() const { return list.size(); }
  [[nodiscard]] std::size_t output() const { return of_node.back(); }

  std::vector<Step> list;            ///< the input is first
  std::vector<std::size_t> of_node;  ///< the step that is each node's code
};

/// Whether a Sum is a product less some of its partial products, and so is not negative.
inline bool is_truncated_product(const Steps& steps, const Step& step) {
  return step.operands.size() == 2 && steps[step.operands[1]].kind == Step::Kind::Dropped;
}

// What a step means once the spans of its operands are known.

/// For a Remainder whose operand stays within one block of 2^bits: the start of that block.
std::optional<BigInt> block_of(const Step& step, const std::vector<Span>& spans);
/// For a Choice that the spans decide: the step that it takes.
std::optional<std::size_t> chosen_by(const Step& step, const std::vector<Span>& spans);

/// A value that is `residue` modulo 2^bits.
struct LowBits {
  int bits = 0;
  BigInt residue{};
};
/// Of step `known.size()`, given its span and the low bits of the steps before it.
LowBits low_bits_of(const Step& step, const std::vector<Span>& spans,
                    const std::vector<LowBits>& known);

/// Holds a Remainder, Product, Dropped, Quotient or Entry wherever its operands are in their spans.
Span nonlinear_span(const Step& step, const std::vector<Span>& spans,
                    const std::vector<LowBits>& known);

}  // namespace expcert
