#include "reference/sweep/tally.hpp"

namespace expcert {

void ExactSum::add(double value) {
  constexpr int kMantissaBits = 53;
  int exponent = 0;
  const auto mantissa = static_cast<std::int64_t>(std::frexp(value, &exponent) * 0x1p53);
  mantissas_[exponent - kMantissaBits] += mantissa;
}

Rational ExactSum::total() const {
  Rational sum;
  for (const auto& [exponent, mantissa] : mantissas_)
    sum = sum + Rational(mantissa).scaled(exponent);
  return sum;
}

Tally::Tally(const SweepPlan& plan)
    : plan_(plan),
      reference_(plan.reference),
      machine_(plan.program, kBlock),
      errors_(reference_, kBlock),
      smallest_(reference_, -1),
      largest_(reference_, 1),
      bins_(reference_.ulp_exponent()),
      ulp_(std::ldexp(1.0, reference_.ulp_exponent())),
      port_start_(reference_.target().input().codes().first) {
  if (plan.absolute) absolute_errors_.emplace(*plan.absolute, kBlock);
}

void Tally::measure(const CodeRange& inputs) {
  last_output_.reset();
  output_sum_ = 0;
  for (CodeRange rest = inputs; rest.size() > 0;) {
    const CodeRange block = leading_block(reference_, rest);
    measure_block(block);
    rest.first = block.last + 1;
  }
  counted_.count += inputs.size();
  counted_.output_sum = counted_.output_sum + output_sum_;
  // A step belongs to its lower input, so the last one looks past these inputs.
  if (last_output_ && inputs.last < plan_.inputs.last) {
    machine_.run(word_of(inputs.last + 1), 1);
    note_border(inputs.last, *last_output_,
                code_of(machine_.result()[0], reference_.target().output()));
  }
}

void Tally::measure_block(const CodeRange& block) {
  const auto size = static_cast<std::size_t>(block.size());
  machine_.run(word_of(block.first), size);
  const std::span<const Word> outputs = machine_.result();
  errors_.measure(block.first, outputs);

  const OutputSummary seen = summarise(outputs);
  output_sum_ += seen.sum;
  if (last_output_) note_border(block.first - 1, *last_output_, errors_.output(0));
  last_output_ = errors_.output(size - 1);
  const std::optional<int> way = size > 1 ? reference_.target().step(block.first) : std::nullopt;
  if (way && ((*way >= 0 && seen.falls) || (*way <= 0 && seen.rises))) {
    for (std::size_t i = 0; i + 1 < size; ++i) {
      note_step(errors_.input(i), errors_.output(i), errors_.output(i + 1), *way);
    }
  }

  for (Extreme* extreme : {&smallest_, &largest_}) {
    if (seen.rises || seen.falls) {
      extreme->offer(errors_);
    } else if (extreme->may_gain(errors_)) {
      extreme->offer(block, errors_.output(0));
    }
  }
  const auto [sum, squares] = sum_errors(errors_.errors());
  error_sum_.add(sum);
  square_sum_.add(squares);
  bins_.add(errors_);
  count_rounding(block.first, outputs);
  if (plan_.bucket_size != 0) extend_envelope(block);
}

OutputSummary Tally::summarise(std::span<const Word> outputs) const {
  if (machine_.is_uniform()) return {errors_.output(0) * static_cast<Code>(outputs.size())};
  if (reference_.target().output().width <= kMaxVectorPort) return summarise_outputs(outputs);
  OutputSummary seen{errors_.output(0)};
  for (std::size_t i = 1; i < outputs.size(); ++i) {
    const Code step = errors_.output(i) - errors_.output(i - 1);
    seen = {seen.sum + errors_.output(i), seen.rises || step > 0, seen.falls || step < 0};
  }
  return seen;
}

/// With ties up, the nearest code has an error in (-1/2, 1/2] codes.
void Tally::count_rounding(Code first, std::span<const Word> outputs) {
  if (absolute_errors_) absolute_errors_->measure(first, outputs);
  const ErrorBlock& absolute = absolute_errors_ ? *absolute_errors_ : errors_;
  counted_.correctly_rounded += absolute.count_below(0.5, true) - absolute.count_below(-0.5, true);
  counted_.faithful += errors_.count_below(ulp_, false) - errors_.count_below(-ulp_, true);
}

/// A flat function allows no step.
void Tally::note_step(Code input, Code output, Code next, int direction) {
  const Code size = std::max(output - next, next - output);
  if (size == 0 || (next - output) * direction > 0) return;
  ++counted_.wrong_steps;
  std::optional<WrongStep>& largest = counted_.largest_wrong_step;
  if (!largest || size > largest->size) largest = {input, size};
}

void Tally::note_border(Code input, Code output, Code next) {
  if (output == next) return;
  if (const std::optional<int> way = reference_.target().step(input)) {
    note_step(input, output, next, *way);
  }
}

void Tally::extend_envelope(const CodeRange& block) {
  std::vector<Bucket>& envelope = counted_.envelope;
  const Code low_bits = plan_.bucket_size - 1;
  for (Code input = block.first; input <= block.last;) {
    const Code start = ((input - port_start_) & ~low_bits) + port_start_;
    const CodeRange bucket{std::max(start, plan_.inputs.first),
                           std::min(start + low_bits, plan_.inputs.last)};
    Extent extent;
    if (bucket.contains(block.first) && bucket.contains(block.last)) {
      extent = errors_.extent();
      input = block.last + 1;
    }
    for (; input <= std::min(block.last, bucket.last); ++input) {
      const double error = errors_.errors()[static_cast<std::size_t>(input - block.first)];
      extent.take({error, error});
    }
    extent = {extent.lo / ulp_, extent.hi / ulp_};
    if (!envelope.empty() && envelope.back().inputs == bucket) {
      extent.take({envelope.back().lo, envelope.back().hi});
      envelope.pop_back();
    }
    envelope.push_back({bucket, extent.lo, extent.hi});
  }
}

Statistics Tally::statistics() const {
  Statistics statistics = counted_;
  statistics.smallest = smallest_.result().value_or(Sample{});
  statistics.largest = largest_.result().value_or(Sample{});
  statistics.error_sum = error_sum_.total().scaled(-reference_.ulp_exponent());
  statistics.square_sum = square_sum_.total().scaled(-2 * reference_.ulp_exponent());
  statistics.histogram = bins_.histogram();
  return statistics;
}

}  // namespace expcert
