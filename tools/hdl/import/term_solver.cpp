#include "tools/hdl/import/term_solver.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "formal/smt/encoding.hpp"
#include "reference/graph/operation.hpp"

namespace expcert {
namespace {

constexpr int kTermSamples = 48;
constexpr unsigned kTermEffort = 60'000'000;
constexpr unsigned kBriefEffort = 1'500'000;

}  // namespace

std::vector<TermId> TermSolver::variables_of(TermId term) const {
  std::vector<TermId> cone = terms_.cone({term});
  std::erase_if(cone, [&](TermId part) { return terms_[part].op != Op::Input; });
  return cone;
}

Span TermSolver::allowed(TermId variable) const {
  const auto unknown = circuit_.unknowns.find(variable);
  const bool is_input =
      unknown != circuit_.unknowns.end() && unknown->second.kind == Unknown::Kind::Input;
  return is_input ? Span{circuit_.domain.first, circuit_.domain.last} : terms_.span(variable);
}

/// Half of the values have any number of bits, since much of a unit's range often saturates.
Valuation TermSolver::sample(const std::vector<TermId>& cone) {
  Valuation values;
  for (const TermId term : cone) {
    const Format& format = terms_[term].format;
    if (terms_[term].op != Op::Input) continue;
    BigInt bits;
    for (int made = 0; made < format.width; made += 64) bits = (bits << 64) + Code{random_.next()};
    BigInt value = wrap_into(bits, format);
    if (random_.next() % 2 == 0) value = value >> random_.between(0, format.width);
    const Span range = allowed(term);
    const BigInt count = range.hi - range.lo + 1;
    values[term] = value - (value - range.lo) / count * count;
  }
  return values;
}

void TermSolver::evaluate(const std::vector<TermId>& cone, const Valuation& variables,
                          std::vector<BigInt>& values) const {
  values.resize(std::max(values.size(), cone.back() + 1));
  for (const TermId term : cone) {
    if (terms_[term].op != Op::Input) {
      values[term] = terms_.value(term, values);
      continue;
    }
    const auto given = variables.find(term);
    const Span range = allowed(term);
    values[term] = given != variables.end() ? given->second : std::clamp({}, range.lo, range.hi);
  }
}

BigInt TermSolver::value_of(TermId term, const Valuation& values) const {
  std::vector<BigInt> all;
  evaluate(terms_.cone({term}), values, all);
  return all[term];
}

std::map<TermId, BigInt> TermSolver::steady_terms(const std::vector<TermId>& candidates) {
  std::map<TermId, BigInt> steady;
  const std::vector<TermId> cone = terms_.cone(candidates);
  std::vector<BigInt> values;
  for (int trial = 0; trial < kTermSamples && !cone.empty(); ++trial) {
    evaluate(cone, sample(cone), values);
    for (std::size_t i = 0; trial == 0 && i < candidates.size(); ++i) {
      steady[candidates[i]] = values[candidates[i]];
    }
    std::erase_if(steady, [&](const auto& entry) { return values[entry.first] != entry.second; });
  }
  return steady;
}

Satisfaction TermSolver::satisfy(TermId flag, Effort effort) {
  if (terms_.is_constant(flag)) return {flag == Terms::kZero ? Answer::Unsat : Answer::Sat};
  const std::vector<TermId> cone = terms_.cone({flag});
  std::vector<BigInt> values;
  Satisfaction found;
  for (int trial = 0; trial < kTermSamples && found.answer != Answer::Sat; ++trial) {
    found.values = sample(cone);
    evaluate(cone, found.values, values);
    if (values[flag] == 1) found.answer = Answer::Sat;
  }
  if (found.answer != Answer::Sat && effort != Effort::Sampling)
    found = ask_z3(cone, effort == Effort::Brief ? kBriefEffort : kTermEffort);
  if (found.answer == Answer::Unknown && circuit_.control.expired())
    throw SimulationStopped("the time ran out while the design was being imported");
  return found;
}

Satisfaction TermSolver::ask_z3(const std::vector<TermId>& cone, unsigned effort) {
  // A graph has one input, so the variables stand in it as constants, and are left undefined.
  std::vector<Node> nodes(1);
  std::map<TermId, std::size_t> position;
  for (const TermId term : cone) {
    position[term] = nodes.size();
    Node& node = nodes.emplace_back(terms_[term]);
    if (node.format.width > kMaxNodeWidth || node.amount > kMaxNodeWidth) return {};
    for (std::size_t& operand : node.operands) operand = position.at(operand);
    if (node.op == Op::Input) node.op = Op::Constant;
  }
  for (std::size_t i = 0; i < nodes.size(); ++i) nodes[i].name = fmt::format("n{}", i);
  const Graph graph(std::move(nodes));
  const std::vector<std::string> symbols = node_symbols(graph);
  Query query{.script = {}, .hard = true, .effort = effort};
  std::vector<TermId> variables;
  for (const auto& [term, i] : position) {
    const Format& format = graph[i].format;
    if (terms_[term].op != Op::Input) {
      query.script += bv_define(symbols[i], format.width, encode_node(graph, i, symbols));
      continue;
    }
    const Span range = allowed(term);
    query.script += bv_declare(symbols[i], format.width) +
                    fmt::format("(assert {})\n", bv_within(symbols[i], format, range.lo, range.hi));
    query.wanted.push_back(symbols[i]);
    variables.push_back(term);
  }
  query.script += fmt::format("(assert (= {} #b1))\n", symbols.back());
  if (!z3_) z3_.emplace();
  const Solution solution = z3_->solve(query, circuit_.control);
  Satisfaction found{solution.answer};
  for (std::size_t i = 0; found.answer == Answer::Sat && i < variables.size(); ++i) {
    found.values[variables[i]] = wrap_into(solution.values[i], terms_[variables[i]].format);
  }
  return found;
}

/// A flag that is 1 wherever a variable that varies reaches the term through the arms that its
/// choices take. It holds their conditions alone, and so spares Z3 the datapath's multipliers.
TermId TermSolver::exposure(TermId term, const Chooser& varies) {
  std::map<TermId, TermId> exposed;
  for (const TermId part : terms_.cone({term})) {
    const Node& node = terms_[part];
    TermId flag = node.op == Op::Input && varies(part) ? Terms::kOne : Terms::kZero;
    if (node.op == Op::Select) {
      const auto& operands = node.operands;
      flag = terms_.either(exposed[operands[0]],
                           terms_.select(operands[0], exposed[operands[1]], exposed[operands[2]]));
    } else {
      for (const TermId operand : node.operands) flag = terms_.either(exposed[operand], flag);
    }
    exposed[part] = flag;
  }
  return exposed[term];
}

Difference TermSolver::vary(TermId term, const Chooser& varies, Effort effort) {
  if (std::ranges::none_of(variables_of(term), varies)) return {Answer::Unsat};
  std::map<TermId, TermId> copy_of;
  for (const TermId part : terms_.cone({term})) {
    const Node& node = terms_[part];
    std::vector<TermId> operands = node.operands;
    for (TermId& operand : operands) operand = copy_of.at(operand);
    copy_of[part] = operands == node.operands ? part : terms_.remake(node, operands);
    if (node.op != Op::Input || !varies(part)) continue;
    copy_of[part] = terms_.variable(node.format);
    if (circuit_.unknowns.contains(part))
      circuit_.unknowns[copy_of[part]] = circuit_.unknowns[part];
  }
  const TermId differs = terms_.inverse(terms_.equal(term, copy_of[term]));
  Satisfaction found = satisfy(differs, Effort::Sampling);
  if (found.answer == Answer::Unknown && effort == Effort::Proof) {
    if (satisfy(exposure(term, varies)).answer == Answer::Unsat) return {Answer::Unsat};
    found = satisfy(differs);
  }
  Difference difference{found.answer};
  for (const TermId variable : variables_of(term)) {
    difference.first[variable] = value_of(variable, found.values);
    difference.second[variable] = value_of(copy_of[variable], found.values);
  }
  return difference;
}

}  // namespace expcert
