// The rules that simplify comparisons and choices. Every comparison with a constant becomes
// "less than", so that one threshold is one term however it was written.

#include <algorithm>

#include "tools/hdl/import/terms.hpp"

namespace expcert {
namespace {

/// Past this many edges a flag's ranges are no longer followed.
constexpr std::size_t kMostFlagEdges = 256;

bool lies_in(const std::vector<BigInt>& edges, const BigInt& value) {
  return (std::ranges::upper_bound(edges, value) - edges.begin()) % 2 == 1;
}

}  // namespace

TermId Terms::less_than(TermId a, const BigInt& limit) {
  if (spans_[a].hi < limit) return kOne;
  if (spans_[a].lo >= limit) return kZero;
  const Node& node = nodes_[a];
  if (spans_[a].lo.sign() == 0 && spans_[a].hi == 1 && node.op != Op::Floor &&
      node.op != Op::Clamp && affine(a).rest == a) {
    return inverse(a);
  }
  if (node.op == Op::Floor) return less_than(node.operands[0], limit << node.amount);
  if (node.op == Op::ShiftLeft) return less_than(node.operands[0], -(-limit >> node.amount));
  // The limit lies strictly within the clamp's, where the clamp changes no answer.
  if (node.op == Op::Clamp) return less_than(node.operands[0], limit);
  const Affine form = affine(a);
  if (form.sign < 0) return inverse(less_than(form.rest, form.offset - limit + 1));
  if (form.rest != a) return less_than(form.rest, limit - form.offset);
  return make(Op::Less, {a, constant(limit)});
}

TermId Terms::less(TermId a, TermId b) {
  if (is_constant(b)) return less_than(a, nodes_[b].lo);
  if (is_constant(a)) return inverse(less_than(b, nodes_[a].lo + 1));
  return a == b ? kZero : make(Op::Less, {a, b});
}

TermId Terms::equal(TermId a, TermId b) {
  const TermId below = less(a, b);
  return select(below, kZero, inverse(less(b, a)));
}

std::optional<FlagRanges> Terms::ranges_of(TermId flag) const {
  const Node& node = nodes_[flag];
  if (const auto known = ranges_.find(flag); known != ranges_.end()) return known->second;
  if (node.op == Op::Less && is_constant(node.operands[1]))
    return FlagRanges{node.operands[0], {spans_[node.operands[0]].lo, nodes_[node.operands[1]].lo}};
  if (node.op == Op::Constant) return std::nullopt;
  const Affine form = affine(flag);
  if (form.sign > 0 || form.offset != 1) return FlagRanges{flag, {1, 2}};
  std::optional<FlagRanges> ranges = ranges_of(form.rest);
  // The complement has the same edges, but for those at the ends of the subject's span.
  std::vector<BigInt>& edges = ranges.value().edges;
  const Span& range = spans_[ranges->subject];
  edges.front() == range.lo ? edges.erase(edges.begin()) : edges.insert(edges.begin(), range.lo);
  edges.back() == range.hi + 1 ? edges.pop_back() : edges.push_back(range.hi + 1);
  return ranges;
}

/// Flags that all compare one term with constants make another such flag, often a simpler one.
TermId Terms::select_flags(TermId flag, TermId if_one, TermId if_zero) {
  const std::array parts{flag, if_one, if_zero};
  const std::array ranges{ranges_of(flag), ranges_of(if_one), ranges_of(if_zero)};
  FlagRanges result{ranges[0].value().subject, {}};
  const Span range = span(result.subject);
  std::vector<BigInt> cuts{range.lo};
  for (const std::optional<FlagRanges>& part : ranges) {
    if (!part) continue;
    if (part->subject != result.subject) return make(Op::Select, {flag, if_one, if_zero});
    cuts.insert(cuts.end(), part->edges.begin(), part->edges.end());
  }
  std::ranges::sort(cuts);
  for (const BigInt& cut : cuts) {
    const auto holds = [&](std::size_t i) {
      return ranges[i] ? lies_in(ranges[i]->edges, cut) : parts[i] == kOne;
    };
    if (cut <= range.hi && holds(holds(0) ? 1 : 2) != (result.edges.size() % 2 == 1))
      result.edges.push_back(cut);
  }
  if (result.edges.size() % 2 == 1) result.edges.push_back(range.hi + 1);
  if (result.edges.empty()) return kZero;
  if (result.edges.size() == 2 && result.edges[0] == range.lo)
    return less_than(result.subject, result.edges[1]);
  if (result.edges.size() == 2 && result.edges[1] > range.hi)
    return inverse(less_than(result.subject, result.edges[0]));
  const TermId made = make(Op::Select, {flag, if_one, if_zero});
  if (result.edges.size() <= kMostFlagEdges) ranges_[made] = std::move(result);
  return made;
}

/// `flag ? limit : value` as a clamp, if the flag says that the value has reached the limit. The
/// value may be the low bits of a term that fits them until then.
std::optional<TermId> Terms::saturation(TermId flag, TermId limit, TermId value) {
  if (!is_constant(limit) || is_constant(value)) return std::nullopt;
  const BigInt& bound = nodes_[limit].lo;
  const Node& node = nodes_[value];
  const bool is_cut = node.op == Op::Slice;
  for (const TermId whole : {value, is_cut ? floor(node.operands[0], node.amount) : value}) {
    const Span range = span(whole);
    for (const BigInt& edge : {bound, bound + 1}) {
      const TermId below = less_than(whole, edge);
      const Span kept = flag == below ? Span{bound, range.hi} : Span{range.lo, bound};
      if ((flag == below || flag == inverse(below)) && kept.lo <= kept.hi &&
          (whole == value || kept.fits(node.format))) {
        return clamp(whole, kept.lo, kept.hi);
      }
    }
  }
  return std::nullopt;
}

TermId Terms::select(TermId flag, TermId if_one, TermId if_zero) {
  if (is_constant(flag)) return flag == kOne ? if_one : if_zero;
  if (const Affine form = affine(flag); form.sign < 0 && form.offset == 1)
    return select(form.rest, if_zero, if_one);
  const auto given = [&](TermId arm, std::size_t side) {
    if (arm == flag) return side == 1 ? kOne : kZero;
    const Node& node = nodes_[arm];
    return node.op == Op::Select && node.operands[0] == flag ? node.operands[side] : arm;
  };
  if_one = given(if_one, 1);
  if_zero = given(if_zero, 2);
  if (if_one == if_zero) return if_one;
  if (if_one == kOne && if_zero == kZero) return flag;
  if (if_one == kZero && if_zero == kOne) return inverse(flag);
  const auto is_flag = [&](TermId term) { return spans_[term].fits({false, 1, 0}); };
  if (is_flag(if_one) && is_flag(if_zero)) return select_flags(flag, if_one, if_zero);
  if (const auto clamped = saturation(flag, if_one, if_zero)) return *clamped;
  if (const auto clamped = saturation(inverse(flag), if_zero, if_one)) return *clamped;
  // a < 0 ? -a : a, or the same with the arms exchanged.
  for (const auto& [plain, negated] : {std::pair(if_zero, if_one), std::pair(if_one, if_zero)}) {
    if (is_constant(plain) || nodes_[negated].op != Op::Sub || negated != sub(kZero, plain))
      continue;
    const TermId negates = negated == if_one ? flag : inverse(flag);
    if (negates == less_than(plain, 0) || negates == less_than(plain, 1)) return abs(plain);
  }
  return make(Op::Select, {flag, if_one, if_zero});
}

}  // namespace expcert
