#pragma once

#include <expcert/graph.hpp>
#include <expcert/number.hpp>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace expcert {

/// f(x) = slope * x + (n0 + n1 * E) / (d0 + d1 * E), where E = e^(q0 + q1 * x + q2 * x^2).
/// The exponential, the sigmoid and their relatives are piecewise of this shape.
struct Formula {
  Rational q0 = 0;
  Rational q1 = 0;
  Rational q2 = 0;
  Rational n0 = 0;
  Rational n1 = 1;
  Rational d0 = 1;     ///< positive
  Rational d1 = 0;     ///< not negative
  Rational slope = 0;  ///< zero unless n1 and d1 are

  [[nodiscard]] Rational exponent(const Rational& x) const { return q0 + (q1 + q2 * x) * x; }
  [[nodiscard]] bool uses_exponential() const { return n1 != 0 || d1 != 0; }
};

/// A formula that holds from `start` (or from minus infinity) up to the next clause's start.
struct Clause {
  std::optional<Rational> start;
  Formula formula;
};

/// A port whose format reads v = code * 2^-frac_bits stands for the real scale * (v - zero_point).
struct Scaling {
  Rational scale = 1;  ///< positive
  Rational zero_point = 0;

  [[nodiscard]] Rational real(const Rational& v) const { return scale * (v - zero_point); }
  [[nodiscard]] Rational port_value(const Rational& x) const { return x / scale + zero_point; }
  [[nodiscard]] bool is_plain() const { return scale == 1 && zero_point == 0; }
  bool operator==(const Scaling&) const = default;
};

/// What the ports mean, beyond their formats.
struct PortMeaning {
  Scaling input{};
  Scaling output{};
  std::optional<CodeRange> domain{};  ///< the inputs that are specified; all of them if not set
};

/// Inputs on which the true function has no kink or jump, and is monotonic.
struct Branch {
  struct Shape;  ///< the oracle's own

  CodeRange inputs;
  Formula formula;         ///< from port value to port value; only if `has_formula`
  bool saturated = false;  ///< the true value is outside the output's range, so it is clamped
  /// 1 if the clamped value rises strictly, and -1 if it falls. 0 if it is constant, or on a tail
  /// so flat that it moves by under 2^-128 codes, where Target::value encloses all of it at once.
  int direction = 0;
  bool has_formula = true;
  std::shared_ptr<const Shape> shape{};
};

/// An input, its output, and an enclosure of the signed error in ulps.
struct Sample {
  Code input = 0;
  Code output = 0;
  Interval error;
};

/// What a datapath should compute, and the MPFR oracle that measures it. An enclosure from here is
/// either a single point or holds the true value strictly inside. Safe to share between threads.
///
/// True values are *port values*, as Format::value reads a code: the scales and zero points are
/// already applied. Only the functions named real_* undo them, for people to read.
class Target {
 public:
  /// One ulp is 2^-ulp_bits. Throws InputError if a formula breaks the rules above.
  Target(const Format& input, const Format& output, int ulp_bits,
         const std::vector<Clause>& function);
  /// `function` maps reals to reals, and an ulp is scaled with the output.
  Target(const Format& input, const Format& output, int ulp_bits,
         const std::vector<Clause>& function, const PortMeaning& meaning);
  /// For an expression in x, such as "x * sigmoid(1.702 * x)". Throws InputError if it cannot be
  /// read, or is undefined at an input of the domain.
  static Target of_expression(const Format& input, const Format& output, int ulp_bits,
                              const std::string& expression, const PortMeaning& meaning = {});

  /// The same target with each error divided by max(1, |true value|). Throws InputError if the
  /// output has a scale or a zero point.
  [[nodiscard]] Target relative() const;
  [[nodiscard]] bool is_relative() const { return relative_; }

  [[nodiscard]] const Format& input() const { return input_; }
  [[nodiscard]] const Format& output() const { return output_; }
  [[nodiscard]] int ulp_bits() const { return ulp_bits_; }
  /// The inputs that have a true value, and that every claim is about. Whatever takes an input
  /// below throws InputError for any other.
  [[nodiscard]] const CodeRange& domain() const { return domain_; }
  [[nodiscard]] bool has_whole_domain() const { return domain_ == input_.codes(); }
  /// In order; together they cover the domain.
  [[nodiscard]] const std::vector<Branch>& branches() const { return branches_; }
  [[nodiscard]] const Branch& branch_at(Code input) const;
  /// The way that the function goes from `input` to the next, before it is clamped: 1, -1, or 0
  /// where it is flat. Nothing if it turns between the two, and they have the same value.
  [[nodiscard]] std::optional<int> step(Code input) const;
  /// Whether the function tends to a constant past the domain's upper end (1) or lower end (-1).
  [[nodiscard]] bool flattens(int side) const;

  [[nodiscard]] const Scaling& input_scaling() const { return input_scaling_; }
  [[nodiscard]] const Scaling& output_scaling() const { return output_scaling_; }
  /// The reals that codes stand for.
  [[nodiscard]] Rational real_input(Code code) const;
  [[nodiscard]] Rational real_output(Code code) const;
  /// The real that `value` stands for.
  [[nodiscard]] Interval real_value(Code input, int bits) const;
  /// Where a real lies among the codes of a port: not rounded, and not limited to the port.
  [[nodiscard]] Rational input_position(const Rational& x) const;
  [[nodiscard]] Rational output_position(const Rational& y) const;

  /// The function as it was given: one of the two is empty.
  [[nodiscard]] const std::vector<Clause>& clauses() const { return clauses_; }
  [[nodiscard]] const std::string& expression() const { return expression_; }

  /// The true value, clamped to the output's range, within about 2^-bits.
  [[nodiscard]] Interval value(Code input, int bits) const;
  /// The error of an output, within about 2^-bits ulps.
  [[nodiscard]] Sample measure(Code input, Code output, int bits = 64) const;

  // These raise the precision until the question is decided.

  /// Whether |error| > bound.
  [[nodiscard]] bool exceeds(Code input, Code output, const Rational& bound) const;
  /// The output code beside the true value; ties of Nearest go up.
  [[nodiscard]] Code rounded(Code input, Toward direction) const;
  /// The output codes with |error| <= bound, if there are any.
  [[nodiscard]] std::optional<CodeRange> admissible(Code input, const Rational& bound) const;
  /// The sample with the larger |error|. Within 2^-512 ulps it is the one with the lower input.
  [[nodiscard]] Sample worse(const Sample& a, const Sample& b) const;

 private:
  Target(const Format& input, const Format& output, const PortMeaning& meaning, int ulp_bits);

  Format input_;
  Format output_;
  int ulp_bits_;
  bool relative_ = false;
  Scaling input_scaling_;
  Scaling output_scaling_;
  CodeRange domain_;
  std::vector<Clause> clauses_;
  std::string expression_;
  std::vector<Branch> branches_;
};

}  // namespace expcert
