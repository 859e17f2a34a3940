#pragma once

// The rows of the benchmark.

#include <chrono>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace expcert::bench {

struct Measurement {
  double seconds = 0;                      ///< on the wall clock
  std::optional<double> peak_megabytes{};  ///< of a row that runs a program
  std::string result{};
  std::string goal{};  ///< empty for a peer
  bool met = true;
  double most_megabytes = 1000;  ///< a part of every goal

  [[nodiscard]] bool meets_goal() const {
    return met && peak_megabytes.value_or(0) < most_megabytes;
  }
};

struct Row {
  std::string name;
  std::function<Measurement()> measure;
};

std::vector<Row> peer_rows();
std::vector<Row> product_rows();
std::vector<Row> simulation_rows();
std::vector<Row> explore_rows();
std::vector<Row> function_rows();
std::vector<Row> rtl_rows();

template <class Work>
double seconds_of(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

// What rows are compared with. Each is measured once in a run, when it is first needed.

inline constexpr int kYardstickCalls = 1 << 21;
/// Y: the seconds that one core takes for kYardstickCalls of MPFR's exp at 96 bits.
double yardstick();
/// A loop written for faithful-24 alone, on all its inputs.
const Measurement& fused_loop();
/// `prove faithful-12 --method bitblast --bound 1`
const Measurement& bit_blasting();

}  // namespace expcert::bench
