#pragma once

#include <expcert/design.hpp>
#include <future>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "reference/sweep/block_evaluator.hpp"
#include "reference/sweep/pair_judge.hpp"
#include "vectors/judge/causes.hpp"
#include "vectors/judge/input_tally.hpp"
#include "vectors/judge/judgement.hpp"
#include "vectors/judge/shape_judge.hpp"

namespace expcert {

/// Judges a stream of a unit's outputs in bounded memory: against the model, or with
/// `accuracy_only` against the true function. Either way they are held to every
/// requirement that the configuration sets.
class UnitJudge {
 public:
  /// With more than one thread, a block is judged while the next is being added.
  UnitJudge(const Design& design, bool accuracy_only, unsigned threads = 1);

  /// `output` is none for an X. It fails if it is no code of the output port. An input
  /// outside the domain is only counted.
  void add(Code input, const std::optional<Code>& output, Code position);
  /// Rules out a pass for a reason other than a wrong output. A Fail outranks an Undecided.
  void object(UnitVerdict verdict, const std::string& reason);
  /// With no outputs, the verdict is not Pass.
  Judgement finish();

 private:
  /// Each has cache lines of its own, as two threads work on them.
  struct alignas(128) Block {
    std::vector<JudgedPair> pairs;
    std::vector<Code> positions;
  };

  /// The outputs so far against relative_bound_ulps.
  struct RelativeCheck {
    Target target;
    Rational bound;
    PairJudge oracle{target};
    std::optional<Sample> worst{};
    Code beyond = 0;
    Mismatch first{};
  };

  void hand_over();
  void judge_block();
  void mark_failures();
  void hold_to_relative(RelativeCheck& check, std::span<const Word> inputs,
                        std::span<const Word> outputs, std::span<const std::size_t> places) const;
  void object_to_relative(const RelativeCheck& check);
  void record(std::size_t index);
  [[nodiscard]] std::optional<CodeRange> expected_at(Code input) const;

  const Design& design_;
  CodeRange domain_;
  CodeRange output_codes_;
  std::optional<BlockEvaluator> model_;
  PairJudge oracle_;
  std::optional<RelativeCheck> relative_;
  ShapeJudge shape_;
  InputTally tally_;
  Symptoms symptoms_;
  Judgement judgement_;
  std::optional<UnitVerdict> objection_;

  Code outside_domain_ = 0;
  Block filling_;
  Block judged_;
  std::vector<Word> inputs_;  ///< of `judged_`
  std::launch launch_;
  std::future<void> judging_;  ///< last, so that it ends before what it works on
};

}  // namespace expcert
