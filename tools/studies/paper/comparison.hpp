#pragma once

// Designs side by side: proven error, operators, and what synthesis makes of them.

#include <expcert/design.hpp>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "tools/hdl/synth/synth.hpp"
#include "tools/signoff/results/proof_result.hpp"

namespace expcert {

struct Contender {
  std::string name;
  Design design;
  Assessment assessment{};
  OperatorCount operators{};
  std::optional<Synthesis> synthesis{};
};
using Contenders = std::vector<Contender>;

/// Fills in each contender's figures; with no `synth`, all but those of synthesis. A design with no
/// model or a missing tool is refused before any work.
void measure_contenders(Contenders& contenders, const std::optional<SynthOptions>& synth,
                        const Control& control);

/// Refuted if any design is; otherwise undecided if any is.
Verdict comparison_verdict(const Contenders& contenders);
/// "schema", "verdict" and "designs".
Json comparison_json(const Contenders& contenders);
std::string comparison_text(const Contenders& contenders);
std::string comparison_csv(const Contenders& contenders);
/// What the templates compare_tables.html and compare.html read.
Json comparison_view(const Contenders& contenders);

inline constexpr const char* kComparisonPage = "compare.html";
/// Writes the page, compare.csv and compare.json.
void write_comparison(const Contenders& contenders, const std::filesystem::path& folder);

}  // namespace expcert
