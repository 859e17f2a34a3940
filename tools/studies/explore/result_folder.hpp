#pragma once

// Keeps an exploration's folder up to date, so that however the program ends the best proved
// design is there, and a finished result of an earlier run is unharmed.

#include <filesystem>
#include <optional>

#include "tools/studies/explore/explore.hpp"

namespace expcert {

class ExplorationFolder {
 public:
  /// Throws InputError at once if the result could not be written there.
  ExplorationFolder(std::filesystem::path folder, const Design& problem);

  /// Stores a result, finished or not, and returns the path of its best design if it has one.
  /// Beside an earlier finished result, an unfinished one is stored as best-so-far.toml alone.
  /// No other thread may be running.
  std::optional<std::filesystem::path> store(const Exploration& exploration) const;

 private:
  std::filesystem::path folder_;
  const Design& problem_;
};

}  // namespace expcert
