#pragma once

// Swaps one result in a folder for another. A stage holds the new files in new/, takes the old
// ones into old/, and has a journal for as long as the swap is under way. Nothing is copied and
// nothing deleted, so the journal is enough to undo it from any point.

#include <filesystem>
#include <string>
#include <vector>

#include "tools/support/output/file_hashes.hpp"

namespace expcert {

struct FolderSwap {
  FileHashes outgoing;
  FileHashes incoming;
  std::vector<std::string> markers;  ///< the first to go and the last to come
};

void carry_out(const FolderSwap& swap, const std::filesystem::path& stage,
               const std::filesystem::path& folder);
/// Puts the old files back if the stage has a journal.
void undo_swap(const std::filesystem::path& stage, const std::filesystem::path& folder);

}  // namespace expcert
