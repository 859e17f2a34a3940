#include "formal/equivalence/signatures.hpp"

#include <algorithm>
#include <bit>

namespace expcert {
namespace {

/// A bit on one of `count` samples, from their BlockEvaluator::trace.
Word traced_bit(const std::vector<std::vector<Word>>& trace, BitLiteral bit, std::size_t sample,
                std::size_t count) {
  if (is_constant(bit)) return bit;
  const std::size_t place = place_of(bit);
  return (trace[node_of(bit)][place / 64 * count + sample] >> place % 64 ^ bit) & 1;
}

}  // namespace

Code draw_input(const CodeRange& range, Random& random) {
  const int bits = static_cast<int>(std::bit_width(static_cast<Word>(range.size() - 1)));
  const auto low_ones = [&] { return (Code{1} << random.between(0, bits)) - 1; };
  const Code uniform = random.in(range);
  Code input = uniform;
  switch (random.next() % 8) {
    case 0: input = range.first + (uniform & low_ones()); break;
    case 1: input = range.last - (uniform & low_ones()); break;
    case 2: input = uniform >> random.between(0, bits); break;
    case 3:
    case 4: {
      const Code below = low_ones();
      const Code run = below ^ low_ones();
      input = random.next() % 2 == 0 ? uniform | run : uniform & ~run;
      break;
    }
    case 5: input = random.next() % 2 == 0 ? uniform | low_ones() : uniform & ~low_ones(); break;
    default: break;
  }
  return range.contains(input) ? input : uniform;
}

Signatures::Signatures(const BlockEvaluator& traced, const CodeRange& inputs) : traced_(traced) {
  std::vector<Word> words{word_of(inputs.first), word_of(inputs.last)};
  for (Random random(1); words.size() < kSamples;) {
    words.push_back(word_of(draw_input(inputs, random)));
  }
  samples_ = traced.trace(words);
  enrol(kZeroBit);
}

void Signatures::add(Code input) { added_.push_back(traced_.trace(std::array{word_of(input)})); }

Signatures::Signature Signatures::signature(BitLiteral bit) const {
  Signature values{};
  for (std::size_t i = 0; i < kSamples; ++i) {
    values[i / 64] |= traced_bit(samples_, bit, i, kSamples) << i % 64;
  }
  return values;
}

BitLiteral Signatures::starting_low(BitLiteral bit) const {
  return bit ^ static_cast<BitLiteral>(traced_bit(samples_, bit, 0, kSamples));
}

bool Signatures::agree_on_added(BitLiteral a, BitLiteral b) const {
  return std::ranges::all_of(added_, [&](const auto& trace) {
    return traced_bit(trace, a, 0, 1) == traced_bit(trace, b, 0, 1);
  });
}

bool Signatures::agree(BitLiteral a, BitLiteral b) const {
  return a == b || (agree_on_added(a, b) && signature(a) == signature(b));
}

std::vector<BitLiteral> Signatures::candidates(BitLiteral bit) const {
  const BitLiteral low = starting_low(bit);
  std::vector<BitLiteral> found;
  const auto alike = classes_.find(signature(low));
  if (alike == classes_.end()) return found;
  for (const BitLiteral other : alike->second) {
    if (agree_on_added(low, other)) found.push_back(other ^ low ^ bit);
  }
  return found;
}

void Signatures::enrol(BitLiteral bit) {
  classes_[signature(starting_low(bit))].push_back(starting_low(bit));
}

void Signatures::withdraw(BitLiteral bit) { classes_[signature(starting_low(bit))].pop_back(); }

}  // namespace expcert
