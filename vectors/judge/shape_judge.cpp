#include "vectors/judge/shape_judge.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "formal/properties/checks.hpp"
#include "reference/support/text.hpp"

namespace expcert {
namespace {

constexpr std::size_t kMostListedOutputs = std::size_t{1} << 21;
constexpr Code kMostTabledInputs = Code{1} << 26;
constexpr int kMostTabledBits = 31;

/// The ranges of inputs over which the output must not step against `direction`, in order.
std::vector<CodeRange> one_way_ranges(const std::vector<StepRun>& runs, int direction) {
  std::vector<CodeRange> ranges;
  for (const StepRun& run : runs) {
    if (run.direction != direction) continue;
    if (ranges.empty() || ranges.back().last != run.from.first) ranges.push_back(run.from);
    ranges.back().last = run.from.last + 1;
  }
  return ranges;
}

}  // namespace

ShapeJudge::ShapeJudge(const Design& design, const CodeRange& inputs)
    : design_(design),
      inputs_(inputs),
      outputs_(design.target().output().codes()),
      wanted_(is_required("monotonic") || is_required("symmetric")) {}

bool ShapeJudge::is_required(const char* key) const {
  return design_.config().has(key) && design_.config().boolean(key);
}

void ShapeJudge::add(std::span<const Word> inputs, std::span<const Word> outputs) {
  if (!wanted_) return;
  for (std::size_t i = 0; i < inputs.size(); ++i)
    keep(inputs[i] - word_of(inputs_.first), outputs[i] - word_of(outputs_.first));
  const bool table_fits =
      inputs_.size() <= kMostTabledInputs && design_.target().output().width <= kMostTabledBits;
  if (table_fits && table_.empty() && Code{listed_.size()} * 64 >= inputs_.size()) tabulate();
}

void ShapeJudge::tabulate() {
  table_.resize(static_cast<std::size_t>(inputs_.size()));
  for (const auto& [input, output] : std::exchange(listed_, {})) keep(input, output);
}

void ShapeJudge::keep(Word input, Word output) {
  if (table_.empty()) {
    full_ = listed_.size() == kMostListedOutputs;
    if (!full_) listed_.emplace_back(input, output);
  } else if (table_[input] == 0) {
    table_[input] = static_cast<std::uint32_t>(output + 1);
    ++kept_;
  } else if (table_[input] != output + 1 && listed_.empty()) {
    listed_ = {{input, table_[input] - 1}, {input, output}};
  }
}

void ShapeJudge::walk(const Visitor& visit) const {
  for (std::size_t i = 0; i < table_.size(); ++i) {
    if (table_[i] != 0) visit(inputs_.first + i, outputs_.first + table_[i] - 1);
  }
  if (!table_.empty()) return;
  for (const auto& [input, output] : listed_) visit(inputs_.first + input, outputs_.first + output);
}

std::optional<Code> ShapeJudge::output_at(Code input) const {
  if (!inputs_.contains(input)) return std::nullopt;
  const Word place = word_of(input - inputs_.first);
  if (!table_.empty()) {
    return table_[place] == 0 ? std::nullopt : std::optional(outputs_.first + table_[place] - 1);
  }
  const auto found = std::ranges::lower_bound(listed_, std::pair(place, Word{0}));
  if (found == listed_.end() || found->first != place) return std::nullopt;
  return outputs_.first + found->second;
}

JudgedRequirement ShapeJudge::judged(const char* key, Code compared, const std::string& fault,
                                     const char* pairs) const {
  using enum JudgedRequirement::State;
  if (!two_outputs_.empty()) return {key, Broken, two_outputs_};
  if (!fault.empty()) return {key, Broken, fault};
  if (kept_ == inputs_.size()) return {key, Met, "holds on every input"};
  const std::string among =
      full_ ? fmt::format(" among the first {} outputs", with_commas(kMostListedOutputs)) : "";
  if (compared == 0)
    return {key, NotJudged, fmt::format("not judged: no {} were seen{}", pairs, among)};
  return {key, MetInPart,
          fmt::format("holds on the {} {} that were seen{}", with_commas(compared), pairs, among)};
}

/// Two outputs in the wrong order show a wrong step between them, even if the inputs are far apart.
JudgedRequirement ShapeJudge::monotonic() const {
  const std::vector<StepRun> runs = step_runs_of(design_);
  const std::vector<CodeRange> rising = one_way_ranges(runs, 1);
  const std::vector<CodeRange> falling = one_way_ranges(runs, -1);
  std::optional<std::pair<Code, Code>> before;
  Code compared = 0;
  std::string fault;
  walk([&](Code input, Code output) {
    const auto last = std::exchange(before, std::pair(input, output));
    if (!last) return;
    const auto spans = [&](const CodeRange& r) {
      return r.first <= last->first && input <= r.last;
    };
    const bool rises = std::ranges::any_of(rising, spans);
    const bool falls = std::ranges::any_of(falling, spans);
    if (rises || falls) ++compared;
    if (fault.empty() && ((rises && output < last->second) || (falls && output > last->second))) {
      fault = fmt::format("the output {} from {} at input {} to {} at input {}",
                          output < last->second ? "falls" : "rises", to_string(last->second),
                          to_hex(last->first), to_string(output), to_hex(input));
    }
  });
  return judged("monotonic", compared, fault, "pairs of inputs on one slope");
}

JudgedRequirement ShapeJudge::symmetric() const {
  const Symmetry symmetry =
      find_function(design_.config().text("function")).symmetry.value_or(Symmetry{});
  // With a zero point, the codes of x and -x add up to twice its place, and not to 0.
  const Target& target = design_.target();
  const Rational input_sum = target.input_position(0) * 2;
  const Rational output_sum = target.output_position(0) + target.output_position(symmetry.sum);
  const auto is_code = [](const Rational& value) {
    return Rational(value.round(Toward::Down)) == value &&
           value.round(Toward::Down).bit_length() < 100;
  };
  if (!is_code(input_sum))
    return {"symmetric", JudgedRequirement::State::NotJudged,
            "not judged: no input is the negation of another"};
  const Code mirror = input_sum.round(Toward::Down).to_code();
  const std::optional<Code> sum =
      is_code(output_sum) ? std::optional(output_sum.round(Toward::Down).to_code()) : std::nullopt;
  Code compared = 0;
  std::string fault;
  walk([&](Code input, Code output) {
    const std::optional<Code> mirrored =
        2 * input < mirror ? std::nullopt : output_at(mirror - input);
    if (!mirrored) return;
    ++compared;
    if (!fault.empty() || output + *mirrored == sum) return;
    fault = fmt::format("input {} gives {} and its negation gives {}, which do not add up to {}",
                        to_hex(input), to_string(output), to_string(*mirrored), output_sum.str());
  });
  return judged("symmetric", compared, fault, "pairs of x and -x");
}

std::vector<JudgedRequirement> ShapeJudge::finish() {
  std::ranges::sort(listed_);
  listed_.erase(std::unique(listed_.begin(), listed_.end()), listed_.end());
  if (table_.empty()) kept_ = listed_.size();
  const auto twice = std::ranges::adjacent_find(listed_, {}, &std::pair<Word, Word>::first);
  if (twice != listed_.end()) {
    two_outputs_ = fmt::format(
        "input {} gives both {} and {}", to_hex(inputs_.first + twice->first),
        to_string(outputs_.first + twice[0].second), to_string(outputs_.first + twice[1].second));
  }
  std::vector<JudgedRequirement> requirements;
  if (is_required("monotonic")) requirements.push_back(monotonic());
  if (is_required("symmetric")) requirements.push_back(symmetric());
  return requirements;
}

}  // namespace expcert
