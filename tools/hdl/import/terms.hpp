#pragma once

// Exact integers under construction: the graph's operations, on any number of variables. Equal
// terms are one, each has a span that holds it, and none wraps.

#include <deque>
#include <expcert/graph.hpp>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "reference/graph/ranges.hpp"

namespace expcert {

/// A position among the Terms; operands come earlier.
using TermId = std::size_t;

/// A term that is 1 just where `subject` lies in [edges[0], edges[1]), [edges[2], edges[3]), ...
struct FlagRanges {
  TermId subject = 0;
  std::vector<BigInt> edges;
};

/// The most bits of an index at which a function is made a table.
inline constexpr int kMaxTabulatedBits = 20;

/// Each operation simplifies, by rules that keep its value whatever the variables are.
class Terms {
 public:
  Terms();

  static constexpr TermId kZero = 0;
  static constexpr TermId kOne = 1;

  TermId constant(const BigInt& value);
  /// A new one each time.
  TermId variable(const Format& format);

  TermId add(TermId a, TermId b);
  TermId add_constant(TermId a, const BigInt& b) { return add(a, constant(b)); }
  TermId sub(TermId a, TermId b);
  TermId mul(TermId a, TermId b);
  /// floor(a / max(b, 1)), for a and b that are not negative.
  TermId div(TermId a, TermId b);
  TermId abs(TermId a);
  TermId shift_left(TermId a, int bits);
  TermId floor(TermId a, int bits);
  /// The `width` bits of `a` from bit `low` up, in two's complement.
  TermId field(TermId a, int low, int width, bool is_signed = false);
  TermId clamp(TermId a, const BigInt& lo, const BigInt& hi);
  /// entry(a), as a table. It is asked only for values in the span of `a`. None if it is too large.
  std::optional<TermId> tabulate(TermId a, const std::function<BigInt(const BigInt&)>& entry);

  // A flag is a term that is 0 or 1.

  TermId less(TermId a, TermId b);
  TermId less_than(TermId a, const BigInt& limit);
  TermId equal(TermId a, TermId b);
  TermId select(TermId flag, TermId if_one, TermId if_zero);
  TermId inverse(TermId flag) { return sub(kOne, flag); }
  TermId both(TermId a, TermId b) { return select(a, b, kZero); }
  TermId either(TermId a, TermId b) { return select(a, kOne, b); }
  /// Where a flag is 1, if it only compares one term with constants.
  [[nodiscard]] std::optional<FlagRanges> ranges_of(TermId flag) const;

  /// The operation of `model` on other operands.
  TermId remake(const Node& model, const std::vector<TermId>& operands);

  /// Its format is the narrowest, except for a variable or a slice. Making a term keeps these
  /// valid.
  [[nodiscard]] const Node& operator[](TermId term) const { return nodes_[term]; }
  [[nodiscard]] Span span(TermId term) const { return spans_[term]; }
  [[nodiscard]] std::size_t size() const { return nodes_.size(); }
  [[nodiscard]] bool is_constant(TermId term) const { return nodes_[term].op == Op::Constant; }
  /// Whether its fields cost nothing: constants, tables, words side by side, and choices of those.
  [[nodiscard]] bool is_packed(TermId term) const { return shapes_[term].packing > 0; }
  /// The bits below the sign.
  [[nodiscard]] int magnitude_bits(TermId term) const { return shapes_[term].magnitude_bits; }
  /// The terms that `roots` need, and they, in order. It does not pass those that `is_leaf` names.
  [[nodiscard]] std::vector<TermId> cone(std::vector<TermId> roots,
                                         const std::function<bool(TermId)>& is_leaf = {}) const;
  /// The value of a term other than a variable, from those of its operands.
  [[nodiscard]] BigInt value(TermId term, const std::vector<BigInt>& values) const;

 private:
  struct Shape {
    int magnitude_bits = 0;
    int low_zeros = 0;  ///< it is a multiple of 2^this
    int packing = 0;    ///< 0 unless it is packed; otherwise one more than its depth of choices
  };
  /// A term as sign * rest + offset.
  struct Affine {
    int sign = 0;
    TermId rest = kZero;
    BigInt offset;
  };

  TermId make(Op op, std::vector<TermId> operands, int amount = 0);
  TermId make(Node node);
  TermId append(Node node, const Span& span);
  [[nodiscard]] Shape shape_of(const Node& node, const Span& span) const;
  [[nodiscard]] Affine affine(TermId term) const;
  TermId from_affine(const Affine& form);
  [[nodiscard]] bool is_concatenation(const Node& node) const;
  [[nodiscard]] TermId root_of(TermId term) const;
  TermId lookup(TermId index, std::vector<BigInt> entries);
  TermId map_entries(TermId table, const std::function<BigInt(const BigInt&)>& change);
  std::optional<TermId> table_of(
      TermId a, TermId b, const std::function<BigInt(const BigInt&, const BigInt&)>& operation);
  TermId congruent(TermId a, int bits);
  TermId wrap(TermId a, int width, bool is_signed);
  TermId select_flags(TermId flag, TermId if_one, TermId if_zero);
  std::optional<TermId> saturation(TermId flag, TermId limit, TermId value);

  std::deque<Node> nodes_;
  std::vector<Span> spans_;
  std::vector<Shape> shapes_;
  std::map<BigInt, TermId> constants_;
  std::map<std::tuple<Op, std::vector<TermId>, int, int, BigInt, BigInt>, TermId> made_;
  std::multimap<TermId, TermId> lookups_;  ///< by index
  /// Floors and wraps of choices, which would otherwise be worked out once for every path.
  std::map<std::tuple<TermId, int, int>, TermId> distributed_;
  std::map<TermId, FlagRanges> ranges_;
};

/// The narrowest format for integers of a span.
Format format_for(const Span& span);

}  // namespace expcert
