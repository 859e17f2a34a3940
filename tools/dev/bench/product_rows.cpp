// The commands, each run as a user would run it, and the goals that they are held to.

#include <fmt/core.h>

#include <cmath>

#include "reference/support/file.hpp"
#include "tools/dev/bench/program.hpp"

namespace expcert::bench {
namespace {

using Words = std::vector<std::string>;

constexpr double kMostStreamingMegabytes = 100;
constexpr int kStreamedVectors = 20'000'000;

Measurement judged(const Measurement& m, std::string result, std::string goal, bool met) {
  return {m.seconds, m.peak_megabytes, std::move(result), std::move(goal), met};
}

/// How many items the work handles in the time of one call of MPFR's exp.
double per_mpfr_call(double items, double seconds) {
  return items / seconds * yardstick() / kYardstickCalls;
}

struct ProofRun {
  Measurement measurement;
  bool proved = false;
  bool exact = false;
  double tightness = 0;         ///< the bound over the worst error found
  double solver_tightness = 0;  ///< the same for the solver's bound alone
  std::string worst_input;
};

ProofRun run_prove(Words words) {
  words.insert(words.begin(), "prove");
  words.insert(words.end(), {"--jobs", "2"});
  auto [measurement, json] = run_program(words);
  const double worst = json.at("worst").at("error_ulps");
  const auto bound = [&, &result = json](const char* key) {
    return result.at(key).is_number() ? result.at(key).get<double>() : HUGE_VAL;
  };
  const std::string input = to_hex(code_at(json.at("worst"), "input", "prove"));
  const bool exact = json.at("exact");
  measurement.result = fmt::format(
      "{}, bound {:.4f}, solver {:.4f}, {} {:+.6f} at {}", json.at("verdict").get<std::string>(),
      bound("bound_ulps"), bound("solver_bound_ulps"), exact ? "exact" : "seen", worst, input);
  return {measurement,
          json.at("verdict") == "proved",
          exact,
          bound("bound_ulps") / std::abs(worst),
          bound("solver_bound_ulps") / std::abs(worst),
          input};
}

/// A proof that must meet `goal` within `yardsticks`.
Row proof_row(const std::string& name, const Words& words, double yardsticks,
              const std::string& goal, const std::function<bool(const ProofRun&)>& meets) {
  return {"prove/" + name, [=] {
            const ProofRun run = run_prove(words);
            const Measurement& m = run.measurement;
            return judged(m, m.result, fmt::format("{}, <= {} Y, < 1 GB", goal, yardsticks),
                          run.proved && meets(run) && m.seconds <= yardsticks * yardstick());
          }};
}

Measurement solver_against_bit_blasting() {
  const ProofRun run = run_prove({"faithful-12", "--method", "solver", "--bound", "1"});
  const double ratio = bit_blasting().seconds / run.measurement.seconds;
  return judged(run.measurement,
                fmt::format("{}; {:.0f} x bit-blasting", run.measurement.result, ratio),
                "proved, >= 50 x bit-blasting", run.proved && ratio >= 50);
}

Measurement derived_function(const std::string& preset) {
  const ProofRun run = run_prove({preset});
  const Measurement& m = run.measurement;
  return judged(
      m, m.result, "exact, solver <= 1.10 x worst, <= 2 Y",
      run.proved && run.exact && run.solver_tightness <= 1.10 && m.seconds <= 2 * yardstick());
}

Measurement proved_at_all(const std::string& preset) {
  const ProofRun run = run_prove({preset});
  return judged(run.measurement, run.measurement.result, "proved", run.proved);
}

Measurement one_core_sweep() {
  const auto [m, json] = run_program({"sweep", "faithful-24", "--jobs", "1"});
  const double inputs = std::stod(json.at("count").get<std::string>());
  const double speed = per_mpfr_call(inputs, m.seconds);
  const double slowdown = m.seconds / fused_loop().seconds;
  return judged(
      m,
      fmt::format(
          "worst {:+.6f}, {:.2f} ns an input, {:.0f} x MPFR, {:.2f} x the fused loop's time",
          json.at("worst").at("error_ulps").get<double>(), m.seconds * 1e9 / inputs, speed,
          slowdown),
      ">= 500 x MPFR, <= 3 x fused", json.at("verdict") == "pass" && speed >= 500 && slowdown <= 3);
}

Measurement streaming(const ProgramRun& run, const char* count_key) {
  const Measurement& m = run.measurement;
  const double speed = per_mpfr_call(kStreamedVectors, m.seconds);
  const bool whole = code_at(run.json, count_key, "result") == kStreamedVectors &&
                     run.json.value("verdict", "pass") == "pass";
  return judged(m, fmt::format("{:.1f} vectors an MPFR call", speed), ">= 5 a call, < 100 MB",
                whole && speed >= 5 && m.peak_megabytes < kMostStreamingMegabytes);
}

ProgramRun write_vectors(const std::string& format, const std::filesystem::path& folder) {
  return run_program({"vectors", "faithful-24", "--inputs", "random", "--count",
                      std::to_string(kStreamedVectors), "--format", format, "--no-testbench",
                      "--out", folder, "--jobs", "2"});
}

Measurement vector_speed(const std::string& format) {
  const ScratchFolder scratch;
  return streaming(write_vectors(format, scratch / "vectors"), "count");
}

Measurement check_speed(const Words& options) {
  const ScratchFolder scratch;
  write_vectors("csv", scratch / "vectors");
  Words words{"check", "faithful-24", scratch / "vectors/vectors.csv", "--jobs", "2"};
  words.insert(words.end(), options.begin(), options.end());
  return streaming(run_program(words), "checked");
}

}  // namespace

std::vector<Row> product_rows() {
  std::vector<Row> rows;
  const auto exact = [](const ProofRun& run) { return run.exact; };
  const auto tight = [](const ProofRun& run) { return run.tightness <= 1.05; };
  for (const std::string preset : {"paper-fixed", "paper-variable", "paper-19", "faithful-16"}) {
    const double most = preset == "faithful-16" ? 1.15 : 1.10;
    rows.push_back(
        proof_row(preset, {preset}, 2, fmt::format("exact, solver <= {:.2f} x worst", most),
                  [=](const ProofRun& run) { return run.exact && run.solver_tightness <= most; }));
  }
  rows.push_back(proof_row("compact-16", {"compact-16"}, 2, "exact", exact));
  rows.push_back({"prove/faithful-12-solver", solver_against_bit_blasting});
  rows.push_back(
      proof_row("faithful-32", {"faithful-32"}, 10, "exact at 0x11cc0b4d2",
                [](const ProofRun& run) { return run.exact && run.worst_input == "0x11cc0b4d2"; }));
  rows.push_back(proof_row("near-faithful-32", {"faithful-32", "--set", "frac_lut_bits=11"}, 10,
                           "exact", exact));
  rows.push_back(proof_row("faithful-48", {"faithful-48"}, 25, "bound <= 1.05 x seen", tight));
  rows.push_back(proof_row("near-faithful-48", {"faithful-48", "--set", "mult_bits=52"}, 25,
                           "bound <= 1.05 x seen", tight));
  for (const std::string preset :
       {"sigmoid-16", "tanh-16", "gaussian-16", "elu-16", "decay-16", "exp-16"}) {
    rows.push_back({"prove/" + preset, [=] { return derived_function(preset); }});
  }
  rows.push_back({"prove/sigmoid-32", [] { return proved_at_all("sigmoid-32"); }});
  rows.insert(rows.end(),
              {{"sweep/faithful-24", one_core_sweep},
               {"vectors/mem", [] { return vector_speed("mem"); }},
               {"vectors/csv", [] { return vector_speed("csv"); }},
               {"check/bit-exact", [] { return check_speed({}); }},
               {"check/accuracy-only", [] { return check_speed({"--accuracy-only"}); }}});
  return rows;
}

}  // namespace expcert::bench
