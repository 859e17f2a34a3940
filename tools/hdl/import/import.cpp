// The import works twice. First every other input, every undefined bit and every register is a
// variable, and the output is proved to depend on none of them. Then they are constants, which
// leaves the graph.

#include "tools/hdl/import/import.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "reference/support/text.hpp"
#include "tools/hdl/import/cadence.hpp"
#include "tools/hdl/import/edge_inputs.hpp"
#include "tools/hdl/import/elaborate.hpp"
#include "tools/hdl/import/hazards.hpp"
#include "tools/hdl/import/index_marks.hpp"
#include "tools/hdl/import/term_graph.hpp"
#include "tools/hdl/simulate/simulator.hpp"

namespace expcert {
namespace {

/// Yosys flattens arrays, and GHDL's synthesis forgets bounds and types, so a simulator is asked.
void add_port_shapes(const Workspace& workspace, YosysNetlist& netlist) {
  const bool has_arrays =
      std::ranges::any_of(workspace.outlines(), &HdlOutline::has_words_in_arrays);
  if (!workspace.is_vhdl() && !has_arrays) return;
  std::vector<UnitPort> declared;
  try {
    declared = (workspace.is_vhdl() ? make_ghdl : make_verilator)(workspace)->find_ports();
  } catch (const std::runtime_error&) {
    return;  // The ports stay plain vectors.
  }
  for (std::size_t i = 0; i < netlist.ports.size(); ++i) {
    UnitPort& port = netlist.ports[i];
    const auto shape = std::ranges::find(
        declared, workspace.is_vhdl() ? lower_case(port.name) : port.name, &UnitPort::name);
    if (shape == declared.end()) continue;
    if (shape->type == UnitPort::Type::Integer && !port.is_input) {
      const bool is_signed =
          shape->range.find('-') != std::string::npos || port.width == shape->width;
      Nets& nets = netlist.port_nets[i];
      nets.resize(static_cast<std::size_t>(shape->width), is_signed ? Net{nets.back()} : kNetZero);
      port = *shape;
    }
    if (shape->width == port.width) port = *shape;
    port.name = shape->name;
  }
}

/// Text for Yosys alone would be proved in the place of what every other tool reads.
void refuse_text_for_yosys(const Workspace& workspace) {
  const auto tests_it = [](const HdlOutline& file) { return file.mentions.contains("YOSYS"); };
  const auto defines_it = [](const std::string& text) {
    return assignment_of(text, "--define", "1").name == "YOSYS";
  };
  if (std::ranges::any_of(workspace.outlines(), tests_it) &&
      std::ranges::none_of(workspace.options().defines, defines_it)) {
    throw CannotImport(
        "the sources test the macro YOSYS, so Yosys reads other text than a simulator; give "
        "--define YOSYS to prove that text");
  }
}

class Importer {
 public:
  Importer(const YosysNetlist& netlist, const Wiring& wiring, const Target& target,
           const UnitOptions& options, const Control& control)
      : circuit_(netlist, wiring, target, control),
        wiring_(wiring),
        output_(target.output()),
        cadence_(find_cadence(circuit_, solver_, options)) {}

  void run(ImportedRtl& result, bool is_vhdl) {
    result.iterative = !cadence_.is_pipeline;
    result.latency = cadence_.latency.value_or(0);
    // A pipeline that works from any state needs no reset.
    std::vector<KnownBits> starts(1);
    std::optional<ResetState> reset;
    std::string doubt = cadence_.is_pipeline ? doubt_from(starts, result.latency) : "";
    if (!cadence_.is_pipeline || (!doubt.empty() && !circuit_.registers.empty())) {
      reset = state_after_reset(circuit_, false);
      starts = arrival_states(circuit_, solver_, cadence_, reset->known);
      doubt = doubt_from(starts, result.latency);
    }
    result.assumptions = assumptions(reset);
    if (!doubt.empty()) return refute(doubt, result);
    circuit_.is_settled = true;
    Transaction run =
        transact(circuit_, solver_, cadence_, circuit_.state_with(starts[0]), inputs_);
    TermNames names;
    run.unrolling.collect_names(names);
    for (std::size_t lane = 0; lane < inputs_.size(); ++lane) {
      result.lanes.push_back(lane_graph(lane, run.outputs[lane], names));
    }
    if (is_vhdl) result.edge_inputs = find_edge_inputs(circuit_, solver_, run.unrolling);
    result.status = ImportedRtl::Status::Imported;
  }

 private:
  TermId code_of(const TermBits& bits) { return exact_word(terms_, bits, output_.is_signed); }

  /// Empty if each lane's output is one function of its input from all of the states. Otherwise
  /// what it may also depend on.
  std::string doubt_from(const std::vector<KnownBits>& starts, int& latency) {
    std::vector<TermId> outputs;
    for (const KnownBits& start : starts) {
      const Transaction run =
          transact(circuit_, solver_, cadence_, circuit_.state_with(start), inputs_);
      latency = std::max(latency, run.latency);
      if (solver_.satisfy(terms_.inverse(run.is_answered)).answer != Answer::Unsat)
        return "whether the handshake lets the input through in time";
      for (std::size_t lane = 0; lane < inputs_.size(); ++lane) {
        const TermId output = code_of(run.outputs[lane]);
        if (std::string doubt = dependence_of(output, inputs_[lane]); !doubt.empty()) return doubt;
        if (outputs.size() == lane) outputs.push_back(output);
        const TermId differs = terms_.inverse(
            terms_.equal(alone(output, inputs_[lane]), alone(outputs[lane], inputs_[lane])));
        if (solver_.satisfy(differs).answer != Answer::Unsat)
          return "the state in which the input arrives";
      }
    }
    return "";
  }

  std::string dependence_of(TermId output, TermId input) {
    const auto is_other = [&](TermId variable) { return variable != input; };
    if (solver_.vary(output, is_other).answer == Answer::Unsat) return "";
    std::vector<Unknown> others;
    for (const TermId variable : solver_.variables_of(output)) {
      if (variable != input) others.push_back(circuit_.unknowns.at(variable));
    }
    return circuit_.describe(std::ranges::max(others, {}, &Unknown::kind));
  }

  /// The output with constants for the variables on which it does not depend.
  TermId alone(TermId output, TermId input) {
    std::map<TermId, TermId> remade;
    for (const TermId term : terms_.cone({output})) {
      const Node& node = terms_[term];
      std::vector<TermId> operands = node.operands;
      for (TermId& operand : operands) operand = remade.at(operand);
      remade[term] = node.op == Op::Input && term != input
                         ? terms_.constant(solver_.value_of(term, {}))
                     : operands == node.operands ? term
                                                 : terms_.remake(node, operands);
    }
    return remade.at(output);
  }

  void refute(const std::string& doubt, ImportedRtl& result) {
    const auto found = find_hazard(circuit_, solver_, cadence_,
                                   [&](const TermBits& bits) { return code_of(bits); });
    if (!found) {
      throw CannotImport(fmt::format(
          "the output may depend on {}; that could not be ruled out, and no short run shows it",
          doubt));
    }
    result.status = ImportedRtl::Status::Refuted;
    result.hazard = found->hazard;
    result.reason = found->reason;
  }

  /// A word that is wider than the output holds it extended, or else padded with zeros throughout.
  GraphPort output_port(const TermBits& bits) {
    const TermId whole = code_of(bits);
    if (terms_.span(whole).fits(output_)) {
      const bool is_padded = output_.is_signed && terms_.span(whole).lo.sign() >= 0;
      if (wiring_.possible_lanes != 0 && is_padded) wiring_.ask_for_lanes();
      return {whole, output_, ""};
    }
    const auto always_within = [&](const Format& format) {
      const TermId above = terms_.inverse(terms_.less_than(whole, format.max() + 1));
      const TermId outside = terms_.either(terms_.less_than(whole, format.min()), above);
      return solver_.satisfy(outside).answer == Answer::Unsat;
    };
    const TermId low = code_of(resized(bits, output_.width, false));
    if (always_within(output_)) return {low, output_, ""};
    if (wiring_.possible_lanes != 0) wiring_.ask_for_lanes();
    if (output_.is_signed && always_within({false, output_.width, 0})) return {low, output_, ""};
    Format format = format_for(terms_.span(whole));
    format.frac_bits = output_.frac_bits;
    if (format.width > kMaxPortWidth)
      throw CannotImport("the output port may hold a value of more than 64 bits");
    return {whole, format, ""};
  }

  Graph lane_graph(std::size_t lane, const TermBits& bits, TermNames& names) {
    GraphPort output = output_port(bits);
    output.name = word_name(wiring_.lanes[lane].output, wiring_.ports);
    const Span range = terms_.span(output.term);
    const TermId plain = with_logic_tabulated(terms_, alone(output.term, inputs_[lane]), names);
    output.term =
        terms_.span(plain).fits(output.format) ? plain : terms_.clamp(plain, range.lo, range.hi);
    const GraphPort input{inputs_[lane], circuit_.input,
                          word_name(wiring_.lanes[lane].input, wiring_.ports)};
    return graph_of(terms_, input, output, names);
  }

  [[nodiscard]] std::vector<std::string> assumptions(const std::optional<ResetState>& reset) const {
    using Use = UnitPort::Use;
    std::vector<std::string> list{
        "The design is as synthesis reads it, with SYNTHESIS defined and the translate_off regions "
        "left out.",
        "Where the language leaves a value undefined or makes it an error, the proof is about the "
        "front end's reading."};
    const bool is_timed = cadence_.latency && !cadence_.checks_handshake;
    for (const UnitPort& port : wiring_.ports) {
      const auto add = [&](const char* sentence) {
        list.push_back(fmt::format(fmt::runtime(sentence), port.name, port.level.str()));
      };
      if (port.use == Use::Tied) add("{} is held at {}.");
      if (port.use == Use::Reset) add("The reset {} is inactive while inputs are given.");
      if (port.use == Use::OutReady) add("{} takes every output at once: nothing stalls.");
      if (is_timed && (port.use == Use::OutValid || port.use == Use::InReady))
        add("{} is not heeded: the output is read after a fixed number of cycles.");
      if (port.use == Use::InValid && cadence_.is_pipeline)
        add("{} offers an input in every cycle.");
      if (port.use == Use::Input && has_spare_bits(port))
        add("The bits of {} that carry no input are those of {}.");
    }
    if (wiring_.input_width() > circuit_.input.width) {
      list.push_back(fmt::format("The input is extended to the port's width {}.",
                                 circuit_.input.is_signed ? "by its sign" : "with zeros"));
    }
    if (!cadence_.is_pipeline) {
      list.push_back("Inputs come one at a time, with any gap, and each is held " +
                     (cadence_.latency       ? fmt::format("for {} cycles.", cadence_.hold)
                      : cadence_.holds_input ? "until its output comes."
                                             : "until it is taken."));
    }
    if (reset) {
      list.push_back(fmt::format("Before the first input come at least {} {} and {} idle cycles.",
                                 reset->cycles, wiring_.has(Use::Reset) ? "reset" : "start-up",
                                 kIdleAfterReset));
      if (!circuit_.netlist.initial.empty())
        list.emplace_back("Registers that declare an initial value start with it.");
    }
    return list;
  }

  [[nodiscard]] bool has_spare_bits(const UnitPort& port) const {
    std::ptrdiff_t carried = 0;
    for (const Lane& lane : wiring_.lanes) {
      carried += std::ranges::count(lane.input, &port,
                                    [&](const PortBit& bit) { return &wiring_.ports[bit.port]; });
    }
    return carried < port.width;
  }

  Circuit circuit_;
  Terms& terms_ = circuit_.terms;
  TermSolver solver_{circuit_};
  const Wiring& wiring_;
  Format output_;
  Cadence cadence_;
  std::vector<TermId> inputs_ = circuit_.other_inputs();
};

}  // namespace

ImportedRtl import_rtl(const Target& target, const UnitOptions& options, const Control& control) {
  UnitOptions view = options;
  view.as_synthesised =
      std::ranges::any_of(Workspace(options, control).outlines(), &HdlOutline::has_two_views);
  Workspace workspace(view, control);
  ImportedRtl result{.top = workspace.top().str(), .sources = workspace.files()};
  try {
    refuse_text_for_yosys(workspace);
    if (!workspace.is_vhdl()) mark_array_indices(workspace);
    const Elaboration elaboration = elaborate(workspace, NetlistForm::Json);
    result.tools = elaboration.tools;
    YosysNetlist netlist = read_yosys_json(elaboration.netlist, workspace);
    add_port_shapes(workspace, netlist);
    result.wiring = wire_ports(netlist.ports, target, options);
    result.ports = result.wiring->describe(target);
    Importer(netlist, *result.wiring, target, options, control).run(result, workspace.is_vhdl());
  } catch (const CannotImport& error) {
    result.reason = error.what();
  } catch (const EnvironmentError& error) {
    result.reason = error.what();
  }
  if (result.status != ImportedRtl::Status::Imported) result.lanes.clear();
  const std::vector<std::string>& moved = workspace.moved_files();
  result.assumptions.insert(result.assumptions.end(), moved.begin(), moved.end());
  return result;
}

}  // namespace expcert
