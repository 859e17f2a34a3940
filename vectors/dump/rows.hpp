#pragma once

// Every kind of dump is read as rows of text cells. A line that may be data and cannot be read
// throws InputError; it is never passed over.

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "vectors/dump/cell.hpp"
#include "vectors/dump/lines.hpp"

namespace expcert {

inline constexpr std::size_t kMaxDumpColumns = 512;

/// What the user said of a dump; see CheckOptions.
struct DumpHints {
  std::string input{};
  std::string output{};
  std::string valid{};
  std::string clock{};
  std::string radix{};
  std::string ignore{};
  Code skip = 0;
  std::vector<Code> first_inputs{};  ///< of the vector folder, if there is one
  std::vector<std::string> nodes{};  ///< the names of the model's nodes, if there is one
};

struct DumpColumn {
  std::string name{};            ///< empty if the dump gives none
  std::optional<Radix> radix{};  ///< if the dump states it
  int width = 0;                 ///< likewise
};

struct DumpRow {
  std::vector<std::string_view> cells;  ///< one for each column; they last until the next row
  Code line = 0;
};

struct DumpForm {
  std::string kind{};  ///< such as "a VCD"
  std::vector<DumpColumn> columns{};
  bool waveform = false;
  bool transient = false;  ///< a row for each change, so outputs may be yet to settle
};

class DumpRows {
 public:
  DumpRows(Lines& lines, const DumpHints& hints) : lines_(lines), ignore_(hints.ignore) {}
  DumpRows(const DumpRows&) = delete;
  DumpRows& operator=(const DumpRows&) = delete;
  virtual ~DumpRows() = default;

  /// False at the end.
  virtual bool next(DumpRow& row) = 0;
  [[nodiscard]] const DumpForm& form() const { return form_; }
  /// The lines so far that were neither data, blank nor a file's own notes, in words; or empty.
  [[nodiscard]] std::string passed_over() const;

 protected:
  /// The next line that is not blank or ignored, trimmed.
  bool next_line(std::string_view& line);
  /// Counts a line of other text. Throws if it is a simulator's report of an error.
  void pass_over(std::string_view line);
  /// A line that starts with '#' may be Questa's. Above the data it may also be a file's own notes,
  /// so there only a marked error throws.
  void pass_over_comment(std::string_view line);
  /// Passes over a line that is too short to be plainly prose, unless more data follow it.
  void pass_over_if_last(std::string_view line);
  /// To be called at each row of data.
  void note_data() {
    if (doubtful_line_ > 0) refuse(doubtful_, "this stands among the data", doubtful_line_);
    started_ = true;
  }
  [[nodiscard]] bool started() const { return started_; }
  [[noreturn]] void refuse(std::string_view line, const std::string& why, Code number = 0) const;

  Lines& lines_;
  DumpForm form_;

 private:
  std::string ignore_;
  Code passed_over_ = 0;
  Code first_passed_over_ = 0;
  bool started_ = false;
  std::string doubtful_;
  Code doubtful_line_ = 0;
};

/// Tells the kind of dump from its first lines. `last` is passed to Lines::rewind.
std::unique_ptr<DumpRows> open_dump(Lines& lines, const DumpHints& hints, bool last);

// One for each kind. Each gives null if `head`, the first lines, is not of its kind.
using DumpHead = std::vector<std::string>;
std::unique_ptr<DumpRows> open_vcd(Lines& lines, const DumpHead& head, const DumpHints& hints);
std::unique_ptr<DumpRows> open_memory(Lines& lines, const DumpHead& head, const DumpHints& hints);
std::unique_ptr<DumpRows> open_table(Lines& lines, const DumpHead& head, const DumpHints& hints);
std::unique_ptr<DumpRows> open_log(Lines& lines, const DumpHead& head, const DumpHints& hints);

/// Whether a line starts with "//" or '#', but for a spreadsheet's errors such as #N/A.
bool is_comment_line(std::string_view line);
/// Whether a line is one of a simulator's own, such as "VCD info: ...".
bool is_simulator_line(std::string_view line);
/// Whether a line is a simulator's or a testbench's report of an error.
bool is_simulator_error(std::string_view line);
bool mentions_errors(std::string_view line);

}  // namespace expcert
