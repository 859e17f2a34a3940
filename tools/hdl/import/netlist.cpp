#include "tools/hdl/import/netlist.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "reference/support/text.hpp"
#include "tools/hdl/import/elaborate.hpp"
#include "tools/hdl/import/lowering.hpp"

namespace expcert {
namespace {

using YosysJson = nlohmann::json;

const YosysJson& members(const YosysJson& object, const char* key) {
  static const YosysJson none = YosysJson::object();
  return object.contains(key) ? object[key] : none;
}

/// "file:line", from an attribute such as "a.v:0.0-0.0|a.v:3.20-3.114".
std::string source_place(const YosysJson& item) {
  const std::string source = members(item, "attributes").value("src", "");
  std::string place;
  for (const std::string_view part : split(source, '|')) {
    const std::string_view line = part.substr(0, part.find('.', part.rfind(':')));
    if (!line.ends_with(":0")) place = line;
  }
  return place;
}

std::string bracketed(const std::string& place) { return place.empty() ? "" : " (" + place + ")"; }

class YosysReader {
 public:
  YosysReader(const YosysJson& module, const Workspace& workspace)
      : module_(module), workspace_(workspace) {}

  YosysNetlist run() {
    netlist_.drivers.resize(kNetUndefined + 1);
    read_ports();
    for (const auto& [name, memory] : members(module_, "memories").items()) {
      netlist_.memories[name] = {memory.at("width"), memory.at("start_offset"), memory.at("size")};
    }
    for (const auto& [name, cell] : members(module_, "cells").items()) read_cell(name, cell);
    for (const auto& [name, wire] : members(module_, "netnames").items()) read_name(name, wire);
    std::ranges::stable_sort(netlist_.names, {}, [](const NamedNets& signal) {
      return std::pair(std::ranges::count(signal.name, '.'), signal.name.size());
    });
    for (auto& [name, memory] : netlist_.memories) {
      std::ranges::sort(memory.initialisers, {},
                        [&](std::size_t i) { return netlist_.cells[i].number("PRIORITY"); });
      std::ranges::sort(memory.writers, {}, [&](std::size_t i) {
        return netlist_.cells[i].number("PRIORITY") + netlist_.cells[i].number("PORTID");
      });
    }
    refuse_rival_drivers();
    join_buffers();
    lower_marks(netlist_);
    lower_written_memories(netlist_);
    split_bitwise_loops(netlist_);
    return std::move(netlist_);
  }

 private:
  Nets nets_of(const YosysJson& bits) {
    Nets nets;
    for (const YosysJson& bit : bits) {
      // Yosys numbers its nets from 2.
      nets.push_back(bit.is_number() ? bit.get<Net>() + 1
                     : bit == "0"    ? kNetZero
                     : bit == "1"    ? kNetOne
                                     : kNetUndefined);
      if (nets.back() >= netlist_.drivers.size()) netlist_.drivers.resize(nets.back() + 1);
    }
    return nets;
  }

  void drive(const Nets& nets, NetDriver::Kind kind, std::size_t index) {
    for (std::size_t i = 0; i < nets.size(); ++i) {
      if (nets[i] <= kNetUndefined) continue;
      NetDriver& driver = netlist_.drivers[nets[i]];
      driver = {driver.kind == NetDriver::Kind::None ? kind : NetDriver::Kind::Several, index,
                static_cast<int>(i)};
    }
  }

  void read_ports() {
    for (const auto& [name, port] : members(module_, "ports").items()) {
      const Nets& nets = netlist_.port_nets.emplace_back(nets_of(port.at("bits")));
      const auto width = static_cast<int>(nets.size());
      const int low = port.value("offset", 0);
      const int high = low + width - 1;
      const bool is_input = port.at("direction") == "input";
      if (is_input) drive(nets, NetDriver::Kind::Port, netlist_.ports.size());
      netlist_.ports.push_back(
          {.name = name,
           .is_input = is_input,
           .width = width,
           .bits = port.value("upto", 0) != 0 ? IndexRange{low, high} : IndexRange{high, low}});
    }
  }

  void read_cell(const std::string& name, const YosysJson& json) {
    YosysCell cell{json.at("type"), workspace_.excerpt(source_place(json)), {}, {}, {}};
    if (!cell.type.starts_with('$') || cell.type.starts_with("$paramod")) {
      throw CannotImport(fmt::format(
          "the instance {}{} is of {}, a vendor cell or a module that the sources do not define",
          quote(name), bracketed(cell.place), quote(cell.type)));
    }
    for (const auto& [key, value] : members(json, "parameters").items()) {
      cell.parameters[key] = value.is_string() ? value.get<std::string>() : value.dump();
    }
    for (const auto& [port, bits] : members(json, "connections").items()) {
      const Nets nets = nets_of(bits);
      if (members(json, "port_directions").value(port, "") == "input") {
        cell.inputs[port] = nets;
      } else {
        cell.output.insert(cell.output.end(), nets.begin(), nets.end());
      }
    }
    const std::size_t index = netlist_.cells.size();
    drive(cell.output, NetDriver::Kind::Cell, index);
    if (cell.parameters.contains("MEMID")) {
      std::string& id = cell.parameters["MEMID"];
      if (!netlist_.memories.contains(id)) id.erase(0, 1);  // The user's names have a backslash.
      if (cell.type.starts_with("$meminit")) netlist_.memories.at(id).initialisers.push_back(index);
      if (cell.type.starts_with("$memwr")) netlist_.memories.at(id).writers.push_back(index);
    }
    netlist_.cells.push_back(std::move(cell));
  }

  void read_name(const std::string& name, const YosysJson& wire) {
    const Nets nets = nets_of(wire.at("bits"));
    const std::string initial = members(wire, "attributes").value("init", "");
    for (std::size_t i = 0; i < std::min(initial.size(), nets.size()); ++i) {
      const char level = initial[initial.size() - 1 - i];
      if (level == '0' || level == '1') netlist_.initial[nets[i]] = level == '1';
    }
    if (wire.value("hide_name", 0) == 0 && name.find('$') == name.npos && !nets.empty())
      netlist_.names.push_back(
          {name, workspace_.excerpt(source_place(wire)), nets, wire.value("signed", 0) != 0});
  }

  /// read_slang gives places to cells, and not to wires or buffers.
  [[nodiscard]] std::string place_of_a_driver(Net net) const {
    for (const YosysCell& cell : netlist_.cells) {
      const auto bit = std::ranges::find(cell.output, net);
      if (bit == cell.output.end()) continue;
      if (!cell.place.empty()) return cell.place;
      if (cell.type != "$buf") continue;
      const Net fed = cell.inputs.at("A")[static_cast<std::size_t>(bit - cell.output.begin())];
      const NetDriver& source = netlist_.drivers[source_of(fed)];
      if (source.kind == NetDriver::Kind::Cell) return netlist_.cells[source.index].place;
    }
    return "";
  }

  /// Yosys may have put one driver of a net in the place of another, so the net is refused even if
  /// no output seems to need it. An integer that two blocks use for their loops is let be.
  void refuse_rival_drivers() const {
    for (const NamedNets& signal : netlist_.names) {
      if (signal.is_signed && signal.nets.size() == 32) continue;
      for (const Net net : signal.nets) {
        if (netlist_.drivers[net].kind != NetDriver::Kind::Several) continue;
        const std::string place = signal.place.empty() ? place_of_a_driver(net) : signal.place;
        throw CannotImport(quote(signal.name) + bracketed(place) + " has more than one driver");
      }
    }
  }

  /// The net before all buffers. A ring of buffers is left, and is met later as a loop.
  [[nodiscard]] Net source_of(Net net) const {
    for (std::size_t step = 0; step < netlist_.cells.size(); ++step) {
      const NetDriver& driver = netlist_.drivers[net];
      if (driver.kind != NetDriver::Kind::Cell) break;
      const YosysCell& cell = netlist_.cells[driver.index];
      if (cell.type != "$_BUF_" && cell.type != "$buf") break;
      net = cell.inputs.at("A")[static_cast<std::size_t>(driver.bit)];
    }
    return net;
  }

  void join_buffers() {
    const auto join_all = [&](Nets& nets) {
      for (Net& net : nets) net = source_of(net);
    };
    for (YosysCell& cell : netlist_.cells) {
      for (auto& [port, nets] : cell.inputs) join_all(nets);
    }
    for (Nets& nets : netlist_.port_nets) join_all(nets);
    for (NamedNets& signal : netlist_.names) join_all(signal.nets);
  }

  const YosysJson& module_;
  const Workspace& workspace_;
  YosysNetlist netlist_;
};

}  // namespace

int YosysCell::number(const std::string& parameter) const {
  const auto found = parameters.find(parameter);
  if (found == parameters.end()) return 0;
  unsigned value = 0;
  for (const char digit : found->second) value = 2 * value + (digit == '1' ? 1 : 0);
  return static_cast<int>(value);
}

bool YosysCell::is_register() const {
  static const std::set<std::string> types{"$dff",   "$dffe",   "$adff",  "$adffe",
                                           "$aldff", "$aldffe", "$dffsr", "$dffsre"};
  return types.contains(type);
}

const NamedNets* YosysNetlist::signal_of(Net net) const {
  const auto found = std::ranges::find_if(
      names, [&](const NamedNets& signal) { return std::ranges::count(signal.nets, net) > 0; });
  return found == names.end() || net <= kNetUndefined ? nullptr : &*found;
}

std::string YosysNetlist::describe(Net net) const {
  const NamedNets* signal = signal_of(net);
  const NetDriver& driver = drivers[net];
  const bool by_cell = driver.kind == NetDriver::Kind::Cell;
  std::string place = by_cell ? cells[driver.index].place : "";
  if (place.empty() && signal != nullptr) place = signal->place;
  return (signal != nullptr ? quote(signal->name) : "a signal") + bracketed(place);
}

std::string YosysNetlist::describe(const YosysCell& cell) const {
  return cell.output.empty() ? "a statement" + bracketed(cell.place) : describe(cell.output[0]);
}

YosysNetlist read_yosys_json(std::string_view json, const Workspace& workspace) {
  try {
    return YosysReader(YosysJson::parse(json).at("modules").at(workspace.top().name), workspace)
        .run();
  } catch (const YosysJson::exception& error) {
    throw CannotImport(std::string("Yosys's netlist is not as expected: ") + error.what());
  }
}

}  // namespace expcert
