#include "reference/sweep/pair_judge.hpp"

#include <expcert/error.hpp>

#include "reference/sweep/extreme.hpp"
#include "reference/sweep/lane_program.hpp"

namespace expcert {
namespace {

void require_pairs(const Target& target, std::span<const Word> inputs,
                   std::span<const Word> outputs) {
  if (inputs.size() != outputs.size()) throw InputError("each input needs one output");
  require_codes(inputs, target.input(), "input");
  require_codes(outputs, target.output(), "output");
}

/// Calls `on_block(position, block)` for each run of consecutive inputs, as a dump of every input
/// has them, and `on_pair(position, input, output, error)` for each other pair.
template <class OnBlock, class OnPair>
void estimate_pairs(const FastReference& reference, std::span<const Word> inputs,
                    std::span<const Word> outputs, const OnBlock& on_block, const OnPair& on_pair) {
  constexpr std::size_t kShortestRun = 8;
  const Target& target = reference.target();
  require_pairs(target, inputs, outputs);
  ErrorBlock block(reference, std::min(inputs.size(), kBlock));
  for (std::size_t i = 0; i < inputs.size();) {
    const Code input = code_of(inputs[i], target.input());
    std::size_t run = 1;
    while (run < kBlock && i + run < inputs.size() && inputs[i + run] == inputs[i] + run) ++run;
    if (run < kShortestRun) {
      const Code output = code_of(outputs[i], target.output());
      on_pair(i++, input, output, reference.error(input, output, FastReference::kCoarse));
      continue;
    }
    run = static_cast<std::size_t>(leading_block(reference, {input, input + run - 1}).size());
    block.measure(input, outputs.subspan(i, run));
    on_block(i, block);
    i += run;
  }
}

/// A bound on |error|, and the doubles around it in output codes.
class CodeBound {
 public:
  CodeBound(const FastReference& reference, const Rational& ulps)
      : reference_(reference), ulps_(ulps) {
    // No error reaches 2^66 codes, so a larger bound is as good as that.
    const Rational codes = std::min(ulps.scaled(reference.ulp_exponent()), Rational(1).scaled(66));
    const double value = codes.to_double();
    codes_ = {value, Rational::from_double(value) == codes ? 0 : 0x1p-50 * (1 + std::abs(value))};
  }

  [[nodiscard]] bool exceeded(Code input, Code output, const Estimate& error) const {
    const Estimate size{std::abs(error.value), error.tolerance};
    if (size.lo() > codes_.hi()) return true;
    if (size.hi() <= codes_.lo()) return false;
    if (codes_.tolerance != 0) return reference_.target().exceeds(input, output, ulps_);
    return reference_.side(input, output, codes_.value) > 0 ||
           reference_.side(input, output, -codes_.value) < 0;
  }

  /// Each end is the code nearest to true value +- bound, or else the one next to it inside.
  [[nodiscard]] std::optional<CodeRange> admissible(Code input, const CodeRange& port) const {
    const FloatBranch& float_branch =
        reference_.float_branches()[reference_.float_branch_at(input)];
    const auto p = float_branch.polynomial({input, input}, FastReference::kCoarse);
    if (!p) return reference_.target().admissible(input, ulps_);
    const double fraction = p->terms[0];
    const double weight = p->unit == 0 ? 1 : std::abs(double_of(p->base) + fraction) * p->unit;
    const double reach = codes_.value * weight;
    const double doubt =
        p->tolerance * (1 + 2 * codes_.value * p->unit) + 0x1p-48 * (reach + weight);
    if (doubt > 0.125 || reach < 0) return reference_.target().admissible(input, ulps_);
    const auto end = [&](int sign) {
      const double limit = fraction + sign * reach;
      const double nearest = std::round(limit);
      const Code code = p->base + static_cast<std::int64_t>(nearest);
      const double room = sign * (limit - nearest);
      return room > doubt || (room >= -doubt && !beyond(input, code, sign)) ? code : code - sign;
    };
    const CodeRange codes{std::max(end(-1), port.first), std::min(end(1), port.last)};
    return codes.size() > 0 ? std::optional(codes) : std::nullopt;
  }

 private:
  /// Whether an output that is close to the bound on this side is past it.
  [[nodiscard]] bool beyond(Code input, Code output, int sign) const {
    if (codes_.tolerance == 0)
      return sign * reference_.side(input, output, sign * codes_.value) > 0;
    return reference_.target().exceeds(input, output, ulps_) &&
           sign * reference_.side(input, output, 0) > 0;
  }

  const FastReference& reference_;
  const Rational& ulps_;
  Estimate codes_;
};

}  // namespace

struct PairJudge::Plan {
  FastReference reference;
};

PairJudge::PairJudge(const Target& target)
    : plan_(std::make_shared<const Plan>(Plan{FastReference(target)})) {}

std::optional<Sample> PairJudge::worst(std::span<const Word> inputs,
                                       std::span<const Word> outputs) const {
  WorstError worst(plan_->reference);
  estimate_pairs(
      plan_->reference, inputs, outputs,
      [&](std::size_t, const ErrorBlock& block) { worst.offer(block); },
      [&](std::size_t, Code input, Code output, const Estimate& error) {
        worst.offer(input, output, error);
      });
  return worst.result();
}

std::vector<std::size_t> PairJudge::exceeding(std::span<const Word> inputs,
                                              std::span<const Word> outputs,
                                              const Rational& bound) const {
  const CodeBound limit(plan_->reference, bound);
  std::vector<std::size_t> found;
  const auto on_pair = [&](std::size_t i, Code input, Code output, const Estimate& error) {
    if (limit.exceeded(input, output, error)) found.push_back(i);
  };
  const auto on_block = [&](std::size_t start, const ErrorBlock& block) {
    for (std::size_t i = 0; i < block.errors().size(); ++i) {
      on_pair(start + i, block.input(i), block.output(i), {block.errors()[i], block.tolerance()});
    }
  };
  estimate_pairs(plan_->reference, inputs, outputs, on_block, on_pair);
  return found;
}

std::vector<std::optional<CodeRange>> PairJudge::admissible(std::span<const Word> inputs,
                                                            const Rational& bound) const {
  const Target& target = plan_->reference.target();
  require_codes(inputs, target.input(), "input");
  const CodeBound limit(plan_->reference, bound);
  const CodeRange port = target.output().codes();
  std::vector<std::optional<CodeRange>> ranges;
  ranges.reserve(inputs.size());
  for (const Word input : inputs) {
    ranges.push_back(limit.admissible(code_of(input, target.input()), port));
  }
  return ranges;
}

}  // namespace expcert
