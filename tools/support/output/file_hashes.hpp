#pragma once

#include <filesystem>
#include <map>
#include <string>

#include "reference/support/json.hpp"

namespace expcert {

/// SHA-256 by path, relative to some folder.
using FileHashes = std::map<std::string, std::string>;

/// Every regular file under `folder`.
FileHashes hash_files(const std::filesystem::path& folder);
/// The object under `key`. Throws InputError, naming `origin`, if a path leaves its folder.
FileHashes hashes_at(const Json& object, const std::string& key, const std::string& origin);
/// Whether `name` is a path that stays under its folder.
bool is_inside(const std::filesystem::path& name);
/// Whether `name` is a regular file with this hash, reached with no symbolic link.
bool holds_file(const std::filesystem::path& folder, const std::string& name,
                const std::string& hash);
/// The first step towards `name` that exists and is not a plain folder; empty if there is none.
std::filesystem::path blocked_parent(const std::filesystem::path& folder, const std::string& name);
/// Whether anything has this name, be it a link to nowhere.
bool is_taken(const std::filesystem::path& path);

}  // namespace expcert
