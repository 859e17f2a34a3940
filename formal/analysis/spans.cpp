#include "formal/analysis/spans.hpp"

#include <algorithm>

#include "reference/graph/operation.hpp"

namespace expcert {
namespace {

/// Forks that are tried as places to cut, before the middle is taken.
constexpr int kForksTried = 6;
/// A field that takes more blocks than this, or a narrow one that takes many, is rounding noise.
constexpr Code kMostBlocks = Code{1} << 26;
constexpr Code kMostBlocksOfFlag = 64;

Span common(const Span& a, const Span& b) {
  const BigInt lo = std::clamp(a.lo, b.lo, b.hi);
  return {lo, std::clamp(a.hi, lo, b.hi)};
}

Span sum_span(const Step& step, const std::vector<Span>& spans) {
  Span sum{step.constant, step.constant};
  for (std::size_t i = 0; i < step.factors.size(); ++i) {
    const Span& a = spans[step.operands[i]];
    const BigInt& factor = step.factors[i];
    const bool rises = factor.sign() > 0;
    sum = {sum.lo + factor * (rises ? a.lo : a.hi), sum.hi + factor * (rises ? a.hi : a.lo)};
  }
  if (step.bits == 0) return sum;
  sum = {-(-sum.lo >> step.bits), sum.hi >> step.bits};
  return {std::min(sum.lo, sum.hi), sum.hi};
}

/// An arm that is one of the two sides, or the negation of the first, is narrowed by the test.
Span choice_span(const Steps& steps, const Step& step, const std::vector<Span>& spans) {
  if (const std::optional<std::size_t> chosen = chosen_by(step, spans)) return spans[*chosen];
  const std::vector<std::size_t>& of = step.operands;
  const Span& a = spans[of[0]];
  const Span& b = spans[of[1]];
  const auto arm = [&](std::size_t index, const Span& first, const Span& second) {
    const Step& value = steps[index];
    const bool negates = value.kind == Step::Kind::Sum && value.operands == std::vector{of[0]} &&
                         value.factors[0] == -1 && value.bits == 0;
    if (negates) return Span{value.constant - first.hi, value.constant - first.lo};
    return index == of[0] ? first : index == of[1] ? second : spans[index];
  };
  const Span c = arm(of[2], {a.lo, std::min(a.hi, b.hi - 1)}, {std::max(b.lo, a.lo + 1), b.hi});
  const Span d = arm(of[3], {std::max(a.lo, b.lo), a.hi}, {b.lo, std::min(b.hi, a.hi)});
  return {std::min(c.lo, d.lo), std::max(c.hi, d.hi)};
}

Span span_of(const Analysis::Context& context, const Step& step, const std::vector<Span>& spans,
             const std::vector<LowBits>& known) {
  if (step.kind == Step::Kind::Sum) {
    Span sum = sum_span(step, spans);
    if (is_truncated_product(context.steps, step) && sum.hi.sign() >= 0)
      sum = common(sum, {0, sum.hi});
    return sum;
  }
  if (step.kind == Step::Kind::Choice) return choice_span(context.steps, step, spans);
  if (step.kind != Step::Kind::Remainder) return nonlinear_span(step, spans, known);
  const Span& a = spans[step.operands[0]];
  if (const std::optional<BigInt> block = block_of(step, spans)) {
    return {a.lo - *block, a.hi - *block};
  }
  Span all = nonlinear_span(step, spans, known);
  if (context.tampering.figure != Tampering::Figure::ZeroBits) return all;
  const Rational length = context.told(Tampering::Figure::ZeroBits, all.hi - all.lo);
  return {all.lo, all.lo + length.round(Toward::Down)};
}

/// Of the steps that are `wanted`, which must include their operands.
StepSpans propagate(const Analysis::Context& context, const CodeRange& inputs,
                    const std::vector<Assumption>& assumptions, const std::vector<bool>& wanted,
                    bool wraps_ruled_out = false) {
  StepSpans result{std::vector<Span>(wanted.size()), {}};
  std::vector<LowBits> known;
  known.reserve(wanted.size());
  for (std::size_t i = 0; i < wanted.size(); ++i) {
    if (!wanted[i]) {
      known.emplace_back();
      continue;
    }
    const Step& step = context.steps[i];
    if (step.kind == Step::Kind::Quotient && !result.may_wrap) {
      const std::size_t divisor = step.operands[1];
      if (result.spans[divisor].lo < 1)
        result.may_wrap = {divisor, {1, context.allowed[divisor]->hi}};
    }
    Span& span = result.spans[i];
    span = i == 0 ? Span{inputs.first, inputs.last} : span_of(context, step, result.spans, known);
    if (i > 0 && context.tampering.figure == Tampering::Figure::Range) {
      span.hi =
          span.lo + context.told(Tampering::Figure::Range, span.hi - span.lo).round(Toward::Down);
    }
    for (const auto& [subject, at_least, border] : assumptions) {
      if (subject != i) continue;
      span = common(at_least ? Span{border, span.hi} : Span{span.lo, border - 1}, span);
    }
    if (const std::optional<Span>& allowed = context.allowed[i];
        allowed && (span.lo < allowed->lo || span.hi > allowed->hi)) {
      if (i > 0 && (result.may_wrap || wraps_ruled_out)) span = common(span, *allowed);
      if (!result.may_wrap) result.may_wrap = {i, *allowed};
    }
    known.push_back(low_bits_of(step, result.spans, known));
  }
  return result;
}

/// The number in (lo, hi] with the most trailing zeros.
BigInt roundest(const BigInt& lo, const BigInt& hi) {
  if (lo.sign() < 0 && hi.sign() >= 0) return 0;
  int bits = std::max(lo.bit_length(), hi.bit_length());
  while (lo >> bits == hi >> bits) --bits;
  return hi >> bits << bits;
}

/// The roundest index of the span, or the nearest to it at which the entry changes.
BigInt entry_border(const Table& table, const Span& indices) {
  const Span span = common(indices, {0, table.entries.size() - 1});
  if (span.is_point()) return span.hi;
  const std::size_t round = as_index(roundest(span.lo, span.hi));
  const std::size_t first = as_index(span.lo);
  const std::size_t last = as_index(span.hi);
  const auto changes = [&](std::size_t n) { return table.entries[n] != table.entries[n - 1]; };
  for (std::size_t away = 0; away <= last - first; ++away) {
    if (round + away <= last && changes(round + away)) return round + away;
    if (round > first + away && changes(round - away)) return round - away;
  }
  return round;
}

std::optional<Fork> fork_at(const Steps& steps, const std::vector<Span>& spans, std::size_t i,
                            bool is_field) {
  const Step& step = steps[i];
  const std::vector<std::size_t>& of = step.operands;
  if (of.empty()) return std::nullopt;
  const Span& a = spans[of[0]];
  const Span& b = spans[of[of.size() > 1 ? 1 : 0]];
  switch (step.kind) {
    case Step::Kind::Choice:
      if (chosen_by(step, spans)) return std::nullopt;
      if (b.is_point()) return Fork{i, of[0], b.lo};
      return a.is_point() ? Fork{i, of[1], a.lo + 1} : Fork{i};
    case Step::Kind::Entry: return Fork{i, of[0], entry_border(*step.table, a), a.hi - a.lo + 1};
    case Step::Kind::Remainder: {
      const Span blocks{a.lo >> step.bits, a.hi >> step.bits};
      if (!is_field || blocks.is_point()) return std::nullopt;
      return Fork{i, of[0], roundest(blocks.lo, blocks.hi) << step.bits, blocks.hi - blocks.lo + 1};
    }
    case Step::Kind::Product:
      if (a.is_point() || b.is_point()) return std::nullopt;
      if (a.hi - a.lo == 1) return Fork{i, of[0], a.hi};
      return b.hi - b.lo == 1 ? std::optional(Fork{i, of[1], b.hi}) : std::nullopt;
    default: return std::nullopt;
  }
}

/// The longest runs of inputs, from either end, on which intervals show the fork's course.
std::pair<Code, Code> settled_ends(const Analysis::Context& context, const Fork& fork,
                                   const CodeRange& inputs) {
  const Step& step = context.steps[fork.step];
  std::vector<bool> cone(fork.step);
  cone[fork.subject.value_or(step.operands[0])] = true;
  if (!fork.subject) cone[step.operands[1]] = true;
  for (std::size_t i = cone.size(); i-- > 0;) {
    if (!cone[i]) continue;
    for (const std::size_t operand : context.steps[i].operands) cone[operand] = true;
  }
  while (!cone.back()) cone.pop_back();
  const auto is_settled = [&](const CodeRange& part) {
    const std::vector<Span> spans = propagate(context, part, {}, cone).spans;
    if (!fork.subject) return chosen_by(step, spans).has_value();
    return spans[*fork.subject].hi < fork.border || spans[*fork.subject].lo >= fork.border;
  };
  const auto longest = [&](Code most, const auto& run) {
    if (most == 0 || is_settled(run(most))) return most;
    Code least = 0;
    while (most - least > 1) {
      const Code middle = least + (most - least) / 2;
      (is_settled(run(middle)) ? least : most) = middle;
    }
    return least;
  };
  const Code low = longest(inputs.size() - 1, [&](Code n) {
    return CodeRange{inputs.first, inputs.first + n - 1};
  });
  return {low, longest(inputs.size() - std::max<Code>(low, 1), [&](Code n) {
            return CodeRange{inputs.last - n + 1, inputs.last};
          })};
}

}  // namespace

StepSpans step_spans(const Analysis::Context& context, const CodeRange& inputs,
                     const std::vector<Assumption>& assumptions) {
  return propagate(context, inputs, assumptions, std::vector<bool>(context.steps.size(), true));
}

std::vector<Span> spans_without_wraps(const Analysis::Context& context) {
  const std::vector<bool> all(context.steps.size(), true);
  return propagate(context, context.checker.target().domain(), {}, all, true).spans;
}

Liveness::Liveness(const Steps& steps, const std::vector<Span>& spans, std::size_t subject)
    : live(subject + 1), is_field(subject + 1) {
  live[subject] = is_field[subject] = true;
  for (std::size_t i = subject + 1; i-- > 0;) {
    if (!live[i] || spans[i].is_point()) continue;
    const Step& step = steps[i];
    const auto chosen = step.kind == Step::Kind::Choice ? chosen_by(step, spans) : std::nullopt;
    for (const std::size_t operand : chosen ? std::vector{*chosen} : step.operands) {
      live[operand] = true;
      if (step.kind != Step::Kind::Sum || step.bits == 0 || operand == step.operands[0]) {
        is_field[operand] = true;
      }
    }
  }
}

std::vector<Fork> forks_of(const Steps& steps, const std::vector<Span>& spans,
                           const Liveness& liveness) {
  std::vector<Fork> forks;
  for (std::size_t i = 0; i < liveness.live.size(); ++i) {
    if (!liveness.live[i] || spans[i].is_point()) continue;
    if (std::optional<Fork> fork = fork_at(steps, spans, i, liveness.is_field[i])) {
      forks.push_back(*std::move(fork));
    }
  }
  return forks;
}

std::vector<Code> cuts_of(const Analysis::Context& context, const CodeRange& inputs) {
  const Steps& steps = context.steps;
  const auto [spans, may_wrap] = step_spans(context, inputs);
  int tried = 0;
  for (const Fork& fork :
       forks_of(steps, spans, {steps, spans, may_wrap ? may_wrap->step : steps.output()})) {
    const Step& step = steps[fork.step];
    const bool is_noise = step.kind == Step::Kind::Remainder &&
                          fork.courses > (step.bits <= 2 ? kMostBlocksOfFlag : kMostBlocks);
    if (is_noise) continue;
    if (++tried > kForksTried) break;
    // Between the two runs, rounding decides the course.
    const auto [low, high] = settled_ends(context, fork, inputs);
    if (low == 0 || high == 0 || low + high < inputs.size() - inputs.size() / 8) continue;
    if (low + high == inputs.size()) return {inputs.first + low};
    return {inputs.first + low, inputs.last - high + 1};
  }
  // A round place near the middle, so that a ragged end is not peeled off bit by bit.
  const Code quarter = inputs.size() / 4;
  return {roundest(inputs.first + quarter, inputs.last - quarter).to_code()};
}

}  // namespace expcert
