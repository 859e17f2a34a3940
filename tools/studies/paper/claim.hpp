#pragma once

// A number that the paper prints, beside the one computed here.

#include <expcert/number.hpp>
#include <optional>
#include <string>

namespace expcert {

enum class ClaimRule {
  Digits,  ///< the computed value rounds to the published one, at the digits that are printed
  AtMost,  ///< the published value is a limit, and the computed one does not pass it
  Ratio,   ///< the computed ratio is within kRatioPercent of the published one
};
/// "digits", "at most" or "ratio".
const char* name_of(ClaimRule rule);

/// Ratios come from another cell library and another synthesiser, so no digit can be expected.
inline constexpr int kRatioPercent = 5;

struct PaperClaim {
  std::string quantity;
  std::string published;             ///< a decimal as printed, such as "1.04e-5"
  std::optional<Rational> computed;  ///< nothing if it was not measured
  ClaimRule rule = ClaimRule::Digits;

  /// False if it was not measured.
  [[nodiscard]] bool agrees() const;
  /// "agrees", "differs" or "not measured".
  [[nodiscard]] std::string finding() const;
  /// In the notation of `published`, with enough digits to see why; empty if not measured.
  [[nodiscard]] std::string computed_text() const;
};

}  // namespace expcert
