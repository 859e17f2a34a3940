// A log read by a pattern such as 'x={input} y={output}': each place that holds it is a row.

#include <algorithm>
#include <cctype>
#include <expcert/error.hpp>
#include <set>

#include "reference/support/text.hpp"
#include "vectors/dump/rows.hpp"

namespace expcert {
namespace {

constexpr std::size_t kMostOutlines = 64;
constexpr std::size_t kLongestOutline = 512;
constexpr std::string_view kBlanks = " \t";
constexpr std::string_view kValueEnds = " \t,;|=:()[]{}<>";

bool is_word_character(char c) {
  return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_';
}

std::size_t past_blanks(std::string_view line, std::size_t at) {
  return std::min(line.find_first_not_of(kBlanks, at), line.size());
}

class PatternRows : public DumpRows {
 public:
  PatternRows(Lines& lines, const DumpHints& hints) : DumpRows(lines, hints) {
    form_.kind = "the lines that hold " + quote(hints.pattern);
    read_pattern(trim(hints.pattern));
    if (hints.output.empty() && std::ranges::count(form_.columns, "output", &DumpColumn::name) != 1)
      reject(hints.pattern, "it needs one {output}");
    const std::string text = join(texts_, "");
    has_words_ = std::ranges::any_of(text, is_word_character);
    whole_line_ = text.find_first_not_of(" \t,;:|") == text.npos;
  }

  bool next(DumpRow& row) override {
    for (;;) {
      const std::size_t from = at_;
      const std::optional<std::size_t> start = find_row(row.cells);
      if (start || has_row_) {
        note_errors_beside_row(line_.substr(from, start.value_or(line_.size()) - from));
      } else if (!line_.empty()) {
        pass_over(line_);
      }
      has_row_ = start.has_value();
      row.line = lines_.number();
      if (has_row_) return true;
      if (!next_line(line_)) {
        line_ = {};
        return false;
      }
      at_ = whole_line_ && line_.starts_with("# ") ? past_blanks(line_, 2) : 0;
    }
  }

 private:
  [[noreturn]] static void reject(std::string_view pattern, const std::string& why) {
    throw InputError("--pattern " + quote(pattern) + ": " + why + ", as in 'x={input} y={output}'");
  }

  /// Such text mostly differs from row to row in a time alone, and is then looked at once.
  void note_errors_beside_row(std::string_view text) {
    outline_.clear();
    for (const char c : text) {
      const bool digit = c >= '0' && c <= '9';
      if (!digit || !outline_.ends_with('1')) outline_ += digit && c != '0' ? '1' : c;
    }
    if (harmless_.contains(outline_) || notes_error(text)) return;
    // In "got 23, expected 23" the digits themselves decide.
    if (lower_case(text).find("expect") != std::string::npos) return;
    if (harmless_.size() < kMostOutlines && outline_.size() < kLongestOutline)
      harmless_.insert(outline_);
  }

  void read_pattern(std::string_view pattern) {
    texts_.emplace_back();
    for (std::size_t i = 0; i < pattern.size(); ++i) {
      const std::size_t close = pattern[i] == '{' ? pattern.find('}', i) : pattern.npos;
      const std::string_view name =
          close == pattern.npos ? "{" : pattern.substr(i + 1, close - i - 1);
      if (!name.empty() && !is_identifier(name)) {
        texts_.back() += pattern[i];
        continue;
      }
      const std::string before = lower_case(texts_.back());
      if (before.empty() && texts_.size() > 1) reject(pattern, "put some text between two values");
      is_column_.push_back(!name.empty());
      const bool hex = before.ends_with("0x") || before.ends_with("'h");
      if (!name.empty())
        form_.columns.push_back(
            {std::string(name), hex ? std::optional(Radix::Hex) : std::nullopt});
      texts_.emplace_back();
      i = close;
    }
  }

  /// Moves `at` past the text, if that stands there. A blank stands for any run of them.
  [[nodiscard]] bool takes(std::string_view text, std::size_t& at) const {
    for (const char c : text) {
      if (kBlanks.find(c) != kBlanks.npos) {
        at = past_blanks(line_, at);
      } else if (at == line_.size() || line_[at++] != c) {
        return false;
      }
    }
    return true;
  }

  [[nodiscard]] bool matches(std::size_t& at, std::vector<std::string_view>& cells) const {
    if (!takes(texts_[0], at)) return false;
    cells.clear();
    for (std::size_t i = 1; i < texts_.size(); ++i) {
      const std::string_view text = texts_[i];
      const std::size_t start = past_blanks(line_, at);
      std::size_t end = start;
      while (end < line_.size() && kValueEnds.find(line_[end]) == kValueEnds.npos) ++end;
      // The text may touch the value, as in "10ns" or "5->7".
      const std::string_view word = text.substr(0, text.find_first_of(kValueEnds));
      std::string_view value = line_.substr(start, end - start);
      if (!word.empty()) value = value.substr(0, value.rfind(word));
      at = start + value.size();
      if (text.empty() && value.ends_with('.')) value.remove_suffix(1);
      // With words to go by, a value that is no number is a damaged row, and not another line.
      if (is_column_[i - 1] && !has_words_ && !is_cell(value)) return false;
      if (is_column_[i - 1]) cells.push_back(value);
      if (!takes(text, at)) return false;
    }
    return !whole_line_ || at == line_.size();
  }

  /// Where the next row of the current line starts, if it has one more.
  std::optional<std::size_t> find_row(std::vector<std::string_view>& cells) {
    for (std::size_t start = at_; start < line_.size() && (start == at_ || !whole_line_); ++start) {
      const bool joined =
          start > 0 && (texts_[0].empty() ? kValueEnds.find(line_[start - 1]) == kValueEnds.npos
                                          : is_word_character(line_[start - 1]) &&
                                                is_word_character(line_[start]));
      std::size_t end = start;
      if (joined || (texts_[0].empty() && line_[start] == ' ') || !matches(end, cells)) continue;
      at_ = std::max(end, start + 1);
      return start;
    }
    return std::nullopt;
  }

  std::vector<std::string> texts_;  ///< before, between and after the values
  std::vector<bool> is_column_;     ///< for each value; {} is none
  bool has_words_ = false;
  bool whole_line_ = false;  ///< it has only values and separators, which any line may hold
  std::string_view line_;
  std::size_t at_ = 0;
  bool has_row_ = false;  ///< in `line_`
  std::string outline_;
  std::set<std::string> harmless_;
};

}  // namespace

std::unique_ptr<DumpRows> open_pattern(Lines& lines, const DumpHints& hints) {
  return std::make_unique<PatternRows>(lines, hints);
}

}  // namespace expcert
