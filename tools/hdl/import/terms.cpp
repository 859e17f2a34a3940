// How terms are stored, evaluated and tabulated. The rules that simplify them are in
// term_arithmetic.cpp and term_flags.cpp.

#include "tools/hdl/import/terms.hpp"

#include <algorithm>
#include <set>
#include <stdexcept>

#include "reference/graph/operation.hpp"

namespace expcert {
namespace {

/// Bounds the recursion that takes a field of every arm of a choice.
constexpr int kDeepestPacking = 1100;
constexpr int kAllLowZeros = 1 << 20;

int bits_below_sign(const Span& span) {
  const auto bits = [](const BigInt& value) {
    return (value.sign() < 0 ? -value - 1 : value).bit_length();
  };
  return std::max(bits(span.lo), bits(span.hi));
}

}  // namespace

Format format_for(const Span& span) {
  const bool is_signed = span.lo.sign() < 0;
  return {is_signed, std::max(1, bits_below_sign(span) + (is_signed ? 1 : 0)), 0};
}

Terms::Terms() {
  constant(0);
  constant(1);
}

TermId Terms::constant(const BigInt& value) {
  const auto [found, is_new] = constants_.try_emplace(value, size());
  if (is_new) {
    Node node;
    node.op = Op::Constant;
    node.lo = value;
    append(std::move(node), {value, value});
  }
  return found->second;
}

TermId Terms::variable(const Format& format) { return append({}, {format.min(), format.max()}); }

TermId Terms::make(Op op, std::vector<TermId> operands, int amount) {
  Node node;
  node.op = op;
  node.operands = std::move(operands);
  node.amount = amount;
  return make(std::move(node));
}

TermId Terms::make(Node node) {
  const auto key =
      std::tuple(node.op, node.operands, node.amount, node.format.width, node.lo, node.hi);
  if (const auto found = made_.find(key); found != made_.end()) return found->second;
  const Span range = exact_span(node, spans_);
  return made_[key] = range.is_point() ? constant(range.lo) : append(std::move(node), range);
}

TermId Terms::append(Node node, const Span& span) {
  if (node.op != Op::Slice) node.format = format_for(span);
  shapes_.push_back(shape_of(node, span));
  spans_.push_back(span);
  nodes_.push_back(std::move(node));
  return size() - 1;
}

Terms::Shape Terms::shape_of(const Node& node, const Span& span) const {
  Shape shape{.magnitude_bits = bits_below_sign(span)};
  const auto of = [&](std::size_t i) { return shapes_[node.operands[i]]; };
  switch (node.op) {
    case Op::Constant:
      shape.low_zeros = node.lo.sign() == 0 ? kAllLowZeros : node.lo.trailing_zeros();
      shape.packing = 1;
      break;
    case Op::Lookup: shape.packing = 1; break;
    case Op::ShiftLeft: shape.low_zeros = of(0).low_zeros + node.amount; break;
    case Op::Add:
    case Op::Sub:
      shape.low_zeros = std::min(of(0).low_zeros, of(1).low_zeros);
      shape.packing = is_concatenation(node) && !is_constant(node.operands[1]) ? 1 : 0;
      break;
    case Op::Select:
      shape.low_zeros = std::min(of(1).low_zeros, of(2).low_zeros);
      if (of(1).packing > 0 && of(2).packing > 0)
        shape.packing = (std::max(of(1).packing, of(2).packing) + 1) % kDeepestPacking;
      break;
    default: break;
  }
  return shape;
}

/// A sum in which one operand lies within the low zeros of the other.
bool Terms::is_concatenation(const Node& node) const {
  const auto lies_under = [&](TermId low, TermId high) {
    return spans_[low].lo.sign() >= 0 && magnitude_bits(low) <= shapes_[high].low_zeros;
  };
  return node.op == Op::Add && (lies_under(node.operands[0], node.operands[1]) ||
                                lies_under(node.operands[1], node.operands[0]));
}

std::vector<TermId> Terms::cone(std::vector<TermId> roots,
                                const std::function<bool(TermId)>& is_leaf) const {
  std::set<TermId> seen;
  while (!roots.empty()) {
    const TermId term = roots.back();
    roots.pop_back();
    if (!seen.insert(term).second || (is_leaf && is_leaf(term))) continue;
    roots.insert(roots.end(), nodes_[term].operands.begin(), nodes_[term].operands.end());
  }
  return {seen.begin(), seen.end()};
}

BigInt Terms::value(TermId term, const std::vector<BigInt>& values) const {
  const Node& node = nodes_[term];
  const auto operand = [&](std::size_t i) -> const BigInt& {
    return i < node.operands.size() ? values[node.operands[i]] : node.lo;
  };
  return exact_result(node, operand(0), operand(1), operand(2));
}

/// The term with the fewest values of which `term` is a function, by steps with one operand that
/// is not constant.
TermId Terms::root_of(TermId term) const {
  const auto count = [&](TermId t) { return spans_[t].hi - spans_[t].lo; };
  TermId root = term;
  while (true) {
    std::vector<TermId> varying = nodes_[term].operands;
    std::erase_if(varying, [&](TermId operand) { return is_constant(operand); });
    if (varying.size() != 1) return root;
    if (count(varying[0]) < count(root) ||
        (count(varying[0]) == count(root) && spans_[varying[0]].lo.sign() == 0)) {
      root = varying[0];
    }
    term = varying[0];
  }
}

std::optional<TermId> Terms::tabulate(TermId a, const std::function<BigInt(const BigInt&)>& entry) {
  if (is_constant(a)) return constant(entry(nodes_[a].lo));
  const TermId root = root_of(a);
  const Span range = span(root);
  if ((range.hi - range.lo).bit_length() > kMaxTabulatedBits) return std::nullopt;
  std::vector<Node> steps;  // From `a` down to the root.
  for (TermId term = a; term != root;) {
    const auto& operands = steps.emplace_back(nodes_[term]).operands;
    term = *std::ranges::find_if(operands, [&](TermId operand) { return !is_constant(operand); });
  }
  const bool starts_at_zero = range.lo.sign() >= 0 && range.lo <= range.hi - range.lo;
  const TermId index = starts_at_zero ? root : add_constant(root, -range.lo);
  const BigInt first = starts_at_zero ? BigInt() : range.lo;
  std::vector<BigInt> entries(std::size_t{1} << nodes_[index].format.width);
  for (std::size_t i = 0; i < entries.size(); ++i) {
    BigInt value = std::clamp(first + static_cast<Code>(i), range.lo, range.hi);
    for (auto step = steps.rbegin(); step != steps.rend(); ++step) {
      const auto operand = [&](std::size_t k) -> const BigInt& {
        const bool is_fixed = k < step->operands.size() && is_constant(step->operands[k]);
        return is_fixed ? nodes_[step->operands[k]].lo : value;
      };
      value = exact_result(*step, operand(0), operand(1), operand(2));
    }
    entries[i] = entry(value);
  }
  return lookup(index, std::move(entries));
}

TermId Terms::map_entries(TermId table, const std::function<BigInt(const BigInt&)>& change) {
  std::vector<BigInt> entries = nodes_[table].table->entries;
  std::ranges::transform(entries, entries.begin(), change);
  return lookup(nodes_[table].operands[0], std::move(entries));
}

/// An operation on two tables with one index is a table, whose span is exact.
std::optional<TermId> Terms::table_of(
    TermId a, TermId b, const std::function<BigInt(const BigInt&, const BigInt&)>& operation) {
  const Node& first = nodes_[a];
  const Node& second = nodes_[b];
  if (!first.table || !second.table || first.operands != second.operands) return std::nullopt;
  std::vector<BigInt> entries = first.table->entries;
  std::ranges::transform(entries, second.table->entries, entries.begin(), operation);
  return lookup(first.operands[0], std::move(entries));
}

TermId Terms::lookup(TermId index, std::vector<BigInt> entries) {
  const auto [lo, hi] = std::ranges::minmax(entries);
  if (lo == hi) return constant(lo);
  for (auto [known, end] = lookups_.equal_range(index); known != end; ++known) {
    if (nodes_[known->second].table->entries == entries) return known->second;
  }
  Node node;
  node.op = Op::Lookup;
  node.operands = {index};
  node.table = std::make_shared<const Table>(Table{std::move(entries), std::nullopt});
  return lookups_.emplace(index, append(std::move(node), {lo, hi}))->second;
}

TermId Terms::remake(const Node& model, const std::vector<TermId>& operands) {
  const TermId a = operands.at(0);
  switch (model.op) {
    case Op::Add: return add(a, operands[1]);
    case Op::Sub: return sub(a, operands[1]);
    case Op::Mul: return mul(a, operands[1]);
    case Op::Div: return div(clamp(a, 0, nodes_[model.operands[0]].format.max()), operands[1]);
    case Op::Abs: return abs(a);
    case Op::ShiftLeft: return shift_left(a, model.amount);
    case Op::Floor: return floor(a, model.amount);
    case Op::Slice: return field(a, model.amount, model.format.width);
    case Op::Clamp: return clamp(a, model.lo, model.hi);
    case Op::Less: return less(a, operands[1]);
    case Op::Select: return select(clamp(a, 0, 1), operands[1], operands[2]);
    case Op::Lookup: {
      const std::vector<BigInt>& entries = model.table->entries;
      const TermId index = clamp(a, 0, static_cast<Code>(entries.size() - 1));
      return tabulate(index, [&](const BigInt& i) { return entries[as_index(i)]; }).value();
    }
    default: throw std::logic_error("no term has this operation");
  }
}

}  // namespace expcert
