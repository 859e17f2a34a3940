#include "tools/support/summary/summary.hpp"

#include <fmt/core.h>

#include "reference/design/ports.hpp"

namespace expcert {

std::string summary_row(std::string_view label, std::string_view text) {
  return fmt::format("  {:<17} {}\n", label, text);
}

std::string port_rows(const Target& target) {
  return summary_row("input", describe_input(target)) +
         (target.has_whole_domain() ? "" : summary_row("domain", describe_domain(target))) +
         summary_row("output", describe_output(target));
}

std::string bound_text(const Rational& bound) { return bound.decimal(6, Toward::Up); }

std::string ulps_text(const Rational& bound) {
  return bound.str() + (bound == 1 ? " ulp" : " ulps");
}

std::string error_text(const Interval& error) {
  const Rational middle = error.middle();
  return (middle.sign() < 0 ? "-" : "+") + abs(middle).decimal(6, Toward::Nearest);
}

std::string sample_text(const Sample& sample, const Target& target) {
  return fmt::format("{} ulps at input {} ({}), output {}", error_text(sample.error),
                     to_hex(sample.input), nearest_double(target.real_input(sample.input)),
                     to_string(sample.output));
}

std::string shell_word(const std::string& word) {
  constexpr const char* kPlain =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=./:,@%";
  if (!word.empty() && word.find_first_not_of(kPlain) == std::string::npos) return word;
  std::string quoted = "'";
  for (const char c : word) quoted += c == '\'' ? "'\\''" : std::string(1, c);
  return quoted + "'";
}

}  // namespace expcert
