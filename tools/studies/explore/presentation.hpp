#pragma once

// An exploration as JSON, as text and as a folder of files.

#include <filesystem>
#include <string>

#include "tools/studies/explore/explore.hpp"

namespace expcert {

inline constexpr const char* kBestFile = "best.toml";
inline constexpr const char* kExplorePage = "explore.html";
inline constexpr const char* kExploreRecord = "explore.json";

/// "config" is the best design's, or the problem's if there is none.
Json exploration_json(const Design& problem, const Exploration& exploration);
std::string exploration_text(const Design& problem, const Exploration& exploration);
/// The configuration of an offer, after a comment on what was proved.
std::string offer_toml(const Offer& offer);

/// The three files above, and design-N.toml for the other designs on the front.
void write_exploration(const Design& problem, const Exploration& exploration,
                       const std::filesystem::path& folder);

}  // namespace expcert
