#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

namespace expcert {

/// A result that appears in a folder whole or not at all. Write into path(), then commit():
///
///     StagedFolder out(call.text("--out"), "vectors", {"manifest.json"});
///     write_vectors(design, out.path());
///     out.commit();
///
/// Until then the folder is as it was, whatever ends the program. A hidden record in the folder
/// lists the files of the result with their hashes; only files that still match it are ever
/// replaced or removed. Of two runs into one folder, the later commit wins whole.
class StagedFolder {
 public:
  /// A result replaces the previous one of the same `kind` (letters, digits, '-' and '_'), and
  /// leaves other kinds alone. `markers` are the files that make the folder look finished: they
  /// go first and come last. Throws InputError if `destination` is no folder, or a marker's name
  /// is taken by a file that is not ours. Make it before starting threads: it forks.
  StagedFolder(const std::filesystem::path& destination, const std::string& kind,
               std::vector<std::string> markers = {});
  StagedFolder(const StagedFolder&) = delete;
  StagedFolder& operator=(const StagedFolder&) = delete;
  ~StagedFolder();

  /// An absolute path to an empty folder on the destination's file system.
  [[nodiscard]] const std::filesystem::path& path() const;
  std::filesystem::path operator/(const std::filesystem::path& name) const { return path() / name; }

  /// Throws InputError if a file that is not ours is in the way, and EnvironmentError if a move
  /// fails. Either way the folder is left as it was.
  void commit();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace expcert
