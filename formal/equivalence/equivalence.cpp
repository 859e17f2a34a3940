// Samples first, as most faults show on many inputs. Then the two graphs are matched. A range on
// which that fails is halved, since in a half a comparison may be settled or a special case absent.
// What is left at the end is enumerated.

#include "formal/equivalence/equivalence.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <expcert/error.hpp>
#include <mutex>
#include <stdexcept>

#include "formal/equivalence/matching.hpp"
#include "formal/equivalence/signatures.hpp"
#include "reference/support/parallel.hpp"
#include "reference/support/text.hpp"

namespace expcert {
namespace {

constexpr std::size_t kComparedBlock = 1 << 14;
constexpr Code kComparedChunk = Code{1} << 20;
constexpr Code kEnumerateAtOnce = Code{1} << 22;  ///< quicker than matching
constexpr Code kEnumerateRest = Code{1} << 27;    ///< quicker than halving again
constexpr std::size_t kMaxOpenRanges = 8;
constexpr std::size_t kMaxQueries = 4000;
constexpr int kMaxHardQueries = 12;

Code total_size(const std::vector<CodeRange>& ranges) {
  Code size = 0;
  for (const CodeRange& range : ranges) size += range.size();
  return size;
}

class GraphComparison {
 public:
  GraphComparison(const Graph& model, const Graph& unit, const EquivalenceOptions& options)
      : model_(model),
        unit_(unit),
        options_(options),
        inputs_(options.inputs.value_or(model.input().codes())),
        run_model_(model),
        run_unit_(unit) {}

  Equivalence decide() {
    std::vector<CodeRange> open{inputs_};
    if (inputs_.size() > std::min(kEnumerateAtOnce, options_.enumeration_limit)) {
      if (sample(inputs_, 16)) return refuted("simulation");
      open = match_in_halves();
      if (found_) return refuted("solver");
    }
    const Code rest = total_size(open);
    if (rest > std::min(kEnumerateRest, options_.enumeration_limit)) {
      const auto blocks = static_cast<std::size_t>(std::min<Code>(rest >> 14, 2048));
      for (const CodeRange& range : open) {
        if (sample(range, blocks / open.size())) return refuted("simulation");
      }
    }
    if (rest <= options_.enumeration_limit) {
      for (const CodeRange& range : open) {
        if (enumerate(range)) return refuted("enumeration");
      }
    }
    return result_.enumerated == rest ? proved() : undecided(rest - result_.enumerated);
  }

 private:
  /// The first place at which two lists of outputs hold different codes.
  [[nodiscard]] std::optional<std::size_t> first_difference(std::span<const Word> model,
                                                            std::span<const Word> unit) const {
    const bool alike = model_.output().is_signed == unit_.output().is_signed;
    if (alike && std::ranges::equal(model, unit)) return std::nullopt;
    for (std::size_t i = 0; i < model.size(); ++i) {
      if (code_of(model[i], model_.output()) != code_of(unit[i], unit_.output())) return i;
    }
    return std::nullopt;
  }

  bool differs_on(const std::vector<Word>& inputs) {
    std::vector<Word> model(inputs.size());
    std::vector<Word> unit(inputs.size());
    run_model_.run(inputs, model);
    run_unit_.run(inputs, unit);
    if (const auto i = first_difference(model, unit)) found_ = code_of(inputs[*i], model_.input());
    return found_.has_value();
  }

  bool sample(const CodeRange& range, std::size_t blocks) {
    std::vector<Word> inputs(kComparedBlock);
    for (; blocks > 0 && !found_ && !options_.control.expired(); --blocks) {
      for (Word& input : inputs) input = word_of(draw_input(range, random_));
      differs_on(inputs);
    }
    return found_.has_value();
  }

  /// An inner difference may not reach the output on this input. Inputs that share a field of its
  /// bits are likely to have the same difference, so they are tried too.
  bool differs_near(Code input) {
    std::vector<Word> inputs{word_of(input)};
    const int width = model_.input().width;
    for (int i = 0; i < 4096; ++i) {
      const auto low_ones = [&] { return (Code{1} << random_.between(0, width)) - 1; };
      Code kept = low_ones();
      kept = i % 3 == 0 ? kept : i % 3 == 1 ? ~kept : kept ^ low_ones();
      const Code other = (input & kept) | (draw_input(inputs_, random_) & ~kept);
      if (inputs_.contains(other)) inputs.push_back(word_of(other));
    }
    return differs_on(inputs);
  }

  /// Returns the ranges on which the graphs were not matched.
  std::vector<CodeRange> match_in_halves() {
    const Miter miter(model_, unit_);
    Solver solver;
    int given_up = 0;
    const auto stopped = [&] {
      return found_ || given_up > kMaxHardQueries || result_.queries > kMaxQueries ||
             options_.control.expired();
    };
    const auto matches = [&](const CodeRange& range, MatchingEffort effort) {
      if (stopped()) return false;
      const Matching matching = match_outputs(miter, range, effort, solver, options_.control,
                                              [&](Code input) { return differs_near(input); });
      result_.queries += matching.queries;
      given_up += matching.given_up;
      used_solver_ = used_solver_ || (matching.equal && matching.used_solver);
      return matching.equal;
    };
    const auto settled = [&](const CodeRange& range) {
      return matches(range, MatchingEffort::Words) || matches(range, MatchingEffort::Bits);
    };
    const Code few = std::min(kEnumerateRest, options_.enumeration_limit);
    for (std::vector<CodeRange> open{inputs_};;) {
      std::erase_if(open, settled);
      const auto single = [](const CodeRange& range) { return range.size() == 1; };
      if (stopped() || total_size(open) <= few || open.size() >= kMaxOpenRanges ||
          std::ranges::any_of(open, single)) {
        return open;
      }
      std::vector<CodeRange> halves;
      for (const CodeRange& range : open) {
        const Code middle = range.first + range.size() / 2;
        halves.insert(halves.end(), {{range.first, middle - 1}, {middle, range.last}});
      }
      open = std::move(halves);
    }
  }

  /// Finds the lowest input that differs, whatever the number of threads.
  bool enumerate(const CodeRange& range) {
    const auto chunks = static_cast<std::size_t>((range.size() - 1) / kComparedChunk + 1);
    std::mutex mutex;
    std::atomic<std::size_t> last_needed = chunks;
    parallel_for(chunks, options_.control, [&](std::size_t chunk, unsigned) {
      if (chunk > last_needed || options_.control.expired()) return;
      const Code first = range.first + static_cast<Code>(chunk) * kComparedChunk;
      const Code end = std::min(first + kComparedChunk, range.last + 1);
      std::vector<Word> model(kComparedBlock);
      std::vector<Word> unit(kComparedBlock);
      for (Code at = first; at < end; at += kComparedBlock) {
        model.resize(static_cast<std::size_t>(std::min<Code>(kComparedBlock, end - at)));
        unit.resize(model.size());
        run_model_.run(at, model);
        run_unit_.run(at, unit);
        if (const auto i = first_difference(model, unit)) {
          const std::scoped_lock lock(mutex);
          found_ = std::min(found_.value_or(end), at + static_cast<Code>(*i));
          last_needed = std::min(last_needed.load(), chunk);
          return;
        }
      }
      const std::scoped_lock lock(mutex);
      result_.enumerated += end - first;
      options_.control.report("comparing",
                              static_cast<double>(chunk) / static_cast<double>(chunks));
    });
    return found_.has_value();
  }

  Equivalence refuted(const char* method) {
    const Code input = found_.value_or(0);
    const Equivalence::Counterexample replayed{input, Evaluator(model_)(input),
                                               Evaluator(unit_)(input)};
    if (replayed.expected == replayed.actual) {
      throw std::logic_error("the two evaluators disagree at input " + to_hex(input));
    }
    result_.verdict = Verdict::Refuted;
    result_.counterexample = replayed;
    result_.method = method;
    result_.detail = fmt::format("input {} gives {}, and {} in the model", to_hex(input),
                                 to_hex(replayed.actual), to_hex(replayed.expected));
    return result_;
  }

  Equivalence proved() {
    std::vector<std::string> methods;
    std::vector<std::string> details;
    if (const Code matched = inputs_.size() - result_.enumerated; matched > 0) {
      methods.emplace_back(used_solver_ ? "solver" : "structure");
      details.push_back(fmt::format(
          "on {} inputs the two were matched bit by bit, by wiring, ranges, polynomial "
          "identities{}",
          with_commas(matched), used_solver_ ? ", truth tables and Z3" : " and truth tables"));
    }
    if (result_.enumerated > 0) {
      methods.emplace_back("enumeration");
      details.push_back(fmt::format("on {} inputs both were run by the vector evaluator",
                                    with_commas(result_.enumerated)));
    }
    result_.verdict = Verdict::Proved;
    result_.method = join(methods, " and ");
    result_.detail = join(details, "; ");
    return result_;
  }

  Equivalence undecided(Code rest) {
    result_.method = "simulation";
    result_.detail = fmt::format(
        "no sample differs, but {} inputs are left: {}", with_commas(rest),
        options_.control.expired()
            ? "the time ran out"
            : "the two compute too differently to be matched, and that is too many to enumerate");
    return result_;
  }

  const Graph& model_;
  const Graph& unit_;
  const EquivalenceOptions& options_;
  CodeRange inputs_;
  BlockEvaluator run_model_;
  BlockEvaluator run_unit_;
  Random random_{2};
  std::optional<Code> found_;
  bool used_solver_ = false;
  Equivalence result_;
};

}  // namespace

Equivalence check_equivalence(const Graph& model, const Graph& unit,
                              const EquivalenceOptions& options) {
  const CodeRange codes = model.input().codes();
  if (codes != unit.input().codes()) {
    throw InputError(fmt::format("the input ports differ: the model's is {}, and the unit's is {}",
                                 model.input().describe(), unit.input().describe()));
  }
  const CodeRange inputs = options.inputs.value_or(codes);
  if (inputs.size() < 1 || !codes.contains(inputs.first) || !codes.contains(inputs.last)) {
    throw InputError("the inputs to compare must be codes of the input port");
  }
  return GraphComparison(model, unit, options).decide();
}

}  // namespace expcert
