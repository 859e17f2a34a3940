#include "reference/design/ports.hpp"

#include <fmt/core.h>

#include <cmath>
#include <expcert/error.hpp>

#include "reference/support/text.hpp"

namespace expcert {
namespace {

/// `side` is "in" or "out".
Scaling scaling_of(const Config& config, const std::string& side) {
  Scaling scaling;
  if (config.has(side + "_scale")) scaling.scale = config.decimal(side + "_scale");
  if (config.has(side + "_zero_point")) scaling.zero_point = config.decimal(side + "_zero_point");
  return scaling;
}

}  // namespace

PortMeaning port_meaning(const Config& config, const Format& input) {
  PortMeaning meaning{scaling_of(config, "in"), scaling_of(config, "out")};
  try {
    if (config.has("domain")) {
      meaning.domain = parse_input_range(config.text("domain"), input, meaning.input);
    }
  } catch (const InputError& error) {
    throw InputError(std::string("domain: ") + error.what());
  }
  return meaning;
}

CodeRange parse_input_range(std::string_view text, const Format& input, const Scaling& scaling) {
  const auto ends = split(text, ':');
  if (ends.size() != 2) throw InputError("write LO:HI, such as 0:0.125");
  const auto first_code_from = [&](std::string_view end, const BigInt& otherwise) {
    if (end.empty()) return otherwise.to_code();
    const Rational x = parse_fraction(end);
    const Rational position = scaling.port_value(x).scaled(input.frac_bits);
    if (position < input.min() || position > input.max() + 1) {
      throw InputError(
          fmt::format("{} is outside the input port ({})", x.str(), describe_port(input, scaling)));
    }
    return position.round(Toward::Up).to_code();
  };
  const CodeRange codes{first_code_from(trim(ends[0]), input.min()),
                        first_code_from(trim(ends[1]), input.max() + 1) - 1};
  if (codes.size() <= 0) throw InputError(quote(text) + " holds no input");
  return codes;
}

double nearest_double(const Rational& value) {
  const double inner = value.to_double();
  const double outer = std::nextafter(inner, std::copysign(HUGE_VAL, value.sign()));
  if (!std::isfinite(outer)) return inner;
  const auto distance = [&](double near) { return abs(value - Rational::from_double(near)); };
  return distance(outer) < distance(inner) ? outer : inner;
}

std::string real_text(const Rational& value) {
  const std::string exact = value.str();
  return exact.find('/') == std::string::npos ? exact : fmt::format("{}", nearest_double(value));
}

std::string describe_port(const Format& format, const Scaling& scaling) {
  std::string plain = format.describe();
  if (scaling.is_plain()) return plain;
  const auto real = [&](const BigInt& code) {
    return scaling.real(format.value(code)).to_double();
  };
  return fmt::format("{}, scale {}, zero point {}, range [{:.9g}, {:.9g})",
                     plain.substr(0, plain.find(", range")), scaling.scale.str(),
                     scaling.zero_point.str(), real(format.min()), real(format.max() + 1));
}

std::string describe_input(const Target& target) {
  return describe_port(target.input(), target.input_scaling());
}

std::string describe_output(const Target& target) {
  return describe_port(target.output(), target.output_scaling());
}

std::string describe_range(const Target& target, const CodeRange& inputs) {
  return fmt::format("[{}, {})", real_text(target.real_input(inputs.first)),
                     real_text(target.real_input(inputs.last + 1)));
}

std::string domain_suffix(const Target& target) {
  return target.has_whole_domain() ? ""
                                   : " of the domain " + describe_range(target, target.domain());
}

std::string describe_domain(const Target& target) {
  const CodeRange& domain = target.domain();
  return fmt::format("{}, codes {} to {}; nothing is claimed outside",
                     describe_range(target, domain), to_string(domain.first),
                     to_string(domain.last));
}

}  // namespace expcert
