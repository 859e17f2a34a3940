#include "tools/studies/paper/claim.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace expcert {
namespace {

/// The weight of a decimal's last digit: the same text with its digits turned to 0...01.
Rational last_place(std::string decimal) {
  const std::size_t end = std::min(decimal.find('e'), decimal.size());
  for (std::size_t i = 0; i < end; ++i) {
    if (decimal[i] != '.') decimal[i] = i + 1 == end ? '1' : '0';
  }
  return Rational::parse(decimal);
}

}  // namespace

const char* name_of(ClaimRule rule) {
  if (rule == ClaimRule::Digits) return "digits";
  return rule == ClaimRule::AtMost ? "at most" : "ratio";
}

bool PaperClaim::agrees() const {
  if (!computed) return false;
  const Rational printed = Rational::parse(published);
  if (rule == ClaimRule::AtMost) return *computed <= printed;
  const Rational allowed = rule == ClaimRule::Digits ? last_place(published).scaled(-1)
                                                     : printed * Rational(kRatioPercent, 100);
  return abs(*computed - printed) <= allowed;
}

std::string PaperClaim::finding() const {
  if (!computed) return "not measured";
  return agrees() ? "agrees" : "differs";
}

std::string PaperClaim::computed_text() const {
  if (!computed) return "";
  if (published.find('e') != std::string::npos) return fmt::format("{:.4e}", computed->to_double());
  if (rule == ClaimRule::Ratio) return computed->decimal(3, Toward::Nearest);
  if (computed->denominator() == 1) return computed->str();
  return computed->decimal(4, rule == ClaimRule::AtMost ? Toward::Up : Toward::Nearest);
}

}  // namespace expcert
