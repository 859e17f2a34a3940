#pragma once

// A polynomial for each segment of the input. docs/piecewise.md is the specification.

#include <expcert/builder.hpp>
#include <expcert/config.hpp>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace expcert {

inline constexpr int kMaxDegree = 5;
inline constexpr std::size_t kMaxSegments = 4096;

/// Inputs below the origin use the polynomials of their mirror image: Even gives its output, and
/// Odd gives `sum` less that.
enum class Fold { None, Even, Odd };

/// What stands between the ports and the polynomials. All of it is in codes.
struct Framing {
  Fold fold = Fold::None;
  bool ones_complement = false;  ///< the mirror stands half a code below the origin
  Code origin = 0;
  Code sum = 0;
  /// The linear tail: max(input - ramp_start, 0) * 2^this is added.
  std::optional<int> ramp_shift{};
  Code ramp_start = 0;
  bool saturate = false;
};

/// Horner's rule is t(k) = c(k) + r * t(k + 1). Lengths are fraction bits of an output code.
struct HornerWords {
  std::vector<int> sum_bits{};       ///< of c(k) and t(k), from k = 0
  std::vector<int> factor_bits{};    ///< of t(k + 1) as it enters the product
  std::vector<int> residual_bits{};  ///< leading bits of r that enter it

  [[nodiscard]] std::size_t degree() const { return factor_bits.size(); }
};

struct PolynomialSegment {
  int bits = 0;                      ///< it holds 2^this arguments
  bool reversed = false;             ///< r runs from its last argument to its first
  bool negated = false;              ///< the last product is subtracted from c(0)
  std::vector<Code> coefficients{};  ///< c(k), in units of 2^-sum_bits[k]

  [[nodiscard]] bool is_constant() const;
};

struct Piecewise {
  Framing framing{};
  HornerWords words{};
  /// In order. Each starts at a multiple of its length, and together they are a power of two long.
  std::vector<PolynomialSegment> segments{};

  /// Whether all segments that are not constant have one length.
  [[nodiscard]] bool is_uniform() const;
};

/// Throws InputError if the keys are lacking or contradict.
Piecewise piecewise_of(const Config& config);
/// The keys that piecewise_of reads, with their values.
std::map<std::string, std::string> piecewise_keys(const Piecewise& unit);
std::map<std::string, std::string> framing_keys(const Framing& framing);

/// The output, in the format `port`, from the builder's input.
Value build_piecewise(Builder& g, const Piecewise& unit, const Format& port);

}  // namespace expcert
