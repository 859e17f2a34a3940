#include "tools/studies/fit/least_logic.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "reference/support/random.hpp"

namespace expcert {
namespace {

/// A node with a constant child is one small gate, and any other is a multiplexer.
constexpr int kGateCost = 8;
constexpr int kMultiplexerCost = 18;
constexpr Word kSlotScatter = 0x9e3779b97f4a7c15;
/// A larger table gets no more steps than one of this size.
constexpr std::size_t kMostEntriesCounted = 256;
constexpr double kFirstHeat = 9;
constexpr double kLastHeat = 1.5;

/// The diagram of a table whose entries change. A node is known by the value of its function's
/// multilinear form at a random point modulo 2^64, so equal functions meet without a comparison,
/// and a complement is 1 less the value.
class SharedDiagram {
 public:
  explicit SharedDiagram(const EntryOptions& entries) {
    const std::vector<Word>& first = entries.options.front().front();
    std::vector<Word> varying(first.size());
    for (const auto& options : entries.options) {
      for (const std::vector<Word>& words : options) {
        for (std::size_t w = 0; w < words.size(); ++w) varying[w] |= words[w] ^ first[w];
      }
    }
    for (std::size_t bit = 0; bit < 64 * varying.size(); ++bit) {
      if ((varying[bit / 64] >> (bit % 64) & 1) != 0) columns_.push_back(bit);
    }
    // Neighbours of one length are the halves of a longer block.
    std::vector<std::pair<std::size_t, int>> open;
    for (const int bits : entries.bits) {
      leaves_.push_back(blocks_.size());
      open.emplace_back(blocks_.size(), bits);
      blocks_.emplace_back();
      while (open.size() > 1 && open.back().second == open[open.size() - 2].second) {
        const auto [upper, level] = open.back();
        open.pop_back();
        const std::size_t lower = open.back().first;
        blocks_[lower].parent = blocks_[upper].parent = blocks_.size();
        open.back() = {blocks_.size(), level + 1};
        blocks_.push_back({0, lower, upper, Random(1, static_cast<Word>(level)).next() | 3});
      }
    }
    values_.resize(blocks_.size() * columns_.size());
    slot_bits_ = std::clamp(static_cast<int>(std::bit_width(values_.size())) + 4, 16, 24);
    uses_.resize(std::size_t{1} << slot_bits_);
    for (std::size_t i = 0; i < leaves_.size(); ++i) set(i, entries.options[i].front());
  }

  [[nodiscard]] int cost() const { return cost_; }

  void set(std::size_t entry, const std::vector<Word>& words) {
    for (std::size_t column = 0; column < columns_.size(); ++column) {
      const auto at = [&](std::size_t block) -> Word& {
        return values_[block * columns_.size() + column];
      };
      Word value = words[columns_[column] / 64] >> (columns_[column] % 64) & 1;
      std::size_t block = leaves_[entry];
      for (; value != at(block) && block + 1 < blocks_.size(); block = blocks_[block].parent) {
        const Block& parent = blocks_[blocks_[block].parent];
        count(parent, at(parent.lower), at(parent.upper), -1);
        at(block) = value;
        value = count(parent, at(parent.lower), at(parent.upper), 1);
      }
      at(block) = value;
    }
  }

 private:
  struct Block {
    std::size_t parent = 0;
    std::size_t lower = 0;
    std::size_t upper = 0;
    Word variable = 0;
  };

  /// Adds or removes one use of a node, and returns its value.
  Word count(const Block& block, Word lower, Word upper, int change) {
    const Word value = lower + block.variable * (upper - lower);
    if (lower == upper || (lower <= 1 && upper <= 1)) return value;
    const bool is_gate = lower <= 1 || upper <= 1;
    const Word slot = std::min(value, 1 - value) * kSlotScatter >> (64 - slot_bits_);
    std::uint16_t& uses = uses_[(slot & ~Word{1}) + (is_gate ? 1 : 0)];
    if (uses == (change > 0 ? 0 : 1)) cost_ += change * (is_gate ? kGateCost : kMultiplexerCost);
    uses = static_cast<std::uint16_t>(uses + change);
    return value;
  }

  std::vector<std::size_t> columns_;  ///< the bits that are not the same everywhere
  std::vector<Block> blocks_;         ///< the last is the whole table
  std::vector<std::size_t> leaves_;
  std::vector<Word> values_;
  int slot_bits_ = 0;
  std::vector<std::uint16_t>
      uses_;  ///< by a hash of the node; the rare collision only blurs the cost
  int cost_ = 0;
};

}  // namespace

std::vector<std::size_t> least_logic(const EntryOptions& entries, const LogicAnnealing& annealing) {
  SharedDiagram diagram(entries);
  Random random(annealing.seed);
  const auto below = [&](std::size_t count) {
    return static_cast<std::size_t>(random.next() % count);
  };
  const auto mirror = [&](std::size_t i) {
    return entries.mirrors.empty() ? i : entries.mirrors[i];
  };
  std::vector<std::size_t> choice(entries.bits.size());
  std::vector<std::size_t> best = choice;
  int least = diagram.cost();
  std::vector<std::pair<std::size_t, std::size_t>> undo;
  const auto show = [&] {
    for (const auto& move : undo) {
      for (const std::size_t i : {move.first, mirror(move.first)})
        diagram.set(i, entries.options[i][choice[i]]);
    }
  };
  const std::size_t steps = annealing.rounds * std::min(choice.size(), kMostEntriesCounted);
  for (std::size_t step = 0; step < steps; ++step) {
    if (step % 4096 == 0 && annealing.control.expired()) break;
    // Entries that agree with their neighbours can only gain by moving together.
    undo.clear();
    const std::size_t first = below(choice.size());
    const std::size_t end = std::min(first + (below(4) == 0 ? 2 + below(3) : 1), choice.size());
    for (std::size_t i = first; i < end; ++i) {
      undo.emplace_back(i, choice[i]);
      choice[i] = choice[mirror(i)] = below(entries.options[i].size());
    }
    const bool allowed = !entries.allows || std::ranges::all_of(undo, [&](const auto& move) {
      return entries.allows(move.first, choice) && entries.allows(mirror(move.first), choice);
    });
    const int before = diagram.cost();
    if (allowed) show();
    const double done = static_cast<double>(step) / static_cast<double>(steps);
    const double heat = kFirstHeat + (kLastHeat - kFirstHeat) * done;
    const double luck = -std::log(std::ldexp(static_cast<double>((random.next() >> 11) + 1), -53));
    if (!allowed || diagram.cost() - before > heat * luck) {
      for (auto move = undo.rbegin(); move != undo.rend(); ++move) {
        choice[move->first] = choice[mirror(move->first)] = move->second;
      }
      if (allowed) show();
    } else if (diagram.cost() < least) {
      least = diagram.cost();
      best = choice;
    }
  }
  return best;
}

}  // namespace expcert
