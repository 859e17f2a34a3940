#include "tools/signoff/report/report.hpp"

#include <algorithm>
#include <cctype>
#include <nlohmann/json.hpp>
#include <set>

#include "reference/support/file.hpp"
#include "reference/support/sha256.hpp"
#include "reference/support/text.hpp"
#include "tools/signoff/report/checksums.hpp"
#include "tools/signoff/report/layout.hpp"
#include "tools/signoff/report/views.hpp"
#include "tools/support/plot/page.hpp"
#include "tools/support/templates.hpp"
#include "vectors/text/render.hpp"

namespace expcert {
namespace {

/// Every text of a view as Markdown that stays text, on one line and in one cell.
Json as_markdown(Json view) {
  if (view.is_structured()) {
    for (Json& part : view) part = as_markdown(std::move(part));
  } else if (view.is_string()) {
    std::string text;
    for (const char c : view.get_ref<const std::string&>()) {
      if (std::string_view("\\`*_[]<>|&~#$@").find(c) != std::string_view::npos) text += '\\';
      text += static_cast<unsigned char>(c) < ' ' ? ' ' : c;
    }
    view = text;
  }
  return view;
}

Json run_view(const Json& run) {
  std::vector<std::string> versions;
  for (const auto& tool : run["versions"].items()) {
    versions.push_back(tool.key() + " " + tool.value().get<std::string>());
  }
  return {{"command", run["command"]}, {"date", run["date"]}, {"versions", join(versions, ", ")}};
}

/// Writes every file. `stem` names the templates of the page and of its Markdown.
void write_forms(const std::string& stem, const Json& json, Json view, Json junit,
                 const std::filesystem::path& folder) {
  const Json& run = json["run"];
  view.update(run_view(run));
  write_file(folder / kReportJson, dump_json(json));

  Json markdown = view;
  markdown.erase("model");
  markdown = as_markdown(markdown);
  markdown["command"] = split(run["command"].get_ref<const std::string&>(), '\n');
  write_file(folder / kReportMarkdown,
             render(tool_templates(), stem + ".md", markdown, Escape::None));

  std::string timestamp = run["date"];
  timestamp.pop_back();  // JUnit's schema has no time zone.
  junit["timestamp"] = timestamp;
  write_file(folder / kReportJunit,
             render(tool_templates(), "report_junit.xml", junit, Escape::Markup));

  FileHashes files = hash_files(folder);
  view.update(files_view(files));
  const std::string page =
      render_page("Sign-off of " + view["name"].get<std::string>(), stem + ".html", view);
  write_file(folder / kReportPage, page);
  files[kReportPage] = sha256(page);
  write_checksums(files, folder);
}

}  // namespace

Json write_report(const Signoff& signoff, const Json& run, const std::filesystem::path& folder) {
  Json json = signoff_json(signoff);
  json["run"] = run;
  // Hints and obligations are many, and are checked by what they show.
  FileHashes files = hash_files(folder);
  std::erase_if(files, [](const auto& file) { return is_proof_detail(file.first); });
  json["files"] = files;
  Json view = verdict_view(signoff);
  view.update(evidence_view(signoff));
  view.update(rtl_view(signoff));
  write_forms("report", json, view, junit_view({signoff}), folder);
  return json;
}

std::vector<std::string> report_folders(const std::vector<std::string>& names) {
  constexpr std::size_t kLongestName = 100;
  std::set<std::string> taken{lower_case(kChecksumFile), kProofFolder, kVectorFolder};
  std::vector<std::string> folders;
  for (const std::string& name : names) {
    std::string stem = std::filesystem::path(name).stem().string().substr(0, kLongestName);
    std::ranges::replace_if(
        stem, [](unsigned char c) { return std::isalnum(c) == 0 && c != '_'; }, '-');
    if (stem.empty() || stem.front() == '-') stem.insert(0, "config");
    std::string folder = stem;
    for (int number = 2; !taken.insert(lower_case(folder)).second; ++number) {
      folder = stem + "-" + std::to_string(number);
    }
    folders.push_back(folder);
  }
  return folders;
}

Json write_summary(const std::vector<Signoff>& signoffs, const std::vector<std::string>& folders,
                   const Json& run, const std::filesystem::path& folder) {
  Json json{
      {"schema", kSchema}, {"command", "signoff"}, {"verdict", name_of(verdict_of(signoffs))}};
  for (std::size_t i = 0; i < signoffs.size(); ++i) {
    const Json whole = signoff_json(signoffs[i]);
    Json entry{{"folder", folders[i]}};
    for (const char* key : kSummaryKeys) entry[key] = whole[key];
    json["reports"].push_back(entry);
  }
  json["run"] = run;
  write_forms("report_summary", json, summary_view(signoffs, folders), junit_view(signoffs),
              folder);
  return json;
}

}  // namespace expcert
