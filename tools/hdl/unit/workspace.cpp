#include "tools/hdl/unit/workspace.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "reference/support/encoding.hpp"
#include "reference/support/sha256.hpp"
#include "reference/support/text.hpp"
#include "tools/hdl/unit/hdl_text.hpp"

namespace expcert {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kMaxSourceBytes = std::size_t{64} << 20;
constexpr int kMirroredParents = 3;
constexpr std::size_t kMaxMirroredEntries = 20'000;
constexpr int kExcerptLines = 8;

/// With links followed; empty unless it is a regular file.
fs::path existing_file(const fs::path& path) {
  std::error_code ignored;
  return fs::is_regular_file(path, ignored) ? fs::canonical(path, ignored) : fs::path();
}

/// Links what is in `from` into `into`, but for names that are taken and for waveforms and logs,
/// which the RTL might write over.
void mirror_entries(const fs::path& from, const fs::path& into) {
  std::error_code ignored;
  std::size_t count = 0;
  for (fs::directory_iterator entry(from, ignored);
       entry != fs::directory_iterator() && ++count <= kMaxMirroredEntries;
       entry.increment(ignored)) {
    if (has_ending(entry->path(), ".vcd .fst .log")) continue;
    fs::create_symlink(entry->path(), into / entry->path().filename(), ignored);
  }
}

/// With some of its string literals replaced.
std::string with_strings(std::string text, const std::map<std::string, std::string>& replacements) {
  for (const auto& [old, fresh] : replacements) {
    const std::string literal = '"' + old + '"';
    for (std::size_t place = 0; (place = text.find(literal, place)) != text.npos;
         place += fresh.size() + 2)
      text.replace(place + 1, old.size(), fresh);
  }
  return text;
}

/// Whether a Verilog file takes in `name` as a header, whatever ending that has.
bool includes_header(const fs::path& file, const std::string& name) {
  const std::string text = read_text(file, kMaxSourceBytes);
  const std::string literal = '"' + name + '"';
  return std::ranges::any_of(split(text, '\n'), [&](std::string_view line) {
    return line.find(literal, line.find("`include")) != line.npos;
  });
}

}  // namespace

Workspace::Workspace(const UnitOptions& options, const Control& control)
    : options_(options), control_(control), folder_(scratch_.path()) {
  if (options.files.empty())
    throw InputError("give at least one Verilog, SystemVerilog or VHDL file");
  for (int level = 0; level <= kMirroredParents; ++level) folder_ /= ".run";
  fs::create_directories(folder_ / own(""));
  is_vhdl_ = is_vhdl_file(options.files[0]);
  user_names_.emplace_back(kFolderAlias, "");
  std::set<fs::path> seen;
  std::ptrdiff_t packages = 0;
  for (const fs::path& file : options.files) {
    if (is_vhdl_file(file) != is_vhdl_) {
      throw InputError(
          "no simulator here mixes VHDL and Verilog; simulate the design with your own, and run "
          "check on its output");
    }
    const std::string bytes = read_file(file, kMaxSourceBytes);
    if (!seen.insert(fs::canonical(file)).second) continue;
    const std::string text = decode_text(bytes, quote(file.string()));
    const std::string name = copy_of(outlines_.size());
    write(name, text + "\n");
    copies_[outlines_.size()] = folder_ / own(name);
    outlines_.push_back(outline_of(text, is_vhdl_));
    const bool comes_first = outlines_.back().has_package || outlines_.back().units.empty();
    sources_.insert(comes_first ? sources_.begin() + packages++ : sources_.end(), own(name));
    user_names_.emplace_back(own(name), file.string());
    files_.push_back({file.string(), sha256(bytes)});
    add_folder(outlined_files_.emplace_back(fs::absolute(file)).parent_path());
  }
  for (const fs::path& include : options.includes) {
    if (!fs::is_directory(include))
      throw InputError("--include: " + quote(include.string()) + " is no folder");
    add_folder(include);
  }
  add_folder(fs::current_path());
  top_ = choose_top(options.top, outlines_, is_vhdl_);
  require_generics();
  add_named_files();
  if (options.as_synthesised) {
    stage_for_synthesis();
  } else {
    stage_moved_files();
  }
}

/// A simulator would take the least value of the generic's type.
void Workspace::require_generics() const {
  std::set<std::string> given;
  for (const std::string& text : options_.parameters)
    given.insert(lower_case(assignment_of(text, "--param").name));
  for (const HdlOutline& outline : outlines_) {
    for (const auto& [entity, generic] : outline.required_generics) {
      if (entity != top_.name || given.contains(generic)) continue;
      throw InputError(fmt::format("the generic {} of {} has no default; give --param {}=VALUE",
                                   quote(generic), quote(entity), generic));
    }
  }
}

void Workspace::add_folder(const fs::path& folder) {
  fs::path theirs = fs::canonical(folder);
  if (std::ranges::find(user_folders_, theirs) != user_folders_.end()) return;
  user_folders_.push_back(theirs);
  search_folders_.push_back(own(fmt::format("folder{}", user_folders_.size())));
  fs::create_directory_symlink(theirs, folder_ / search_folders_.back());
  user_names_.emplace_back(search_folders_.back() + "/", (folder / "").string());
  // The parents too, for a path such as "../tables/exp.hex".
  fs::path ours = folder_;
  for (int level = 0; level <= kMirroredParents; ++level) {
    mirror_entries(theirs, ours);
    theirs = theirs.parent_path();
    ours = ours.parent_path();
  }
}

void Workspace::add_named_files() {
  std::set<std::string> texts;
  const auto follow = [&](const fs::path& path, bool is_header) {
    if (!list_file(path) || (!is_header && !has_ending(path, ".v .sv .vh .svh"))) return;
    outlines_.push_back(outline_of(read_text(path, kMaxSourceBytes), false));
    outlined_files_.push_back(path);
  };
  for (const auto* settings : {&options_.parameters, &options_.defines}) {
    for (const std::string& setting : *settings) {
      outlines_.front().strings.push_back(unquoted(setting.substr(setting.find('=') + 1)));
    }
  }
  for (std::size_t i = 0; i < outlines_.size(); ++i) {
    const HdlOutline outline = outlines_[i];  // A copy, as the list grows.
    for (const std::string& text : outline.strings) {
      const fs::path path = resolve(text, outlined_files_[i].parent_path());
      follow(path, !is_vhdl_ && !path.empty() && includes_header(outlined_files_[i], text));
    }
    texts.insert(outline.strings.begin(), outline.strings.end());
    for (const std::string& name : outline.mentions) {
      if (is_vhdl_ || name == top_.name) continue;
      for (const char* ending : {".v", ".sv"})
        follow(existing_file(folder_ / (name + ending)), false);
    }
  }
  // A table's path is often put together from a folder and a name.
  for (const std::string& folder : texts) {
    std::error_code ignored;
    if (folder.empty() || !fs::is_directory(folder_ / folder, ignored)) continue;
    for (const std::string& name : texts) list_file(existing_file(folder_ / (folder + "/" + name)));
  }
  for (std::size_t i = 0; i < outlines_.size(); ++i) {
    for (const std::string& text : outlines_[i].strings)
      find_moved_file(text, outlined_files_[i].parent_path(), texts);
  }
}

void Workspace::find_moved_file(const std::string& path, const fs::path& home,
                                const std::set<std::string>& texts) {
  const std::size_t last = path.find_last_of("/\\");
  std::error_code ignored;
  if (last == path.npos || last == 0 || moves_.contains(path) ||
      fs::exists(folder_ / path, ignored) || fs::exists(home / path, ignored)) {
    return;
  }
  const auto is_file = [&](const std::string& name) {
    return !existing_file(folder_ / name).empty();
  };
  const auto take = [&](const std::string& name, const std::string& instead) {
    const fs::path file = resolve(name, home);
    list_file(file);
    moves_[path] = instead;
    moved_files_.push_back(fmt::format("{} is not on this machine, so {} was read", quote(path),
                                       fs::proximate(file).string()));
  };
  const std::string base = path.substr(last + 1);
  const auto is_its_start = [&](const std::string& start) {
    return !start.empty() && is_file(start + "/" + path);
  };
  if (is_file(base) && std::ranges::none_of(texts, is_its_start)) return take(base, base);
  // A folder, to which the design adds a name.
  const bool is_absolute = path[0] == '/' || path[1] == ':';
  if (!is_absolute || base.find_first_of(". ") != base.npos) return;
  for (const std::string& name : texts) {
    if (is_file("./" + name) && !has_ending(name, ".v .sv .vh .svh")) take("./" + name, "./");
  }
}

void Workspace::stage_moved_files() {
  for (std::size_t i = 0; i < outlines_.size(); ++i) {
    const auto is_moved = [&](const std::string& text) { return moves_.contains(text); };
    if (std::ranges::none_of(outlines_[i].strings, is_moved)) continue;
    stage(i, with_strings(read_text(outlined_files_[i], kMaxSourceBytes), moves_) + "\n");
  }
}

void Workspace::stage(std::size_t outline, std::string_view text) {
  if (copies_.contains(outline)) return write_file(copies_[outline], text);
  // A header, or a module that is found by its name: our copy comes before the user's.
  const fs::path& file = outlined_files_[outline];
  const fs::path copy = copies_[outline] = folder_ / own("moved") / file.filename();
  if (fs::create_directory(copy.parent_path()))
    search_folders_.insert(search_folders_.begin(), own("moved"));
  write_file(copy, text);
  if (fs::remove(folder_ / copy.filename())) fs::create_symlink(copy, folder_ / copy.filename());
  user_names_.emplace_back(own("moved/") + copy.filename().string(), fs::proximate(file).string());
}

std::string Workspace::text_of(std::size_t outline) const {
  return copies_.contains(outline) ? read_file(copies_.at(outline), 2 * kMaxSourceBytes)
                                   : read_text(outlined_files_[outline], kMaxSourceBytes);
}

void Workspace::replace_text(std::size_t outline, std::string_view text) {
  const fs::path& file = outlined_files_[outline];
  if (copies_.contains(outline) || existing_file(folder_ / file.filename()) == file)
    stage(outline, text);
}

std::string Workspace::copy_of(std::size_t outline) const {
  return fmt::format("source{}.{}", outline + 1, is_vhdl_ ? "vhd" : "v");
}

/// Headers and library modules get copies too, which take the place of the user's own files.
void Workspace::stage_for_synthesis() {
  const std::size_t given = sources_.size();
  std::set<std::size_t> included;
  for (std::size_t i = 0; i < outlines_.size(); ++i) {
    const fs::path& file = outlined_files_[i];
    std::string text =
        with_strings(synthesis_text(read_text(file, kMaxSourceBytes), is_vhdl_), moves_);
    for (const std::string& name : outlines_[i].strings) {
      const auto named =
          std::ranges::find(outlined_files_, resolve(name, file.parent_path()), existing_file);
      if (named == outlined_files_.end()) continue;
      const auto header = static_cast<std::size_t>(named - outlined_files_.begin());
      included.insert(header);
      text = with_strings(std::move(text), {{name, own(copy_of(header))}});
    }
    write(copy_of(i), text + "\n");
    copies_[i] = folder_ / own(copy_of(i));
  }
  for (std::size_t i = given; i < outlines_.size(); ++i) {
    if (!included.contains(i)) sources_.push_back(own(copy_of(i)));
    user_names_.emplace_back(own(copy_of(i)), fs::proximate(outlined_files_[i]).string());
  }
}

fs::path Workspace::resolve(const std::string& name, const fs::path& home) const {
  fs::path found = existing_file(folder_ / name);
  fs::path beside = existing_file(home / name);
  if (found.empty()) return beside;
  std::vector<fs::path> others{beside};
  for (std::size_t i = 0; beside.empty() && i < user_folders_.size(); ++i) {
    others.push_back(existing_file(user_folders_[i] / name));
  }
  for (const fs::path& other : others) {
    if (other.empty() || other == found || sha256_of_file(other) == sha256_of_file(found)) continue;
    throw InputError(fmt::format(
        "the design names {}, which may be {} or {}; these differ, so move or rename one",
        quote(name), fs::proximate(found).string(), fs::proximate(other).string()));
  }
  return found;
}

bool Workspace::list_file(const fs::path& path) {
  std::error_code ignored;
  const auto is_listed = [&](const JudgedFile& file) {
    return fs::equivalent(file.path, path, ignored);
  };
  if (path.empty() || std::ranges::any_of(files_, is_listed)) return false;
  files_.push_back({fs::proximate(path).string(), sha256_of_file(path)});
  return true;
}

void Workspace::write(const std::string& name, std::string_view text) const {
  write_file(folder_ / own(name), text);
}

ProcessResult Workspace::run(const std::vector<std::string>& arguments,
                             std::optional<Control::Clock::time_point> limit) const {
  if (control_.deadline) limit = std::min(*control_.deadline, limit.value_or(*control_.deadline));
  // Icarus puts the paths of its temporary files into a shell command.
  const std::string temporary = own("");
  return run_process(
      arguments, {.folder = folder_,
                  .deadline = limit,
                  .environment = {"TMPDIR=" + temporary, "TMP=" + temporary, "TEMP=" + temporary}});
}

ProcessResult Workspace::compile(const std::vector<std::string>& arguments) const {
  ProcessResult result = run(arguments);
  if (result.timed_out)
    throw SimulationStopped("the time ran out while the design was being compiled");
  return result;
}

std::string Workspace::excerpt(std::string_view messages) const {
  std::vector<std::string> lines;
  for (const std::string_view line : split(messages, '\n')) {
    if (trim(line).empty() || std::ssize(lines) == kExcerptLines) continue;
    std::string text(line.substr(0, 400));
    for (const auto& [ours, theirs] : user_names_) {
      if (const std::size_t place = text.find(ours); place != text.npos)
        text.replace(place, ours.size(), theirs);
    }
    std::ranges::replace_if(
        text, [](unsigned char c) { return c < ' '; }, ' ');
    lines.push_back(std::move(text));
  }
  return join(lines, "\n  ");
}

}  // namespace expcert
