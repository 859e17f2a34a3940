#include "vectors/dump/output_candidates.hpp"

#include <algorithm>
#include <set>
#include <string>

#include "vectors/dump/signal_role.hpp"

namespace expcert {
namespace {

const std::string kWordsOfTheUnit =
    "dut uut duv rtl hw hardware fpga asic chip board silicon gate netlist sim simulated measured "
    "meas captured got actual observed";
const std::string kWordsOfAnOutput = "y out output outputs dout yout result res";
const std::string kWordsOfAValue = "o q data value val code";
constexpr std::string_view kWordsOfAStage = "next nxt prev pre stage pipe tmp temp raw dly delayed";
constexpr std::string_view kWordsOfAFunction = "exp tanh sigmoid gaussian elu decay f";

/// The node's name in a signal of the generated RTL, such as "quotient_r2" or "result_raised".
std::string_view node_in_signal(std::string_view name) {
  const std::string_view stem = name.substr(0, name.find_last_not_of("0123456789") + 1);
  const bool derived = (stem != name && stem.ends_with("_r")) || name.ends_with("_raised");
  return derived ? name.substr(0, name.rfind('_')) : name;
}

bool is_named_as_output(std::string_view name, const DumpForm& form) {
  // In a waveform, a lone "q" may be any register.
  const std::string telling =
      kWordsOfTheUnit + " " + kWordsOfAnOutput + (form.waveform ? "" : " q");
  return name_has(name, telling) && name_has_only(name, telling + " " + kWordsOfAValue);
}

bool may_name_output(std::string_view name, std::string_view chosen) {
  using Job = SignalRole::Job;
  const SignalRole role = role_of(name);
  const bool is_handshake = role.job == Job::Valid || role.job == Job::Ready ||
                            role.job == Job::Done || role.job == Job::Busy;
  if (is_handshake && !name_has(name, "vout")) return false;
  if (name_has(name, kWordsOfTheUnit) && role.side != SignalRole::Side::In) return true;
  // Beside "got", "exp" is the expected value.
  if (name_has(name, "exp") && name_has(chosen, kWordsOfTheUnit)) return false;
  if (role.job == Job::Reference || name_has(name, kWordsOfAStage)) return false;
  if (role.job == Job::Unnamed || role.side == SignalRole::Side::Out) return true;
  return role.job == Job::Data && name_has(name, kWordsOfAFunction);
}

}  // namespace

std::vector<bool> node_columns(const DumpForm& form, const std::vector<std::string>& nodes) {
  const std::set<std::string_view> known(nodes.begin(), nodes.end());
  std::set<std::string_view> paths;
  std::set<std::string_view> found;
  std::vector<bool> is_node(form.columns.size());
  for (std::size_t i = 0; i < is_node.size(); ++i) {
    const std::string_view leaf = leaf_name(form.columns[i].name);
    const std::string_view node = known.contains(leaf) ? leaf : node_in_signal(leaf);
    is_node[i] = known.contains(node) && paths.insert(form.columns[i].name).second;
    if (is_node[i]) found.insert(node);
  }
  return found.size() > 3 && found.size() * 2 > known.size() ? is_node
                                                             : std::vector<bool>(is_node.size());
}

std::vector<OutputCandidate> output_candidates(const DumpForm& form, const DumpLayout& layout,
                                               const Target& target, const DumpHints& hints) {
  const DumpColumn& chosen = form.columns[layout.output.fields.front().column];
  const int port_width = target.output().width;
  const std::vector<bool> is_node = node_columns(form, hints.nodes);
  std::vector<OutputCandidate> candidates;
  for (std::size_t i = 0; i < form.columns.size(); ++i) {
    const DumpColumn& column = form.columns[i];
    if (layout.output.reads(i) || layout.input.reads(i)) continue;
    if (is_node[i] || (column.width() == 1 && port_width > 1)) continue;
    const bool port_sized = column.width() == 0 || column.width() == port_width ||
                            column.width() == chosen.width() ||
                            (column.width() > port_width && column.width() % 8 == 0);
    const bool of_the_unit = name_has(column.name, kWordsOfTheUnit);
    // A logic analyser's probes are few and chosen; a waveform has every inner signal.
    if (form.waveform && !port_sized && !of_the_unit) continue;
    const bool named = is_named_as_output(column.name, form);
    if (named || may_name_output(column.name, chosen.name))
      candidates.push_back({i, named || name_extends(column.name, chosen.name)});
  }
  return candidates;
}

}  // namespace expcert
