#pragma once

// Interval arithmetic on steps, and the places where the datapath changes course.

#include <optional>
#include <vector>

#include "formal/analysis/context.hpp"

namespace expcert {

struct StepSpans {
  std::vector<Span> spans;
  struct Overflow {
    std::size_t step = 0;
    Span allowed;
  };
  /// The first step that was not shown to fit its nodes, or as a divisor not to be zero. Spans
  /// after it are of no use.
  std::optional<Overflow> may_wrap;
};

StepSpans step_spans(const Analysis::Context& context, const CodeRange& inputs,
                     const std::vector<Assumption>& assumptions = {});
/// On the domain, if nothing wraps.
std::vector<Span> spans_without_wraps(const Analysis::Context& context);

/// Which steps matter to `subject`, given the spans.
struct Liveness {
  Liveness(const Steps& steps, const std::vector<Span>& spans, std::size_t subject);

  std::vector<bool> live;
  /// A Remainder that is read as a field of bits, and not only dropped by a floor.
  std::vector<bool> is_field;
};

/// A step whose course the spans leave open: a choice, an entry, a field across blocks, or a
/// product with a flag.
struct Fork {
  std::size_t step = 0;
  /// One course is below `border` of this step, and another is not. A choice between two signals
  /// has no such step.
  std::optional<std::size_t> subject{};
  BigInt border{};
  BigInt courses = 2;
};

/// In order of their steps.
std::vector<Fork> forks_of(const Steps& steps, const std::vector<Span>& spans,
                           const Liveness& liveness);

/// The first inputs of the parts, after the first, that `inputs` are best cut into.
std::vector<Code> cuts_of(const Analysis::Context& context, const CodeRange& inputs);

}  // namespace expcert
