#include "vectors/judge/check.hpp"

#include <fmt/core.h>

#include "reference/support/parallel.hpp"
#include "reference/support/text.hpp"
#include "vectors/dump/cycles.hpp"
#include "vectors/judge/driven_inputs.hpp"
#include "vectors/judge/pairing.hpp"
#include "vectors/judge/unit_judge.hpp"

namespace expcert {
namespace {

constexpr Code kRowsBetweenReports = 1 << 16;

/// Whether a file is the vectors.csv of a vector folder, which is decimal.
bool is_in_vector_folder(const std::filesystem::path& file) {
  std::error_code ignored;
  return file.filename() == "vectors.csv" &&
         std::filesystem::exists(file.parent_path() / kManifestFile, ignored);
}

DumpHints dump_hints(const Design& design, const Lines& lines, const CheckOptions& options,
                     const DrivenInputs* driven) {
  std::error_code ignored;
  std::vector<std::string> nodes;
  if (design.has_graph()) {
    for (const Node& node : design.graph().nodes()) nodes.push_back(node.name);
  }
  // Beside a file of inputs, --input is about that file.
  return {.input = std::filesystem::is_regular_file(options.vectors, ignored) ? "" : options.input,
          .output = options.output,
          .valid = options.valid,
          .in_valid = options.in_valid,
          .clock = options.clock,
          .reset = options.reset,
          .reset_active = options.reset_active,
          .radix = options.radix,
          .ignore = options.ignore,
          .pattern = options.pattern,
          .lanes = options.lanes,
          .skip = options.skip,
          .beside_csv_folder =
              is_in_vector_folder(lines.path()) || (driven != nullptr && driven->is_csv_folder()),
          .first_inputs = driven != nullptr ? driven->block() : std::vector<Code>(),
          .nodes = std::move(nodes)};
}

class DumpCheck {
 public:
  DumpCheck(const Design& design, Lines& lines, DumpRows& first_pass, const DumpHints& hints,
            DrivenInputs* driven, const CheckOptions& options, const Control& control)
      : lines_(lines),
        control_(control),
        options_(options),
        driven_(driven),
        cycles_(first_pass, lines, design.target(), hints),
        judge_(design, options.accuracy_only, thread_count(control)),
        range_(options.range.value_or(design.target().domain())),
        by_order_(cycles_.has_handshake() && options.latency == 0),
        pairing_(by_order_, options.latency * options.lanes,
                 [this](const Cycle& asked, const Cycle& answered) { take(asked, answered); }) {}

  UnitResult run() {
    for (Code rows = 1; const Cycle* cycle = cycles_.next(); ++rows) {
      pairing_.add(*cycle);
      if (rows % kRowsBetweenReports != 0) continue;
      control_.report("checking", lines_.share_read());
      if (control_.expired()) {
        judge_.object(UnitVerdict::Undecided, "the time ran out before the end of the dump");
        return result();
      }
    }
    if (judged_ == outside_range_) {
      cycles_.require_no_doubt();
      throw InputError(
          fmt::format("{} has no output to check: no row is valid and has a known "
                      "input, or --skip, --latency, --range and the domain leave none",
                      lines_.name()));
    }
    if (!pairing_.fault().empty()) judge_.object(UnitVerdict::Fail, pairing_.fault());
    if (driven_ != nullptr) compare_with_driven(*driven_);
    UnitResult whole = result();
    if (whole.judgement.verdict == UnitVerdict::Pass) cycles_.require_no_doubt();
    if (whole.judgement.verdict == UnitVerdict::Fail && pairing_.is_unsure()) {
      throw InputError(lines_.name() +
                       " is switched on with inputs perhaps under way, so it does not show which "
                       "output answers which; give --latency");
    }
    whole.files.insert(whole.files.begin(), {lines_.path(), lines_.sha256()});
    return whole;
  }

 private:
  void take(const Cycle& asked, const Cycle& answered) {
    if (!cycles_.has_inputs()) {
      take_alone(answered);
    } else if (asked.input) {
      judge(*asked.input, answered);
      // Rows between the vectors are judged too. A waveform shows a repeated vector once.
      while (driven_ != nullptr && !driven_->done() && driven_->front() == *asked.input) {
        driven_->pop();
        if (!cycles_.is_waveform()) break;
      }
    } else if (judged_ == 0 || (cycles_.is_waveform() && asked.offered != true)) {
      ++idle_;
    } else {
      throw InputError(lines_.at(asked.line) + "the input is X, so its output cannot be checked");
    }
  }

  void take_alone(const Cycle& answered) {
    if (!driven_->done()) {
      judge(driven_->front(), answered);
      driven_->pop();
    } else if (answered.output) {
      ++surplus_;
      surplus_is_zeros_ &= *answered.output == 0;
    } else {
      ++idle_;  // The unset words of a memory that is larger than the vectors.
    }
  }

  void judge(Code input, const Cycle& answered) {
    if (range_.contains(input)) {
      judge_.add(input, answered.output, answered.line);
    } else {
      ++outside_range_;
    }
    ++judged_;
  }

  void compare_with_driven(DrivenInputs& driven) {
    if (!driven.done()) {
      const Code lacking = driven.front();
      judge_.object(
          UnitVerdict::Fail,
          fmt::format("the dump is short: it has {} of the {} vectors, in their "
                      "order, and lacks the one with input {}",
                      with_commas(driven.taken()), with_commas(driven.count()), to_hex(lacking)));
    } else if (surplus_ > (options_.lanes - driven.count() % options_.lanes) % options_.lanes) {
      // Fewer only fill the lanes of the last row.
      const std::string cause = fmt::format(
          "; all are 0, as Verilator's $writememh writes the unused words of a memory: give it the "
          "addresses, as in $writememh(file, memory, 0, {})",
          to_string(driven.count() - 1));
      judge_.object(UnitVerdict::Fail,
                    fmt::format("the dump has {} more outputs than there are vectors{}",
                                with_commas(surplus_), surplus_is_zeros_ ? cause : ""));
    }
  }

  UnitResult result() {
    UnitResult result{.judgement = judge_.finish()};
    result.facts.push_back({"read as", cycles_.reading()});
    if (by_order_)
      result.facts.push_back({"latency", "valid outputs answer valid inputs in order"});
    if (options_.latency > 0) {
      result.facts.push_back({"latency", fmt::format("{} rows", options_.latency)});
    }
    if (driven_ != nullptr) driven_->describe(result);
    if (options_.range) {
      result.facts.push_back(
          {"range",
           fmt::format("codes {} to {}: {} of these {} inputs were seen", to_string(range_.first),
                       to_string(range_.last), with_commas(result.judgement.covered),
                       with_commas(range_.size()))});
    }
    if (cycles_.layout().may_be_swapped && result.judgement.mismatches > 0) {
      result.judgement.causes = {{"columns",
                                  "the output may come first; if so, give the columns' numbers "
                                  "with --input and --output"}};
    }
    if (const std::optional<Rational>& bound = result.judgement.relative_bound) {
      result.facts.push_back(
          {"relative bound",
           fmt::format("each output is held to {} ulps times max(1, true value)", bound->str())});
    }
    std::vector<std::string> left_out = cycles_.left_out();
    if (pairing_.not_valid() > 0)
      left_out.push_back(counted(pairing_.not_valid() / options_.lanes, "row") +
                         " not marked valid");
    if (pairing_.cut_off() > 0)
      left_out.push_back(counted(pairing_.cut_off(), "value") + " under way at a reset or a gap");
    if (outside_range_ > 0) {
      left_out.push_back(counted(outside_range_, "output") + " outside " +
                         (options_.range ? "--range" : "the domain"));
    }
    if (idle_ > 0) left_out.push_back(counted(idle_, "row") + " with no known input");
    if (cycles_.has_inputs() && pairing_.in_flight() > 0) {
      left_out.push_back(counted(pairing_.in_flight(), "input") + " still under way at the end");
    }
    if (!left_out.empty()) result.facts.push_back({"left out", join(left_out, "; ")});
    return result;
  }

  Lines& lines_;
  const Control& control_;
  const CheckOptions& options_;
  DrivenInputs* driven_;  ///< null if none were given
  Cycles cycles_;
  UnitJudge judge_;
  CodeRange range_;
  bool by_order_;
  Pairing pairing_;
  Code judged_ = 0;
  Code outside_range_ = 0;  ///< of those
  Code idle_ = 0;
  Code surplus_ = 0;
  bool surplus_is_zeros_ = true;
};

}  // namespace

UnitResult check_dump(const Design& design, Lines& dump, const CheckOptions& options,
                      const Control& control) {
  std::unique_ptr<DrivenInputs> driven;
  if (!options.vectors.empty()) {
    driven = std::make_unique<DrivenInputs>(
        options.vectors, design, options.accuracy_only || !design.has_graph(),
        DumpHints{.input = options.input,
                  .radix = options.radix,
                  .lanes = options.lanes,
                  .beside_csv_folder = is_in_vector_folder(options.vectors)});
  }
  const DumpHints hints = dump_hints(design, dump, options, driven.get());
  const std::unique_ptr<DumpRows> first_pass = open_dump(dump, hints, false);
  try {
    return DumpCheck(design, dump, *first_pass, hints, driven.get(), options, control).run();
  } catch (const InputError& error) {
    if (!first_pass->form().is_log) throw;
    throw InputError(error.what() + std::string(kPatternAdvice));
  }
}

UnitResult check_dump_bytes(const Design& design, std::string_view bytes,
                            const CheckOptions& options) {
  Lines lines = Lines::of_bytes(bytes);
  return check_dump(design, lines, options, {.jobs = 1, .deadline = {}, .progress = {}});
}

}  // namespace expcert
