#pragma once

// What the polynomials of a framing must do: for each argument, the window of values w that give
// an admissible output at every input with that argument. All values are in output codes.

#include <map>
#include <mutex>
#include <tuple>
#include <vector>

#include "reference/architectures/piecewise.hpp"
#include "tools/studies/fit/minimax.hpp"
#include "tools/studies/fit/reference_samples.hpp"

namespace expcert {

/// lo <= w < hi. An end is infinite where the output saturates, or no input of the domain is
/// served.
template <class Number>
struct Window {
  Number lo = -std::numeric_limits<Number>::infinity();
  Number hi = std::numeric_limits<Number>::infinity();

  template <class Other>
  void narrow(const Window<Other>& other) {
    lo = std::max(lo, static_cast<Number>(other.lo));
    hi = std::min(hi, static_cast<Number>(other.hi));
  }
};

/// A segment, seen at a few dozen arguments.
struct SegmentProfile {
  struct Checkpoint {
    Real place = 0;       ///< in [0, 1)
    Window<Real> safe{};  ///< wherever the output's steps fall, so it serves the neighbours too
  };
  std::vector<Checkpoint> checkpoints;
  Window<Real> flat;  ///< for a constant
  MinimaxFit fit;     ///< in the place, to the middles of the windows
  Real room = 0;      ///< half of the widest window there can be
};

/// Safe to share between threads.
class Windows {
 public:
  /// `limit` is in ulps.
  Windows(const ReferenceSamples& samples, const Framing& framing, double limit);

  [[nodiscard]] const Framing& framing() const { return framing_; }
  [[nodiscard]] double limit() const { return limit_; }
  /// The segments must fill 2^this arguments.
  [[nodiscard]] int argument_bits() const { return argument_bits_; }
  /// Whether every input is known, so that a fit can be bit-exact.
  [[nodiscard]] bool is_exact() const { return exact_; }
  [[nodiscard]] bool is_monotonic() const {
    return samples_.problem().config().boolean("monotonic");
  }
  /// How far w may always be from the middle of its window.
  [[nodiscard]] double allowance() const;
  /// Whether the function bends downwards more than upwards.
  [[nodiscard]] bool is_mostly_concave() const;

  /// For all the arguments from index * 2^bits up to the next such. Only if is_exact().
  [[nodiscard]] Window<double> cell(int bits, Code index) const;
  [[nodiscard]] const SegmentProfile& profile(Code start, int bits, std::size_t degree) const;
  /// Whether no output goes against the function when w, with frac_bits >= 0, changes from `before`
  /// at `argument` to `after` at the next.
  [[nodiscard]] bool steps_right(Code argument, Code before, Code after, int frac_bits) const;

 private:
  struct Point {
    Window<Real> exact{};
    Window<Real> safe{};
    std::optional<Real> middle{};
    Real room = 0;
  };

  /// The short cells of a block of arguments as a heap. Only steep parts ever need them.
  struct ShortCells {
    std::once_flag made;
    std::vector<Window<double>> heap;
  };

  [[nodiscard]] std::vector<Window<double>> heap_of(Code block) const;
  [[nodiscard]] int sides() const { return framing_.fold == Fold::None ? 1 : 2; }
  /// Side 1 is the mirror image.
  [[nodiscard]] Code input_at(int side, Code argument) const;
  [[nodiscard]] Code output_at(int side, Code argument, Code w, int frac_bits) const;
  [[nodiscard]] Point side_point(int side, Code argument) const;
  [[nodiscard]] Point point_at(Code argument) const;
  [[nodiscard]] Window<Real> origin_window() const;
  [[nodiscard]] std::vector<Code> probed_arguments(const CodeRange& segment) const;

  const ReferenceSamples& samples_;
  Framing framing_;
  double limit_;
  bool clamps_;  ///< w may pass the port's ends; not if symmetric, as the two are seldom mirror
                 ///< images
  CodeRange domain_;
  CodeRange outputs_;
  CodeRange arguments_;  ///< that serve the domain
  int argument_bits_ = 0;
  bool exact_ = false;
  std::vector<std::vector<Window<double>>> long_cells_;  ///< by their length
  mutable std::vector<ShortCells> short_cells_;
  mutable std::mutex mutex_;
  mutable std::map<std::tuple<Code, int, std::size_t>, SegmentProfile> profiles_;
};

}  // namespace expcert
