#include "vectors/inputs/directed.hpp"

#include <algorithm>
#include <set>

#include "reference/sweep/block_evaluator.hpp"
#include "reference/sweep/pair_judge.hpp"
#include "reference/sweep/sweep.hpp"
#include "vectors/faults/candidates.hpp"
#include "vectors/faults/grading.hpp"
#include "vectors/inputs/carries.hpp"
#include "vectors/inputs/corners.hpp"
#include "vectors/inputs/ties.hpp"

namespace expcert {
namespace {

/// Rounding ties fill a set up to this size, and a larger set gets kExtraTies of them.
constexpr std::size_t kTargetSize = 4000;
constexpr std::size_t kExtraTies = 2000;
constexpr std::size_t kWorstCaseSamples = 1 << 16;

/// The inputs of the lowest and the highest error and both sides of the largest step the wrong way;
/// of a range too large for that, the worst input of a sample.
std::vector<Code> measured_worst_inputs(const Design& design, const CodeRange& range,
                                        std::span<const Word> useful, const Control& control) {
  if (range.size() > kSweptInputs) {
    const std::vector<Word> inputs =
        Candidates(design.target().input(), range, 5).draw(kWorstCaseSamples, useful);
    std::vector<Word> outputs(inputs.size());
    BlockEvaluator(design.graph()).run(inputs, outputs);
    const std::optional<Sample> worst = PairJudge(design.target()).worst(inputs, outputs);
    return {worst ? worst->input : range.first};
  }
  const Statistics found =
      sweep(design.graph(), design.target(), {range, {}, 0, control}).statistics;
  if (found.count == 0) return {};
  std::vector<Code> inputs{found.smallest.input, found.largest.input};
  if (const auto& step = found.largest_wrong_step) {
    inputs.insert(inputs.end(), {step->input, step->input + 1});
  }
  return inputs;
}

}  // namespace

DirectedSet directed_inputs(const Design& design, const DirectedOptions& options) {
  const Format& port = design.target().input();
  const CodeRange range = options.range.value_or(design.target().domain());
  std::set<Code> inputs;
  const auto add_codes = [&](const std::vector<Code>& codes) {
    for (const Code code : codes) {
      if (range.contains(code)) inputs.insert(code);
    }
  };
  const auto add_words = [&](const std::vector<Word>& words, std::size_t up_to = SIZE_MAX) {
    for (const Word word : words) {
      if (inputs.size() < up_to) inputs.insert(code_of(word, port));
    }
  };
  add_codes(corner_inputs(design, range));
  for (const CodeRange& side : sides_of(design.target(), range)) {
    add_codes(output_carry_inputs(design.target(), side));
  }
  add_codes(options.worst_inputs);
  add_words(true_value_ties(design.target(), range));
  const auto words = [&] {
    std::vector<Word> all(inputs.size());
    std::ranges::transform(inputs, all.begin(), word_of);
    return all;
  };
  if (design.has_graph()) {
    add_words(adder_carry_inputs(design.graph(), range, words(), options.control));
  }
  if (!options.grade || !design.has_graph()) return {{inputs.begin(), inputs.end()}, std::nullopt};

  const Grading grading = grade_faults(design.graph(), range, words(), options.control);
  add_words(grading.inputs);
  add_codes(measured_worst_inputs(design, range, grading.inputs, options.control));

  // Many ties are in the set already, so twice as many are sought as there is room for.
  const std::size_t size = inputs.size() <= kTargetSize ? kTargetSize : inputs.size() + kExtraTies;
  const std::size_t sought = 2 * (size - inputs.size());
  add_words(rounding_ties(design.graph(), range, sought, grading.inputs, options.control), size);
  return {{inputs.begin(), inputs.end()}, grading.coverage};
}

}  // namespace expcert
