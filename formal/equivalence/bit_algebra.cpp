#include "formal/equivalence/bit_algebra.hpp"

#include <algorithm>

namespace expcert {
namespace {

using BitMonomial = BitPolynomial::Monomial;
constexpr BitMonomial kNoFactors{kZeroBit, kZeroBit};
constexpr std::size_t kMaxBitTerms = 1 << 15;
constexpr std::size_t kMaxCompared = 64;

bool is_odd(const BigInt& value) { return value.sign() != 0 && value.trailing_zeros() == 0; }

void add_term(BitPolynomial& p, const BitMonomial& monomial, const BigInt& coefficient) {
  const auto term = p.terms.try_emplace(monomial).first;
  term->second = term->second + coefficient;
  if (term->second.sign() == 0) p.terms.erase(term);
}

/// An inverted bit is 1 - bit.
void add_literal(BitPolynomial& p, BitLiteral literal, const BigInt& weight) {
  if (is_inverted(literal)) add_term(p, kNoFactors, weight);
  if (is_constant(literal)) return;
  add_term(p, {kZeroBit, upright(literal)}, is_inverted(literal) ? -weight : weight);
}

/// The value of a word's bits from `low` up, each with its weight over 2^low.
BitPolynomial weighted_bits(const BitWord& word, std::size_t low = 0) {
  BitPolynomial p;
  for (std::size_t i = low; i < word.bits.size(); ++i) {
    const BigInt weight = BigInt(1) << static_cast<int>(i - low);
    add_literal(p, word.bits[i], word.is_signed && i + 1 == word.bits.size() ? -weight : weight);
  }
  return p;
}

BitPolynomial plus_multiple(BitPolynomial p, const BitPolynomial& q, const BigInt& factor) {
  for (const auto& [monomial, c] : q.terms) add_term(p, monomial, c * factor);
  p.precision = std::min(p.precision, q.precision);
  return p;
}

int degree_of(const BitPolynomial& p) {
  if (p.terms.empty()) return 0;
  const auto [first, second] = p.terms.rbegin()->first;
  return (first != kZeroBit ? 1 : 0) + (second != kZeroBit ? 1 : 0);
}

/// Adds p q to `sum`, for p and q of degree at most 1. The square of a bit is the bit.
void add_product(BitPolynomial& sum, const BitPolynomial& p, const BitPolynomial& q) {
  for (const auto& [m, c] : p.terms) {
    for (const auto& [n, d] : q.terms) {
      const auto [low, high] = std::minmax(m.second, n.second);
      add_term(sum, {low == high ? kZeroBit : low, high}, c * d);
    }
  }
  sum.precision = std::min({sum.precision, p.precision, q.precision});
}

BitPolynomial one_bit(BitLiteral literal, int place = 0) {
  BitPolynomial p;
  add_literal(p, literal, BigInt(1) << place);
  return p;
}

/// Reads off the low bits of a sum for as long as no two terms meet, so that nothing carries.
void read_carry_free(BitPolynomial p, BitWord& word) {
  const std::size_t known = std::min(word.bits.size(), static_cast<std::size_t>(p.precision));
  for (std::size_t place = 0; place < known; ++place) {
    BitLiteral bit = kZeroBit;
    for (const auto& [monomial, c] : p.terms) {
      if (!is_odd(c)) continue;
      if (monomial.first != kZeroBit || !is_constant(bit)) return;
      bit ^= monomial == kNoFactors ? kOneBit : monomial.second;
    }
    word.offer(place, bit);
    add_literal(p, bit, -1);
    for (auto& term : p.terms) term.second = term.second >> 1;
  }
}

/// The number of low bits on which two polynomials agree, or any number up to `enough` if it is no
/// more than that.
int agreeing_bits(const BitPolynomial& p, const BitPolynomial& q, int enough) {
  int bits = std::min(p.precision, q.precision);
  auto a = p.terms.begin();
  auto b = q.terms.begin();
  while (bits > enough && (a != p.terms.end() || b != q.terms.end())) {
    if (b == q.terms.end() || (a != p.terms.end() && a->first < b->first)) {
      bits = std::min(bits, (a++)->second.trailing_zeros());
    } else if (a == p.terms.end() || b->first < a->first) {
      bits = std::min(bits, (b++)->second.trailing_zeros());
    } else {
      if (a->second != b->second) bits = std::min(bits, (a->second - b->second).trailing_zeros());
      ++a;
      ++b;
    }
  }
  return bits;
}

/// How many low bits of each node its readers use. It only guides the choice of polynomials.
std::vector<int> used_low_bits(const Graph& graph) {
  std::vector<int> used(graph.size());
  for (std::size_t i = graph.size(); i-- > 0;) {
    const Node& node = graph[i];
    if (used[i] == 0) used[i] = node.format.width;
    for (const std::size_t operand : node.operands) {
      const int whole = graph[operand].format.width;
      int bits = whole;
      switch (node.op) {
        case Op::Add:
        case Op::Sub:
        case Op::Mul:
        case Op::Not:
        case Op::Cast:
        case Op::Select: bits = used[i]; break;
        case Op::ShiftLeft: bits = std::max(used[i] - node.amount, 1); break;
        case Op::Floor:
        case Op::Slice:
          bits = std::min(whole, node.amount + std::min(used[i], node.format.width));
          break;
        default: break;
      }
      used[operand] = std::max(used[operand], bits);
    }
  }
  return used;
}

}  // namespace

BitAlgebra::BitAlgebra(const Graph& graph, const std::vector<BitWord>& words, Expand expand)
    : graph_(graph),
      words_(words),
      expand_(expand),
      used_bits_(used_low_bits(graph)),
      polynomials_(graph.size()) {}

/// A field of a multiplexer, such as a row of a truncated multiplier, is the multiplexer of the
/// fields. Null for any other node, and where a congruence will do.
BitAlgebra::Shared BitAlgebra::field_of_select(std::size_t index, bool fits) const {
  const Node& node = graph_[index];
  if (node.op != Op::Slice && node.op != Op::Floor) return nullptr;
  const Node& select = graph_[node.operands[0]];
  if (select.op != Op::Select || node.amount + node.format.width > select.format.width ||
      (node.amount == 0 && (fits || used_bits_[index] <= node.format.width))) {
    return nullptr;
  }
  const auto field = [&](std::size_t side) {
    BitWord part{{}, node.format.is_signed};
    for (int i = node.amount; i < node.amount + node.format.width; ++i) {
      part.bits.push_back(words_[select.operands[side]].at(static_cast<std::size_t>(i)));
    }
    return weighted_bits(part);
  };
  BitPolynomial p = field(2);
  add_product(p, one_bit(words_[select.operands[0]].bits[0]), plus_multiple(field(1), p, -1));
  return std::make_shared<BitPolynomial>(std::move(p));
}

/// Of the node's exact result, to `precision` bits if its operands allow; null if it has none.
BitAlgebra::Shared BitAlgebra::polynomial_of(std::size_t index, int precision) const {
  const Node& node = graph_[index];
  const auto word = [&](std::size_t i) -> const BitWord& { return words_[node.operands[i]]; };
  const auto operand = [&](std::size_t i, int shift = 0) {
    const Shared& own = polynomials_[node.operands[i]];
    const bool serves = expand_ != Expand::Nothing && own && own->precision + shift >= precision;
    return serves ? *own : weighted_bits(word(i));
  };
  const auto factor = [&](std::size_t i) {
    BitPolynomial p = operand(i);
    return expand_ == Expand::Factors && degree_of(p) <= 1 ? p : weighted_bits(word(i));
  };
  BitPolynomial p;
  switch (node.op) {
    case Op::Add: p = plus_multiple(operand(0), operand(1), 1); break;
    case Op::Sub: p = plus_multiple(operand(0), operand(1), -1); break;
    case Op::Not:
      add_term(p, kNoFactors, node.format.is_signed ? BigInt(-1) : node.format.max());
      p = plus_multiple(p, operand(0), -1);
      break;
    case Op::ShiftLeft:
      p = plus_multiple({}, operand(0, node.amount), BigInt(1) << node.amount);
      p.precision = std::min(p.precision + node.amount, BitPolynomial::kExact);
      break;
    case Op::Floor:
    case Op::Slice:
      if (node.amount > 0) return nullptr;
      [[fallthrough]];
    case Op::Cast: p = operand(0); break;
    case Op::Mul: {
      const std::size_t fixed = std::ranges::all_of(word(0).bits, is_constant) ? 0 : 1;
      if (std::ranges::all_of(word(fixed).bits, is_constant)) {
        p = plus_multiple({}, operand(1 - fixed), weighted_bits(word(fixed)).terms[kNoFactors]);
        break;
      }
      const BitPolynomial a = factor(0);
      const BitPolynomial b = factor(1);
      if (a.terms.size() * b.terms.size() > kMaxBitTerms) return nullptr;
      add_product(p, a, b);
      break;
    }
    case Op::MulHigh:
      if (word(0).bits.size() * word(1).bits.size() > kMaxBitTerms) return nullptr;
      for (std::size_t j = 0; j < word(1).bits.size(); ++j) {
        const int above = static_cast<int>(j) - node.amount;
        add_product(p, one_bit(word(1).bits[j], std::max(above, 0)),
                    weighted_bits(word(0), static_cast<std::size_t>(std::max(-above, 0))));
      }
      break;
    case Op::Select: {  // c + a (b - c)
      p = operand(2);
      BitPolynomial step = plus_multiple(operand(1), p, -1);
      if (degree_of(step) > 1) {
        p = weighted_bits(word(2));
        step = plus_multiple(weighted_bits(word(1)), p, -1);
      }
      add_product(p, one_bit(word(0).bits[0]), step);
      break;
    }
    default: return nullptr;
  }
  return p.terms.size() > kMaxBitTerms ? nullptr : std::make_shared<BitPolynomial>(std::move(p));
}

void BitAlgebra::match(std::size_t node, bool fits, BitWord& word) {
  const Shared field = field_of_select(node, fits);
  const int kept = fits || field ? BitPolynomial::kExact : graph_[node].format.width;
  const Shared exact = field ? field : polynomial_of(node, std::min(used_bits_[node], kept));
  if (!exact) return;
  Multiple own{node, BitPolynomial::kExact, *exact};
  BitPolynomial& p = own.odd;
  p.precision = std::min(p.precision, kept);
  if (expand_ != Expand::Nothing) polynomials_[node] = std::make_shared<BitPolynomial>(p);
  read_carry_free(p, word);

  for (const auto& term : p.terms) own.zeros = std::min(own.zeros, term.second.trailing_zeros());
  const auto first_open = [&] {
    return static_cast<int>(std::ranges::find(word.bits, kOpenBit) - word.bits.begin());
  };
  const int width = graph_[node].format.width;
  if (own.zeros >= p.precision || first_open() == width) return;
  p.precision -= own.zeros;
  std::vector<BitMonomial> lowest;
  for (auto& [monomial, c] : p.terms) {
    c = c >> own.zeros;
    if (is_odd(c)) lowest.push_back(monomial);
  }
  std::vector<Multiple>& alike = multiples_[lowest];
  // The first is the likeliest to be the model's, and the last to be the previous partial sum.
  for (std::size_t i = alike.size(); i-- > 0 && first_open() < width;) {
    if (i >= kMaxCompared && i + kMaxCompared < alike.size()) continue;
    const Multiple& other = alike[i];
    const int bits = agreeing_bits(p, other.odd, first_open() - own.zeros);
    if (bits <= first_open() - own.zeros) continue;
    for (int k = 0; k < std::min(bits, width); ++k) {
      word.offer(static_cast<std::size_t>(own.zeros) + static_cast<std::size_t>(k),
                 words_[other.node].at(static_cast<std::size_t>(other.zeros) +
                                       static_cast<std::size_t>(k)));
    }
  }
  alike.push_back(std::move(own));
}

void BitAlgebra::record(std::size_t node, std::size_t first) {
  // Equal nodes must expand alike, or what is computed from them would not match.
  const Shared& earlier = polynomials_[first];
  if (!earlier || earlier->precision >= used_bits_[node]) polynomials_[node] = earlier;
}

}  // namespace expcert
