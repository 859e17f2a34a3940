#include "tools/hdl/import/term_graph.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <set>

#include "reference/graph/operation.hpp"
#include "reference/support/text.hpp"
#include "tools/hdl/import/elaborate.hpp"

namespace expcert {
namespace {

constexpr int kMostLogicBits = 12;
/// A cone becomes a table if it has this many choices, and no more entries than so many for each.
constexpr std::size_t kFewestChoices = 3;
constexpr std::size_t kEntriesPerChoice = 16;

/// For each term that a cone of logic reads, its bits from `first` up to before `second`.
using LogicSupport = std::map<TermId, std::pair<int, int>>;

int bits_in(const LogicSupport& support) {
  int count = 0;
  for (const auto& [source, bits] : support) count += bits.second - bits.first;
  return count;
}

class LogicTabulator {
 public:
  LogicTabulator(Terms& terms, TermNames& names) : terms_(terms), names_(names) {}

  TermId run(TermId output) {
    const std::vector<TermId> cone = terms_.cone({output});
    for (const TermId term : cone) {
      std::optional<LogicSupport> support = support_of(term);
      if (support && bits_in(*support) <= kMostLogicBits) supports_[term] = std::move(*support);
    }
    // From the output down, so that a cone is taken whole.
    std::set<TermId> needed{output};
    std::set<TermId> tabulated;
    for (auto term = cone.rbegin(); term != cone.rend(); ++term) {
      if (!needed.contains(*term)) continue;
      if (is_worth_a_table(*term)) {
        tabulated.insert(*term);
        for (const auto& [source, bits] : supports_[*term]) needed.insert(source);
      } else {
        needed.insert(terms_[*term].operands.begin(), terms_[*term].operands.end());
      }
    }
    for (const TermId term : needed) {
      std::vector<TermId> operands = terms_[term].operands;
      if (tabulated.contains(term)) {
        remade_[term] = table_for(term);
      } else {
        for (TermId& operand : operands) operand = remade_.at(operand);
        const bool is_same = operands == terms_[term].operands;
        remade_[term] = is_same ? term : terms_.remake(terms_[term], operands);
      }
      if (names_.contains(term)) names_.try_emplace(remade_[term], names_[term]);
    }
    return remade_.at(output);
  }

 private:
  /// None unless the term is logic: a few bits of other terms, and what is chosen by those.
  [[nodiscard]] std::optional<LogicSupport> support_of(TermId term) const {
    const Node& node = terms_[term];
    if (node.op == Op::Constant) return LogicSupport();
    if (node.op == Op::Input || node.op == Op::Mul || node.op == Op::Div) return std::nullopt;
    const TermId source = node.operands[0];
    const int top = terms_[source].format.width;
    if (!supports_.contains(source)) {
      if (node.op == Op::Less && terms_.is_constant(node.operands[1])) {
        const BigInt& limit = terms_[node.operands[1]].lo;
        const int low = limit.sign() == 0 ? top - 1 : std::min(limit.trailing_zeros(), top - 1);
        return LogicSupport{{source, {low, top}}};
      }
      if (node.op == Op::Slice && node.format.width == 1)
        return LogicSupport{
            {source, {std::min(node.amount, top - 1), std::min(node.amount + 1, top)}}};
      if (node.op == Op::Lookup) return LogicSupport{{source, {0, top}}};
    }
    LogicSupport support;
    for (const TermId operand : node.operands) {
      const bool adds_a_table = terms_[operand].op == Op::Lookup && node.op != Op::Select;
      if (!supports_.contains(operand) || adds_a_table) return std::nullopt;
      for (const auto& [read, bits] : supports_.at(operand)) {
        auto& hull = support.try_emplace(read, bits).first->second;
        hull = {std::min(hull.first, bits.first), std::max(hull.second, bits.second)};
      }
    }
    return support;
  }

  [[nodiscard]] std::vector<TermId> logic_of(TermId term) const {
    std::vector<TermId> cone =
        terms_.cone({term}, [&](TermId t) { return !supports_.contains(t); });
    std::erase_if(cone, [&](TermId t) { return !supports_.contains(t); });
    return cone;
  }

  [[nodiscard]] bool is_worth_a_table(TermId term) const {
    if (!supports_.contains(term)) return false;
    const auto choices = static_cast<std::size_t>(
        std::ranges::count(logic_of(term), Op::Select, [&](TermId t) { return terms_[t].op; }));
    return choices >= kFewestChoices &&
           std::size_t{1} << bits_in(supports_.at(term)) <= kEntriesPerChoice * choices;
  }

  /// The index holds the fields of the support side by side. Not all of its values need occur.
  TermId table_for(TermId term) {
    const LogicSupport& support = supports_.at(term);
    const auto format_of = [&](TermId source, const std::pair<int, int>& bits) {
      const Format& own = terms_[source].format;
      return Format{own.is_signed && bits.second == own.width, bits.second - bits.first, 0};
    };
    TermId index = Terms::kZero;
    int position = 0;
    for (const auto& [source, bits] : support) {
      const Format format = format_of(source, bits);
      const TermId field =
          terms_.field(remade_.at(source), bits.first, format.width, format.is_signed);
      index =
          terms_.add(index, terms_.shift_left(terms_.add_constant(field, -format.min()), position));
      position += format.width;
    }
    const std::vector<TermId> logic = logic_of(term);
    std::vector<BigInt> values(term + 1);
    const auto entry = [&](BigInt code) {
      for (const auto& [source, bits] : support) {
        const Format format = format_of(source, bits);
        values[source] = (low_bits(code, format.width) + format.min()) << bits.first;
        code = code >> format.width;
      }
      for (const TermId part : logic) {
        const Span range = terms_.span(part);
        values[part] = std::clamp(terms_.value(part, values), range.lo, range.hi);
      }
      return values[term];
    };
    return terms_.tabulate(index, entry).value();
  }

  Terms& terms_;
  TermNames& names_;
  std::map<TermId, LogicSupport> supports_;
  std::map<TermId, TermId> remade_;
};

/// "u.stage[1].sum" becomes "u_stage_1_sum".
std::string node_name(std::string_view signal) {
  std::string name;
  for (const char c : signal) {
    if (std::isalnum(static_cast<unsigned char>(c)) != 0) {
      name += c;
    } else if (!name.empty() && name.back() != '_') {
      name += '_';
    }
  }
  if (name.ends_with('_')) name.pop_back();
  return is_identifier(name) ? name : "s" + name;
}

/// The input, and then depth first, so that lanes that are built alike give one graph.
std::vector<TermId> depth_first(const Terms& terms, TermId input, TermId output) {
  std::vector<TermId> order{input};
  std::set<TermId> placed{input};
  for (std::vector<TermId> path{output}; !placed.contains(output);) {
    const std::vector<TermId>& operands = terms[path.back()].operands;
    const auto next = std::ranges::find_if(operands, [&](TermId t) { return !placed.contains(t); });
    if (next != operands.end()) {
      path.push_back(*next);
      continue;
    }
    placed.insert(order.emplace_back(path.back()));
    path.pop_back();
  }
  return order;
}

}  // namespace

TermId with_logic_tabulated(Terms& terms, TermId output, TermNames& names) {
  return LogicTabulator(terms, names).run(output);
}

Graph graph_of(const Terms& terms, const GraphPort& input, const GraphPort& output,
               const TermNames& names) {
  std::vector<Node> nodes;
  std::map<TermId, std::size_t> position;
  std::set<std::string> taken;
  const auto unique = [&](const std::string& signal) {
    const std::string stem = node_name(signal);
    std::string name = stem;
    for (int copy = 2; !taken.insert(name).second; ++copy) name = fmt::format("{}_{}", stem, copy);
    return name;
  };
  const std::string input_name = unique(input.name);
  Node last;
  last.op = Op::Cast;
  last.format = output.format;
  last.name = unique(output.name);
  for (const TermId term : depth_first(terms, input.term, output.term)) {
    position[term] = nodes.size();
    Node& node = nodes.emplace_back(terms[term]);
    for (std::size_t& operand : node.operands) operand = position.at(operand);
    const bool is_named = names.contains(term) && node_name(names.at(term)) != last.name;
    node.name = term == input.term ? input_name
                : is_named         ? unique(names.at(term))
                                   : unique(fmt::format("{}_{}", name_of(node.op), position[term]));
    if (node.format.width > kMaxNodeWidth || node.amount > kMaxNodeWidth) {
      throw CannotImport(
          fmt::format("the signal {} needs more than {} bits", quote(node.name), kMaxNodeWidth));
    }
  }
  nodes.front().format = input.format;
  last.operands = {position.at(output.term)};
  nodes.push_back(std::move(last));
  return Graph(std::move(nodes));
}

}  // namespace expcert
