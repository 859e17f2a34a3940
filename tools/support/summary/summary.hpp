#pragma once

// The wording that the commands' summaries share.

#include <expcert/target.hpp>
#include <string>
#include <string_view>

namespace expcert {

/// One line: a label in a fixed column, then the text.
std::string summary_row(std::string_view label, std::string_view text);
/// The rows "input" and "output".
std::string port_rows(const Target& target);
/// Six decimals, rounded up.
std::string bound_text(const Rational& bound);
/// Exact: "1 ulp" or "1.5 ulps".
std::string ulps_text(const Rational& bound);
/// Six decimals, with its sign.
std::string error_text(const Interval& error);
/// "-1.495541 ulps at input 0x14401 (1.2656402587890625), output 36967".
std::string sample_text(const Sample& sample, const Target& target);

/// As a POSIX shell must be given it.
std::string shell_word(const std::string& word);

}  // namespace expcert
