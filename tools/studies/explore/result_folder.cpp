#include "tools/studies/explore/result_folder.hpp"

#include <nlohmann/json.hpp>

#include "reference/support/file.hpp"
#include "tools/studies/explore/presentation.hpp"
#include "tools/support/output/staged_folder.hpp"

namespace expcert {
namespace {

constexpr const char* kSoFarFile = "best-so-far.toml";

StagedFolder stage_result(const std::filesystem::path& folder) {
  return {folder, "explore", {kBestFile, kExplorePage, kExploreRecord}};
}

StagedFolder stage_aside(const std::filesystem::path& folder) {
  return {folder, "explore-so-far", {kSoFarFile}};
}

bool holds_finished_result(const std::filesystem::path& folder) {
  return std::filesystem::exists(folder / kExploreRecord) &&
         read_stored_json(folder / kExploreRecord).value("finished", Json()) == true;
}

}  // namespace

ExplorationFolder::ExplorationFolder(std::filesystem::path folder, const Design& problem)
    : folder_(std::move(folder)), problem_(problem) {
  stage_result(folder_);
  stage_aside(folder_);
}

std::optional<std::filesystem::path> ExplorationFolder::store(
    const Exploration& exploration) const {
  const Offer* best = exploration.best();
  if (best == nullptr) return std::nullopt;
  if (!exploration.finished && holds_finished_result(folder_)) {
    StagedFolder aside = stage_aside(folder_);
    write_file(aside / kSoFarFile, offer_toml(*best));
    aside.commit();
    return folder_ / kSoFarFile;
  }
  {
    StagedFolder out = stage_result(folder_);
    write_exploration(problem_, exploration, out.path());
    out.commit();
  }
  if (std::filesystem::exists(folder_ / kSoFarFile)) stage_aside(folder_).commit();
  return folder_ / kBestFile;
}

}  // namespace expcert
