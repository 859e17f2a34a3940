#pragma once

// Simulates a user's RTL and judges its outputs.

#include <cstdint>
#include <expcert/control.hpp>
#include <expcert/design.hpp>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "vectors/judge/judgement.hpp"

namespace expcert {

/// Whatever is left empty is found from the RTL, if the RTL settles it. "none" as the name of a
/// control port says that the unit has no such port.
struct VerifyOptions {
  std::vector<std::filesystem::path> files{};
  std::string top{};
  std::vector<std::filesystem::path> includes{};  ///< also searched for table files
  std::vector<std::string> defines{};             ///< NAME or NAME=VALUE
  std::vector<std::string> parameters{};          ///< NAME=VALUE
  std::vector<std::string> ties{};                ///< PORT=VALUE
  std::string input{};
  std::string output{};
  std::string clock{};
  std::string reset{};
  std::string reset_active{};  ///< "high" or "low"
  std::string in_valid{};
  std::string in_ready{};
  std::string out_valid{};
  std::string out_ready{};
  std::optional<int> latency{};
  std::optional<int> hold{};   ///< cycles for which each input is held
  std::string simulator{};     ///< "verilator", "icarus" or "ghdl"
  bool accuracy_only = false;  ///< implied by a design with no model
  int exhaustive_bits = 26;    ///< every input is run if there are at most 2^this
  std::optional<CodeRange> range{};
  Code samples = 1'000'000;  ///< random inputs, where not every input is run
  std::uint64_t seed = 1;
};

/// A time-out, or a simulation that stops early, gives the verdict Undecided. Throws InputError if
/// the RTL does not compile or is ambiguous, and EnvironmentError if a simulator is missing.
UnitResult verify_rtl(const Design& design, const VerifyOptions& options, const Control& control);

}  // namespace expcert
