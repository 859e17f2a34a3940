// Other ways to the same answers.

#include <fmt/core.h>
#include <mpfr.h>

#include <algorithm>

#include "tools/dev/bench/fused.hpp"
#include "tools/dev/bench/gappa.hpp"
#include "tools/dev/bench/program.hpp"

namespace expcert::bench {
namespace {

/// On the inputs of a 16-bit preset.
void call_mpfr() {
  MPFR_DECL_INIT(x, 96);
  MPFR_DECL_INIT(y, 96);
  for (long input = 0; input < kYardstickCalls; ++input) {
    mpfr_set_si_2exp(x, -input, -16, MPFR_RNDN);
    mpfr_exp(y, x, MPFR_RNDN);
  }
}

Row gappa_row(const std::string& preset, Tables tables) {
  const std::string variant = tables == Tables::Exact ? "gappa-segments" : "gappa";
  return {"peer/" + variant + "/" + preset, [=] {
            double bound = 0;
            const double seconds = seconds_of([&] { bound = gappa_bound(preset, tables); });
            return Measurement{seconds, {}, fmt::format("bound {:.4f}", bound)};
          }};
}

}  // namespace

double yardstick() {
  // A slow start would flatter every ratio.
  static const double seconds =
      std::min({seconds_of(call_mpfr), seconds_of(call_mpfr), seconds_of(call_mpfr)});
  return seconds;
}

const Measurement& fused_loop() {
  static const Measurement measurement = [] {
    double worst = 0;
    const double seconds = seconds_of([&] { worst = fused_worst_error(); });
    return Measurement{
        seconds,
        {},
        fmt::format("worst {:.6f}, {:.2f} ns an input", worst, seconds * 1e9 / 0x1p29)};
  }();
  return measurement;
}

const Measurement& bit_blasting() {
  static const Measurement measurement = [] {
    ProgramRun run = run_program({"prove", "faithful-12", "--method", "bitblast", "--bound", "1",
                                  "--jobs", "2", "--timeout", "600"});
    run.measurement.result = run.json.at("verdict");
    return run.measurement;
  }();
  return measurement;
}

std::vector<Row> peer_rows() {
  std::vector<Row> rows{
      {"peer/mpfr",
       [] {
         return Measurement{
             yardstick(), {}, fmt::format("{:.0f} ns a call", yardstick() * 1e9 / kYardstickCalls)};
       }},
      {"peer/fused/faithful-24", fused_loop},
      {"peer/bitblast/faithful-12", bit_blasting}};
  for (const char* preset :
       {"paper-fixed", "paper-variable", "paper-19", "faithful-12", "faithful-16"}) {
    rows.push_back(gappa_row(preset, Tables::RoundedReals));
    rows.push_back(gappa_row(preset, Tables::Exact));
  }
  for (const char* preset : {"faithful-32", "faithful-48"}) {
    rows.push_back(gappa_row(preset, Tables::RoundedReals));
  }
  return rows;
}

}  // namespace expcert::bench
