#include "tools/support/output/file_hashes.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "reference/support/sha256.hpp"
#include "reference/support/text.hpp"

namespace expcert {

namespace fs = std::filesystem;

FileHashes hash_files(const fs::path& folder) {
  FileHashes hashes;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder)) {
    if (!entry.is_regular_file()) continue;
    hashes[entry.path().lexically_relative(folder)] = sha256_of_file(entry.path());
  }
  return hashes;
}

FileHashes hashes_at(const Json& object, const std::string& key, const std::string& origin) {
  if (!object.contains(key) || !object[key].is_object()) {
    throw InputError(quote(origin) + " has no list " + quote(key));
  }
  FileHashes hashes;
  for (const auto& file : object[key].items()) {
    if (!is_inside(file.key()) || !file.value().is_string()) {
      throw InputError(quote(origin) + " has a bad entry for " + quote(file.key()));
    }
    hashes[file.key()] = file.value();
  }
  return hashes;
}

bool is_inside(const fs::path& name) {
  return !name.empty() && name.is_relative() && name.native().find('\0') == std::string::npos &&
         std::none_of(name.begin(), name.end(),
                      [](const fs::path& step) { return step == ".." || step == "."; });
}

bool holds_file(const fs::path& folder, const std::string& name, const std::string& hash) {
  return blocked_parent(folder, name).empty() &&
         fs::is_regular_file(fs::symlink_status(folder / name)) &&
         sha256_of_file(folder / name) == hash;
}

fs::path blocked_parent(const fs::path& folder, const std::string& name) {
  fs::path walked;
  for (const fs::path& step : fs::path(name).parent_path()) {
    walked /= step;
    const fs::file_status status = fs::symlink_status(folder / walked);
    if (fs::exists(status) && !fs::is_directory(status)) return walked;
  }
  return {};
}

bool is_taken(const fs::path& path) { return fs::exists(fs::symlink_status(path)); }

}  // namespace expcert
