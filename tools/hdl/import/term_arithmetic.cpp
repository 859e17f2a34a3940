// The rules that simplify sums, products and fields of terms. They undo what bit vectors hide: a
// wrap that cannot happen goes, and a field of words side by side is a field of one of them.

#include <algorithm>

#include "reference/graph/operation.hpp"
#include "tools/hdl/import/terms.hpp"

namespace expcert {

Terms::Affine Terms::affine(TermId term) const {
  const Node& node = nodes_[term];
  if (node.op == Op::Constant) return {0, kZero, node.lo};
  if (node.op == Op::Add && is_constant(node.operands[1]))
    return {1, node.operands[0], nodes_[node.operands[1]].lo};
  if (node.op == Op::Sub && is_constant(node.operands[0]))
    return {-1, node.operands[1], nodes_[node.operands[0]].lo};
  return {1, term, 0};
}

TermId Terms::from_affine(const Affine& form) {
  if (form.sign == 0) return constant(form.offset);
  if (form.sign < 0) return make(Op::Sub, {constant(form.offset), form.rest});
  return form.offset.sign() == 0 ? form.rest : make(Op::Add, {form.rest, constant(form.offset)});
}

TermId Terms::add(TermId a, TermId b) {
  if (is_constant(a)) std::swap(a, b);
  if (is_constant(b)) {
    Affine form = affine(a);
    form.offset = form.offset + nodes_[b].lo;
    return from_affine(form);
  }
  for (const auto& [first, second] : {std::pair(a, b), std::pair(b, a)}) {
    const Affine form = affine(second);
    if (form.sign < 0 && form.offset.sign() == 0) return sub(first, form.rest);
  }
  if (const auto table = table_of(a, b, std::plus())) return *table;
  return a == b ? shift_left(a, 1) : make(Op::Add, {std::min(a, b), std::max(a, b)});
}

TermId Terms::sub(TermId a, TermId b) {
  if (is_constant(b)) return add_constant(a, -nodes_[b].lo);
  if (is_constant(a)) {
    const Affine form = affine(b);
    return from_affine({-form.sign, form.rest, nodes_[a].lo - form.offset});
  }
  if (const auto table = table_of(a, b, std::minus())) return *table;
  return a == b ? kZero : make(Op::Sub, {a, b});
}

TermId Terms::mul(TermId a, TermId b) {
  if (is_constant(a)) std::swap(a, b);
  if (!is_constant(b)) return make(Op::Mul, {std::min(a, b), std::max(a, b)});
  const BigInt& factor = nodes_[b].lo;
  if (factor.sign() > 0 && factor.trailing_zeros() + 1 == factor.bit_length())
    return shift_left(a, factor.trailing_zeros());
  return make(Op::Mul, {a, b});
}

TermId Terms::div(TermId a, TermId b) {
  b = clamp(b, 1, std::max(spans_[b].hi, BigInt(1)));
  const BigInt& divisor = nodes_[b].lo;
  if (is_constant(b) && divisor.trailing_zeros() + 1 == divisor.bit_length())
    return floor(a, divisor.trailing_zeros());
  return make(Op::Div, {a, b});
}

TermId Terms::abs(TermId a) {
  if (spans_[a].lo.sign() >= 0) return a;
  return spans_[a].hi.sign() <= 0 ? sub(kZero, a) : make(Op::Abs, {a});
}

TermId Terms::shift_left(TermId a, int bits) {
  const Node& node = nodes_[a];
  if (bits == 0) return a;
  if (node.op == Op::ShiftLeft) return shift_left(node.operands[0], node.amount + bits);
  return make(Op::ShiftLeft, {a}, bits);
}

TermId Terms::clamp(TermId a, const BigInt& lo, const BigInt& hi) {
  const Span range = span(a);
  if (lo <= range.lo && range.hi <= hi) return a;
  Node node;
  node.op = Op::Clamp;
  node.lo = std::clamp(range.lo, lo, hi);
  node.hi = std::clamp(range.hi, lo, hi);
  // The span of a clamp is its limits, so the new ones lie within those of an inner one.
  node.operands = {nodes_[a].op == Op::Clamp ? nodes_[a].operands[0] : a};
  return make(std::move(node));
}

TermId Terms::floor(TermId a, int bits) {
  if (bits == 0) return a;
  const Node& node = nodes_[a];
  const std::vector<TermId>& operands = node.operands;
  switch (node.op) {
    case Op::Floor: return floor(operands[0], node.amount + bits);
    case Op::ShiftLeft:
      return bits >= node.amount ? floor(operands[0], bits - node.amount)
                                 : shift_left(operands[0], node.amount - bits);
    case Op::Slice:
      if (bits >= node.format.width) return kZero;
      return field(operands[0], node.amount + bits, node.format.width - bits);
    case Op::Lookup: return map_entries(a, [&](const BigInt& entry) { return entry >> bits; });
    case Op::Add: {
      // floor((a + b) / 2^k) is floor(a / 2^k) + floor(b / 2^k) if no carry crosses bit k.
      const bool wraps_by_sign = is_constant(operands[1]) && nodes_[operands[0]].op == Op::Slice &&
                                 shapes_[operands[1]].low_zeros >= bits;
      if (is_packed(a) || wraps_by_sign)
        return add(floor(operands[0], bits), floor(operands[1], bits));
      break;
    }
    case Op::Select: {
      if (!is_packed(a)) break;
      const auto key = std::tuple(a, bits, 0);
      if (const auto known = distributed_.find(key); known != distributed_.end())
        return known->second;
      const TermId if_one = floor(operands[1], bits);
      return distributed_[key] = select(operands[0], if_one, floor(operands[2], bits));
    }
    default: break;
  }
  return make(Op::Floor, {a}, bits);
}

/// A simpler term that equals `a` modulo 2^bits.
TermId Terms::congruent(TermId a, int bits) {
  const Node& node = nodes_[a];
  if (shapes_[a].low_zeros >= bits) return kZero;
  if (node.op == Op::Slice && node.format.width >= bits)
    return congruent(floor(node.operands[0], node.amount), bits);
  if (const Affine form = affine(a); form.rest != a && nodes_[form.rest].op == Op::Slice) {
    const TermId rest = congruent(form.rest, bits);
    const bool drops = form.offset.sign() == 0 || form.offset.trailing_zeros() >= bits;
    return add_constant(form.sign < 0 ? sub(kZero, rest) : rest, drops ? BigInt() : form.offset);
  }
  if (node.op != Op::Add) return a;
  for (const std::size_t i : {0U, 1U}) {
    if (shapes_[node.operands[i]].low_zeros >= bits) return congruent(node.operands[1 - i], bits);
  }
  if (!is_packed(a)) return a;
  const auto part = [&](TermId term) { return is_packed(term) ? congruent(term, bits) : term; };
  const TermId first = part(node.operands[0]);
  return add(first, part(node.operands[1]));
}

TermId Terms::wrap(TermId a, int width, bool is_signed) {
  const Format format{is_signed, width, 0};
  // If all of a span wraps alike, the wrap subtracts a constant.
  const auto is_table = [&](TermId term) {
    return nodes_[term].op == Op::Lookup || (nodes_[term].op == Op::Select && is_packed(term));
  };
  const auto settled = [&](TermId term) -> std::optional<TermId> {
    const Span range = span(term);
    if (width == 1 && !is_signed && range.hi == range.lo + 1) {  // A sign or a carry.
      const TermId is_lower = less_than(term, range.hi);
      return low_bits(range.lo, 1) == 1 ? is_lower : inverse(is_lower);
    }
    const BigInt shift = wrap_into(range.lo, format) - range.lo;
    if (range.hi + shift > format.max() || (shift.sign() != 0 && is_table(term)))
      return std::nullopt;
    return add_constant(term, shift);
  };
  if (const auto same = settled(a)) return *same;
  a = congruent(a, width);
  if (const auto same = settled(a)) return *same;
  const Node& node = nodes_[a];
  if (node.op == Op::Lookup)
    return map_entries(a, [&](const BigInt& entry) { return wrap_into(entry, format); });
  if (node.op == Op::Select && is_packed(a)) {
    const auto key = std::tuple(a, is_signed ? 1 : 0, width);
    if (const auto known = distributed_.find(key); known != distributed_.end())
      return known->second;
    const TermId if_one = wrap(node.operands[1], width, is_signed);
    return distributed_[key] =
               select(node.operands[0], if_one, wrap(node.operands[2], width, is_signed));
  }
  if (node.op == Op::ShiftLeft && node.amount < width)
    return shift_left(wrap(node.operands[0], width - node.amount, is_signed), node.amount);
  if (width == 1 && is_signed) return sub(kZero, wrap(a, 1, false));
  if (is_signed) {
    const BigInt half = BigInt(1) << (width - 1);
    return add_constant(wrap(add_constant(a, half), width, false), -half);
  }
  Node slice;
  slice.op = Op::Slice;
  slice.format = format;
  slice.operands = {node.op == Op::Floor ? node.operands[0] : a};
  slice.amount = node.op == Op::Floor ? node.amount : 0;
  return make(std::move(slice));
}

TermId Terms::field(TermId a, int low, int width, bool is_signed) {
  return wrap(floor(a, low), width, is_signed);
}

}  // namespace expcert
