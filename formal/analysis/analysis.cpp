// The cases of one piece. A case is split off where a step's form shows that part of its span is
// never reached, and where rounding rather than the input decides a fork.

#include "formal/analysis/analysis.hpp"

#include <algorithm>

#include "formal/analysis/forms.hpp"
#include "formal/checker/conclusion.hpp"
#include "formal/checker/writers.hpp"

namespace expcert {
namespace {

/// The solver is given the gap between the output's polynomial and the function to 2^-this ulps.
constexpr int kGapBits = 12;
/// Room, in 2^-this ulps, for a later release's oracle to enclose the function differently.
constexpr int kOracleRoomBits = 22;
constexpr int kMostSplits = 4;
constexpr std::size_t kMostAssumptions = 24;
/// With more open choices than this, as in CORDIC, cases cannot help.
constexpr std::size_t kMostForks = 12;
constexpr int kMostCourses = 8;
constexpr int kMostFlagValues = 16;
constexpr int kMostFlagDepth = 6;

class CaseMaker {
 public:
  CaseMaker(const Analysis::Context& context, const CodeRange& inputs)
      : context_(context),
        steps_(context.steps),
        target_(context.checker.target()),
        inputs_(inputs),
        values_(true_range(target_, inputs)),
        ulp_(codes_per_ulp(target_, values_)) {}

  /// For the inputs that meet the assumptions, which are in order of their steps.
  Proposal propose(const std::vector<Assumption>& assumptions, int splits) {
    const auto [spans, may_wrap] = step_spans(context_, inputs_, assumptions);
    if (may_wrap) {
      const Forms forms = forms_of(context_, spans, {steps_, spans, may_wrap->step});
      return narrowed(assumptions, splits, spans, forms, may_wrap->step, may_wrap->allowed)
          .value_or(Proposal());
    }
    Proposal plain = by_spans(assumptions, spans);
    if (spans[steps_.output()].is_point()) return plain;

    const Liveness liveness(steps_, spans, steps_.output());
    Forms forms = forms_of(context_, spans, liveness);
    const std::vector<Fork> forks = forks_of(steps_, spans, liveness);
    for (const Fork& fork : forks) {
      const std::optional<Span> course = course_of(fork, forms);
      if (!course) continue;
      if (auto settled = narrowed(assumptions, splits, spans, forms, *fork.subject, *course)) {
        return *std::move(settled);
      }
    }
    const std::optional<Assumption> fork =
        splits < kMostSplits ? noisy_fork(forks, spans, forms, assumptions) : std::nullopt;
    Proposal best = by_forms(assumptions, spans, std::move(forms));
    if (*plain.bound <= *best.bound) best = std::move(plain);
    if (!fork) return best;

    // Cases take more of the solver's time, so they must gain something.
    const Rational worth = *best.bound * Rational(99, 100);
    Proposal both{{}, 0};
    for (const bool at_least : {false, true}) {
      Proposal part = propose(with(assumptions, {fork->step, at_least, fork->border}), splits + 1);
      if (!part.bound || *part.bound >= worth) return best;
      both.bound = std::max(*both.bound, *part.bound);
      std::ranges::move(part.hints.cases, std::back_inserter(both.hints.cases));
    }
    return both;
  }

 private:
  static std::vector<Assumption> with(std::vector<Assumption> list, Assumption one) {
    list.push_back(std::move(one));
    return list;
  }

  [[nodiscard]] Proposal by_spans(const std::vector<Assumption>& assumptions,
                                  const std::vector<Span>& spans) const {
    const Span& output = spans[steps_.output()];
    const Rational error = (Interval{output.lo, output.hi} - values_).magnitude();
    return {{{{.assumptions = assumptions, .spans = spans, .opaque = {steps_.output()}}}},
            stated_bound(error / ulp_),
            output.is_point() && context_.checker.ends_decide(inputs_, output.lo)};
  }

  Proposal by_forms(const std::vector<Assumption>& assumptions, const std::vector<Span>& spans,
                    Forms forms) {
    if (!truth_) truth_ = true_model(target_, inputs_);
    const Form& output = forms.of_step[steps_.output()];
    const int ulp_exponent = target_.output().frac_bits - target_.ulp_bits();
    const Chebyshev gap = output.polynomial - truth_->polynomial;
    // Cutting towards zero loses nothing: what is cut off joins the function's own remainder.
    const int size = gap.norm().round(Toward::Down).bit_length() - 1;
    const Chebyshev kept =
        gap.cut((size >= 0 ? std::max(ulp_exponent, size) : ulp_exponent) - kGapBits);
    Rational error =
        context_.told(Tampering::Figure::Gap, gap.norm()) + output.limit() + truth_->limit;
    if (truth_->limit.sign() != 0)
      error = error + Rational(1).scaled(ulp_exponent - kOracleRoomBits);
    Case hints = std::move(forms.hints);
    hints.assumptions = assumptions;
    hints.spans = spans;
    hints.truth = output.polynomial - kept;
    return {{{std::move(hints)}}, stated_bound(error / ulp_)};
  }

  /// The one block of a field, or the one entry of a table, that its operand's form allows.
  [[nodiscard]] std::optional<Span> course_of(const Fork& fork, const Forms& forms) const {
    const Step& step = steps_[fork.step];
    if (step.kind != Step::Kind::Remainder && step.kind != Step::Kind::Entry) return std::nullopt;
    const Interval range = forms.of_step[*fork.subject].range();
    const BigInt block = range.lo.round(Toward::Up) >> step.bits;
    if (block != range.hi.round(Toward::Down) >> step.bits) return std::nullopt;
    return Span{block << step.bits, ((block + 1) << step.bits) - 1};
  }

  /// If the subject's form keeps it within `wanted`: empty cases on either side, and the rest.
  std::optional<Proposal> narrowed(std::vector<Assumption> assumptions, int splits,
                                   const std::vector<Span>& spans, const Forms& forms,
                                   std::size_t subject, const Span& wanted) {
    const Span& span = spans[subject];
    const Interval range = forms.of_step[subject].range();
    const bool is_new = assumptions.empty() || assumptions.back().step <= subject;
    const bool helps = (span.lo < wanted.lo || span.hi > wanted.hi) && span.lo <= wanted.hi &&
                       span.hi >= wanted.lo && range.lo > wanted.lo - 1 && range.hi < wanted.hi + 1;
    if (subject == 0 || !is_new || !helps || assumptions.size() >= kMostAssumptions) {
      return std::nullopt;
    }
    std::vector<Case> empty;
    for (const bool above : {false, true}) {
      const Span outside = above ? Span{wanted.hi + 1, span.hi} : Span{span.lo, wanted.lo - 1};
      if (outside.lo > outside.hi) continue;
      const BigInt border = above ? outside.lo : wanted.lo;
      Case& one = empty.emplace_back(forms.hints);
      one.is_empty = true;
      one.assumptions = with(assumptions, {subject, above, border});
      one.spans.assign(spans.begin(), spans.begin() + static_cast<std::ptrdiff_t>(subject));
      one.spans.push_back(outside);
      assumptions.push_back({subject, !above, border});
    }
    Proposal rest = propose(assumptions, splits);
    if (!rest.bound) return std::nullopt;
    std::ranges::move(empty, std::back_inserter(rest.hints.cases));
    return rest;
  }

  /// Whether a step owes less to the input's place in the piece than to roundings and fields.
  static bool is_noisy(const Form& form) {
    Rational drift;
    for (const Chebyshev::Term& term : form.polynomial.terms()) {
      if (term.degrees == 0 || term.degrees > Chebyshev::kMaxDegree) continue;
      drift = drift + abs(Rational(term.units)).scaled(form.polynomial.exponent());
    }
    const Interval range = form.range();
    return drift <= (range.hi - range.middle() - drift + 1) * 4;
  }

  /// The earliest flag that a step is put together from, by sums and constant factors.
  [[nodiscard]] std::optional<std::size_t> flag_in(std::size_t index,
                                                   const std::vector<Span>& spans,
                                                   int depth = kMostFlagDepth) const {
    const Step& step = steps_[index];
    const BigInt length = spans[index].hi - spans[index].lo;
    const bool is_composed =
        step.kind == Step::Kind::Product || (step.kind == Step::Kind::Sum && step.bits == 0);
    std::optional<std::size_t> found;
    if (is_composed && length > 0 && length < kMostFlagValues && depth > 0) {
      for (const std::size_t operand : step.operands) {
        const std::optional<std::size_t> flag = flag_in(operand, spans, depth - 1);
        if (flag && (!found || *flag < *found)) found = flag;
      }
    }
    return found || length != 1 ? found : index;
  }

  /// The earliest place to split into cases, unless cutting the piece would do better.
  [[nodiscard]] std::optional<Assumption> noisy_fork(
      const std::vector<Fork>& forks, const std::vector<Span>& spans, const Forms& forms,
      const std::vector<Assumption>& assumptions) const {
    if (forks.size() > kMostForks) return std::nullopt;
    const std::size_t earliest = assumptions.empty() ? 1 : assumptions.back().step;
    std::optional<Assumption> found;
    for (const Fork& fork : forks) {
      if (!fork.subject || fork.courses > kMostCourses || forms.is_decided[fork.step]) continue;
      if (!is_noisy(forms.of_step[*fork.subject])) {
        if (steps_[fork.step].kind == Step::Kind::Choice) continue;
        return std::nullopt;
      }
      // Logic on flags is split at the flags, not at a sum of them.
      const std::optional<std::size_t> flag = flag_in(*fork.subject, spans);
      const Assumption split{flag.value_or(*fork.subject), true,
                             flag ? spans[*flag].hi : fork.border};
      const Span& span = spans[split.step];
      const bool parts = span.lo < split.border && split.border <= span.hi;
      if (parts && split.step >= earliest && (!found || split.step < found->step)) found = split;
    }
    return found;
  }

  const Analysis::Context& context_;
  const Steps& steps_;
  const Target& target_;
  CodeRange inputs_;
  Interval values_;  ///< of the true function
  Rational ulp_;     ///< in output codes
  std::optional<Model> truth_;
};

}  // namespace

Analysis::Context::Context(const Checker& subject, Tampering lie)
    : checker(subject), steps(subject.steps()), tampering(std::move(lie)), allowed(steps.size()) {
  const auto limit = [&](std::size_t step, const Span& span) {
    const Span before = allowed[step].value_or(span);
    allowed[step] = {std::max(before.lo, span.lo), std::min(before.hi, span.hi)};
  };
  for (std::size_t i = 0; i < checker.graph().size(); ++i) {
    const Format& format = checker.graph()[i].format;
    limit(steps.of_node[i], {format.min(), format.max()});
  }
}

Analysis::Analysis(const Checker& checker, Tampering tampering)
    : context_(std::make_unique<Context>(checker, std::move(tampering))) {}

Analysis::~Analysis() = default;

const Checker& Analysis::checker() const { return context_->checker; }

Proposal Analysis::propose(const CodeRange& inputs) const {
  return CaseMaker(*context_, inputs).propose({}, 0);
}

Hints Analysis::hints_for(const Piece& piece) const {
  if (piece.evidence == Evidence::Enumeration || piece.evidence == Evidence::BitVector) {
    StepSpans plain = step_spans(*context_, piece.inputs);
    if (!plain.may_wrap) return {{{.spans = std::move(plain.spans)}}};
  }
  return propose(piece.inputs).hints;
}

std::vector<Span> Analysis::output_spans() const { return spans_without_wraps(*context_); }

std::vector<Code> Analysis::cuts(const CodeRange& inputs) const {
  return cuts_of(*context_, inputs);
}

}  // namespace expcert
