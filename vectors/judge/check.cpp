#include "vectors/judge/check.hpp"

#include <fmt/core.h>

#include "reference/support/parallel.hpp"
#include "reference/support/sha256.hpp"
#include "reference/support/text.hpp"
#include "vectors/dump/cycles.hpp"
#include "vectors/folder/folder.hpp"
#include "vectors/judge/pairing.hpp"
#include "vectors/judge/unit_judge.hpp"

namespace expcert {
namespace {

constexpr std::size_t kFolderBlock = 4096;
constexpr Code kRowsBetweenReports = 1 << 16;

/// The inputs of a vector folder, one at a time.
class FolderInputs {
 public:
  FolderInputs(const std::filesystem::path& folder, const Design& design, bool accuracy_only)
      : reader_(folder) {
    const Manifest& manifest = reader_.manifest();
    // Only the inputs are taken, and those of an RTL's own vectors suit any model of its ports.
    const bool any_model = accuracy_only || manifest.files.contains(kDatapathFile);
    if (any_model ? manifest.input != design.target().input() : !describes(manifest, design)) {
      throw InputError(fmt::format(
          "the vectors in {} were written for another design; give the configuration in its {}",
          quote(folder.string()), kManifestFile));
    }
    refill();
  }

  [[nodiscard]] const std::vector<Code>& block() const { return inputs_; }
  [[nodiscard]] Code count() const { return reader_.manifest().count; }
  [[nodiscard]] Code taken() const { return taken_; }
  [[nodiscard]] bool done() const { return inputs_.empty(); }
  [[nodiscard]] Code front() const { return inputs_[next_]; }

  void pop() {
    ++taken_;
    if (++next_ == inputs_.size()) refill();
  }

 private:
  void refill() {
    inputs_.resize(kFolderBlock);
    inputs_.resize(reader_.read(inputs_, expected_));
    next_ = 0;
  }

  VectorReader reader_;
  std::vector<Code> inputs_;
  std::vector<Code> expected_ = std::vector<Code>(kFolderBlock);
  std::size_t next_ = 0;
  Code taken_ = 0;
};

class DumpCheck {
 public:
  DumpCheck(const Design& design, Lines& lines, const CheckOptions& options, const Control& control)
      : lines_(lines),
        control_(control),
        options_(options),
        folder_(options.vectors.empty()
                    ? nullptr
                    : std::make_unique<FolderInputs>(options.vectors, design,
                                                     options.accuracy_only || !design.has_graph())),
        cycles_(lines, design.target(), dump_hints(design)),
        judge_(design, options.accuracy_only, thread_count(control)),
        by_order_(cycles_.has_handshake() && options.latency == 0),
        pairing_(by_order_, options.latency,
                 [this](const Cycle& asked, const Cycle& answered) { take(asked, answered); }) {}

  UnitResult run() {
    Cycle cycle;
    for (Code rows = 1; cycles_.next(cycle); ++rows) {
      pairing_.add(cycle);
      if (rows % kRowsBetweenReports != 0) continue;
      control_.report("checking", lines_.share_read());
      if (control_.expired()) {
        judge_.object(UnitVerdict::Undecided, "the time ran out before the end of the dump");
        return result();
      }
    }
    if (judged_ == 0) {
      throw InputError(
          fmt::format("{} has no output to check: no row is valid and has a known "
                      "input, or --skip and --latency leave none",
                      lines_.name()));
    }
    if (!pairing_.fault().empty()) judge_.object(UnitVerdict::Fail, pairing_.fault());
    if (folder_) compare_with_folder(*folder_);
    UnitResult whole = result();
    if (whole.judgement.verdict == UnitVerdict::Pass) cycles_.require_one_output();
    whole.files.insert(whole.files.begin(), {lines_.path(), lines_.sha256()});
    return whole;
  }

 private:
  [[nodiscard]] DumpHints dump_hints(const Design& design) const {
    std::vector<std::string> nodes;
    if (design.has_graph()) {
      for (const Node& node : design.graph().nodes()) nodes.push_back(node.name);
    }
    return {.input = options_.input,
            .output = options_.output,
            .valid = options_.valid,
            .clock = options_.clock,
            .radix = options_.radix,
            .ignore = options_.ignore,
            .skip = options_.skip,
            .first_inputs = folder_ ? folder_->block() : std::vector<Code>(),
            .nodes = std::move(nodes)};
  }

  void take(const Cycle& asked, const Cycle& answered) {
    if (!cycles_.has_inputs()) {
      take_alone(answered);
    } else if (asked.input) {
      judge(*asked.input, answered);
      // Rows between the vectors are judged too. A waveform shows a repeated vector once.
      while (folder_ && !folder_->done() && folder_->front() == *asked.input) {
        folder_->pop();
        if (!cycles_.is_waveform()) break;
      }
    } else if (judged_ == 0 || (cycles_.is_waveform() && asked.offered != true)) {
      ++idle_;
    } else {
      throw InputError(lines_.at(asked.line) + "the input is X, so its output cannot be checked");
    }
  }

  void take_alone(const Cycle& answered) {
    if (!folder_->done()) {
      judge(folder_->front(), answered);
      folder_->pop();
    } else if (answered.output) {
      ++surplus_;
      surplus_is_zeros_ &= *answered.output == 0;
    } else {
      ++idle_;  // The unset words of a memory that is larger than the vectors.
    }
  }

  void judge(Code input, const Cycle& answered) {
    judge_.add(input, answered.output, answered.line);
    ++judged_;
  }

  void compare_with_folder(const FolderInputs& folder) {
    if (!folder.done()) {
      judge_.object(UnitVerdict::Fail,
                    fmt::format("the dump is short: it has {} of the folder's {} vectors, in their "
                                "order, and lacks the one with input {}",
                                with_commas(folder.taken()), with_commas(folder.count()),
                                to_hex(folder.front())));
    } else if (surplus_ > 0) {
      const std::string cause = fmt::format(
          "; all are 0, as Verilator's $writememh writes the unused words of a memory: give it the "
          "addresses, as in $writememh(file, memory, 0, {})",
          to_string(folder.count() - 1));
      judge_.object(UnitVerdict::Fail,
                    fmt::format("the dump has {} more outputs than the folder has vectors{}",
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
    if (folder_) {
      const std::filesystem::path manifest = options_.vectors / kManifestFile;
      result.facts.push_back({"vectors", fmt::format("{} in {}", with_commas(folder_->count()),
                                                     quote(options_.vectors.string()))});
      result.files.push_back({manifest.string(), sha256_of_file(manifest)});
    }
    if (const std::optional<Rational>& bound = result.judgement.relative_bound) {
      result.facts.push_back(
          {"relative bound",
           fmt::format("each output is held to {} ulps times max(1, true value)", bound->str())});
    }
    std::vector<std::string> left_out = cycles_.left_out();
    if (pairing_.not_valid() > 0)
      left_out.push_back(counted(pairing_.not_valid(), "row") + " not marked valid");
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
  std::unique_ptr<FolderInputs> folder_;
  Cycles cycles_;
  UnitJudge judge_;
  bool by_order_;
  Pairing pairing_;
  Code judged_ = 0;
  Code idle_ = 0;
  Code surplus_ = 0;
  bool surplus_is_zeros_ = true;
};

}  // namespace

UnitResult check_dump(const Design& design, const std::filesystem::path& dump,
                      const CheckOptions& options, const Control& control) {
  Lines lines = Lines::of_file(dump);
  return DumpCheck(design, lines, options, control).run();
}

UnitResult check_dump_bytes(const Design& design, std::string_view bytes,
                            const CheckOptions& options) {
  Lines lines = Lines::of_bytes(bytes);
  return DumpCheck(design, lines, options, {.jobs = 1, .deadline = {}, .progress = {}}).run();
}

}  // namespace expcert
