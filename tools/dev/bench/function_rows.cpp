// The sweep of a function that is an expression, against a plain MPFR loop over the same function.

#include <fmt/core.h>
#include <mpfr.h>

#include <algorithm>
#include <ctime>
#include <expcert/design.hpp>

#include "reference/sweep/sweep.hpp"
#include "tools/dev/bench/rows.hpp"

namespace expcert::bench {
namespace {

constexpr int kSweptFracBits = 24;
constexpr int kSweptSegmentBits = 12;
constexpr mpfr_rnd_t kNear = MPFR_RNDN;

/// y = f(x); `c` is room for a constant that the first call sets, and `t` for a temporary.
using PlainFunction = void (*)(mpfr_ptr y, mpfr_srcptr x, mpfr_ptr c, mpfr_ptr t);

void plain_gelu(mpfr_ptr y, mpfr_srcptr x, mpfr_ptr c, mpfr_ptr t) {
  if (mpfr_nan_p(c)) mpfr_sqrt_ui(c, 2, kNear);
  mpfr_div(t, x, c, kNear);
  mpfr_erf(t, t, kNear);
  mpfr_add_ui(t, t, 1, kNear);
  mpfr_mul(y, t, x, kNear);
  mpfr_div_2ui(y, y, 1, kNear);
}

void plain_silu(mpfr_ptr y, mpfr_srcptr x, mpfr_ptr /*c*/, mpfr_ptr t) {
  mpfr_neg(t, x, kNear);
  mpfr_exp(t, t, kNear);
  mpfr_add_ui(t, t, 1, kNear);
  mpfr_div(y, x, t, kNear);
}

void plain_mish(mpfr_ptr y, mpfr_srcptr x, mpfr_ptr /*c*/, mpfr_ptr t) {
  mpfr_exp(t, x, kNear);
  mpfr_log1p(t, t, kNear);
  mpfr_tanh(t, t, kNear);
  mpfr_mul(y, x, t, kNear);
}

template <int (*kFunction)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t)>
void plain_call(mpfr_ptr y, mpfr_srcptr x, mpfr_ptr /*c*/, mpfr_ptr /*t*/) {
  kFunction(y, x, kNear);
}

int plain_inverse(mpfr_ptr y, mpfr_srcptr x, mpfr_rnd_t mode) { return mpfr_ui_div(y, 1, x, mode); }

/// On the processor's clock, since both sides run on one core.
template <class Work>
double core_seconds_of(const Work& work) {
  const std::clock_t start = std::clock();
  work();
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

/// At 96 bits, as the yardstick, on inputs spread evenly over the domain.
double plain_seconds_an_input(PlainFunction function, const CodeRange& domain) {
  constexpr int kCalls = 100'003;
  MPFR_DECL_INIT(x, 96);
  MPFR_DECL_INIT(y, 96);
  MPFR_DECL_INIT(c, 96);
  MPFR_DECL_INIT(t, 96);
  const auto loop = [&] {
    for (int i = 0; i < kCalls; ++i) {
      const auto input = static_cast<long>(domain.first + domain.size() * i / kCalls);
      mpfr_set_si_2exp(x, input, -kSweptFracBits, kNear);
      function(y, x, c, t);
    }
  };
  return core_seconds_of(loop) / kCalls;
}

/// A line on each segment of the input, through the true values at its ends.
Graph interpolator(const Target& target) {
  const Format& port = target.input();
  const int low_bits = port.width - kSweptSegmentBits;
  const auto at = [&](Code input) {
    return target.rounded(std::clamp(input, target.domain().first, target.domain().last),
                          Toward::Nearest);
  };
  Table levels;
  Table rises;
  for (Code segment = 0; segment < Code{1} << kSweptSegmentBits; ++segment) {
    Code first = segment << low_bits;
    if (first > port.codes().last) first -= port.codes().size();
    levels.entries.emplace_back(at(first));
    rises.entries.emplace_back(at(first + (Code{1} << low_bits)) - at(first));
  }
  Builder g(port);
  const Value segment = g.slice(g.input(), low_bits, kSweptSegmentBits);
  const Value share = g.scale(g.slice(g.input(), 0, low_bits), port.frac_bits - low_bits);
  const int bits = target.output().frac_bits;
  const Value rise = g.quantise(g.mul(g.lookup(segment, rises, bits), share), bits);
  return g.finish(g.saturate(g.add(g.lookup(segment, levels, bits), rise), target.output()));
}

Row function_row(const std::string& name, PlainFunction plain, const std::string& domain = ":") {
  return {"function/" + name, [=] {
            const Design design(
                Config::parse("architecture = 'external'\nin_int_bits = 4\nout_frac_bits = 16",
                              {"function=" + name, "domain=" + domain,
                               fmt::format("in_frac_bits={}", kSweptFracBits)}));
            const Target& target = design.target();
            const Graph graph = interpolator(target);
            SweepOptions options;
            options.control.jobs = 1;
            const double seconds = core_seconds_of([&] { sweep(graph, target, options); });
            const double each = seconds / static_cast<double>(target.domain().size());
            const double ratio = plain_seconds_an_input(plain, target.domain()) / each;
            return Measurement{
                seconds,
                {},
                fmt::format("{:.2f} ns an input, {:.0f} times MPFR", each * 1e9, ratio),
                "300 times MPFR",
                ratio >= 300};
          }};
}

}  // namespace

std::vector<Row> function_rows() {
  return {function_row("gelu", plain_gelu),
          function_row("silu", plain_silu),
          function_row("mish", plain_mish),
          function_row("exp2", plain_call<mpfr_exp2>),
          function_row("log", plain_call<mpfr_log>, "0.25:"),
          function_row("rsqrt", plain_call<mpfr_rec_sqrt>, "0.25:"),
          function_row("reciprocal", plain_call<plain_inverse>, "0.25:")};
}

}  // namespace expcert::bench
