#include "formal/checker/remeasure.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>

#include "formal/checker/conclusion.hpp"
#include "reference/oracle/enclosure.hpp"
#include "reference/support/parallel.hpp"
#include "reference/support/random.hpp"

namespace expcert {
namespace {

constexpr int kTiedWithinBits = 256;
constexpr int kSamplesInPiece = 14;
constexpr Code kPlainRun = 1 << 12;
constexpr Code kPlainSample = 1 << 20;
constexpr Code kShortestScreened = 32;
constexpr int kScreenDegree = 4;
constexpr int kScreenBits = 24;

/// MPFR takes microseconds an input. An enclosure of the true function on a run of inputs, in
/// integers of 2^-kScreenBits codes, clears all but those whose errors come near the limit.
class ErrorScreen {
 public:
  /// `limit` is in ulps.
  ErrorScreen(const Target& target, const CodeRange& inputs, const Rational& limit)
      : inputs_(inputs) {
    const auto [coefficients, radius] = enclose_target(target, inputs, kScreenDegree, kScreenBits);
    const int frac_bits = target.output().frac_bits;
    Rational codes = limit.scaled(frac_bits - target.ulp_bits());
    if (target.is_relative()) {
      const Rational least = true_code_range(target, inputs, kScreenBits).least_magnitude();
      codes = codes * std::max(least.scaled(-frac_bits), Rational(1));
    }
    // Each coefficient and each step of Horner's rule loses less than a unit, as |t| <= 1.
    const BigInt slack = radius.scaled(kScreenBits).round(Toward::Up) + 2 * (kScreenDegree + 1);
    const BigInt room = std::min(codes.scaled(kScreenBits).round(Toward::Down), BigInt(1) << 100);
    if (slack > std::max(room >> 8, BigInt(1 << 8))) return;
    for (const Rational& coefficient : coefficients) {
      const BigInt units = coefficient.scaled(kScreenBits).round(Toward::Down);
      if (units.bit_length() > 100) return;
      highest_first_.insert(highest_first_.begin(), units.to_code());
    }
    slack_ = slack.to_code();
    room_ = room.to_code();
    is_tight_ = true;
  }

  [[nodiscard]] bool is_tight() const { return is_tight_; }

  /// Whether |error| is surely within the limit.
  [[nodiscard]] bool clears(Code input, Code output) const {
    const Code difference = output * (Code{1} << kScreenBits) - middle(input);
    return std::max(difference, -difference) + slack_ <= room_;
  }

  /// Whether MPFR bears the enclosure out at this input.
  [[nodiscard]] bool agrees(const Target& target, Code input) const {
    const int bits = target.output().frac_bits + kScreenBits;
    const Interval truth = target.value(input, bits + 8).scaled(bits);
    return (truth - point(middle(input))).least_magnitude() <= slack_;
  }

 private:
  [[nodiscard]] Code middle(Code input) const {
    const Code t_times_steps = 2 * input - inputs_.first - inputs_.last;
    Code sum = 0;
    for (const Code c : highest_first_) sum = sum * t_times_steps / (inputs_.size() - 1) + c;
    return sum;
  }

  CodeRange inputs_;
  std::vector<Code> highest_first_;
  Code slack_ = 0;
  Code room_ = 0;
  bool is_tight_ = false;
};

}  // namespace

void in_parallel(std::size_t count, const char* stage, const Control& control,
                 const std::function<void(std::size_t, unsigned)>& work) {
  parallel_for(count, control, [&](std::size_t i, unsigned worker) {
    if (control.expired()) throw NoAnswer("the time ran out");
    control.report(stage, static_cast<double>(i) / static_cast<double>(count));
    work(i, worker);
  });
}

Remeasurer::Remeasurer(const Graph& graph, const Target& target, const Sample& worst,
                       const Control& control)
    : target_(target),
      control_(control),
      evaluate_(graph),
      worst_(target.measure(worst.input, worst.output, 2 * kTiedWithinBits).error) {}

Code Remeasurer::output_at(Code input, bool may_wrap) const {
  if (!may_wrap) return evaluate_(input);
  const Evaluator::Trace trace = evaluate_.trace(input);
  if (trace.wrapped) throw Rejection("a node wraps at input " + to_hex(input));
  return trace.values.back().to_code();
}

void Remeasurer::check_input(const Piece& piece, Code input, Code output) const {
  const Rational error = target_.measure(input, output).error.magnitude();
  if (error > piece.bound && target_.exceeds(input, output, piece.bound)) {
    throw Rejection(
        fmt::format("input {} breaks the bound on {}", to_hex(input), inputs_text(piece.inputs)));
  }
  if (is_solved(piece) || error <= worst_.least_magnitude()) return;
  insist(target_.measure(input, output, 2 * kTiedWithinBits).error.least_magnitude() <=
             worst_.magnitude() + Rational(1).scaled(-kTiedWithinBits),
         fmt::format("input {} is worse than its worst case", to_hex(input)));
}

void Remeasurer::sample(const std::vector<Piece>& pieces) const {
  in_parallel(pieces.size(), "sampling", control_, [&](std::size_t i, unsigned) {
    std::vector<Code> inputs{pieces[i].inputs.first, pieces[i].inputs.last};
    Random random(i);
    for (int k = 0; k < kSamplesInPiece; ++k) inputs.push_back(random.in(pieces[i].inputs));
    for (const Code input : inputs) check_input(pieces[i], input, output_at(input, true));
  });
}

void Remeasurer::check_run(const Enumeration& enumeration, const CodeRange& inputs) const {
  std::optional<ErrorScreen> screen;
  if (inputs.size() >= kShortestScreened) {
    screen.emplace(target_, inputs, std::min(enumeration.piece.bound, worst_.least_magnitude()));
    const Code middle = inputs.first + inputs.size() / 2;
    if (!screen->is_tight()) {
      check_run(enumeration, {inputs.first, middle - 1});
      return check_run(enumeration, {middle, inputs.last});
    }
    for (const Code input : {inputs.first, middle, inputs.last}) {
      if (!screen->agrees(target_, input)) throw std::logic_error("Arb and MPFR disagree");
    }
  }
  for (Code input = inputs.first; input <= inputs.last; ++input) {
    const Code output = output_at(input, enumeration.may_wrap);
    if (!screen || !screen->clears(input, output)) check_input(enumeration.piece, input, output);
  }
}

Remeasured Remeasurer::enumerate(const std::vector<Enumeration>& enumerations,
                                 const FastSweep& sweep, bool thorough) const {
  constexpr Code kTaskInputs = Code{1} << 22;
  Remeasured counts;
  std::vector<std::pair<const Enumeration*, Code>> starts;  // of each enumeration, in tasks
  Code tasks = 0;
  for (const Enumeration& enumeration : enumerations) {
    counts.inputs += enumeration.piece.inputs.size();
    starts.emplace_back(&enumeration, tasks);
    tasks += (enumeration.piece.inputs.size() - 1) / kTaskInputs + 1;
  }
  const bool all_plain = thorough || counts.inputs <= kMaxPlainInputs;
  std::atomic<std::uint64_t> plain = 0;
  in_parallel(
      static_cast<std::size_t>(tasks), "enumerating", control_, [&](std::size_t i, unsigned) {
        const auto after =
            std::ranges::upper_bound(starts, Code{i}, {}, [](auto& s) { return s.second; });
        const Enumeration& enumeration = *std::prev(after)->first;
        const Piece& piece = enumeration.piece;
        const Code first = piece.inputs.first + (Code{i} - std::prev(after)->second) * kTaskInputs;
        const CodeRange whole{first, std::min(first + kTaskInputs - 1, piece.inputs.last)};
        CodeRange part = whole;
        if (!all_plain && !enumeration.may_wrap) {
          const std::optional<Code> worst = sweep(whole);
          if (!worst) throw NoAnswer("the time ran out");
          check_input(piece, *worst, output_at(*worst, false));
          const Code share = whole.size() * kPlainSample / counts.inputs + 1;
          part.first = Random(i).in({whole.first, whole.last - share + 1});
          part.last = part.first + share - 1;
        }
        for (Code at = part.first; at <= part.last; at += kPlainRun) {
          if (control_.expired()) throw NoAnswer("the time ran out");
          check_run(enumeration, {at, std::min(at + kPlainRun - 1, part.last)});
        }
        plain += static_cast<std::uint64_t>(part.size());
      });
  counts.plain = plain.load();
  return counts;
}

}  // namespace expcert
