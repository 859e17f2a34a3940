#include "tools/hdl/import/lowering.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "tools/hdl/import/index_marks.hpp"

namespace expcert {
namespace {

constexpr int kMostWrittenWords = 256;

Nets fresh_nets(YosysNetlist& netlist, std::size_t count) {
  Nets nets;
  for (; nets.size() < count; netlist.drivers.emplace_back())
    nets.push_back(netlist.drivers.size());
  return nets;
}

/// The cell takes over the nets of its output, unless they have several drivers.
Nets add_cell(YosysNetlist& netlist, YosysCell cell) {
  for (std::size_t i = 0; i < cell.output.size(); ++i) {
    NetDriver& driver = netlist.drivers[cell.output[i]];
    if (cell.output[i] > kNetUndefined && driver.kind != NetDriver::Kind::Several)
      driver = {NetDriver::Kind::Cell, netlist.cells.size(), static_cast<int>(i)};
  }
  return netlist.cells.emplace_back(std::move(cell)).output;
}

/// The net that says whether a port of a memory has that address.
Net addresses(YosysNetlist& netlist, const YosysCell& port, int address) {
  Nets code;
  for (; address > 0 || code.empty(); address /= 2)
    code.push_back(address % 2 == 1 ? kNetOne : kNetZero);
  return add_cell(netlist, {"$eq",
                            port.place,
                            {},
                            {{"A", port.inputs.at("ADDR")}, {"B", code}},
                            fresh_nets(netlist, 1)})[0];
}

bool can_lower(const YosysNetlist& netlist, const YosysMemory& memory) {
  const auto is_like_first = [&](std::size_t index) {
    const YosysCell& port = netlist.cells[index];
    const YosysCell& first = netlist.cells[memory.writers[0]];
    return port.number("CLK_ENABLE") != 0 && port.number("WIDTH") == memory.width &&
           port.inputs.at("CLK") == first.inputs.at("CLK") &&
           port.number("CLK_POLARITY") == first.number("CLK_POLARITY");
  };
  return !memory.writers.empty() && memory.size <= kMostWrittenWords && memory.first >= 0 &&
         std::ranges::all_of(memory.writers, is_like_first);
}

/// `words` has the nets of all words, from the lowest address.
void declare_initial_words(YosysNetlist& netlist, const YosysMemory& memory, const Nets& words) {
  std::map<Net, bool> initial;
  const auto is_fixed = [](Net net) { return net <= kNetOne; };
  for (const std::size_t index : memory.initialisers) {
    for (const auto& [port, nets] : netlist.cells[index].inputs) {
      const bool is_partial = port == "EN" && std::ranges::count(nets, kNetZero) > 0;
      if (is_partial || !std::ranges::all_of(nets, is_fixed)) return;  // All stay unknown.
    }
    const std::map<std::string, Nets>& ports = netlist.cells[index].inputs;
    Code place = 0;
    for (auto net = ports.at("ADDR").rbegin(); net != ports.at("ADDR").rend(); ++net) {
      place = 2 * place + (*net == kNetOne ? 1 : 0);
    }
    place = (place - memory.first) * memory.width;
    for (const Net net : ports.at("DATA")) {
      if (place >= 0 && place < std::ssize(words))
        initial[words[static_cast<std::size_t>(place)]] = net == kNetOne;
      ++place;
    }
  }
  netlist.initial.merge(initial);
}

/// Whether a write is known to come after an earlier port's, as it does within one block.
bool overrides(const YosysCell& port, const YosysCell& earlier) {
  const auto mask = port.parameters.find("PRIORITY_MASK");
  const auto bit = static_cast<std::size_t>(earlier.number("PORTID"));
  return mask != port.parameters.end() && bit < mask->second.size() &&
         mask->second[mask->second.size() - 1 - bit] == '1';
}

/// The bits that a port writes, of which it may lose those that a rival writes too.
Nets contested(YosysNetlist& netlist, const std::string& place, const Nets& mask,
               const Nets& rival) {
  const auto cell = [&](const char* type, std::map<std::string, Nets> inputs) {
    return add_cell(netlist, {type,
                              place,
                              {{"CAUSE", "the order of two blocks that write one word of a RAM"}},
                              std::move(inputs),
                              fresh_nets(netlist, mask.size())});
  };
  const Nets alone =
      cell("$bwmux", {{"S", rival}, {"A", mask}, {"B", Nets(mask.size(), kNetZero)}});
  return cell("$mux", {{"S", {kNetUndefined}}, {"A", mask}, {"B", alone}});
}

/// Returns the nets of all words.
Nets add_word_registers(YosysNetlist& netlist, const std::string& name, const YosysMemory& memory) {
  const auto width = static_cast<std::size_t>(memory.width);
  const YosysCell first = netlist.cells[memory.writers[0]];
  Nets words;
  for (int address = memory.first; address < memory.first + memory.size; ++address) {
    const Nets word = fresh_nets(netlist, width);
    Nets next = word;
    std::map<std::size_t, Nets> masks;
    for (const std::size_t index : memory.writers) {
      const YosysCell port = netlist.cells[index];
      const Net hit = addresses(netlist, port, address);
      Nets mask = add_cell(
          netlist, {"$mux",
                    port.place,
                    {},
                    {{"S", {hit}}, {"A", Nets(width, kNetZero)}, {"B", port.inputs.at("EN")}},
                    fresh_nets(netlist, width)});
      masks[index] = mask;
      for (const auto& [other, rival] : masks) {
        if (other != index && !overrides(port, netlist.cells[other]))
          mask = contested(netlist, port.place, mask, rival);
      }
      next = add_cell(netlist, {"$bwmux",
                                port.place,
                                {},
                                {{"S", mask}, {"A", next}, {"B", port.inputs.at("DATA")}},
                                fresh_nets(netlist, width)});
    }
    add_cell(netlist, {"$dff",
                       first.place,
                       first.parameters,
                       {{"CLK", first.inputs.at("CLK")}, {"D", next}},
                       word});
    netlist.names.push_back({name + "[" + std::to_string(address) + "]", first.place, word});
    words.insert(words.end(), word.begin(), word.end());
  }
  return words;
}

/// A write outside an array may reach no word, so each comparison that decodes the index gets an
/// undefined value of its own.
void separate_decoders(YosysNetlist& netlist, const YosysCell& mark,
                       const std::vector<std::size_t>& comparisons) {
  for (const std::size_t index : comparisons) {
    YosysCell copy = mark;
    copy.output = fresh_nets(netlist, mark.output.size());
    const Nets own = add_cell(netlist, std::move(copy));
    for (Net& net : netlist.cells[index].inputs.at("A")) {
      const auto bit = std::ranges::find(mark.output, net);
      if (bit != mark.output.end()) net = own[static_cast<std::size_t>(bit - mark.output.begin())];
    }
  }
}

/// The cells that are on a combinational loop, or between two.
std::vector<std::size_t> cells_on_loops(const YosysNetlist& netlist) {
  const std::size_t count = netlist.cells.size();
  std::vector<std::set<std::size_t>> sources(count);
  std::vector<std::set<std::size_t>> readers(count);
  std::vector<std::size_t> open;
  for (std::size_t i = 0; i < count; ++i) {
    open.push_back(i);
    for (const auto& [port, nets] : netlist.cells[i].inputs) {
      for (const Net net : nets) {
        const NetDriver& driver = netlist.drivers[net];
        if (driver.kind != NetDriver::Kind::Cell || netlist.cells[i].is_register()) continue;
        if (sources[i].insert(driver.index).second) readers[driver.index].insert(i);
      }
    }
  }
  // A cell with no source or no reader is on no loop.
  while (!open.empty()) {
    const std::size_t cell = open.back();
    open.pop_back();
    if (!sources[cell].empty() && !readers[cell].empty()) continue;
    for (const std::size_t source : std::exchange(sources[cell], {}))
      readers[open.emplace_back(source)].erase(cell);
    for (const std::size_t reader : std::exchange(readers[cell], {}))
      sources[open.emplace_back(reader)].erase(cell);
  }
  for (std::size_t i = 0; i < count; ++i) {
    if (!sources[i].empty()) open.push_back(i);
  }
  return open;
}

}  // namespace

void lower_marks(YosysNetlist& netlist) {
  std::vector<bool> is_read(netlist.drivers.size());
  std::map<Net, std::vector<std::size_t>> comparisons;  // by the lowest bit of what is compared
  for (std::size_t index = 0; index < netlist.cells.size(); ++index) {
    const YosysCell& cell = netlist.cells[index];
    if (cell.type == "$_BUF_" || cell.type == "$buf") continue;
    if (cell.type == "$eq" && !cell.inputs.at("A").empty())
      comparisons[cell.inputs.at("A")[0]].push_back(index);
    for (const auto& [port, nets] : cell.inputs) {
      for (const Net net : nets) is_read[net] = true;
    }
  }
  for (std::size_t index = 0, count = netlist.cells.size(); index < count; ++index) {
    if (netlist.cells[index].type != "$sshr" && netlist.cells[index].type != "$shr") continue;
    YosysCell mark = netlist.cells[index];
    const Nets zero = mark.inputs.at("B");
    if (zero.size() < kMarkWidth || zero != Nets(zero.size(), kNetZero)) continue;
    const bool is_signed = mark.number("A_SIGNED") != 0;
    Nets whole = mark.inputs.at("A");
    whole.resize(mark.output.size(), is_signed ? Net{whole.back()} : kNetZero);
    Nets lost;
    for (std::size_t bit = whole.size(); bit > 0 && !is_read[mark.output[bit - 1]]; --bit)
      lost.push_back(whole[bit - 1]);
    if (is_signed) lost.push_back(whole.back());
    mark = {"$pos", mark.place, {}, {{"A", whole}}, mark.output};
    if (zero.size() > kMarkWidth) {
      mark.parameters["KEPT"] = std::to_string(zero.size() - kMarkWidth);
    } else if (!lost.empty()) {
      mark.type = "$mux";
      mark.parameters["CAUSE"] = "an index outside its array";
      mark.inputs["B"] = Nets(whole.size(), kNetUndefined);
      mark.inputs["S"] =
          add_cell(netlist, {"$reduce_or", mark.place, {}, {{"A", lost}}, fresh_nets(netlist, 1)});
      separate_decoders(netlist, mark, comparisons[mark.output[0]]);
    }
    netlist.cells[index] = std::move(mark);
  }
}

void lower_written_memories(YosysNetlist& netlist) {
  for (const auto& [name, memory] : netlist.memories) {
    if (!can_lower(netlist, memory)) continue;
    const Nets words = add_word_registers(netlist, name, memory);
    declare_initial_words(netlist, memory, words);
    for (std::size_t index = 0, count = netlist.cells.size(); index < count; ++index) {
      if (!netlist.cells[index].type.starts_with("$memrd")) continue;
      const YosysCell port = netlist.cells[index];
      if (port.parameters.at("MEMID") != name || port.number("CLK_ENABLE") != 0 ||
          std::ssize(port.output) != memory.width)
        continue;
      Nets hits;
      for (int i = 0; i < memory.size; ++i)
        hits.push_back(addresses(netlist, port, memory.first + i));
      add_cell(netlist,
               {"$pmux",
                port.place,
                {},
                {{"S", hits}, {"A", Nets(port.output.size(), kNetUndefined)}, {"B", words}},
                port.output});
    }
  }
}

void split_bitwise_loops(YosysNetlist& netlist) {
  static const std::set<std::string> bitwise{"$and", "$or",  "$xor", "$xnor",
                                             "$not", "$pos", "$mux"};
  for (const std::size_t index : cells_on_loops(netlist)) {
    const YosysCell whole = netlist.cells[index];
    const bool is_signed = whole.number("A_SIGNED") != 0 &&
                           (whole.number("B_SIGNED") != 0 || !whole.inputs.contains("B"));
    for (std::size_t bit = 0; bitwise.contains(whole.type) && bit < whole.output.size(); ++bit) {
      YosysCell part = whole;
      part.output = {whole.output[bit]};
      for (auto& [port, nets] : part.inputs) {
        const Net fill = (is_signed || port == "S") && !nets.empty() ? nets.back() : kNetZero;
        nets = {bit < nets.size() ? nets[bit] : fill};
      }
      add_cell(netlist, std::move(part));
    }
  }
}

}  // namespace expcert
