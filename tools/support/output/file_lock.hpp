#pragma once

#include <filesystem>

namespace expcert {

/// An exclusive lock on a file that exists only while it is wanted. The system releases it when
/// its holder dies. A file rather than a folder is locked, since only that reaches across NFS.
class FileLock {
 public:
  /// Waits for the lock. Makes the folders above `path`. Throws EnvironmentError.
  explicit FileLock(std::filesystem::path path);
  FileLock(const FileLock&) = delete;
  FileLock& operator=(const FileLock&) = delete;
  ~FileLock();

  /// Whether someone holds the lock, or that cannot be told.
  static bool is_held(const std::filesystem::path& path);
  /// Returns once nobody holds the lock.
  static void wait_for(const std::filesystem::path& path);

 private:
  std::filesystem::path path_;
  int descriptor_ = -1;
};

}  // namespace expcert
