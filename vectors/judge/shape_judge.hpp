#pragma once

// The requirements that compare one output with another: monotonic and symmetric.

#include <cstdint>
#include <expcert/design.hpp>
#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "reference/sweep/word.hpp"
#include "vectors/judge/judgement.hpp"

namespace expcert {

/// Keeps a unit's outputs, which may come in any order, and then walks them by rising input. It
/// keeps all for up to 2^26 inputs and 31 output bits, and otherwise the first 2^21.
class ShapeJudge {
 public:
  /// `inputs` are those that the requirements are about.
  ShapeJudge(const Design& design, const CodeRange& inputs);

  /// Each is a code of its port. Does nothing if the configuration requires neither.
  void add(std::span<const Word> inputs, std::span<const Word> outputs);
  /// One for each requirement that is set.
  std::vector<JudgedRequirement> finish();

 private:
  using Visitor = std::function<void(Code input, Code output)>;

  [[nodiscard]] bool is_required(const char* key) const;
  void tabulate();
  void keep(Word input, Word output);
  void walk(const Visitor& visit) const;
  [[nodiscard]] std::optional<Code> output_at(Code input) const;
  [[nodiscard]] JudgedRequirement monotonic() const;
  [[nodiscard]] JudgedRequirement symmetric() const;
  [[nodiscard]] JudgedRequirement judged(const char* key, Code compared, const std::string& fault,
                                         const char* pairs) const;

  const Design& design_;
  CodeRange inputs_;
  CodeRange outputs_;
  bool wanted_;
  // Inputs and outputs are kept as distances from the first of their range.
  std::vector<std::pair<Word, Word>> listed_;  ///< beside a table, only an input with two outputs
  std::vector<std::uint32_t> table_;  ///< in place of a long list: each output plus 1, or 0
  std::string two_outputs_;           ///< an input that gave two, in words
  Code kept_ = 0;                     ///< different inputs
  bool full_ = false;                 ///< later outputs were not kept
};

}  // namespace expcert
