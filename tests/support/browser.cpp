#include "tests/support/browser.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cctype>
#include <expcert/error.hpp>

#include "reference/support/file.hpp"
#include "tools/support/process/process.hpp"

namespace expcert {
namespace {

std::string file_url(const std::filesystem::path& path) {
  std::string url = "file://";
  for (const char c : std::filesystem::absolute(path).string()) {
    const auto byte = static_cast<unsigned char>(c);
    url += std::isalnum(byte) != 0 || c == '/' ? std::string(1, c) : fmt::format("%{:02X}", byte);
  }
  return url;
}

std::string run_browser(const std::filesystem::path& page, const std::string& action) {
  if (!std::filesystem::is_regular_file(page)) throw InputError("no page at " + page.string());
  const ScratchFolder profile;
  std::vector<std::string> arguments{require_tool("chromium", "chromium"),
                                     "--headless",
                                     "--disable-gpu",
                                     "--disable-quic",
                                     "--no-first-run",
                                     "--disable-background-networking",
                                     "--disable-component-update",
                                     "--disable-sync",
                                     "--user-data-dir=" + profile.path().string(),
                                     action,
                                     file_url(page)};
  if (geteuid() == 0) arguments.emplace_back("--no-sandbox");  // It will not start as root with it.
  const ProcessResult result =
      run_process(arguments, {.deadline = Control::Clock::now() + std::chrono::minutes(5)});
  if (!result.succeeded()) throw EnvironmentError("chromium failed: " + result.err);
  return result.out;
}

}  // namespace

std::string browser_dom(const std::filesystem::path& page) {
  return run_browser(page, "--dump-dom");
}

std::string visible_text(const std::string& dom) {
  static const std::vector<std::pair<std::string, char>> entities{
      {"&lt;", '<'}, {"&gt;", '>'}, {"&amp;", '&'}, {"&nbsp;", ' '}};
  std::string text;
  for (std::size_t i = dom.find("<body"); i < dom.size(); ++i) {
    char c = dom[i];
    if (c == '<') {
      i = std::min(dom.find('>', i), dom.size());
      c = ' ';
    } else if (c == '&') {
      for (const auto& [name, meaning] : entities) {
        if (dom.compare(i, name.size(), name) != 0) continue;
        i += name.size() - 1;
        c = meaning;
        break;
      }
    }
    if (c == '\n') c = ' ';
    if (c != ' ' || (!text.empty() && text.back() != ' ')) text += c;
  }
  return text;
}

std::string browser_pdf(const std::filesystem::path& page) {
  const ScratchFolder folder;
  run_browser(page, "--print-to-pdf=" + (folder / "page.pdf").string());
  return read_file(folder / "page.pdf", std::size_t{1} << 28);
}

}  // namespace expcert
