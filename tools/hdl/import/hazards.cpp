#include "tools/hdl/import/hazards.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "reference/support/text.hpp"

namespace expcert {
namespace {

/// Unknown inputs from the reset on, and the outputs that answer one of them.
struct SymbolicRun {
  std::vector<TermId> inputs;  ///< in the order of Hazard::sequence
  std::size_t position = 0;
  std::vector<TermId> outputs;  ///< for each lane
};

class HazardFinder {
 public:
  HazardFinder(Circuit& circuit, TermSolver& solver, const Cadence& cadence,
               const OutputReader& read)
      : circuit_(circuit), solver_(solver), cadence_(cadence), read_(read) {}

  /// Short runs first, and Z3 only where sampling finds nothing.
  std::optional<FoundHazard> find() {
    const std::vector<std::size_t> positions = cadence_.is_pipeline
                                                   ? std::vector<std::size_t>{1, 4, 16, 70}
                                                   : std::vector<std::size_t>{0, 1, 2, 4};
    std::map<std::size_t, SymbolicRun> runs;
    for (const auto effort : {TermSolver::Effort::Sampling, TermSolver::Effort::Proof}) {
      for (const std::size_t position : positions) {
        if (!runs.contains(position)) runs[position] = run_to(position);
        for (std::size_t lane = 0; lane < lanes_; ++lane) {
          if (auto found = examine(runs[position], lane, effort)) return found;
        }
      }
    }
    return std::nullopt;
  }

 private:
  SymbolicRun run_to(std::size_t position) {
    SymbolicRun run{{}, position, {}};
    const auto next_inputs = [&] {
      std::vector<TermId> inputs = circuit_.other_inputs();
      run.inputs.insert(run.inputs.end(), inputs.begin(), inputs.end());
      return inputs;
    };
    RegisterValues state = circuit_.state_with(after_reset_);
    std::vector<TermBits> outputs;
    if (cadence_.is_pipeline) {
      Unrolling unrolling(circuit_, state);
      const std::size_t cycles = position + static_cast<std::size_t>(cadence_.latency.value());
      for (std::size_t cycle = 0; cycle <= cycles; ++cycle) unrolling.step({next_inputs()});
      outputs = unrolling.outputs();
    }
    // The input is held, so that the sequence tells all that the unit was given.
    Cadence held = cadence_;
    held.holds_input = true;
    held.hold = std::max(held.hold, held.latency.value_or(0) + 1);
    for (std::size_t i = 0; !cadence_.is_pipeline && i <= position; ++i) {
      Transaction transaction = transact(circuit_, solver_, held, state, next_inputs());
      outputs = std::move(transaction.outputs);
      state = std::move(transaction.end);
    }
    for (const TermBits& bits : outputs) run.outputs.push_back(read_(bits));
    return run;
  }

  std::optional<FoundHazard> examine(const SymbolicRun& run, std::size_t lane,
                                     TermSolver::Effort effort) {
    const TermId own = run.inputs[run.position * lanes_ + lane];
    const TermId output = run.outputs[lane];
    for (const bool of_inputs : {false, true}) {
      const auto varies = [&](TermId variable) {
        const bool is_input = circuit_.unknowns.at(variable).kind == Unknown::Kind::Input;
        return is_input == of_inputs && variable != own;
      };
      Difference difference = solver_.vary(output, varies, effort);
      if (difference.answer != Answer::Sat) continue;
      const TermId cause = narrow(output, difference);
      Hazard hazard{.kind = of_inputs ? Hazard::Kind::History : Hazard::Kind::Undefined,
                    .position = run.position,
                    .output = solver_.value_of(output, difference.first).to_code(),
                    .other_output = solver_.value_of(output, difference.second).to_code(),
                    .lane = static_cast<int>(lane)};
      for (const TermId input : run.inputs) {
        hazard.sequence.push_back(solver_.value_of(input, difference.first).to_code());
        hazard.other_sequence.push_back(solver_.value_of(input, difference.second).to_code());
      }
      return FoundHazard{hazard, explain(run, hazard, cause)};
    }
    return std::nullopt;
  }

  /// Moves from one valuation to the other a variable at a time, and keeps the step that changes
  /// the output. Returns its variable.
  TermId narrow(TermId output, Difference& difference) const {
    const Valuation goal = difference.second;
    const BigInt before = solver_.value_of(output, difference.first);
    difference.second = difference.first;
    for (const auto& [variable, value] : goal) {
      if (difference.second[variable] == value) continue;
      difference.second[variable] = value;
      if (solver_.value_of(output, difference.second) != before) return variable;
      difference.first[variable] = value;
    }
    throw std::logic_error("two valuations that should differ give one output");
  }

  [[nodiscard]] std::string explain(const SymbolicRun& run, const Hazard& hazard,
                                    TermId cause) const {
    const auto lane = static_cast<std::size_t>(hazard.lane);
    const std::string outcome = fmt::format(
        "{}the input {} gives {} or {}", lanes_ > 1 ? fmt::format("in lane {}, ", lane) : "",
        to_string(hazard.sequence[run.position * lanes_ + lane]), to_string(hazard.output),
        to_string(hazard.other_output));
    const Unknown& unknown = circuit_.unknowns.at(cause);
    if (hazard.kind == Hazard::Kind::Undefined) {
      return fmt::format("{}, depending on {}{}", outcome, circuit_.describe(unknown),
                         unknown.kind == Unknown::Kind::Register ? ", which is never set" : "");
    }
    const auto place =
        static_cast<std::size_t>(std::ranges::find(run.inputs, cause) - run.inputs.begin());
    const auto distance = static_cast<int>(place / lanes_) - static_cast<int>(run.position);
    const std::string when =
        distance == 0
            ? ""
            : fmt::format(" {} {}{} {}", std::abs(distance),
                          cadence_.is_pipeline ? "cycle" : "operation",
                          std::abs(distance) == 1 ? "" : "s", distance < 0 ? "before" : "after");
    return fmt::format(
        "{}, depending on whether the input{}{} is {} or {}: {}", outcome,
        place % lanes_ == lane ? "" : fmt::format(" of lane {}", place % lanes_), when,
        to_string(hazard.sequence[place]), to_string(hazard.other_sequence[place]),
        place % lanes_ != lane ? "the lanes are not apart"
        : cadence_.is_pipeline ? "paths have unequal delays, or a register keeps state"
                               : "a register keeps state");
  }

  Circuit& circuit_;
  TermSolver& solver_;
  const Cadence& cadence_;
  const OutputReader& read_;
  std::size_t lanes_ = circuit_.wiring.lanes.size();
  KnownBits after_reset_ = state_after_reset(circuit_, true).known;
};

}  // namespace

std::optional<FoundHazard> find_hazard(Circuit& circuit, TermSolver& solver, const Cadence& cadence,
                                       const OutputReader& read) {
  return HazardFinder(circuit, solver, cadence, read).find();
}

}  // namespace expcert
