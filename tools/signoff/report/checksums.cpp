#include "tools/signoff/report/checksums.hpp"

#include <fmt/core.h>

#include "reference/support/file.hpp"
#include "reference/support/text.hpp"
#include "tools/signoff/report/layout.hpp"

namespace expcert {

void write_checksums(const FileHashes& files, const std::filesystem::path& folder) {
  std::string text;
  for (const auto& [name, hash] : files) text += hash + "  " + name + "\n";
  write_file(folder / kChecksumFile, text);
}

FileHashes read_checksums(const std::filesystem::path& folder) {
  constexpr std::size_t kDigits = 64;
  const std::string text = read_text(folder / kChecksumFile, std::size_t{16} << 20);
  FileHashes hashes;
  std::size_t number = 0;
  for (const std::string_view row : split(text, '\n')) {
    ++number;
    const std::string_view line = trim(row);
    if (line.empty()) continue;
    std::string_view name = line.substr(std::min(line.size(), kDigits + 2));
    if (name.starts_with("./")) name.remove_prefix(2);
    if (line.find_first_not_of("0123456789abcdefABCDEF") != kDigits || !is_inside(name) ||
        !hashes.emplace(name, lower_case(line.substr(0, kDigits))).second) {
      throw InputError(fmt::format(
          "{}, line {}: expected a SHA-256, two spaces and a path in the folder, each path once",
          kChecksumFile, number));
    }
  }
  return hashes;
}

}  // namespace expcert
