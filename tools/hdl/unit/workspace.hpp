#pragma once

#include <expcert/error.hpp>
#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "reference/support/file.hpp"
#include "tools/hdl/unit/options.hpp"
#include "tools/hdl/unit/top_unit.hpp"
#include "tools/support/process/process.hpp"
#include "vectors/judge/judgement.hpp"

namespace expcert {

/// A scratch folder in which the simulators see the user's files under plain names, so that no
/// path of the user's reaches a tool's own scripts. Every tool runs in folder(). That also shows
/// what lies beside the sources and in the include folders, for the tables that the RTL loads.
class Workspace {
 public:
  /// Throws InputError if a file cannot be read, the languages are mixed, or it is open which
  /// unit or file is meant.
  Workspace(const UnitOptions& options, const Control& control);

  [[nodiscard]] const UnitOptions& options() const { return options_; }
  [[nodiscard]] bool is_vhdl() const { return is_vhdl_; }
  [[nodiscard]] const TopUnit& top() const { return top_; }
  /// Of the sources, and of the Verilog files that they name.
  [[nodiscard]] const std::vector<HdlOutline>& outlines() const { return outlines_; }
  /// The sources, with packages first, and the folders to search; relative to folder().
  [[nodiscard]] const std::vector<std::string>& sources() const { return sources_; }
  [[nodiscard]] const std::vector<std::string>& search_folders() const { return search_folders_; }
  /// The sources, and the headers, modules and tables that they name.
  [[nodiscard]] const std::vector<JudgedFile>& files() const { return files_; }
  /// A sentence for each file whose path is another machine's, and that was found by its base name.
  [[nodiscard]] const std::vector<std::string>& moved_files() const { return moved_files_; }

  /// A plain absolute path to folder(), for a tool that runs in it.
  static constexpr std::string_view kFolderAlias = "/proc/self/cwd/";
  /// The name, relative to folder(), of a file of ours.
  static std::string own(const std::string& name) { return ".expcert/" + name; }
  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }
  void write(const std::string& name, std::string_view text) const;
  /// What the tools read for one of the outlines.
  [[nodiscard]] std::string text_of(std::size_t outline) const;
  /// Has them read another text. The user's file stays as it is, and is still read if only a path
  /// with folders leads to it.
  void replace_text(std::size_t outline, std::string_view text);

  /// Runs a tool until the deadline, or until `limit` if that is sooner.
  [[nodiscard]] ProcessResult run(const std::vector<std::string>& arguments,
                                  std::optional<Control::Clock::time_point> limit = {}) const;
  /// Runs a compiler. Throws SimulationStopped at the deadline.
  [[nodiscard]] ProcessResult compile(const std::vector<std::string>& arguments) const;
  /// The first lines of a tool's messages, with the user's own paths in them.
  [[nodiscard]] std::string excerpt(std::string_view messages) const;

 private:
  void add_folder(const std::filesystem::path& folder);
  void add_named_files();
  void stage_for_synthesis();
  void require_generics() const;
  /// Looks by its base name for a path that leads nowhere. `texts` are all the design's strings.
  void find_moved_file(const std::string& path, const std::filesystem::path& home,
                       const std::set<std::string>& texts);
  void stage_moved_files();
  void stage(std::size_t outline, std::string_view text);
  [[nodiscard]] std::string copy_of(std::size_t outline) const;
  /// The file that a name in a source of the folder `home` leads to; or empty.
  [[nodiscard]] std::filesystem::path resolve(const std::string& name,
                                              const std::filesystem::path& home) const;
  /// False if it is listed already, or no file.
  bool list_file(const std::filesystem::path& path);

  const UnitOptions& options_;
  const Control& control_;
  ScratchFolder scratch_;
  std::filesystem::path folder_;
  bool is_vhdl_ = false;
  TopUnit top_;
  std::vector<HdlOutline> outlines_;
  std::vector<std::filesystem::path> outlined_files_;
  std::map<std::size_t, std::filesystem::path> copies_;  ///< by outline
  std::vector<std::string> sources_;
  std::vector<std::string> search_folders_;
  std::vector<std::filesystem::path> user_folders_;
  std::vector<std::pair<std::string, std::string>> user_names_;  ///< ours, then the user's
  std::vector<JudgedFile> files_;
  std::map<std::string, std::string> moves_;  ///< paths in the sources, and what stands instead
  std::vector<std::string> moved_files_;
};

/// The time ran out, or the simulation ended early: the verdict is Undecided.
class SimulationStopped : public EnvironmentError {
 public:
  using EnvironmentError::EnvironmentError;
};

}  // namespace expcert
