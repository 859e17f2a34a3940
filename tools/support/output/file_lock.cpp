#include "tools/support/output/file_lock.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <expcert/error.hpp>
#include <utility>

#include "reference/support/text.hpp"

namespace expcert {
namespace {

constexpr int kLockFlags = O_RDWR | O_CLOEXEC | O_NOFOLLOW;

bool take_lock(int descriptor, int how) {
  while (flock(descriptor, how) != 0) {
    if (errno != EINTR) return false;
  }
  return true;
}

/// Takes and drops the lock; true if it was free or its file is gone.
bool touch_lock(const std::filesystem::path& path, int how) {
  const int descriptor = open(path.c_str(), kLockFlags);
  if (descriptor < 0) return errno == ENOENT;
  const bool taken = take_lock(descriptor, how);
  close(descriptor);
  return taken;
}

bool still_named(int descriptor, const std::filesystem::path& path) {
  struct stat held {};
  struct stat named {};
  return fstat(descriptor, &held) == 0 && stat(path.c_str(), &named) == 0 &&
         held.st_ino == named.st_ino;
}

}  // namespace

FileLock::FileLock(std::filesystem::path path) : path_(std::move(path)) {
  const auto failure = [&](const std::string& cause) {
    return EnvironmentError("cannot write in " + quote(path_.parent_path().string()) + ": " +
                            cause);
  };
  // The holder before us removes the file, and perhaps its folder; then we start again.
  for (int vanished = 0;;) {
    std::error_code error;
    std::filesystem::create_directories(path_.parent_path(), error);
    if (error) throw failure(error.message());
    descriptor_ = open(path_.c_str(), kLockFlags | O_CREAT, 0666);
    if (descriptor_ < 0 && errno == ENOENT && ++vanished < 100) continue;
    if (descriptor_ < 0) throw failure(std::strerror(errno));
    const int cause = take_lock(descriptor_, LOCK_EX) ? 0 : errno;
    if (cause == 0 && still_named(descriptor_, path_)) return;
    close(descriptor_);
    if (cause != 0) throw failure(std::string("no lock: ") + std::strerror(cause));
  }
}

FileLock::~FileLock() {
  unlink(path_.c_str());
  flock(descriptor_, LOCK_UN);
  close(descriptor_);
}

bool FileLock::is_held(const std::filesystem::path& path) {
  return !touch_lock(path, LOCK_EX | LOCK_NB);
}

void FileLock::wait_for(const std::filesystem::path& path) { touch_lock(path, LOCK_EX); }

}  // namespace expcert
