#include "tools/hdl/simulate/synthesis_view.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "reference/support/text.hpp"
#include "tools/hdl/import/elaborate.hpp"

namespace expcert {
namespace {

constexpr Code kNetlistSamples = 1024;
constexpr std::chrono::seconds kElaborationLimit(60);
constexpr std::size_t kNamedLatches = 5;

std::string fact_in(const UnitResult& result, std::string_view label) {
  const auto fact = std::ranges::find(result.facts, label, &UnitResult::Fact::label);
  return fact == result.facts.end() ? "" : fact->text;
}

std::string first_line_or_two(std::string_view message) {
  std::vector<std::string> lines;
  for (const std::string_view line : split(message, '\n')) lines.emplace_back(trim(line));
  lines.resize(std::min<std::size_t>(lines.size(), 2));
  return join(lines, " ");
}

std::string latch_names(std::vector<std::string> names) {
  std::ranges::sort(names);
  const bool more = names.size() > kNamedLatches;
  names.resize(std::min(names.size(), kNamedLatches));
  return join(names, ", ") + (more ? " and others" : "");
}

class SynthesisView {
 public:
  SynthesisView(UnitResult& result, VerifyOptions options, const Control& control,
                const SourceRun& run)
      : result_(result), options_(std::move(options)), control_(control), run_(run) {
    options_.as_synthesised = true;
    const Control::Clock::time_point limit = Control::Clock::now() + kElaborationLimit;
    elaboration_control_.deadline = std::min(control.deadline.value_or(limit), limit);
  }

  void judge() {
    // The netlist comes first, as its time limit is running.
    const Workspace workspace(options_, elaboration_control_);
    const auto any_file = [&](bool HdlOutline::*mark) {
      return std::ranges::any_of(workspace.outlines(), mark);
    };
    std::optional<Elaboration> netlist;
    std::string obstacle;
    try {
      netlist = elaborate(workspace, NetlistForm::Verilog);
    } catch (const CannotImport& error) {
      obstacle = error.what();
    } catch (const EnvironmentError& error) {
      obstacle = error.what();
    }
    if (any_file(&HdlOutline::has_two_views) && !judge_text()) return;
    if (!netlist) return leave_unchecked(obstacle);
    judge_netlist(workspace, *netlist, any_file(&HdlOutline::has_case_promise));
  }

 private:
  bool judge_text() {
    const std::string view = "with SYNTHESIS defined and the translate_off regions left out";
    try {
      if (!agrees(run_(options_), UnitVerdict::Fail, view)) return false;
    } catch (const InputError& error) {
      object(UnitVerdict::Undecided,
             fmt::format("{}, the design cannot be run: {}", view, error.what()));
      return false;
    }
    result_.facts.push_back({"synthesis text", "the same tests pass " + view});
    return true;
  }

  void judge_netlist(const Workspace& workspace, const Elaboration& netlist,
                     bool has_case_promise) {
    const ScratchFolder folder;
    write_file(folder / "netlist.v", netlist.netlist);
    VerifyOptions options = options_;
    options.files = {folder / "netlist.v"};
    options.top = workspace.top().name;
    options.includes = {};
    options.defines = options.parameters = {};
    options.simulator = "";
    options.as_synthesised = false;
    options.one_simulator = true;
    // A latch or an overlap may show on one input alone.
    const bool has_latch = !netlist.latches.empty();
    if (!has_latch && !has_case_promise) options.spot_check = kNetlistSamples;

    UnitResult built;
    const bool is_faithful = !workspace.is_vhdl() || !has_latch;
    try {
      built = run_(options);
      const Judgement& first = built.judgement;
      // Gates spread an X further than any real value would go. Verilator tries real values.
      if (is_faithful && first.verdict == UnitVerdict::Fail && first.unknown == first.mismatches) {
        options.simulator = "verilator";
        built = run_(options);
      }
    } catch (const InputError& error) {
      if (built.facts.empty()) return leave_unchecked(error.what());
    } catch (const EnvironmentError& error) {
      if (built.facts.empty()) return leave_unchecked(error.what());
    }

    const std::string maker = "the netlist of " + join(netlist.tools, " and ");
    const std::string latches = latch_names(netlist.latches);
    std::string view = "in " + maker;
    if (!is_faithful)
      view += fmt::format(", which has X for the latch or undriven signal {}", latches);
    if (is_faithful && has_latch)
      view += fmt::format(", where what the latch {} holds is X", latches);
    if (has_case_promise)
      view += ", where a case that breaks its promise of unique or full items is X";
    // With no such cause, the fault may as well be the synthesis tool's.
    const bool has_cause = is_faithful && (has_latch || has_case_promise);
    if (!agrees(built, has_cause ? UnitVerdict::Fail : UnitVerdict::Undecided, view)) return;
    result_.facts.push_back(
        {"netlist", fmt::format("{} passes on {}", maker, fact_in(built, "inputs"))});
    if (has_latch) {
      result_.facts.push_back({"latches", latches + "; none made an output of that run wrong"});
    }
  }

  /// Whether a view passed with the same timing. If it failed, the verdict is `on_failure`.
  bool agrees(const UnitResult& built, UnitVerdict on_failure, const std::string& view) {
    const Judgement& judgement = built.judgement;
    if (judgement.verdict != UnitVerdict::Pass) {
      result_.judgement = judgement;
      object(judgement.verdict == UnitVerdict::Fail ? on_failure : UnitVerdict::Undecided,
             fmt::format("the design passes as a simulator reads it, but not {}{}{}", view,
                         judgement.reason.empty() ? "" : ": ", judgement.reason));
      return false;
    }
    const auto timing = [](const UnitResult& run) {
      const std::string& proviso = run.judgement.proviso;
      return fact_in(run, "latency") + (proviso.empty() ? "" : ", given " + proviso);
    };
    if (timing(built) == timing(result_)) return true;
    object(UnitVerdict::Undecided,
           fmt::format("the latency is {}; but {} it is {}", timing(result_), view, timing(built)));
    return false;
  }

  void leave_unchecked(std::string_view obstacle) {
    if (control_.expired()) return object(UnitVerdict::Undecided, "the time ran out");
    if (lower_case(obstacle).find("latch infer") != std::string::npos) {
      return object(UnitVerdict::Undecided,
                    "the design passes as a simulator reads it, but synthesis stops at a latch: " +
                        first_line_or_two(obstacle));
    }
    result_.facts.push_back(
        {"netlist",
         "not checked, so an inferred latch or another difference that synthesis makes "
         "may have gone unseen: " +
             first_line_or_two(obstacle)});
  }

  void object(UnitVerdict verdict, std::string reason) {
    result_.judgement.verdict = verdict;
    result_.judgement.reason = std::move(reason);
  }

  UnitResult& result_;
  VerifyOptions options_;
  const Control& control_;
  Control elaboration_control_;
  const SourceRun& run_;
};

}  // namespace

void judge_synthesis_view(UnitResult& result, const VerifyOptions& options, const Control& control,
                          const SourceRun& run) {
  if (result.judgement.verdict == UnitVerdict::Pass) {
    SynthesisView(result, options, control, run).judge();
  }
}

}  // namespace expcert
