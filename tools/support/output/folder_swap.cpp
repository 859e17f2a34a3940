#include "tools/support/output/folder_swap.hpp"

#include <unistd.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "reference/support/file.hpp"

namespace expcert {

namespace fs = std::filesystem;

namespace {

/// Removes the folders above `name` that are empty.
void prune_parents(const fs::path& folder, const fs::path& name) {
  fs::path parent = name.parent_path();
  while (!parent.empty() && rmdir((folder / parent).c_str()) == 0) parent = parent.parent_path();
}

void move_file(const fs::path& from, const fs::path& to, const std::string& name) {
  fs::create_directories((to / name).parent_path());
  fs::rename(from / name, to / name);
}

/// Plain files, then markers in subfolders, then the markers at the top.
std::vector<std::string> arrival_order(const FileHashes& files,
                                       const std::vector<std::string>& markers) {
  std::vector<std::string> names;
  for (const auto& file : files) names.push_back(file.first);
  std::ranges::stable_sort(names, {}, [&](const std::string& name) {
    if (std::ranges::count(markers, name) > 0) return 2;
    return std::ranges::count(markers, fs::path(name).filename().string()) > 0 ? 1 : 0;
  });
  return names;
}

std::vector<std::string> departure_order(const FileHashes& files,
                                         const std::vector<std::string>& markers) {
  std::vector<std::string> names = arrival_order(files, markers);
  std::ranges::reverse(names);
  return names;
}

}  // namespace

void carry_out(const FolderSwap& swap, const fs::path& stage, const fs::path& folder) {
  write_file(stage / "journal", dump_json({{"schema", kSchema},
                                           {"outgoing", swap.outgoing},
                                           {"incoming", swap.incoming},
                                           {"markers", swap.markers}}));
  for (const std::string& name : departure_order(swap.outgoing, swap.markers)) {
    move_file(folder, stage / "old", name);
  }
  for (const std::string& name : arrival_order(swap.incoming, swap.markers)) {
    move_file(stage / "new", folder, name);
  }
  fs::remove(stage / "journal");
  for (const auto& file : swap.outgoing) prune_parents(folder, file.first);
}

void undo_swap(const fs::path& stage, const fs::path& folder) {
  const fs::path path = stage / "journal";
  if (!is_taken(path)) return;
  const Json journal = read_stored_json(path);
  const FileHashes incoming = hashes_at(journal, "incoming", path);
  const FileHashes outgoing = hashes_at(journal, "outgoing", path);
  const std::vector<std::string> markers = journal.at("markers");
  for (const std::string& name : departure_order(incoming, markers)) {
    if (is_taken(stage / "new" / name) || !holds_file(folder, name, incoming.at(name))) continue;
    move_file(folder, stage / "new", name);
    prune_parents(folder, name);
  }
  for (const std::string& name : arrival_order(outgoing, markers)) {
    const bool free = blocked_parent(folder, name).empty() && !is_taken(folder / name);
    if (free && is_taken(stage / "old" / name)) move_file(stage / "old", folder, name);
  }
  fs::remove(path);
}

}  // namespace expcert
