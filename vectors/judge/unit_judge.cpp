#include "vectors/judge/unit_judge.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "reference/support/text.hpp"

namespace expcert {
namespace {

constexpr std::size_t kJudgedAtOnce = 8192;
constexpr std::size_t kFailuresShown = 10;
constexpr std::size_t kRunLead = 64;

}  // namespace

UnitJudge::UnitJudge(const Design& design, bool accuracy_only, unsigned threads)
    : design_(design),
      domain_(design.target().domain()),
      output_codes_(design.target().output().codes()),
      oracle_(design.target()),
      shape_(design, domain_),
      tally_(design.target().input()),
      launch_(threads > 1 ? std::launch::async : std::launch::deferred) {
  judgement_.accuracy_only = accuracy_only || !design.has_graph();
  if (!judgement_.accuracy_only) model_.emplace(design.graph());
  if (design.config().has("bound_ulps")) judgement_.bound = design.config().decimal("bound_ulps");
  if (design.config().has("relative_bound_ulps")) {
    const Rational bound = design.config().decimal("relative_bound_ulps");
    judgement_.relative_bound = bound;
    relative_ = RelativeCheck{design.target().relative(), bound};
  }
}

void UnitJudge::add(Code input, const std::optional<Code>& output, Code position) {
  if (!domain_.contains(input)) {
    ++outside_domain_;
    return;
  }
  filling_.pairs.push_back({input, output, !output || !output_codes_.contains(*output)});
  filling_.positions.push_back(position);
  if (filling_.pairs.size() == kJudgedAtOnce) hand_over();
}

void UnitJudge::hand_over() {
  if (judging_.valid()) judging_.get();
  // After a swap, each pair that is added would wait for a cache line from the other core.
  judged_ = filling_;
  filling_.pairs.clear();
  filling_.positions.clear();
  judging_ = std::async(launch_, [this] { judge_block(); });
}

void UnitJudge::object(UnitVerdict verdict, const std::string& reason) {
  if (objection_ == UnitVerdict::Fail || objection_ == verdict) return;
  objection_ = verdict;
  judgement_.reason = reason;
}

void UnitJudge::mark_failures() {
  // Only codes of the output port have an error.
  std::vector<Word> inputs(judged_.pairs.size());
  std::vector<Word> outputs(judged_.pairs.size());
  std::vector<std::size_t> places(judged_.pairs.size());
  std::size_t count = 0;
  for (std::size_t i = 0; i < judged_.pairs.size(); ++i) {
    if (judged_.pairs[i].failed) continue;
    const Word output = word_of(judged_.pairs[i].output.value_or(0));
    symptoms_.ever_one |= output;
    symptoms_.ever_zero |= ~output;
    inputs[count] = inputs_[i];
    outputs[count] = output;
    places[count++] = i;
  }
  inputs.resize(count);
  outputs.resize(count);
  shape_.add(inputs, outputs);
  const std::optional<Sample> worst = oracle_.worst(inputs, outputs);
  if (!worst) return;
  const Target& target = design_.target();
  judgement_.worst = judgement_.worst ? target.worse(*judgement_.worst, *worst) : *worst;
  if (relative_) hold_to_relative(*relative_, inputs, outputs, places);
  if (model_) {
    std::vector<Word> expected(count);
    model_->run(inputs, expected);
    for (std::size_t i = 0; i < count; ++i)
      judged_.pairs[places[i]].failed = expected[i] != outputs[i];
  } else if (judgement_.bound && target.exceeds(worst->input, worst->output, *judgement_.bound)) {
    for (const std::size_t i : oracle_.exceeding(inputs, outputs, *judgement_.bound)) {
      judged_.pairs[places[i]].failed = true;
    }
  }
}

void UnitJudge::hold_to_relative(RelativeCheck& check, std::span<const Word> inputs,
                                 std::span<const Word> outputs,
                                 std::span<const std::size_t> places) const {
  const std::optional<Sample> worst = check.oracle.worst(inputs, outputs);
  if (!worst) return;
  check.worst = check.worst ? check.target.worse(*check.worst, *worst) : *worst;
  if (!check.target.exceeds(worst->input, worst->output, check.bound)) return;
  const std::vector<std::size_t> beyond = check.oracle.exceeding(inputs, outputs, check.bound);
  if (check.beyond == 0 && !beyond.empty()) {
    const std::size_t place = places[beyond.front()];
    const JudgedPair& pair = judged_.pairs[place];
    check.first = {pair.input, check.target.admissible(pair.input, check.bound), pair.output,
                   judged_.positions[place]};
  }
  check.beyond += beyond.size();
}

void UnitJudge::object_to_relative(const RelativeCheck& check) {
  const Mismatch& first = check.first;
  const std::string allowed =
      first.expected ? to_string(first.expected->first) + ".." + to_string(first.expected->last)
                     : "none";
  object(UnitVerdict::Fail,
         fmt::format("{}{} of {} outputs break relative_bound_ulps = {}; the first is at {}: input "
                     "{} gives {}, and the bound admits {}",
                     model_ ? "the outputs equal the model's, but " : "", with_commas(check.beyond),
                     with_commas(judgement_.checked), check.bound.str(), to_string(first.position),
                     to_hex(first.input), to_string(first.actual.value_or(0)), allowed));
}

std::optional<CodeRange> UnitJudge::expected_at(Code input) const {
  if (model_) {
    const Code output = model_->outputs(CodeRange{input, input}).front();
    return CodeRange{output, output};
  }
  if (!judgement_.bound) return output_codes_;
  return design_.target().admissible(input, *judgement_.bound);
}

void UnitJudge::record(std::size_t index) {
  const JudgedPair& pair = judged_.pairs[index];
  if (symptoms_.all.wants_next()) symptoms_.all.keep(pair);
  if (pair.failed) {
    if (judgement_.mismatches++ == 0) {
      symptoms_.run.assign(&pair - std::min(index, kRunLead), &pair);
    }
    if (!pair.output) ++judgement_.unknown;
    if (pair.output && !output_codes_.contains(*pair.output)) ++judgement_.outside_port;
    if (symptoms_.failed.wants_next()) symptoms_.failed.keep(pair);
    if (judgement_.failures.size() < kFailuresShown) {
      judgement_.failures.push_back(
          {pair.input, expected_at(pair.input), pair.output, judged_.positions[index]});
    }
  }
  if (judgement_.mismatches > 0 && symptoms_.run.size() < Symptoms::kRunLength) {
    symptoms_.run.push_back(pair);
  }
}

void UnitJudge::judge_block() {
  for (const JudgedPair& pair : judged_.pairs) inputs_.push_back(word_of(pair.input));
  mark_failures();
  for (std::size_t i = 0; i < judged_.pairs.size(); ++i) record(i);
  tally_.add(inputs_);
  judgement_.checked += judged_.pairs.size();
  inputs_.clear();
}

Judgement UnitJudge::finish() {
  hand_over();
  judging_.get();
  const Target& target = design_.target();
  const InputTally::Count count = tally_.count();
  judgement_.covered = count.different;
  judgement_.covered_is_exact = count.exact;
  judgement_.exhaustive = count.different == domain_.size();
  if (!target.has_whole_domain()) judgement_.domain = domain_;
  judgement_.outside_domain = outside_domain_;
  judgement_.requirements = shape_.finish();
  if (relative_) judgement_.worst_relative = relative_->worst;
  if (judgement_.checked == 0) {
    object(UnitVerdict::Undecided,
           outside_domain_ > 0 ? "every input is outside the domain" : "no output was checked");
  }
  if (judgement_.mismatches > 0) {
    judgement_.verdict = UnitVerdict::Fail;
    judgement_.causes = likely_causes(design_, judgement_, symptoms_);
    return judgement_;
  }
  const std::optional<Sample>& worst = judgement_.worst;
  if (worst && judgement_.bound && target.exceeds(worst->input, worst->output, *judgement_.bound)) {
    object(UnitVerdict::Fail,
           fmt::format("the outputs equal the model's, but the model is not within {} ulps",
                       judgement_.bound->str()));
  }
  if (relative_ && relative_->beyond > 0) object_to_relative(*relative_);
  for (const JudgedRequirement& requirement : judgement_.requirements) {
    if (requirement.state != JudgedRequirement::State::Broken) continue;
    object(UnitVerdict::Fail,
           fmt::format("{} not {}: {}",
                       model_ ? "the outputs equal the model's, but are" : "the outputs are",
                       requirement.key, requirement.text));
  }
  judgement_.verdict = objection_.value_or(UnitVerdict::Pass);
  return judgement_;
}

}  // namespace expcert
