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
#include "vectors/dump/selection.hpp"

namespace expcert {

inline constexpr std::size_t kMaxDumpColumns = 512;

/// What the user said of a dump; see CheckOptions.
struct DumpHints {
  std::string input{};
  std::string output{};
  std::string valid{};
  std::string in_valid{};
  std::string clock{};
  std::string reset{};
  std::string reset_active{};
  std::string radix{};
  std::string ignore{};
  std::string pattern{};
  int lanes = 1;
  Code skip = 0;
  bool inputs_alone = false;         ///< the file has the inputs that drove the unit
  bool beside_csv_folder = false;    ///< it may be a vector folder's own vectors.csv
  std::vector<Code> first_inputs{};  ///< of the vectors, if they were given
  std::vector<std::string> nodes{};  ///< the names of the model's nodes, if there is one
};

struct DumpColumn {
  std::string name{};              ///< empty if the dump gives none
  std::optional<Radix> radix{};    ///< if the dump states it
  std::optional<Bounds> bounds{};  ///< likewise

  /// 0 if it is not known.
  [[nodiscard]] int width() const { return bounds ? bounds->width() : 0; }
};

struct DumpRow {
  std::vector<std::string_view> cells;  ///< one for each column; they last until the next row
  Code line = 0;
  bool after_gap = false;  ///< the dump was switched off before it
};

struct DumpForm {
  std::string kind{};  ///< such as "a VCD"
  std::vector<DumpColumn> columns{};
  bool is_log = false;  ///< its rows were told from other text by their shape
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

  /// Throws if a line so far reported an error. Such a dump can fail, but never pass.
  void require_no_error() const;

 protected:
  /// The next line that is not blank or ignored, trimmed.
  bool next_line(std::string_view& line);
  /// Whether `text`, all or part of the current line, reports an error; if so that is remembered.
  bool notes_error(std::string_view text);
  /// Counts a line of other text. True if it reports an error.
  bool pass_over(std::string_view line);
  /// A line that starts with '#' may be Questa's. Above the data it may also be a file's own notes,
  /// so there only a marked error counts.
  void pass_over_comment(std::string_view line);
  /// For a line that is too short to be plainly prose: it is refused if more data follow it.
  void refuse_unless_last(std::string_view line);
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
  std::string error_;
  Code error_line_ = 0;
  std::string doubtful_;
  Code doubtful_line_ = 0;
};

/// Tells the kind of dump from its first lines. `last` is passed to Lines::rewind.
std::unique_ptr<DumpRows> open_dump(Lines& lines, const DumpHints& hints, bool last);

// One for each kind. Each gives null if `head`, the first lines, is not of its kind.
using DumpHead = std::vector<std::string>;
std::unique_ptr<DumpRows> open_vcd(Lines& lines, const DumpHead& head, const DumpHints& hints);
std::unique_ptr<DumpRows> open_list(Lines& lines, const DumpHead& head, const DumpHints& hints);
std::unique_ptr<DumpRows> open_memory(Lines& lines, const DumpHead& head, const DumpHints& hints);
std::unique_ptr<DumpRows> open_table(Lines& lines, const DumpHead& head, const DumpHints& hints);
std::unique_ptr<DumpRows> open_log(Lines& lines, const DumpHead& head, const DumpHints& hints);
std::unique_ptr<DumpRows> open_pattern(Lines& lines, const DumpHints& hints);

/// Ends each refusal of a log.
inline constexpr const char* kPatternAdvice =
    "; --pattern 'x={input} y={output}' reads just the lines that hold such a text";

/// Whether a line starts with "//" or '#', but for a spreadsheet's errors such as #N/A.
bool is_comment_line(std::string_view line);
/// Whether a line is one of a simulator's own, such as "VCD info: ...".
bool is_simulator_line(std::string_view line);
/// Whether a line is a tally such as "0 errors", whose number is no datum.
bool counts_errors(std::string_view line);

}  // namespace expcert
