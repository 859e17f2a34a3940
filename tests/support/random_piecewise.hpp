#pragma once

#include <expcert/config.hpp>

#include "reference/architectures/piecewise.hpp"
#include "reference/support/random.hpp"

namespace expcert {

/// A `piecewise` unit that approximates nothing, with every feature drawn at random.
inline Piecewise random_piecewise(Random& random) {
  const auto coin = [&] { return random.between(0, 1) == 1; };
  Piecewise unit{{.fold = static_cast<Fold>(random.between(0, 2)),
                  .ones_complement = coin(),
                  .origin = coin() ? 0 : random.between(-40, 40),
                  .saturate = coin()}};
  if (unit.framing.fold == Fold::Odd) {
    unit.framing.sum = random.between(-3, 300);
  } else if (coin()) {
    unit.framing.ramp_shift = random.between(-3, 2);
    unit.framing.ramp_start = random.between(-40, 40);
  }
  const int degree = random.between(1, kMaxDegree);
  for (int k = 0; k <= degree; ++k) {
    unit.words.sum_bits.push_back(random.between(-2, 4));
    if (k == 0) continue;
    unit.words.factor_bits.push_back(unit.words.sum_bits.back() - random.between(0, 2));
    unit.words.residual_bits.push_back(random.between(1, 7));
  }
  std::vector<int> lengths{random.between(0, 9)};
  for (int i = random.between(0, 14); i > 0; --i) {
    const auto at = lengths.begin() + random.between(0, static_cast<int>(lengths.size()) - 1) / 2;
    if (const int half = *at - 1; half >= 0) lengths.insert(at, *at = half);
  }
  const int least = coin() ? 0 : -60;
  const int scale = 1 << random.between(0, 2);
  const int turned = random.between(0, 2);
  for (const int bits : lengths) {
    const auto flag = [&] { return turned == 2 ? coin() : turned == 1; };
    PolynomialSegment segment{bits, flag(), flag(), {Code{random.between(-200, 200)} * scale}};
    const int shrink = random.between(0, 7);
    for (int k = 1; k <= degree; ++k) {
      segment.coefficients.push_back(Code{random.between(least, 60) / (1 << shrink)} * scale);
    }
    unit.segments.push_back(segment);
  }
  return unit;
}

/// With ports of at most 8 and 11 bits.
inline Config config_of_piecewise(const Piecewise& unit, Random& random) {
  std::vector<std::string> settings{"in_int_bits=2", "in_frac_bits=5", "out_int_bits=3",
                                    "out_frac_bits=7"};
  for (const std::string side : {"in", "out"}) {
    settings.push_back(side + (random.between(0, 1) == 1 ? "_signed=true" : "_signed=false"));
  }
  for (const auto& [key, value] : piecewise_keys(unit)) settings.emplace_back(key) += "=" + value;
  return Config::parse("", settings);
}

}  // namespace expcert
