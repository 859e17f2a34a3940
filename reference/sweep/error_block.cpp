#include "reference/sweep/error_block.hpp"

#include <expcert/error.hpp>

#include "reference/sweep/lane_program.hpp"

namespace expcert {
namespace {

/// It leaves about one input in ten million close enough to a bin's edge for a second look.
constexpr double kBlockTolerance = 0x1p-29;

}  // namespace

CodeRange leading_block(const FastReference& reference, const CodeRange& inputs) {
  const FloatBranch& float_branch =
      reference.float_branches()[reference.float_branch_at(inputs.first)];
  return {inputs.first,
          std::min({inputs.last, float_branch.inputs().last, inputs.first | Code{kBlock - 1}})};
}

void require_same_ports(const Graph& graph, const Target& target) {
  if (graph.input() != target.input() || graph.output() != target.output()) {
    throw InputError("the graph and the target have different ports");
  }
}

ErrorBlock::ErrorBlock(const FastReference& reference, std::size_t size)
    : reference_(reference), port_(reference.target().output()), errors_(new double[size]) {}

/// Runs are halved until a polynomial fits them. A single input needs none.
void ErrorBlock::measure(Code first, std::span<const Word> outputs) {
  first_ = first;
  outputs_ = outputs;
  extent_ = {};
  tolerance_ = 0;
  const FloatBranch& float_branch = reference_.float_branches()[reference_.float_branch_at(first)];
  const std::optional<Asymptote>& asymptote = float_branch.asymptote();
  asymptote_ = asymptote ? &*asymptote : nullptr;
  std::size_t length = outputs.size();
  for (std::size_t i = 0; i < outputs.size();) {
    length = std::min(length, outputs.size() - i);
    if (length == 1) {
      const Estimate error = reference_.error(input(i), output(i), kBlockTolerance);
      errors_[i++] = error.value;
      extent_.take({error.value, error.value});
      tolerance_ = std::max(tolerance_, error.tolerance);
    } else if (const auto p =
                   float_branch.polynomial({input(i), input(i + length - 1)}, kBlockTolerance)) {
      measure_run(*p, i, length);
      i += length;
    } else {
      length /= 2;
    }
  }
}

void ErrorBlock::measure_run(const Polynomial& p, std::size_t start, std::size_t count) {
  double* errors = errors_.get() + start;
  Extent extent;
  if (port_.width <= kMaxVectorPort) {
    extent = subtract_polynomial(p, outputs_.subspan(start, count), errors);
  } else {
    for (std::size_t i = 0; i < count; ++i) {
      errors[i] = p.error(i, output(start + i));
      extent.take({errors[i], errors[i]});
    }
  }
  extent_.take(extent);
  tolerance_ = std::max(tolerance_, p.error_tolerance(extent.size()));
}

int ErrorBlock::side(std::size_t i, double level) const {
  const Estimate error{errors_[i], tolerance_};
  if (error.lo() > level) return 1;
  if (error.hi() < level) return -1;
  if (const std::optional<int> known = side_near(level)) return *known;
  return tolerance_ == 0 ? 0 : reference_.side(input(i), output(i), level);
}

std::size_t ErrorBlock::count_below(double level, bool inclusive) const {
  const std::size_t size = outputs_.size();
  if (extent_.hi + tolerance_ < level) return size;
  if (extent_.lo - tolerance_ > level) return 0;
  const Extent near{level - tolerance_, level + tolerance_};
  const auto [surely, possibly] = count_errors(errors(), near);
  if (surely == possibly || tolerance_ == 0) return inclusive ? possibly : surely;
  if (const std::optional<int> known = side_near(level)) return *known < 0 ? possibly : surely;

  const auto is_below = [&](std::size_t i) { return side(i, level) < (inclusive ? 1 : 0); };
  // Under one output the error is monotonic, so ends that agree speak for all between them.
  const bool flat = std::equal(outputs_.begin() + 1, outputs_.end(), outputs_.begin());
  if (flat && is_below(0) == is_below(size - 1)) return is_below(0) ? size : 0;
  std::size_t count = surely;
  for (std::size_t i = 0; i < size; ++i) {
    if (errors_[i] >= near.lo && errors_[i] <= near.hi && is_below(i)) ++count;
  }
  return count;
}

}  // namespace expcert
