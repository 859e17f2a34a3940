#pragma once

// All of the paper's results computed again, as a page, CSV files, JSON and text.

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "tools/studies/paper/paper_item.hpp"

namespace expcert {

struct Reproduction {
  std::vector<PaperItem> items;
  Contenders contenders;
};

/// With no `synth`, the claims about area, delay and power are left as not measured.
Reproduction reproduce_paper(const std::optional<SynthOptions>& synth, const Control& control);

/// "schema", the counts "agree", "differ" and "not_measured", "claims" and "designs".
Json reproduction_json(const Reproduction& paper);
std::string reproduction_text(const Reproduction& paper);

inline constexpr const char* kPaperPage = "paper.html";
/// Writes the page, paper.json, claims.csv, designs.csv and a CSV file for each item.
void write_reproduction(const Reproduction& paper, const std::filesystem::path& folder);

}  // namespace expcert
