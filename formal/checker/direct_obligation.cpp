// The whole datapath against a reference: a cubic in fixed point on each segment of the inputs.

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "formal/checker/writers.hpp"
#include "formal/smt/encoding.hpp"
#include "reference/oracle/enclosure.hpp"

namespace expcert {
namespace {

constexpr int kReferenceDegree = 3;
constexpr std::size_t kMaxSegments = 4096;
// In units of the reference's last place. Its error is at most the polynomial's own, half a unit
// for each coefficient, and one unit for each product: 16 units.
constexpr int kPolynomialUnits = 11;
constexpr int kReferenceUnits = kPolynomialUnits + (kReferenceDegree + 1) / 2 + kReferenceDegree;
constexpr int kReferenceGuardBits = kDirectAccuracyBits + 4;

/// On its inputs, the reference is a polynomial in u = (input - first) / 2^bits, with u in [0, 1).
struct CubicSegment {
  CodeRange inputs;
  int bits = 0;  ///< 0 for a single input
  std::array<BigInt, kReferenceDegree + 1> coefficients{};
};

std::optional<CubicSegment> fit_segment(const Target& target, const CodeRange& inputs,
                                        int frac_bits) {
  const int shift = frac_bits - target.output().frac_bits;
  const PolynomialEnclosure cubic = enclose_target(target, inputs, kReferenceDegree, shift + 8);
  if (cubic.radius.scaled(shift) > kPolynomialUnits) return std::nullopt;
  CubicSegment segment{inputs, BigInt(inputs.size() - 1).bit_length()};
  // Horner's rule, with t = stretch * u - 1.
  const Rational stretch = Rational(2, std::max<Code>(inputs.size() - 1, 1)).scaled(segment.bits);
  std::array<Rational, kReferenceDegree + 1> in_u;
  for (std::size_t k = cubic.coefficients.size(); k-- > 0;) {
    for (std::size_t j = kReferenceDegree; j > 0; --j) in_u[j] = stretch * in_u[j - 1] - in_u[j];
    in_u[0] = cubic.coefficients[k] - in_u[0];
  }
  for (std::size_t k = 0; k < in_u.size(); ++k) {
    segment.coefficients[k] = in_u[k].scaled(shift).round(Toward::Nearest);
  }
  return segment;
}

/// Halves `inputs` until each part fits. False if that takes too many.
bool add_segments(const Target& target, const CodeRange& inputs, int frac_bits,
                  std::vector<CubicSegment>& segments) {
  if (std::optional<CubicSegment> segment = fit_segment(target, inputs, frac_bits)) {
    segments.push_back(*std::move(segment));
    return segments.size() <= kMaxSegments;
  }
  const Code middle = inputs.first + inputs.size() / 2;
  return inputs.size() > 1 &&
         add_segments(target, {inputs.first, middle - 1}, frac_bits, segments) &&
         add_segments(target, {middle, inputs.last}, frac_bits, segments);
}

/// A tree of multiplexers that gives `term(segment)` for the input's segment.
template <class Term>
std::string by_segment(const Format& input, const std::vector<CubicSegment>& segments,
                       std::size_t first, std::size_t count, const Term& term) {
  if (count == 1) return term(segments[first]);
  const std::size_t middle = first + count / 2;
  std::string low = by_segment(input, segments, first, count / 2, term);
  const std::string high = by_segment(input, segments, middle, count - count / 2, term);
  if (low == high) return low;
  return fmt::format("(ite ({} {} {}) {} {})", input.is_signed ? "bvslt" : "bvult", kDirectInput,
                     bv_literal(segments[middle].inputs.first, input.width), low, high);
}

/// Defines the constant "reference" by Horner's rule, and returns its format.
Format define_reference(const Format& input, const std::vector<CubicSegment>& segments,
                        std::string& facts) {
  const auto chosen = [&](const auto& term) {
    return by_segment(input, segments, 0, segments.size(), term);
  };
  int m = 1;
  for (const CubicSegment& segment : segments) m = std::max(m, segment.bits);
  facts += bv_define("u", m, chosen([&](const CubicSegment& segment) {
                       if (segment.bits == 0) return bv_literal(0, m);
                       const std::string offset =
                           fmt::format("(bvsub {} {})", kDirectInput,
                                       bv_literal(segment.inputs.first, input.width));
                       return fmt::format("(bvshl {} {})", bv_resized(offset, input, m),
                                          bv_literal(m - segment.bits, m));
                     }));
  Format format{true, 1};
  std::string sum;
  for (std::size_t k = kReferenceDegree + 1; k-- > 0;) {
    // As u < 1, a partial sum is no larger than its coefficients and its roundings together.
    Format next = format;
    for (const CubicSegment& segment : segments) {
      Rational size = kReferenceDegree;
      for (std::size_t j = k; j <= kReferenceDegree; ++j)
        size = size + abs(segment.coefficients[j]);
      next.width = std::max(next.width, size.numerator().bit_length() + 1);
    }
    std::string term = chosen([&](const CubicSegment& segment) {
      return bv_literal(segment.coefficients[k], next.width);
    });
    if (!sum.empty()) {
      const int wide = format.width + m;
      const std::string product =
          fmt::format("((_ extract {} {}) (bvmul {} {}))", wide - 1, m,
                      bv_resized(sum, format, wide), bv_resized("u", {false, m}, wide));
      term = fmt::format("(bvadd {} {})", term, bv_resized(product, format, next.width));
    }
    sum = k == 0 ? "reference" : "sum" + std::to_string(k);
    format = next;
    facts += bv_define(sum, format.width, term);
  }
  return format;
}

/// The high bits that all the inputs share, stated as bits so that the solver folds them.
std::string shared_high_bits(const Format& input, const CodeRange& inputs) {
  int low = 0;
  while (low < input.width && inputs.first >> low != inputs.last >> low) ++low;
  if (low == input.width) return "";
  const std::string high = bv_literal(inputs.first >> low, input.width - low);
  if (low == 0) return assertion(fmt::format("(= {} {})", kDirectInput, high));
  return bv_declare("low", low) +
         assertion(fmt::format("(= {} (concat {} low))", kDirectInput, high));
}

}  // namespace

Obligation direct_obligation(const Graph& graph, const Target& target, const Piece& piece) {
  const Format& input = graph.input();
  const Format& output = graph.output();
  const int frac_bits = std::max(output.frac_bits, target.ulp_bits() + kReferenceGuardBits);

  std::vector<CubicSegment> segments;
  for (const Branch& branch : target.branches()) {
    const CodeRange part{std::max(piece.inputs.first, branch.inputs.first),
                         std::min(piece.inputs.last, branch.inputs.last)};
    if (part.size() > 0 && !add_segments(target, part, frac_bits, segments)) {
      throw UnusableHints("a bit-vector query cannot settle " + inputs_text(piece.inputs));
    }
  }

  std::vector<std::string> symbols;
  for (const Node& node : graph.nodes()) symbols.push_back("n." + node.name);
  symbols[0] = kDirectInput;
  std::string facts =
      encode_graph(graph, symbols) + shared_high_bits(input, piece.inputs) +
      assertion(bv_within(kDirectInput, input, piece.inputs.first, piece.inputs.last));
  facts +=
      fmt::format("; The true function times 2^{}, to within {}.\n", frac_bits, kReferenceUnits);
  const Format reference = define_reference(input, segments, facts);

  const Rational allowed = piece.bound * codes_per_ulp(target, true_range(target, piece.inputs));
  const int shift = frac_bits - output.frac_bits;
  const BigInt limit = allowed.scaled(shift).round(Toward::Down) - kReferenceUnits;
  const Format wide{true,
                    std::max({reference.width, output.width + shift, limit.bit_length()}) + 2};
  facts += bv_define(
      "difference", wide.width,
      fmt::format("(bvsub (bvshl {} {}) {})", bv_resized(symbols.back(), output, wide.width),
                  bv_literal(shift, wide.width), bv_resized("reference", reference, wide.width)));
  return Obligation{fmt::format("The whole datapath on {}: |error| <= {} ulps.",
                                inputs_text(piece.inputs), piece.bound.str()),
                    "QF_BV", facts, bv_within("difference", wide, -limit, limit), true};
}

}  // namespace expcert
