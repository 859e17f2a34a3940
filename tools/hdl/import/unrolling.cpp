#include "tools/hdl/import/unrolling.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "reference/support/text.hpp"
#include "tools/hdl/import/cells.hpp"
#include "tools/hdl/import/elaborate.hpp"

namespace expcert {
namespace {

constexpr std::size_t kMostTerms = 2'000'000;

bool is_asynchronous(const std::string& port) {
  return port != "CLK" && port != "D" && port != "EN";
}

/// The registers that any output with a use needs, through any number of cycles.
std::vector<std::size_t> needed_registers(const YosysNetlist& netlist, const Wiring& wiring) {
  Nets open;
  for (std::size_t i = 0; i < wiring.ports.size(); ++i) {
    if (wiring.ports[i].is_input || wiring.ports[i].use == UnitPort::Use::Open) continue;
    open.insert(open.end(), netlist.port_nets[i].begin(), netlist.port_nets[i].end());
  }
  std::set<std::size_t> seen;
  std::vector<std::size_t> registers;
  while (!open.empty()) {
    const NetDriver driver = netlist.drivers[open.back()];
    open.pop_back();
    if (driver.kind != NetDriver::Kind::Cell || !seen.insert(driver.index).second) continue;
    const YosysCell& cell = netlist.cells[driver.index];
    if (cell.is_register()) registers.push_back(driver.index);
    for (const auto& [port, nets] : cell.inputs) open.insert(open.end(), nets.begin(), nets.end());
  }
  return registers;
}

/// GHDL's names for what the user did not name, such as "n12_o".
bool is_made_up(std::string_view name) {
  name.remove_prefix(name.rfind('.') + 1);
  const std::size_t end = name.find_first_not_of("0123456789", 1);
  return name.starts_with('n') && end > 1 && end != name.npos &&
         (name.substr(end) == "_o" || name.substr(end) == "_q" || name.substr(end) == "_data");
}

}  // namespace

Circuit::Circuit(const YosysNetlist& its_netlist, const Wiring& its_wiring, const Target& target,
                 const Control& its_control)
    : netlist(its_netlist),
      wiring(its_wiring),
      input(target.input()),
      domain(target.domain()),
      control(its_control),
      registers(needed_registers(its_netlist, its_wiring)) {
  for (const std::size_t index : registers) {
    const YosysCell& cell = netlist.cells[index];
    const YosysCell& first = netlist.cells[registers[0]];
    const Net clock = cell.inputs.at("CLK")[0];
    const NetDriver& driver = netlist.drivers[clock];
    if (driver.kind != NetDriver::Kind::Port ||
        wiring.ports[driver.index].use != UnitPort::Use::Clock) {
      throw CannotImport(
          fmt::format("the register {} is clocked by {}, which is not the clock port",
                      netlist.describe(cell), netlist.describe(clock)));
    }
    const bool same_clock = clock == first.inputs.at("CLK")[0];
    if (!same_clock || cell.number("CLK_POLARITY") != first.number("CLK_POLARITY")) {
      throw CannotImport(fmt::format("the registers {} and {} use {}", netlist.describe(first),
                                     netlist.describe(cell),
                                     same_clock ? "both edges of the clock" : "two clocks"));
    }
  }
}

TermId Circuit::unknown(const Unknown& what, int width) {
  if (is_settled) return Terms::kZero;
  const TermId term =
      terms.variable(what.kind == Unknown::Kind::Input ? input : Format{false, width, 0});
  unknowns[term] = what;
  return term;
}

std::vector<TermId> Circuit::quiet_inputs() {
  std::vector<TermId> inputs(wiring.lanes.size(),
                             terms.constant(std::clamp(Code{0}, domain.first, domain.last)));
  return inputs;
}

std::vector<TermId> Circuit::other_inputs() {
  std::vector<TermId> inputs = quiet_inputs();
  for (TermId& term : inputs) term = is_settled ? term : unknown({}, input.width);
  return inputs;
}

RegisterValues Circuit::state_with(const KnownBits& known) {
  RegisterValues state;
  for (const std::size_t index : registers) {
    const YosysCell& cell = netlist.cells[index];
    const auto width = static_cast<int>(cell.output.size());
    TermBits& bits = state[index];
    bits = bits_of(terms, unknown({Unknown::Kind::Register, &cell}, width), width);
    for (std::size_t i = 0; i < bits.size(); ++i) {
      const auto level = known.find(cell.output[i]);
      if (level != known.end()) bits[i] = constant_bit(level->second);
    }
  }
  return state;
}

KnownBits Circuit::known_bits(const RegisterValues& state) const {
  KnownBits known;
  for (const auto& [index, bits] : state) {
    for (std::size_t i = 0; i < bits.size(); ++i) {
      if (bits[i].is_constant())
        known[netlist.cells[index].output[i]] = bits[i].term == Terms::kOne;
    }
  }
  return known;
}

std::string Circuit::describe(const Unknown& what) const {
  if (what.kind == Unknown::Kind::Input) return "another input";
  if (what.kind == Unknown::Kind::Register) return "the register " + netlist.describe(*what.cell);
  if (what.net != kNetUndefined) return netlist.describe(what.net) + ", which nothing drives";
  if (what.cell != nullptr && what.cell->parameters.contains("CAUSE")) {
    const std::string& place = what.cell->place;
    return what.cell->parameters.at("CAUSE") + (place.empty() ? "" : " (" + place + ")");
  }
  return "an undefined bit in " +
         (what.cell != nullptr ? netlist.describe(*what.cell) : "an output port");
}

std::vector<TermBits> Unrolling::outputs() {
  std::vector<TermBits> words;
  for (const Lane& lane : circuit_.wiring.lanes) {
    Nets nets;
    for (const PortBit& bit : lane.output) {
      nets.push_back(circuit_.netlist.port_nets[bit.port][static_cast<std::size_t>(bit.bit)]);
    }
    words.push_back(demand(nets));
  }
  return words;
}

TermId Unrolling::level(UnitPort::Use use, TermId absent) {
  const UnitPort* port = circuit_.wiring.find(use);
  if (port == nullptr) return absent;
  const auto index = static_cast<std::size_t>(port - circuit_.wiring.ports.data());
  const TermId flag = flag_of(circuit_.terms, demand(circuit_.netlist.port_nets[index])[0]);
  return port->inverted ? circuit_.terms.inverse(flag) : flag;
}

RegisterValues Unrolling::next_state() {
  RegisterValues state;
  for (const std::size_t index : circuit_.registers) {
    const Task edge{index, last_cycle(), true};
    work_out(edge);
    state[index] = done_.at(edge);
  }
  return state;
}

TermBits Unrolling::demand(const Nets& nets) {
  std::vector<Task> missing;
  add_missing(nets, last_cycle(), missing);
  for (const Task& task : missing) work_out(task);
  return read(nets, last_cycle(), nullptr);
}

/// Depth first, with a stack of its own, since the paths of an unrolled unit are long.
void Unrolling::work_out(const Task& goal) {
  std::set<Task> waiting;
  for (std::vector<Task> stack{goal}; !stack.empty();) {
    const Task task = stack.back();
    const std::vector<Task> missing =
        done_.contains(task) ? std::vector<Task>() : missing_for(task);
    if (missing.empty()) {
      if (circuit_.control.expired())
        throw SimulationStopped("the time ran out while the design was being imported");
      if (circuit_.terms.size() > kMostTerms)
        throw CannotImport("the unrolled design has more than 2,000,000 operations");
      if (!done_.contains(task)) done_[task] = compute(task);
      waiting.erase(task);
      stack.pop_back();
      continue;
    }
    waiting.insert(task);
    for (const Task& needed : missing) {
      if (waiting.contains(needed)) {
        throw CannotImport("a combinational loop runs through " +
                           circuit_.netlist.describe(circuit_.netlist.cells[needed.cell]));
      }
      stack.push_back(needed);
    }
  }
}

void Unrolling::add_missing(const Nets& nets, int cycle, std::vector<Task>& missing) const {
  Task last{circuit_.netlist.cells.size()};
  for (const Net net : nets) {
    const NetDriver& driver = circuit_.netlist.drivers[net];
    if (driver.kind != NetDriver::Kind::Cell || driver.index == last.cell) continue;
    last = {driver.index, cycle};
    if (!done_.contains(last)) missing.push_back(last);
  }
}

std::vector<Unrolling::Task> Unrolling::missing_for(const Task& task) {
  const YosysCell& cell = circuit_.netlist.cells[task.cell];
  std::vector<Task> missing;
  const auto need = [&](const Nets& nets) { add_missing(nets, task.cycle, missing); };
  // A choice that is settled needs only the arm that it takes.
  const auto constant_select = [&](const char* port) -> std::optional<bool> {
    need(cell.inputs.at(port));
    if (!missing.empty()) return std::nullopt;
    const TermId flag = flag_of(circuit_.terms, read(cell.inputs.at(port), task.cycle, &cell)[0]);
    return circuit_.terms.is_constant(flag) ? std::optional(flag == Terms::kOne) : std::nullopt;
  };
  if (cell.type == "$mux") {
    if (const std::optional<bool> level = constant_select("S")) {
      need(cell.inputs.at(*level ? "B" : "A"));
      return missing;
    }
    if (!missing.empty()) return missing;
  }
  const bool only_holds = cell.is_register() && !task.is_edge;
  const Task edge{task.cell, task.cycle - 1, true};
  if (only_holds && task.cycle > 0 && !done_.contains(edge)) missing.push_back(edge);
  if (task.is_edge && cell.inputs.contains("EN")) need(cell.output);
  for (const auto& [port, nets] : cell.inputs) {
    if (port != "CLK" && (!only_holds || is_asynchronous(port))) need(nets);
  }
  if (cell.type.starts_with("$memrd")) {
    for (const std::size_t index :
         circuit_.netlist.memories.at(cell.parameters.at("MEMID")).initialisers) {
      for (const auto& [port, nets] : circuit_.netlist.cells[index].inputs) need(nets);
    }
  }
  return missing;
}

TermBits Unrolling::compute(const Task& task) {
  const YosysCell& cell = circuit_.netlist.cells[task.cell];
  CellView view{circuit_.terms, circuit_.netlist, cell,
                [&](const Nets& nets) { return read(nets, task.cycle, &cell); }, nullptr};
  if (!circuit_.is_settled) {
    view.undefined = [&](int width) {
      return circuit_.unknown({Unknown::Kind::Undefined, &cell}, width);
    };
  }
  if (!cell.is_register()) return cell_output(view);
  TermBits bits = task.is_edge      ? view.input("D")
                  : task.cycle == 0 ? start_.at(task.cell)
                                    : done_.at({task.cell, task.cycle - 1, true});
  if (task.is_edge && cell.inputs.contains("EN")) {
    const TermId level = flag_of(view.terms, view.input("EN")[0]);
    bits = chosen(view.terms, cell.number("EN_POLARITY") != 0 ? level : view.terms.inverse(level),
                  bits, view.read(cell.output));
  }
  return with_asynchronous_ports(task, std::move(bits));
}

/// An asynchronous set, reset or load acts at once, and over the clock edge.
TermBits Unrolling::with_asynchronous_ports(const Task& task, TermBits bits) {
  Terms& terms = circuit_.terms;
  const YosysCell& cell = circuit_.netlist.cells[task.cell];
  const auto is_active = [&](const std::string& port, std::size_t bit) {
    const TermId level = flag_of(terms, read({cell.inputs.at(port)[bit]}, task.cycle, &cell)[0]);
    for (const TermId term : terms.cone({level})) {
      const auto unknown = circuit_.unknowns.find(term);
      if (unknown != circuit_.unknowns.end() && unknown->second.kind == Unknown::Kind::Input) {
        throw CannotImport("the data drive an asynchronous reset of the register " +
                           circuit_.netlist.describe(cell));
      }
    }
    return cell.number(port + "_POLARITY") != 0 ? level : terms.inverse(level);
  };
  if (cell.inputs.contains("ARST")) {
    const std::string& digits = cell.parameters.at("ARST_VALUE");
    Nets value;
    for (auto digit = digits.rbegin(); digit != digits.rend(); ++digit) {
      value.push_back(*digit == '0' ? kNetZero : *digit == '1' ? kNetOne : kNetUndefined);
    }
    value.resize(bits.size(), kNetZero);
    const TermId active = is_active("ARST", 0);
    return chosen(terms, active, read(value, task.cycle, &cell), bits);
  }
  if (cell.inputs.contains("ALOAD")) {
    const TermId active = is_active("ALOAD", 0);
    return chosen(terms, active, read(cell.inputs.at("AD"), task.cycle, &cell), bits);
  }
  for (std::size_t i = 0; cell.inputs.contains("CLR") && i < bits.size(); ++i) {
    const TermBits set = chosen(terms, is_active("SET", i), {constant_bit(true)}, {bits[i]});
    bits[i] = chosen(terms, is_active("CLR", i), {constant_bit(false)}, set)[0];
  }
  return bits;
}

TermBits Unrolling::read(const Nets& nets, int cycle, const YosysCell* reader) {
  const YosysNetlist& netlist = circuit_.netlist;
  TermBits bits;
  bits.reserve(nets.size());
  TermBits undefined;  // Each reading of an undefined bit may find another value.
  for (const Net net : nets) {
    const NetDriver& driver = netlist.drivers[net];
    const auto bit = static_cast<std::size_t>(driver.bit);
    if (net < kNetUndefined) {
      bits.push_back(constant_bit(net == kNetOne));
    } else if (driver.kind == NetDriver::Kind::Cell) {
      bits.push_back(done_.at({driver.index, cycle})[bit]);
    } else if (driver.kind == NetDriver::Kind::Port) {
      bits.push_back(port_bits(driver.index, cycle)[bit]);
    } else if (driver.kind == NetDriver::Kind::Several) {
      throw CannotImport(netlist.describe(net) + " has more than one driver");
    } else {
      if (undefined.empty()) {
        const auto width = static_cast<int>(nets.size());
        const TermId word = circuit_.unknown({Unknown::Kind::Undefined, reader, net}, width);
        undefined = bits_of(circuit_.terms, word, width);
      }
      bits.push_back(undefined[bits.size()]);
    }
  }
  return bits;
}

const TermBits& Unrolling::port_bits(std::size_t index, int cycle) {
  using Use = UnitPort::Use;
  TermBits& bits = ports_[{index, cycle}];
  if (!bits.empty()) return bits;
  Terms& terms = circuit_.terms;
  const UnitPort& port = circuit_.wiring.ports[index];
  const Drive& drive = drives_.at(static_cast<std::size_t>(cycle));
  if (port.use == Use::Clock)
    throw CannotImport("the clock " +
                       circuit_.netlist.describe(circuit_.netlist.port_nets[index][0]) +
                       " is used as data");
  if (port.use != Use::Tied && port.use != Use::Input) {
    const TermId active = port.use == Use::InValid
                              ? drive.valid
                              : constant_bit(port.use != Use::Reset || drive.reset).term;
    bits = bits_of(terms, port.inverted ? terms.inverse(active) : active, port.width);
    return bits;
  }
  bits = bits_of(terms, terms.constant(port.level), port.width);
  for (std::size_t lane = 0; lane < drive.inputs.size(); ++lane) {
    const PortWord& word = circuit_.wiring.lanes[lane].input;
    const TermBits value = bits_of(terms, drive.inputs[lane], static_cast<int>(word.size()));
    for (std::size_t i = 0; i < word.size(); ++i) {
      if (word[i].port == index) bits[static_cast<std::size_t>(word[i].bit)] = value[i];
    }
  }
  return bits;
}

std::vector<TermBits> Unrolling::values_of(const Nets& nets) {
  std::vector<TermBits> values;
  for (int cycle = 0; cycle <= last_cycle(); ++cycle) {
    std::vector<Task> missing;
    add_missing(nets, cycle, missing);
    if (missing.empty()) values.push_back(read(nets, cycle, nullptr));
  }
  return values;
}

void Unrolling::collect_names(std::map<TermId, std::string>& names) {
  const YosysNetlist& netlist = circuit_.netlist;
  const auto is_data = [&](Net net) {
    const NetDriver& driver = netlist.drivers[net];
    return driver.kind != NetDriver::Kind::Several &&
           (driver.kind != NetDriver::Kind::Port ||
            circuit_.wiring.ports[driver.index].use != UnitPort::Use::Clock);
  };
  for (const NamedNets& signal : netlist.names) {
    if (is_made_up(signal.name) || !std::ranges::all_of(signal.nets, is_data)) continue;
    for (const TermBits& bits : values_of(signal.nets)) {
      for (const TermId term : {exact_word(circuit_.terms, bits, signal.is_signed),
                                exact_word(circuit_.terms, bits, !signal.is_signed),
                                modular_word(circuit_.terms, bits, signal.is_signed)}) {
        if (!circuit_.terms.is_constant(term)) names.try_emplace(term, signal.name);
      }
    }
  }
}

}  // namespace expcert
