#pragma once

// The list of a sign-off's files, in the form that `sha256sum --check` reads.

#include <filesystem>

#include "tools/support/output/file_hashes.hpp"

namespace expcert {

void write_checksums(const FileHashes& files, const std::filesystem::path& folder);
/// Throws InputError, naming the line, if the list cannot be read.
FileHashes read_checksums(const std::filesystem::path& folder);

}  // namespace expcert
