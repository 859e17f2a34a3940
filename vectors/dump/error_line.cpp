#include "vectors/dump/error_line.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <string>
#include <vector>

#include "reference/support/text.hpp"
#include "vectors/dump/cell.hpp"

namespace expcert {
namespace {

constexpr std::array<std::string_view, 9> kSimulatorMarks{"(assertion error)",
                                                          "(assertion failure)",
                                                          "(report error)",
                                                          "(report failure)",
                                                          ":error:",
                                                          "%Error",
                                                          "*E,",
                                                          "*F,",
                                                          "file not found"};

// Lists of words, with a space on each side of each.
constexpr std::string_view kErrorWords =
    " error fatal fail fails failed failing failure mismatch mismatched miscompare wrong incorrect "
    "timeout timed violation aborted exceeds exceeded ";
constexpr std::string_view kErrorTallies =
    " errors errs fatals failures mismatches miscompares timeouts violations ";
constexpr std::string_view kTallyFillers =
    " count cnt total found detected seen reports tests vectors cases outputs checks s ";
constexpr std::string_view kOtherTallies =
    " warning warnings pass passed skip skipped total of out error fatal ";
constexpr std::string_view kBeforeMeasures =
    " max maximum min minimum mean average avg rms worst case largest peak abs absolute rel "
    "relative squared ulp ";
constexpr std::string_view kAfterMeasures =
    " bound tolerance limit threshold budget histogram analysis statistics summary injection "
    "checking measurement sweep ";

bool is_listed(std::string_view word, std::string_view list) {
  if (word.empty()) return false;
  for (std::size_t at = list.find(word); at != list.npos; at = list.find(word, at + 1)) {
    if (list[at - 1] == ' ' && list[at + word.size()] == ' ') return true;
  }
  return false;
}

struct MessageWord {
  std::string text;       ///< in lower case
  std::string_view gap;   ///< the marks between the word before and this one, trimmed
  bool capitals = false;  ///< it has no small letter

  [[nodiscard]] bool is(std::string_view list) const { return is_listed(text, list); }
  [[nodiscard]] bool is_number() const {
    return is_cell(text) && text.find_first_of("0123456789") != text.npos;
  }
};

/// Paths, numbers and names such as "error-free" stay whole. Options of a command are left out. An
/// empty word at the end holds the last marks.
std::vector<MessageWord> message_words(std::string_view line) {
  const auto byte = [&](std::size_t i) {
    return static_cast<unsigned char>(i < line.size() ? line[i] : ' ');
  };
  const auto in_word = [&](std::size_t i) { return std::isalnum(byte(i)) != 0 || byte(i) == '_'; };
  const auto joins = [&](std::size_t i) {
    return (byte(i) == '.' || byte(i) == '/' || byte(i) == '-') && in_word(i + 1);
  };
  std::vector<MessageWord> words;
  std::size_t end = 0;
  for (std::size_t start = 0; start < line.size(); ++start) {
    if (!in_word(start)) continue;
    const std::string_view gap = line.substr(end, start - end);
    const bool option = std::islower(byte(start)) != 0 &&
                        (gap.ends_with(" -") || gap.ends_with(" --") || gap.ends_with(" +"));
    end = start;
    while (option ? byte(end) != ' ' : in_word(end) || joins(end)) ++end;
    const std::string_view text = line.substr(start, end - start);
    const auto small = [](unsigned char c) { return std::islower(c) != 0; };
    if (!option) words.push_back({lower_case(text), trim(gap), std::ranges::none_of(text, small)});
    start = end - 1;
  }
  words.push_back({"", trim(line.substr(end))});
  return words;
}

/// A word of a message, and those around it.
class WordInPlace {
 public:
  WordInPlace(const std::vector<MessageWord>& words, std::size_t place)
      : words_(words), place_(static_cast<std::ptrdiff_t>(place)) {
    while (at(value_).is(kTallyFillers) && at(value_).gap.find_first_of(":=") == std::string::npos)
      ++value_;
  }

  [[nodiscard]] ErrorSign sign() const {
    if (!is_error_word()) return ErrorSign::None;
    const bool marked = at(0).capitals || at(1).gap.starts_with(':') || at(0).text == "failed";
    return marked ? ErrorSign::Marked : ErrorSign::Worded;
  }

 private:
  [[nodiscard]] const MessageWord& at(std::ptrdiff_t offset) const {
    static const MessageWord none;
    const std::ptrdiff_t place = place_ + offset;
    return place < 0 || place >= std::ssize(words_) ? none
                                                    : words_[static_cast<std::size_t>(place)];
  }
  /// Whether one of `list` stands so many words away, with nothing but words between.
  [[nodiscard]] bool beside(std::ptrdiff_t offset, std::string_view list) const {
    for (std::ptrdiff_t i = std::min<std::ptrdiff_t>(offset, 0);
         i < std::max<std::ptrdiff_t>(offset, 0); ++i) {
      if (!at(i + 1).gap.empty()) return false;
    }
    return at(offset).is(list);
  }
  /// The number that the word labels, or null.
  [[nodiscard]] const MessageWord* value() const {
    const MessageWord& word = at(value_);
    const bool labelled = word.gap.find_first_not_of(":=) -") == std::string_view::npos;
    return labelled && word.is_number() ? &word : nullptr;
  }

  [[nodiscard]] bool is_error_word() const {
    const MessageWord& word = at(0);
    if (word.is(kErrorTallies)) return tally_is_error();
    if (word.is(" expected expecting ")) return contradicts();
    if (word.text == "instead") return at(-1).is_number() && at(2).is_number();
    if (word.is(" uvm_error uvm_fatal ")) return !labels_zero();
    if (word.text.find('_') != std::string::npos) return name_is_error();
    if (!word.is(kErrorWords)) return false;
    if (word.text == "timed") return beside(1, " out ");
    if (beside(-1, " no not never without zero for on any if ")) return false;
    if (labels_zero() || follows_zero()) return false;
    if (word.text == "timeout") return !beside(1, " set ") && !(value() && value()->gap == "=");
    return word.text != "error" || !is_measure();
  }

  /// "3 errors", "Errors: 3" and "mismatches found", but not "checking for errors".
  [[nodiscard]] bool tally_is_error() const {
    const MessageWord* count = value();
    if (count && !count->gap.empty()) return count->text != "0";
    if (beside(-1, " 0 no zero without ") || beside(-2, " no ")) return false;
    if (at(-1).is_number() && at(0).gap.empty()) return true;
    if (count) return count->text != "0";
    if (beside(-2, " 0 ") || at(value_).text == "none") return false;
    return (at(-2).is_number() && at(-1).gap.empty() && at(0).gap.empty()) ||
           beside(-1, " with had has have many some were ") ||
           beside(1, " found detected occurred seen were ");
  }

  /// "TEST_FAILED" and "error_count=3", but not "tb_error" or "max_error=3".
  [[nodiscard]] bool name_is_error() const {
    const std::vector<std::string_view> parts = split(at(0).text, '_');
    const auto has = [&](std::string_view list) {
      return std::ranges::any_of(parts, [&](auto part) { return is_listed(part, list); });
    };
    if (value() && !value()->gap.empty()) {
      const bool counts = has(kErrorTallies) || has(" failed ") ||
                          ((has(kErrorWords) || has(" err ")) && has(" count cnt num "));
      if (counts || value()->text == "0") return value()->text != "0" && !has(kBeforeMeasures);
    }
    return at(0).capitals && is_listed(parts.back(), " error fail failed failure mismatch ");
  }

  /// "FAIL=0" and "UVM_ERROR : 0", but not "ERROR: 0 gave 5".
  [[nodiscard]] bool labels_zero() const {
    if (!value() || value()->text != "0") return false;
    const MessageWord& next = at(value_ + 1);
    return value()->gap == "=" || next.text.empty() || next.is(kOtherTallies);
  }

  /// "60 passed, 0 failed" and "0 of 60 wrong", but not "vector 0 failed" or "0 ERROR: late".
  [[nodiscard]] bool follows_zero() const {
    std::ptrdiff_t zero = at(-1).is(kTallyFillers) ? -2 : -1;
    if (at(zero - 1).text == "of") zero -= 2;
    if (!beside(zero, " 0 no ") && !(at(zero).text.starts_with("0/") && at(0).gap.empty()))
      return false;
    const bool opens =
        !at(zero).gap.empty() || at(zero - 1).text.empty() || at(zero - 1).is(" with and passed ");
    const bool closes = at(1).text.empty() || at(1).is(" s and ") || at(1).gap.starts_with(',');
    return opens && closes;
  }

  /// "max error 1", "error bound" and "Error: 0.7 ulp".
  [[nodiscard]] bool is_measure() const {
    if (beside(-1, kBeforeMeasures) || beside(1, kAfterMeasures)) return true;
    if (at(-1).is(kBeforeMeasures) && at(0).gap.find_first_not_of(".| ") == std::string::npos)
      return true;
    if (!value() || at(0).capitals) return false;
    const MessageWord& unit = at(value_ + 1);
    const bool fraction = value()->text.find('.') != std::string::npos;
    return unit.is(" ulp ulps lsb lsbs ") ||
           (fraction && (unit.text.empty() || value()->gap.starts_with('=')));
  }

  /// "143, expected 79" and "expected 79 but got 143", but not "got 60, expected 60".
  [[nodiscard]] bool contradicts() const {
    if (!value()) return false;
    for (std::ptrdiff_t i = value_ + 1; i <= value_ + 2; ++i) {
      if (at(i).is(" got actual received observed saw ")) return at(i + 1).text != value()->text;
    }
    return at(-1).is_number() && at(0).gap.find_first_of(":]") == std::string::npos &&
           at(-1).text != value()->text;
  }

  const std::vector<MessageWord>& words_;
  std::ptrdiff_t place_;
  std::ptrdiff_t value_ = 1;  ///< where a number that the word labels would be
};

}  // namespace

bool has_simulator_mark(std::string_view line) {
  const auto holds = [&](std::string_view mark) { return line.find(mark) != line.npos; };
  return std::ranges::any_of(kSimulatorMarks, holds);
}

ErrorSign error_sign_in(std::string_view line) {
  if (has_simulator_mark(line)) return ErrorSign::Marked;
  const std::vector<MessageWord> words = message_words(line);
  ErrorSign sign = ErrorSign::None;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (!words[i].is(kTallyFillers)) sign = std::max(sign, WordInPlace(words, i).sign());
  }
  return sign;
}

bool mentions_errors(std::string_view line) {
  return std::ranges::any_of(message_words(line), [](const MessageWord& word) {
    return word.is(kErrorWords) || word.is(kErrorTallies);
  });
}

}  // namespace expcert
