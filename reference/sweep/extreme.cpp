#include "reference/sweep/extreme.hpp"

namespace expcert {
namespace {

std::optional<int> estimated_order(const Estimate& a, const Estimate& b) {
  if (a.lo() > b.hi()) return 1;
  if (a.hi() < b.lo()) return -1;
  if (a.tolerance == 0 && b.tolerance == 0) return 0;
  return std::nullopt;
}

}  // namespace

Extreme::Extreme(const FastReference& reference, int sign)
    : reference_(reference),
      sign_(sign),
      floor_(-std::numeric_limits<double>::infinity()),
      best_(reference.float_branches().size()) {}

int Extreme::compare(const FloatBranch& branch, const Candidate& a, const Candidate& b) const {
  if (a.output == b.output) {
    return sign_ * branch.trend().of_error(a.output) * (a.input > b.input ? 1 : -1);
  }
  if (const std::optional<Asymptote>& tail = branch.asymptote()) {
    if (const auto order = tail->order(a.input - b.input, a.output - b.output))
      return sign_ * *order;
  }
  if (const std::optional<int> order = estimated_order(a.height, b.height)) return *order;
  const auto fine = [&](const Candidate& c) {
    return reference_.error(c.input, c.output, FastReference::kFine);
  };
  if (const std::optional<int> order = estimated_order(fine(a), fine(b))) return sign_ * *order;
  const Target& target = reference_.target();
  return sign_ * compare_errors(target, target.measure(a.input, a.output),
                                target.measure(b.input, b.output));
}

void Extreme::offer(Code input, Code output, const Estimate& error) {
  const Estimate height{sign_ * error.value, error.tolerance};
  if (height.hi() < floor_) return;
  const Candidate candidate{input, output, height};
  raise_floor(candidate.height.lo());
  const std::size_t float_branch = reference_.float_branch_at(input);
  std::optional<Candidate>& best = best_[float_branch];
  if (best) {
    const int order = compare(reference_.float_branches()[float_branch], candidate, *best);
    if (order < 0 || (order == 0 && input >= best->input)) return;
  }
  best = candidate;
}

void Extreme::offer(const ErrorBlock& block) {
  if (!may_gain(block)) return;
  raise_floor(top_of(block).lo());
  const double tolerance = block.tolerance();
  const std::span<const double> errors = block.errors();
  const double level = floor_ - tolerance;
  for (std::size_t i = find_error(errors, 0, sign_, level); i < errors.size();
       i = find_error(errors, i + 1, sign_, level)) {
    offer(block.input(i), block.output(i), {errors[i], tolerance});
    if (tolerance == 0) break;  // the rest are exact ties
  }
}

void Extreme::offer(const CodeRange& inputs, Code output) {
  const Trend& trend =
      reference_.float_branches()[reference_.float_branch_at(inputs.first)].trend();
  const Code input = sign_ * trend.of_error(output) > 0 ? inputs.last : inputs.first;
  offer(input, output, reference_.error(input, output, FastReference::kCoarse));
}

std::optional<Sample> Extreme::result() const {
  const Target& target = reference_.target();
  std::optional<Sample> result;
  for (const std::optional<Candidate>& best : best_) {
    if (!best || best->height.hi() < floor_) continue;
    const Sample sample = target.measure(best->input, best->output);
    result = result ? more_extreme(target, sign_, *result, sample) : sample;
  }
  return result;
}

const Sample& more_extreme(const Target& target, int sign, const Sample& a, const Sample& b) {
  const int order = sign * compare_errors(target, a, b);
  return order > 0 || (order == 0 && a.input <= b.input) ? a : b;
}

std::optional<Sample> WorstError::result() const {
  const std::optional<Sample> lowest = lowest_.result();
  const std::optional<Sample> highest = highest_.result();
  if (lowest && highest) return target_.worse(*lowest, *highest);
  return lowest ? lowest : highest;
}

}  // namespace expcert
