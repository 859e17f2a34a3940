#include "tools/hdl/synth/liberty.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <expcert/error.hpp>
#include <fstream>

#include "reference/support/encoding.hpp"
#include "reference/support/file.hpp"
#include "reference/support/text.hpp"

namespace expcert {
namespace {

constexpr const char* kOsuCells = "/usr/share/qflow/tech/osu018/osu018_stdcells.lib";
constexpr std::uintmax_t kMaxLibertyBytes = std::uintmax_t{2} << 30;
constexpr std::size_t kLibertyHeadBytes = std::size_t{1} << 20;

std::string_view past_comments(std::string_view text) {
  for (;;) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t\n"), text.size()));
    if (!text.starts_with("/*") && !text.starts_with("//")) return text;
    const std::string_view close = text.starts_with("/*") ? "*/" : "\n";
    const std::size_t end = text.find(close, 2);
    if (end == std::string_view::npos) return {};
    text.remove_prefix(end + close.size());
  }
}

std::string library_name(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw InputError(path.string() + ": cannot read the Liberty file");
  std::string head(kLibertyHeadBytes, '\0');
  file.read(head.data(), static_cast<std::streamsize>(head.size()));
  head.resize(static_cast<std::size_t>(file.gcount()));
  if (head.starts_with("\x1f\x8b")) {
    throw InputError(path.string() + ": the Liberty file is compressed; unpack it with gunzip");
  }
  head = TextDecoder().decode(head);
  const std::string_view keyword = "library";
  std::string_view text = past_comments(head);
  text = text.starts_with(keyword) ? past_comments(text.substr(keyword.size())) : "";
  const std::size_t close = text.find(')');
  if (!text.starts_with('(') || close == std::string_view::npos) {
    throw InputError(path.string() +
                     ": not a Liberty file, which starts with 'library (name) {'; give the "
                     "text form (.lib), not a compiled one (.db)");
  }
  std::string name(trim(text.substr(1, close - 1)));
  std::erase_if(name, [](unsigned char c) { return c == '"' || c < ' '; });
  return name;
}

}  // namespace

Liberty open_liberty(const std::filesystem::path& chosen) {
  const std::filesystem::path path = chosen.empty() ? kOsuCells : chosen;
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  if (error && chosen.empty()) {
    throw EnvironmentError(fmt::format(
        "{} is missing; install the Debian package qflow-tech-osu018, or give --liberty FILE",
        kOsuCells));
  }
  if (error) throw InputError(path.string() + ": cannot read the Liberty file: " + error.message());
  if (size > kMaxLibertyBytes) {
    throw InputError(path.string() + ": a Liberty file may have at most 2 GiB");
  }
  return {path, library_name(path)};
}

void copy_liberty(const Liberty& liberty, const std::filesystem::path& copy) {
  AtomicFile file(copy);
  TextDecoder decoder;
  read_blocks(liberty.path, [&](std::string_view block) { file.write(decoder.decode(block)); });
  file.commit();
}

}  // namespace expcert
