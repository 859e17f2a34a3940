#pragma once

// Area from Yosys, and estimates of delay and power from OpenSTA.

#include <expcert/control.hpp>
#include <expcert/graph.hpp>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "reference/support/json.hpp"

namespace expcert {

/// How ABC maps gates to cells. Areas compare only within one mapping.
enum class Mapping {
  Auto,   ///< Full, unless that takes longer than the patience
  Full,   ///< Yosys's own script, whose SAT sweeping can run for hours on chains of multipliers
  Quick,  ///< the same without the sweeping
};

struct SynthOptions {
  std::filesystem::path liberty{};  ///< Debian's OSU 0.18 um cells if empty
  bool timing = true;               ///< also estimate delay and power
  bool ice40 = false;               ///< also map to an iCE40 FPGA
  Control control{};
  Mapping mapping = Mapping::Auto;
  std::chrono::seconds patience{90};
};

/// Power is estimated for this many new, random inputs in a microsecond.
inline constexpr int kPowerMegahertz = 100;

/// The figures of a combinational design, before placement and with no wires.
struct Synthesis {
  struct Timing {
    double delay_ns = 0;  ///< of the longest path
    double power_mw = 0;
  };
  struct Ice40 {
    int luts = 0;  ///< of four inputs
    int carries = 0;
  };

  std::string library{};  ///< the name that the Liberty file gives itself
  std::string yosys{};    ///< its version
  double area = 0;        ///< in the library's unit
  int cells = 0;
  std::optional<Timing> timing{};
  std::optional<Ice40> ice40{};
  bool quick = false;  ///< by Mapping::Quick

  /// Such as "Yosys 0.23", with a word on the mapping if that was the quick one.
  [[nodiscard]] std::string mapper() const;
};

/// Throws what synthesise() would for a missing tool or a bad Liberty file, without running it.
void check_synthesis(const SynthOptions& options);

/// Throws InputError for a bad Liberty file, and EnvironmentError for a missing tool or at the
/// deadline.
Synthesis synthesise(const Graph& graph, const SynthOptions& options = {});
/// The same for several designs, all by one mapping.
std::vector<Synthesis> synthesise_alike(const std::vector<Graph>& graphs,
                                        const SynthOptions& options);

/// "library", "yosys", "mapping", "area" and "cells", then "delay_ns", "power_mw", "power_mhz",
/// "ice40_luts" and "ice40_carries" if they were measured.
Json synthesis_json(const Synthesis& synthesis);

/// The arithmetic that a graph spells out.
struct OperatorCount {
  int multipliers = 0;  ///< full or truncated; not those by a power of two
  int dividers = 0;
  int adders = 0;       ///< with subtractions, absolute values and roundings to nearest
  Code table_bits = 0;  ///< entries times width, over all tables
};

OperatorCount count_operators(const Graph& graph);
/// "multipliers", "dividers", "adders" and "table_bits".
Json operator_json(const OperatorCount& count);

}  // namespace expcert
