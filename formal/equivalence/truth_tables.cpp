#include "formal/equivalence/truth_tables.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "reference/graph/operation.hpp"

namespace expcert {
namespace {

constexpr std::size_t kMaxTableVariables = 16;
constexpr std::size_t kLimbBits = 64;

/// For each row over `all`, the row over its subset `some`.
std::vector<std::uint32_t> projected_rows(const std::vector<BitLiteral>& all,
                                          const std::vector<BitLiteral>& some) {
  std::vector<std::uint32_t> rows{0};
  for (const BitLiteral variable : all) {
    const auto found = std::ranges::find(some, variable);
    const std::uint32_t weight = found == some.end() ? 0 : 1U << (found - some.begin());
    for (std::size_t r = 0, half = rows.size(); r < half; ++r) rows.push_back(rows[r] + weight);
  }
  return rows;
}

void drop_ignored(std::vector<BitLiteral>& variables, std::vector<bool>& rows) {
  for (std::size_t i = variables.size(); i-- > 0;) {
    const std::size_t weight = std::size_t{1} << i;
    std::size_t r = 0;
    while (r < rows.size() && rows[r] == rows[r | weight]) ++r;
    if (r < rows.size()) continue;
    std::vector<bool> kept;
    for (r = 0; r < rows.size(); ++r) {
      if ((r & weight) == 0) kept.push_back(rows[r]);
    }
    rows = std::move(kept);
    variables.erase(variables.begin() + static_cast<std::ptrdiff_t>(i));
  }
}

}  // namespace

/// The atoms of the operands; with `expand`, one that has a table gives way to its variables.
std::vector<BitLiteral> TruthTables::variables_of(const Node& node, bool expand) const {
  std::set<BitLiteral> atoms;
  for (const std::size_t operand : node.operands) {
    for (const BitLiteral bit : words_[operand].bits) {
      const auto known = definitions_.find(upright(bit));
      if (expand && known != definitions_.end()) {
        const std::vector<BitLiteral>& own = known->second.function->variables;
        atoms.insert(own.begin(), own.end());
      } else if (!is_constant(bit)) {
        atoms.insert(upright(bit));
      }
    }
  }
  return {atoms.begin(), atoms.end()};
}

std::vector<BigInt> TruthTables::values_of(const BitWord& word,
                                           const std::vector<BitLiteral>& variables,
                                           bool expand) const {
  std::vector<BigInt> values(std::size_t{1} << variables.size());
  std::map<std::vector<BitLiteral>, std::vector<std::uint32_t>> projections;
  const std::size_t width = word.bits.size();
  for (std::size_t low = 0; low < width; low += kLimbBits) {
    std::vector<std::uint64_t> limbs(values.size());
    for (std::size_t i = low; i < std::min(low + kLimbBits, width); ++i) {
      const BitLiteral bit = word.bits[i];
      if (bit == kZeroBit) continue;
      const BitFunction itself =
          is_constant(bit) ? BitFunction{{}, {false}} : BitFunction{{upright(bit)}, {false, true}};
      const auto known = definitions_.find(upright(bit));
      const Definition own =
          expand && known != definitions_.end() ? known->second : Definition{&itself, false};
      auto& rows = projections[own.function->variables];
      if (rows.empty()) rows = projected_rows(variables, own.function->variables);
      const bool inverted = own.inverted != is_inverted(bit);
      for (std::size_t r = 0; r < limbs.size(); ++r) {
        limbs[r] |= std::uint64_t{own.function->rows[rows[r]] != inverted} << (i - low);
      }
    }
    for (std::size_t r = 0; r < limbs.size(); ++r) {
      const BigInt limb = Code{limbs[r]};
      values[r] = low == 0 ? limb : values[r] + (limb << static_cast<int>(low));
    }
  }
  if (word.is_signed) {
    for (BigInt& value : values) value = wrap_into(value, {true, static_cast<int>(width), 0});
  }
  return values;
}

bool TruthTables::match(std::size_t index, BitWord& word) {
  const Node& node = graph_[index];
  std::vector<BitLiteral> variables = variables_of(node, true);
  const bool expand = variables.size() <= kMaxTableVariables;
  if (!expand && node.op != Op::Lookup) return false;
  if (!expand) variables = variables_of(node, false);

  std::vector<std::vector<BigInt>> operands;
  for (const std::size_t operand : node.operands) {
    operands.push_back(values_of(words_[operand], variables, expand));
  }
  std::vector<BigInt> values = operands.front();
  const Span& reached = spans_[node.operands.front()];
  bool one_hot = true;
  for (std::size_t r = 0; r < values.size(); ++r) {
    // What a ROM holds at an address that no input reaches must not tell two ROMs apart.
    const BigInt& a =
        node.op == Op::Lookup ? std::clamp(values[r], reached.lo, reached.hi) : values[r];
    values[r] = exact_result(node, a, operands[operands.size() > 1 ? 1 : 0][r], operands.back()[r]);
    one_hot = one_hot && values[r].sign() >= 0 && values[r] <= node.format.max() &&
              (values[r] & (values[r] - 1)).sign() == 0;
  }

  const BigInt mask = (BigInt(1) << kLimbBits) - 1;
  std::vector<std::uint64_t> limbs(values.size());
  for (std::size_t i = 0; i < word.bits.size(); ++i) {
    for (std::size_t r = 0; i % kLimbBits == 0 && r < values.size(); ++r) {
      limbs[r] = static_cast<std::uint64_t>(((values[r] >> static_cast<int>(i)) & mask).to_code());
    }
    BitFunction function{variables, std::vector<bool>(values.size())};
    for (std::size_t r = 0; r < values.size(); ++r) {
      function.rows[r] = ((limbs[r] ^ limbs[0]) >> i % kLimbBits & 1) != 0;
    }
    drop_ignored(function.variables, function.rows);
    const auto inverted = static_cast<BitLiteral>(limbs[0] >> i % kLimbBits & 1);
    if (function.variables.size() <= 1) {
      word.offer(i, (function.variables.empty() ? kZeroBit : function.variables[0]) ^ inverted);
    } else if (const auto seen = literals_.find(function); seen != literals_.end()) {
      word.offer(i, seen->second ^ inverted);
    }
    pending_.emplace_back(std::move(function), inverted != 0);
  }
  return one_hot;
}

void TruthTables::record(std::size_t node) {
  for (std::size_t i = 0; i < pending_.size(); ++i) {
    auto& [function, inverted] = pending_[i];
    if (function.variables.size() <= 1) continue;
    const BitLiteral bit = words_[node].bits[i];
    const auto entry = literals_.try_emplace(std::move(function), bit ^ (inverted ? 1U : 0U)).first;
    if (bit == bit_literal(node, i)) definitions_[bit] = {&entry->first, inverted};
  }
  pending_.clear();
}

}  // namespace expcert
