#include "tools/support/output/staged_folder.hpp"

#include <fmt/core.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstring>
#include <nlohmann/json.hpp>
#include <optional>

#include "reference/support/file.hpp"
#include "reference/support/sha256.hpp"
#include "reference/support/text.hpp"
#include "tools/support/output/file_lock.hpp"
#include "tools/support/output/folder_swap.hpp"

namespace expcert {

namespace fs = std::filesystem;

namespace {

constexpr const char* kStagePrefix = ".expcert-stage-";
constexpr const char* kFolderLock = ".expcert-lock";

/// The absolute path with links resolved, once it is known that a folder can be there.
fs::path usable_folder(const fs::path& destination) {
  if (destination.empty()) throw InputError("the output folder's name is empty");
  fs::path existing = fs::absolute(destination);
  std::error_code error;
  while (!fs::exists(fs::symlink_status(existing, error))) existing = existing.parent_path();
  if (!fs::is_directory(existing, error)) {
    throw InputError(
        fmt::format("{} is {}, not a folder; name another output folder", quote(existing.string()),
                    fs::exists(existing, error) ? "a file" : "a symbolic link that leads nowhere"));
  }
  const fs::path folder = fs::weakly_canonical(fs::absolute(destination));
  return folder.has_filename() ? folder : folder.parent_path();
}

/// Undoes and removes every stage whose run has ended. The caller holds the folder's lock.
void clear_stages(const fs::path& folder) {
  std::vector<fs::path> stages;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    if (entry.path().filename().string().starts_with(kStagePrefix) &&
        fs::is_directory(entry.symlink_status()) && !FileLock::is_held(entry.path() / "lock")) {
      stages.push_back(entry.path());
    }
  }
  for (const fs::path& stage : stages) {
    undo_swap(stage, folder);
    fs::remove_all(stage);
  }
}

}  // namespace

struct StagedFolder::State {
  fs::path folder;
  std::string record;
  std::vector<std::string> markers;
  std::vector<fs::path> made;  ///< folders that did not exist before, deepest first
  fs::path stage;
  fs::path files;
  std::optional<FileLock> running;
  pid_t watcher = -1;

  State() = default;
  State(const State&) = delete;
  State& operator=(const State&) = delete;
  ~State() {
    running.reset();
    tidy();
    while (watcher > 0 && waitpid(watcher, nullptr, 0) < 0 && errno == EINTR) {
    }
  }

  /// What the record says that we wrote.
  [[nodiscard]] FileHashes recorded() const {
    const fs::path path = folder / record;
    if (!is_taken(path)) return {};
    FileHashes hashes = hashes_at(read_stored_json(path), "files", path);
    hashes[record] = sha256_of_file(path);
    return hashes;
  }

  [[noreturn]] void refuse(const fs::path& name, const FileHashes& ours) const {
    throw InputError(fmt::format(
        "{} in {} {}, so nothing was replaced; move it away, or name another output folder",
        quote(name.string()), quote(folder.string()),
        ours.contains(name) ? "was changed after expcert wrote it"
                            : "was not written by this command"));
  }

  void tidy() const noexcept {
    try {
      if (!stage.empty() && is_taken(stage)) {
        const FileLock lock(folder / kFolderLock);
        clear_stages(folder);
      }
    } catch (const std::exception&) {
      // The stage is hidden, and the next run into this folder tries again.
    }
    for (const fs::path& path : made) rmdir(path.c_str());
  }

  /// A process that outlives a kill of this one, to undo a half-done commit and clear the stage.
  void start_watcher() {
    const fs::path lock = stage / "lock";
    watcher = fork();
    if (watcher != 0) return;
    setsid();
    sigset_t all;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, nullptr);
    closefrom(3);
    FileLock::wait_for(lock);
    tidy();
    _exit(0);
  }
};

StagedFolder::StagedFolder(const fs::path& destination, const std::string& kind,
                           std::vector<std::string> markers)
    : state_(std::make_unique<State>()) {
  State& s = *state_;
  s.folder = usable_folder(destination);
  s.record = ".expcert-" + kind + ".files";
  s.markers = std::move(markers);
  for (fs::path path = s.folder; !is_taken(path); path = path.parent_path()) s.made.push_back(path);
  {
    const FileLock lock(s.folder / kFolderLock);
    clear_stages(s.folder);
    const FileHashes ours = s.recorded();
    for (const std::string& name : s.markers) {
      if (!is_taken(s.folder / name)) continue;
      if (!ours.contains(name) || !holds_file(s.folder, name, ours.at(name))) s.refuse(name, ours);
    }
    std::string name = s.folder / (std::string(kStagePrefix) + "XXXXXX");
    if (mkdtemp(name.data()) == nullptr) {
      throw EnvironmentError(
          fmt::format("cannot write in {}: {}", quote(s.folder.string()), std::strerror(errno)));
    }
    s.stage = name;
    s.running.emplace(s.stage / "lock");
  }
  s.start_watcher();
  s.files = s.stage / "new";
  fs::create_directory(s.files);
}

StagedFolder::~StagedFolder() = default;

const fs::path& StagedFolder::path() const { return state_->files; }

void StagedFolder::commit() {
  const State& s = *state_;
  const FileHashes written = hash_files(s.files);
  const FileLock lock(s.folder / kFolderLock);
  clear_stages(s.folder);
  const FileHashes ours = s.recorded();
  FolderSwap swap{{}, {}, s.markers};
  for (const auto& [name, hash] : ours) {
    if (holds_file(s.folder, name, hash)) swap.outgoing[name] = hash;
  }
  for (const auto& [name, hash] : written) {
    if (const fs::path step = blocked_parent(s.folder, name); !step.empty()) s.refuse(step, ours);
    if (swap.outgoing.contains(name) || !is_taken(s.folder / name)) {
      swap.incoming[name] = hash;
    } else if (!holds_file(s.folder, name, hash)) {  // An equal file stays, and stays its owner's.
      s.refuse(name, ours);
    }
  }
  const std::string record = dump_json({{"schema", kSchema}, {"files", swap.incoming}});
  write_file(s.files / s.record, record);
  swap.incoming[s.record] = sha256(record);
  try {
    carry_out(swap, s.stage, s.folder);
  } catch (const fs::filesystem_error& error) {
    undo_swap(s.stage, s.folder);
    throw EnvironmentError(
        fmt::format("cannot write {}: {}", quote(error.path1().string()), error.code().message()));
  }
}

}  // namespace expcert
