// The keys of `piecewise`, to and from the unit that they describe.

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <expcert/error.hpp>
#include <set>

#include "reference/architectures/architecture.hpp"
#include "reference/architectures/piecewise.hpp"
#include "reference/support/text.hpp"

namespace expcert {
namespace {

constexpr int kMaxCoefficientBits = 120;
constexpr std::array kFoldNames{"none", "even", "odd"};

std::string coefficient_key(std::size_t k) { return "c" + std::to_string(k); }

Code code_key(const Config& config, const std::string& key) {
  if (!config.has(key)) return 0;
  const Rational value = config.decimal(key);
  if (value.denominator() != 1 || value.numerator().bit_length() > kMaxPortWidth + 2) {
    throw InputError(
        fmt::format("{} counts codes of a port, so it cannot be {}", key, value.str()));
  }
  return value.numerator().to_code();
}

Framing framing_of(const Config& config) {
  const auto fold = std::ranges::find(kFoldNames, config.text("fold")) - kFoldNames.begin();
  Framing framing{.fold = static_cast<Fold>(fold),
                  .ones_complement = config.text("fold_complement") == "ones",
                  .origin = code_key(config, "origin"),
                  .sum = code_key(config, "fold_sum"),
                  .ramp_start = code_key(config, "ramp_start"),
                  .saturate = config.boolean("saturate")};
  if (config.has("ramp_shift")) framing.ramp_shift = config.integer("ramp_shift");
  if (framing.ramp_shift && framing.fold == Fold::Odd) {
    throw InputError("a ramp would break the symmetry of fold = \"odd\"; remove ramp_shift");
  }
  if (framing.sum != 0 && framing.fold != Fold::Odd) {
    throw InputError("fold_sum has no effect unless fold is \"odd\"");
  }
  if (framing.ramp_start != 0 && !framing.ramp_shift) {
    throw InputError("ramp_start has no effect without ramp_shift");
  }
  return framing;
}

void require_items(const std::string& key, std::size_t given, std::size_t needed,
                   const char* each) {
  if (given == needed) return;
  throw InputError(
      fmt::format("{} has {} items, and needs {}: one for each {}", key, given, needed, each));
}

HornerWords words_of(const Config& config) {
  const auto degree = static_cast<std::size_t>(config.integer("degree"));
  HornerWords words{config.integers("sum_bits"), config.integers("factor_bits"),
                    config.integers("residual_bits")};
  require_items("sum_bits", words.sum_bits.size(), degree + 1, "power up to the degree");
  if (!config.has("factor_bits")) {
    words.factor_bits.assign(words.sum_bits.begin() + 1, words.sum_bits.end());
  }
  require_items("factor_bits", words.factor_bits.size(), degree, "product");
  require_items("residual_bits", words.residual_bits.size(), degree, "product");
  for (std::size_t k = 0; k < degree; ++k) {
    if (words.factor_bits[k] <= words.sum_bits[k + 1]) continue;
    throw InputError(
        fmt::format("factor_bits keeps {} bits of t{}, to which sum_bits gives only {}",
                    words.factor_bits[k], k + 1, words.sum_bits[k + 1]));
  }
  return words;
}

void check_tiling(const std::vector<int>& segment_bits) {
  if (segment_bits.size() > kMaxSegments) {
    throw InputError(fmt::format("segment_bits is past the limit of {} segments", kMaxSegments));
  }
  Code start = 0;
  for (std::size_t i = 0; i < segment_bits.size(); ++i) {
    const Code length = Code{1} << segment_bits[i];
    if (start % length != 0) {
      throw InputError(fmt::format(
          "segment_bits: segment {} starts at {}, which is not a multiple of its length, 2^{}", i,
          to_string(start), segment_bits[i]));
    }
    start += length;
  }
  if ((start & (start - 1)) != 0) {
    throw InputError(fmt::format("segment_bits: the lengths add up to {}, not to a power of two",
                                 to_string(start)));
  }
}

/// All false if the key is not set.
std::vector<int> segment_flags(const Config& config, const std::string& key, std::size_t count) {
  std::vector<int> flags = config.has(key) ? config.integers(key) : std::vector(count, 0);
  require_items(key, flags.size(), count, "segment");
  return flags;
}

std::vector<PolynomialSegment> segments_of(const Config& config, std::size_t degree) {
  const std::vector<int> bits = config.integers("segment_bits");
  check_tiling(bits);
  const std::vector<int> reversed = segment_flags(config, "reversed", bits.size());
  const std::vector<int> negated = segment_flags(config, "negated", bits.size());
  std::vector<PolynomialSegment> segments;
  for (std::size_t i = 0; i < bits.size(); ++i) {
    segments.push_back({bits[i], reversed[i] != 0, negated[i] != 0});
  }
  for (std::size_t k = 0; k <= kMaxDegree; ++k) {
    const std::string key = coefficient_key(k);
    if (k > degree) {
      if (config.has(key)) throw InputError(fmt::format("{} is past degree = {}", key, degree));
      continue;
    }
    const std::vector<BigInt> values = config.big_integers(key);
    require_items(key, values.size(), bits.size(), "segment");
    for (std::size_t i = 0; i < bits.size(); ++i) {
      segments[i].coefficients.push_back(values[i].to_code());
    }
  }
  return segments;
}

template <class Items, class Field>
std::string list_text(const Items& items, const Field& field) {
  std::vector<std::string> texts;
  texts.reserve(items.size());
  for (const auto& item : items) texts.push_back(to_string(Code{std::invoke(field, item)}));
  return "[" + join(texts, ", ") + "]";
}

}  // namespace

bool PolynomialSegment::is_constant() const {
  return std::all_of(coefficients.begin() + 1, coefficients.end(), [](Code c) { return c == 0; });
}

bool Piecewise::is_uniform() const {
  std::set<int> lengths;
  for (const PolynomialSegment& segment : segments) {
    if (!segment.is_constant()) lengths.insert(segment.bits);
  }
  return lengths.size() <= 1;
}

Piecewise piecewise_of(const Config& config) {
  if (config.integers("segment_bits").empty() || !config.has("c0")) {
    throw InputError(
        "the architecture 'piecewise' needs its segments and coefficients (segment_bits, c0, c1 "
        "and so on), and this configuration lacks them; they are never fitted on loading. To get "
        "one that has them, give the same function and ports to: expcert explore --set "
        "architecture=piecewise --bound 1 --out DIR");
  }
  Piecewise unit{framing_of(config), words_of(config)};
  unit.segments = segments_of(config, unit.words.degree());
  if (config.text("segmentation") == "uniform" && !unit.is_uniform()) {
    throw InputError(
        "segmentation is \"uniform\", but segment_bits gives its polynomials "
        "different lengths");
  }
  return unit;
}

std::map<std::string, std::string> framing_keys(const Framing& framing) {
  std::map<std::string, std::string> keys{
      {"fold", kFoldNames.at(static_cast<std::size_t>(framing.fold))},
      {"fold_complement", framing.ones_complement ? "ones" : "twos"},
      {"origin", to_string(framing.origin)},
      {"saturate", framing.saturate ? "true" : "false"}};
  if (framing.fold == Fold::Odd) keys["fold_sum"] = to_string(framing.sum);
  if (framing.ramp_shift) {
    keys["ramp_shift"] = std::to_string(*framing.ramp_shift);
    keys["ramp_start"] = to_string(framing.ramp_start);
  }
  return keys;
}

std::map<std::string, std::string> piecewise_keys(const Piecewise& unit) {
  const auto& [framing, words, segments] = unit;
  std::map<std::string, std::string> keys{
      {"architecture", "piecewise"},
      {"degree", std::to_string(words.degree())},
      {"segmentation", unit.is_uniform() ? "uniform" : "power_of_two"},
      {"sum_bits", list_text(words.sum_bits, std::identity())},
      {"factor_bits", list_text(words.factor_bits, std::identity())},
      {"residual_bits", list_text(words.residual_bits, std::identity())},
      {"segment_bits", list_text(segments, &PolynomialSegment::bits)}};
  keys.merge(framing_keys(framing));
  for (const auto& [key, flag] : {std::pair{"reversed", &PolynomialSegment::reversed},
                                  std::pair{"negated", &PolynomialSegment::negated}}) {
    if (std::ranges::any_of(segments, flag)) keys[key] = list_text(segments, flag);
  }
  for (std::size_t k = 0; k <= words.degree(); ++k) {
    keys[coefficient_key(k)] =
        list_text(segments, [k](const PolynomialSegment& s) { return s.coefficients[k]; });
  }
  return keys;
}

Architecture piecewise_architecture() {
  Keys keys = port_sign_keys();
  keys.insert(
      keys.end(),
      {integer_key("degree", 1, kMaxDegree, fixed_default("2"), "of the polynomials"),
       choice_key("segmentation", {"power_of_two", "uniform"},
                  "whether all segments that are not constant must have one length"),
       choice_key("fold", {kFoldNames.begin(), kFoldNames.end()},
                  "the symmetry that serves the inputs below the origin"),
       choice_key("fold_complement", {"twos", "ones"}, "how a fold negates the input"),
       decimal_key("origin", -1, fixed_default("0"), "the input code where the segments start"),
       decimal_key("fold_sum", -1, {}, "an odd fold gives this code less the mirror image's"),
       integer_key("ramp_shift", -kMaxPortWidth, kMaxPortWidth, {},
                   "the linear tail rises by 2^this output codes for each input code"),
       decimal_key("ramp_start", -1, {}, "the input code where that tail starts"),
       boolean_key("saturate", fixed_default("false"), "limit the result to the output port"),
       integer_list_key("sum_bits", -kMaxPortWidth, kMaxPortWidth,
                        "fraction bits of c0, c1, ... and their sums, below the output's last bit"),
       integer_list_key("factor_bits", -kMaxPortWidth, kMaxPortWidth,
                        "those that enter each product, the outermost first; all if unset"),
       integer_list_key("residual_bits", 1, kMaxPortWidth,
                        "leading bits of the residual that enter each product"),
       integer_list_key("segment_bits", 0, kMaxPortWidth, "each segment holds 2^this inputs"),
       integer_list_key("reversed", 0, 1, "1 for a segment whose residual runs backwards"),
       integer_list_key("negated", 0, 1, "1 for a segment that subtracts its product from c0")});
  for (std::size_t k = 0; k <= kMaxDegree; ++k) {
    keys.push_back(big_integer_list_key(coefficient_key(k), kMaxCoefficientBits,
                                        fmt::format("each segment's coefficient of r^{}", k)));
  }
  return {.name = "piecewise",
          .keys = keys,
          .direct = [](Builder& g, const Target& target, const Config& config) {
            return build_piecewise(g, piecewise_of(config), target.output());
          }};
}

}  // namespace expcert
