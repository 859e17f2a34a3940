#include "vectors/judge/causes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "reference/support/text.hpp"

namespace expcert {
namespace {

constexpr int kMaxShift = 64;

/// The outputs that pass: the model's, or those within the bound.
class Expectation {
 public:
  Expectation(const Design& design, const Judgement& judgement)
      : target_(design.target()), bound_(judgement.bound.value_or(1)) {
    if (!judgement.accuracy_only) model_.emplace(design.graph());
  }

  CodeRange operator()(Code input) const {
    if (!target_.domain().contains(input)) return {1, 0};
    if (model_) {
      const Code output = (*model_)(input);
      return {output, output};
    }
    return target_.admissible(input, bound_).value_or(CodeRange{1, 0});
  }

 private:
  const Target& target_;
  Rational bound_;
  std::optional<Evaluator> model_;
};

struct FailedUnit {
  const Design& design;
  const Judgement& judgement;
  const Symptoms& symptoms;
  Expectation expected;
  std::vector<JudgedPair> wrong;  ///< the sampled failures that are no X

  template <typename Test>
  [[nodiscard]] bool every_failure(Test test) const {
    return !wrong.empty() && std::ranges::all_of(wrong, [&](const JudgedPair& pair) {
      return test(pair.input, pair.output.value_or(0));
    });
  }

  [[nodiscard]] std::size_t failing_inputs() const {
    std::set<Code> inputs;
    for (const JudgedPair& pair : wrong) inputs.insert(pair.input);
    return inputs.size();
  }
};

using Guess = std::optional<LikelyCause>;

/// Whether nearly every output, and most of those that fail, belong to the input `shift` earlier.
bool shift_fits(const std::vector<JudgedPair>& run, const std::vector<CodeRange>& expected,
                int shift) {
  const auto size = static_cast<int>(run.size());
  int compared = 0;
  int misses = 0;
  int failures = 0;
  std::set<Code> mended;
  for (int i = std::max(shift, 0); i < size + std::min(shift, 0); ++i) {
    const JudgedPair& pair = run[static_cast<std::size_t>(i)];
    const bool fits =
        pair.output && expected[static_cast<std::size_t>(i - shift)].contains(*pair.output);
    ++compared;
    misses += fits ? 0 : 1;
    failures += pair.failed ? 1 : 0;
    if (fits && pair.failed) mended.insert(*pair.output);
  }
  return mended.size() >= 3 && misses * 20 <= compared && misses * 4 <= failures;
}

Guess latency_shift(const FailedUnit& unit) {
  std::vector<CodeRange> expected;
  expected.reserve(unit.symptoms.run.size());
  for (const JudgedPair& pair : unit.symptoms.run) expected.push_back(unit.expected(pair.input));
  for (int shift = 1; shift <= kMaxShift; ++shift) {
    if (shift_fits(unit.symptoms.run, expected, shift)) {
      return {{"latency", fmt::format("a latency shift: each output belongs to the input {0} "
                                      "before it; give --latency {0}, or raise it by {0}",
                                      shift)}};
    }
    if (shift_fits(unit.symptoms.run, expected, -shift)) {
      return {{"latency", fmt::format("a latency shift: each output belongs to the input {0} "
                                      "after it; lower the latency by {0}",
                                      shift)}};
    }
  }
  return {};
}

Guess constant_output(const FailedUnit& unit) {
  if (unit.failing_inputs() < 8 || (unit.symptoms.ever_one & unit.symptoms.ever_zero) != 0)
    return {};
  return {{"constant", "the output never changes; look at the reset, the enable and the wiring"}};
}

Code with_bit_flipped(Code code, int bit, const Format& port) {
  const bool is_sign = port.is_signed && bit == port.width - 1;
  return code ^ (is_sign ? -(Code{1} << bit) : Code{1} << bit);
}

Guess stuck_output_bit(const FailedUnit& unit) {
  const Format& port = unit.design.target().output();
  if (unit.failing_inputs() < 2) return {};
  for (int bit = 0; bit < port.width; ++bit) {
    const Word level = unit.symptoms.ever_one >> bit & 1;
    if (level == (unit.symptoms.ever_zero >> bit & 1)) continue;
    if (unit.every_failure([&](Code input, Code output) {
          return unit.expected(input).contains(with_bit_flipped(output, bit, port));
        })) {
      return {{"stuck_bit", fmt::format("output bit {} is stuck at {}", bit, level)}};
    }
  }
  return {};
}

Guess stuck_input_bit(const FailedUnit& unit) {
  const Format& port = unit.design.target().input();
  if (unit.failing_inputs() < 8) return {};
  for (int bit = 0; bit < port.width; ++bit) {
    const auto level = static_cast<int>(unit.wrong.front().input >> bit & 1);
    if (unit.every_failure([&](Code input, Code output) {
          return (input >> bit & 1) == level &&
                 unit.expected(with_bit_flipped(input, bit, port)).contains(output);
        })) {
      return {{"stuck_bit", fmt::format("input bit {} is stuck at {}", bit, 1 - level)}};
    }
  }
  return {};
}

/// Whether the design with one key changed gives every sampled output.
bool setting_fits(const FailedUnit& unit, const std::string& setting) {
  try {
    const Design other(Config::parse(unit.design.config().to_toml(), {setting}));
    const Evaluator model(other.graph());
    const auto same = [&](const JudgedPair& pair) { return pair.output == model(pair.input); };
    return std::ranges::all_of(unit.wrong, same) &&
           std::ranges::all_of(unit.symptoms.all.items(), same);
  } catch (const InputError&) {
    return false;  // The changed key describes no datapath.
  }
}

Guess other_setting(const FailedUnit& unit) {
  if (unit.judgement.accuracy_only || unit.failing_inputs() < 2) return {};
  for (const Config::Entry& entry : unit.design.config().entries()) {
    const auto guess = [&](const char* value, const char* kind, const char* what) -> Guess {
      const std::string setting = entry.key + "=" + value;
      if (!setting_fits(unit, setting)) return {};
      return {{kind, fmt::format("{}: the outputs are those of --set {}", what, setting)}};
    };
    Guess found;
    if (entry.text == "nearest") found = guess("floor", "truncation", "truncation for rounding");
    if (entry.text == "floor") found = guess("nearest", "rounding", "rounding for truncation");
    if (entry.text == "ones") found = guess("twos", "complement", "a subtraction for a not");
    if (entry.text == "twos") found = guess("ones", "complement", "a not for a subtraction");
    if (found) return found;
  }
  return {};
}

/// A table entry that every failure reads. Of several, the one whose readers fail most often.
Guess table_entry(const FailedUnit& unit) {
  if (unit.judgement.accuracy_only || unit.failing_inputs() < 2) return {};
  const Graph& graph = unit.design.graph();
  const Evaluator model(graph);
  Guess best;
  double best_share = 0;
  for (const Node& node : graph.nodes()) {
    if (node.op != Op::Lookup) continue;
    const auto index_at = [&](Code input) { return model.trace(input).values[node.operands[0]]; };
    const BigInt entry = index_at(unit.wrong.front().input);
    if (!unit.every_failure([&](Code input, Code) { return index_at(input) == entry; })) continue;
    const std::vector<JudgedPair>& sample = unit.symptoms.all.items();
    const auto readers = std::ranges::count_if(
        sample, [&](const JudgedPair& pair) { return index_at(pair.input) == entry; });
    const double share = static_cast<double>(unit.judgement.mismatches) /
                         static_cast<double>(unit.judgement.checked) *
                         static_cast<double>(sample.size()) / static_cast<double>(readers + 1);
    if (readers == std::ssize(sample) || share < 0.01 || share <= best_share) continue;
    best_share = share;
    best = {"table_entry",
            fmt::format("one table entry: the failures all read entry {} of {}, which should be {}",
                        entry.str(), node.name,
                        node.table->entries[static_cast<std::size_t>(entry.to_code())].str())};
  }
  return best;
}

Guess one_code_low(const FailedUnit& unit) {
  const auto low = [&](Code input, Code output) {
    return output + 1 == unit.expected(input).first;
  };
  if (unit.failing_inputs() < 4 || !unit.every_failure(low)) return {};
  return {{"truncation", "truncation for rounding: each wrong output is one code too low"}};
}

Guess negative_inputs(const FailedUnit& unit) {
  const auto is_positive = [](const JudgedPair& pair) { return pair.input > 0; };
  if (unit.failing_inputs() < 8 || std::ranges::any_of(unit.wrong, is_positive) ||
      std::ranges::none_of(unit.symptoms.all.items(), is_positive)) {
    return {};
  }
  return {{"sign", "only negative inputs fail; look for an unsigned shift, compare or index"}};
}

Guess lowest_input(const FailedUnit& unit) {
  const Code lowest = unit.design.target().input().codes().first;
  if (lowest == 0 || !unit.every_failure([&](Code input, Code) { return input == lowest; }))
    return {};
  return {{"overflow", "only the most negative input fails; negating it overflows"}};
}

Guess wrapped_output(const FailedUnit& unit) {
  const CodeRange codes = unit.design.target().output().codes();
  const auto wraps = [&](Code input, Code output) {
    return output == codes.first && unit.expected(input).last == codes.last;
  };
  if (!unit.every_failure(wraps)) return {};
  return {{"overflow", "the output wraps where it should saturate at its largest code"}};
}

}  // namespace

std::vector<LikelyCause> likely_causes(const Design& design, const Judgement& judgement,
                                       const Symptoms& symptoms) {
  FailedUnit unit{design, judgement, symptoms, Expectation(design, judgement), {}};
  std::ranges::copy_if(symptoms.failed.items(), std::back_inserter(unit.wrong),
                       [](const JudgedPair& pair) { return pair.output.has_value(); });
  if (const Guess shift = latency_shift(unit)) return {*shift};
  std::vector<LikelyCause> causes;
  for (const auto test :
       {constant_output, stuck_output_bit, stuck_input_bit, other_setting, lowest_input,
        wrapped_output, table_entry, one_code_low, negative_inputs}) {
    if (const Guess guess = test(unit)) {
      causes.push_back(*guess);
      break;
    }
  }
  if (judgement.unknown > 0) {
    causes.push_back({"unknown",
                      "an X comes from a register with no reset, an undriven bit, a table that was "
                      "not loaded, or an output read before the latency has passed"});
  }
  return causes;
}

}  // namespace expcert
