#include "tools/hdl/import/edge_inputs.hpp"

#include <algorithm>
#include <set>

namespace expcert {
namespace {

constexpr std::size_t kMostEdges = 256;
constexpr int kMostHardEdges = 4;

/// The bounds may be those of a signed or an unsigned word, and may start at 1.
std::vector<TermId> edges_of_cut(Terms& terms, const TermBits& bits, int kept) {
  const TermId word = exact_word(terms, bits, false);
  const BigInt end = BigInt(1) << kept;
  if (terms.span(word).hi < end) return {};
  const BigInt half = end >> 1;
  const BigInt minus_one = (BigInt(1) << width_of(bits)) - 1;
  std::vector<TermId> flags{terms.inverse(terms.less_than(word, end + 1)),
                            flag_of(terms, bits.back())};
  for (const BigInt& value : {end, end + 1, half, BigInt(), minus_one, minus_one - half})
    flags.push_back(terms.equal(word, terms.constant(value)));
  return flags;
}

bool compares_with_constant(const YosysCell& cell) {
  static const std::set<std::string> relations{"$eq", "$ne", "$lt", "$le", "$gt", "$ge"};
  return relations.contains(cell.type) && std::ranges::any_of(cell.inputs, [](const auto& port) {
           return std::ranges::all_of(port.second, [](Net net) { return net <= kNetOne; });
         });
}

std::vector<TermId> edge_flags(Circuit& circuit, Unrolling& unrolling) {
  Terms& terms = circuit.terms;
  std::vector<TermId> flags;
  std::map<Nets, std::vector<TermId>> outcomes;  // by what is compared
  for (const YosysCell& cell : circuit.netlist.cells) {
    const bool is_cut = cell.parameters.contains("KEPT");
    if (!is_cut && !compares_with_constant(cell)) continue;
    for (const TermBits& bits : unrolling.values_of(cell.output)) {
      if (is_cut) {
        const auto edges = edges_of_cut(terms, bits, std::stoi(cell.parameters.at("KEPT")));
        flags.insert(flags.end(), edges.begin(), edges.end());
      } else {
        std::vector<TermId>& list = outcomes[cell.inputs.at("A")];
        list.push_back(flag_of(terms, bits[0]));
        list.push_back(terms.inverse(list.back()));
      }
    }
  }
  // The many labels of a case come last.
  std::multimap<std::size_t, const std::vector<TermId>*> by_size;
  for (const auto& [nets, list] : outcomes) by_size.emplace(list.size(), &list);
  for (const auto& [size, list] : by_size) flags.insert(flags.end(), list->begin(), list->end());
  return flags;
}

}  // namespace

std::vector<Code> find_edge_inputs(Circuit& circuit, TermSolver& solver, Unrolling& unrolling) {
  std::set<TermId> asked;
  std::set<Code> inputs;
  int hard = 0;
  for (const TermId flag : edge_flags(circuit, unrolling)) {
    if (asked.size() == kMostEdges) break;
    if (circuit.terms.is_constant(flag) || !asked.insert(flag).second) continue;
    const Satisfaction found = solver.satisfy(
        flag, hard < kMostHardEdges ? TermSolver::Effort::Brief : TermSolver::Effort::Sampling);
    if (found.answer == Answer::Unknown) ++hard;
    if (found.answer != Answer::Sat) continue;
    for (const auto& [variable, value] : found.values) inputs.insert(value.to_code());
  }
  return {inputs.begin(), inputs.end()};
}

}  // namespace expcert
