#pragma once

// Measures errors again with the plain evaluator and the oracle, apart from the tuned sweep.

#include <expcert/prove.hpp>
#include <functional>
#include <stdexcept>

namespace expcert {

/// Something that a certificate states is false.
struct Rejection : std::runtime_error {
  using std::runtime_error::runtime_error;
};
/// The check could not be finished.
struct NoAnswer : std::runtime_error {
  using std::runtime_error::runtime_error;
};

inline void insist(bool holds, const std::string& otherwise) {
  if (!holds) throw Rejection(otherwise);
}

/// parallel_for, with progress. Throws NoAnswer at the deadline.
void in_parallel(std::size_t count, const char* stage, const Control& control,
                 const std::function<void(std::size_t, unsigned)>& work);

/// The worst input of a range by the tuned sweep; nothing if the deadline passed.
using FastSweep = std::function<std::optional<Code>(const CodeRange&)>;

/// Up to this many enumerated inputs, a recheck does without the tuned sweep.
inline constexpr Code kMaxPlainInputs = Code{1} << 24;

struct Enumeration {
  Piece piece;
  bool may_wrap = false;  ///< no obligation rules that out
};

struct Remeasured {
  Code inputs = 0;  ///< of enumerated pieces
  Code plain = 0;   ///< those of them that the plain evaluator ran
};

/// Each check throws Rejection at an input that breaks its piece's bound, or that is in a measured
/// piece and is worse than `worst`.
class Remeasurer {
 public:
  /// The arguments must outlive it.
  Remeasurer(const Graph& graph, const Target& target, const Sample& worst, const Control& control);

  /// Both ends of each piece, which settles one whose evidence is Ends, and seeded inputs between.
  void sample(const std::vector<Piece>& pieces) const;
  /// Every input. Past kMaxPlainInputs, and unless `thorough`, `sweep` takes them all and the plain
  /// evaluator a seeded sample.
  [[nodiscard]] Remeasured enumerate(const std::vector<Enumeration>& enumerations,
                                     const FastSweep& sweep, bool thorough) const;

 private:
  [[nodiscard]] Code output_at(Code input, bool may_wrap) const;
  void check_input(const Piece& piece, Code input, Code output) const;
  void check_run(const Enumeration& enumeration, const CodeRange& inputs) const;

  const Target& target_;
  const Control& control_;
  Evaluator evaluate_;
  Interval worst_;
};

}  // namespace expcert
