#pragma once

// A target's ports in real values, as people write and read them.

#include <expcert/config.hpp>
#include <expcert/target.hpp>
#include <string>
#include <string_view>

namespace expcert {

/// The scales, zero points and domain that a configuration gives to these ports.
PortMeaning port_meaning(const Config& config, const Format& input);

/// The codes of "LO:HI", which are those of the reals from LO up to but not including HI. An end
/// may be a fraction, or left out for that of the port. Throws InputError.
CodeRange parse_input_range(std::string_view text, const Format& input, const Scaling& scaling);

/// For printing: 0.025 then reads as that, and not as 0.024999999999999998.
double nearest_double(const Rational& value);
/// The exact decimal if there is one, and otherwise the nearest double.
std::string real_text(const Rational& value);
/// Format::describe, with the scale and zero point if there are any.
std::string describe_port(const Format& format, const Scaling& scaling);
std::string describe_input(const Target& target);
std::string describe_output(const Target& target);
/// Such as "[0.5, 4)".
std::string describe_range(const Target& target, const CodeRange& inputs);
/// " of the domain [0.5, 4)", to follow "inputs"; empty if that is the whole port.
std::string domain_suffix(const Target& target);
/// Such as "[0.5, 4), codes 128 to 1023; nothing is claimed outside".
std::string describe_domain(const Target& target);

}  // namespace expcert
