// Logs of $display, report and printf, and plain columns. The commonest shape of line is the data.

#include <algorithm>
#include <map>
#include <span>
#include <utility>

#include "reference/support/text.hpp"
#include "vectors/dump/error_line.hpp"
#include "vectors/dump/log_line.hpp"
#include "vectors/dump/rows.hpp"
#include "vectors/dump/signal_role.hpp"

namespace expcert {
namespace {

using Token = LogLine::Token;

bool has_digit(const Token& token) {
  return token.text.find_first_of("0123456789") != std::string::npos;
}

/// A number, or what may be a damaged one.
bool is_numeric(const Token& token) {
  return has_digit(token) &&
         (token.kind == Token::Kind::Number || (token.text[0] >= '0' && token.text[0] <= '9'));
}

std::size_t count_of(const LogLine& line, Token::Kind kind) {
  return static_cast<std::size_t>(std::ranges::count(line.tokens, kind, &Token::kind));
}

std::string shape_key(const LogLine& line) {
  std::string key = line.hashed ? "#" : "";
  for (const Token& token : line.tokens) {
    key += token.kind == Token::Kind::Label    ? std::string(token.text) + "="
           : token.kind == Token::Kind::Number ? "0"
                                               : " ";
  }
  return key;
}

bool names_port(std::string_view name, SignalRole::Side side) {
  const SignalRole role = role_of(name);
  return role.job == SignalRole::Job::Data && role.side == side;
}

bool labels_port(const LogLine& line, SignalRole::Side side) {
  return std::ranges::any_of(line.tokens, [&](const Token& token) {
    return token.kind == Token::Kind::Label && names_port(token.text, side);
  });
}

/// How much a line speaks for its shape being that of the data.
std::size_t shape_weight(const LogLine& line) {
  const std::size_t numbers = count_of(line, Token::Kind::Number);
  const bool has_input = labels_port(line, SignalRole::Side::In);
  const bool has_output = labels_port(line, SignalRole::Side::Out);
  if (numbers == 0 || (numbers == 1 && count_of(line, Token::Kind::Word) > 0 && !has_output))
    return 0;
  const bool likely = numbers == line.tokens.size() || has_input || has_output;
  if (!likely && std::ranges::none_of(line.tokens, has_digit)) return 0;
  return std::size_t{has_input && has_output ? 64U : likely ? 8U : 1U} * (line.hashed ? 1 : 2);
}

/// A line of the commonest shape, or the end.
DumpHead::const_iterator commonest_line(const DumpHead& head) {
  struct Shape {
    std::size_t weight = 0;
    DumpHead::const_iterator first;
  };
  std::map<std::string, Shape> shapes;
  Shape best{0, head.end()};
  LogLine line;
  for (auto text = head.begin(); text != head.end(); ++text) {
    line.read(*text);
    if (count_of(line, Token::Kind::Word) > 0 && is_simulator_line(*text)) continue;
    Shape& shape = shapes.try_emplace(shape_key(line), Shape{0, text}).first->second;
    shape.weight += shape_weight(line);
    if (shape.weight > best.weight) best = shape;
  }
  return best.first;
}

/// Whether a line may be a heading such as "a y error", and not a message such as "error in y".
bool names_ports(std::string_view text) {
  LogLine line;
  line.read(text.starts_with("//") ? text.substr(2) : text);
  if (line.tokens.size() < 3 || count_of(line, Token::Kind::Label) > 0) return false;
  const auto names = [&](SignalRole::Side side) {
    return std::ranges::any_of(line.tokens,
                               [&](const Token& t) { return names_port(t.text, side); });
  };
  return !reports_error(line.tokens[0].text) && names(SignalRole::Side::In) &&
         names(SignalRole::Side::Out);
}

class LogRows : public DumpRows {
 public:
  LogRows(Lines& lines, const DumpHints& hints, std::string model, std::string_view above)
      : DumpRows(lines, hints), model_text_(std::move(model)) {
    model_.read(model_text_);
    const bool bare = count_of(model_, Token::Kind::Number) == model_.tokens.size();
    plain_ = bare && !model_.hashed;
    form_.is_log = true;
    form_.kind = bare ? "columns of numbers" : "a log";
    for (std::size_t i = 0; i < model_.tokens.size(); ++i) {
      if (model_.tokens[i].kind == Token::Kind::Number) {
        places_.push_back(i);
      } else if (model_.tokens[i].kind == Token::Kind::Word || i + 1 == model_.tokens.size() ||
                 model_.tokens[i + 1].kind != Token::Kind::Number) {
        words_.emplace_back(i, "");
      }
    }
    for (const std::size_t place : places_) form_.columns.push_back({name_at(place)});
    if (count_of(model_, Token::Kind::Label) == 0) read_header(above);
    find_output_labels(hints);
  }

  bool next(DumpRow& row) override {
    for (std::string_view text; next_line(text);) {
      row.line = lines_.number();
      if (plain_ && split_plain_numbers(text, row.cells) && row.cells.size() == places_.size()) {
        note_data();
        return true;
      }
      line_.read(text);
      if (line_.tokens.empty() || text == header_) continue;
      if (line_.hashed && !model_.hashed) {
        pass_over_comment(text);
        continue;
      }
      if (!has_model_shape()) {
        read_other(text);
        continue;
      }
      note_data();
      if (!words_.empty()) note_errors_in_row(text);
      row.cells.resize(places_.size());
      for (std::size_t i = 0; i < places_.size(); ++i) row.cells[i] = line_.tokens[places_[i]].text;
      if (!output_labels_.empty()) last_row_ = text;
      settle_suspect();
      return true;
    }
    if (suspect_line_ > 0) refuse_suspect();
    return false;
  }

 private:
  [[nodiscard]] std::string name_at(std::size_t place) const {
    const std::vector<Token>& tokens = model_.tokens;
    if (place > 0 && tokens[place - 1].kind == Token::Kind::Label)
      return std::string(tokens[place - 1].text);
    if (place + 1 < tokens.size() && tokens[place + 1].kind == Token::Kind::Word) {
      const std::string_view unit = tokens[place + 1].text;
      if (unit == "ns" || unit == "ps" || unit == "us") return "time";
    }
    if (tokens[place].stamp && places_.size() > 2 && place == places_[0]) return "time";
    if (place > 0 && tokens[place - 1].kind == Token::Kind::Word && !tokens[place - 1].stamp)
      return std::string(tokens[place - 1].text);
    return "";
  }

  /// Takes the columns' names from the line above the data, if it has one for each.
  void read_header(std::string_view text) {
    LogLine header;
    header.read(text.starts_with("//") ? text.substr(2) : text);
    const bool by_token = header.tokens.size() == model_.tokens.size();
    if (!by_token && header.tokens.size() != places_.size()) return;
    const auto known = [](const Token& name) {
      return role_of(name.text).job != SignalRole::Job::Unnamed;
    };
    const auto numeral = [](const Token& name) {
      return name.text[0] >= '0' && name.text[0] <= '9';
    };
    if (std::ranges::any_of(header.tokens, numeral) || std::ranges::none_of(header.tokens, known))
      return;
    header_ = text;
    for (std::size_t i = 0; i < places_.size(); ++i) {
      form_.columns[i].name = header.tokens[by_token ? places_[i] : i].text;
    }
  }

  [[nodiscard]] bool has_model_shape() const {
    return std::ranges::equal(line_.tokens, model_.tokens, [](const Token& a, const Token& b) {
      return a.kind == b.kind && (a.kind != Token::Kind::Label || a.text == b.text);
    });
  }

  /// The labels that the output may stand behind, if the rows have any.
  void find_output_labels(const DumpHints& hints) {
    std::vector<std::string_view> unnamed;
    for (const std::size_t place : places_) {
      if (place == 0 || model_.tokens[place - 1].kind != Token::Kind::Label) continue;
      const std::string_view label = model_.tokens[place - 1].text;
      if (names_port(label, SignalRole::Side::Out) || names_signal(hints.output, label)) {
        output_labels_.push_back(label);
      } else if (role_of(label).job == SignalRole::Job::Unnamed && place > 1) {
        unnamed.push_back(label);
      }
    }
    if (output_labels_.empty()) output_labels_ = unnamed;
  }

  /// A row is judged like any other, but its words may make it an error message too.
  void note_errors_in_row(std::string_view text) {
    bool worded = line_.of_uvm &&
                  (text.find("UVM_ERROR") != text.npos || text.find("UVM_FATAL") != text.npos);
    for (auto& [place, last] : words_) {
      const std::string_view word = line_.tokens[place].text;
      if (word[0] <= '9' || word == last) continue;
      last = word;
      worded = worded || reports_error(word);
    }
    if (worded) notes_error(text);
  }

  /// Whether a line of another shape has something to say of the output, or is a row cut short.
  [[nodiscard]] bool speaks_of_output() const {
    const auto labels_output = [&](const Token& token) {
      return token.kind == Token::Kind::Label && std::ranges::count(output_labels_, token.text) > 0;
    };
    const auto same = [](const Token& a, const Token& b) {
      return a.kind == Token::Kind::Number ? b.kind == a.kind : a.text == b.text;
    };
    const bool has_input = labels_port(line_, SignalRole::Side::In);
    return std::ranges::any_of(line_.tokens, labels_output) ||
           (labels_port(line_, SignalRole::Side::Out) &&
            (has_input || count_of(line_, Token::Kind::Number) > 1)) ||
           (has_input && line_.tokens.size() < model_.tokens.size() &&
            std::equal(line_.tokens.begin(), line_.tokens.end(), model_.tokens.begin(), same));
  }

  /// Whether a line says nothing of the ports but what `row` says, as a scoreboard's may.
  [[nodiscard]] bool repeats(std::string_view text, std::string_view row_text) const {
    LogLine line;
    LogLine row;
    line.read(text);
    row.read(row_text);
    bool repeated = false;
    for (std::size_t i = 0; i < line.tokens.size(); ++i) {
      const Token& label = line.tokens[i];
      if (label.kind != Token::Kind::Label) continue;
      if (role_of(label.text).job != SignalRole::Job::Data &&
          std::ranges::count(output_labels_, label.text) == 0)
        continue;
      if (i + 1 == line.tokens.size()) return false;
      const auto same_label = std::ranges::find(row.tokens, label.text, &Token::text);
      if (row.tokens.end() - same_label < 2 || same_label[1].text != line.tokens[i + 1].text)
        return false;
      repeated = true;
    }
    return repeated;
  }

  /// A suspect line is harmless if it repeats the row before it or the row after it.
  void settle_suspect() {
    if (suspect_line_ == 0) return;
    if (!repeats(suspect_, last_row_)) refuse_suspect();
    suspect_line_ = 0;
  }

  [[noreturn]] void refuse_suspect() const {
    refuse(suspect_, "this differs from the rows of data, such as " + quote(model_text_),
           suspect_line_);
  }

  /// Whether a line is a row but for a slip: it has numbers enough, and at most one strange word.
  [[nodiscard]] bool is_nearly_a_row() const {
    std::size_t numbers = 0;
    std::size_t strange = 0;
    bool familiar = line_.tokens[0].kind == Token::Kind::Number && places_[0] == 0;
    for (const Token& token : line_.tokens) {
      const auto same_label = std::ranges::find(model_.tokens, token.text, &Token::text);
      if (same_label != model_.tokens.end() && same_label->kind != Token::Kind::Number) {
        familiar = true;
      } else {
        ++(token.kind == Token::Kind::Number || has_digit(token) ? numbers : strange);
      }
    }
    return familiar && strange <= 1 && numbers >= std::max<std::size_t>(places_.size(), 2);
  }

  /// Whether a line has numbers with no label, and too few words to be prose.
  [[nodiscard]] bool may_be_bare_row(std::string_view text) const {
    const std::vector<Token>& tokens = line_.tokens;
    const auto numbers = static_cast<std::size_t>(std::ranges::count_if(tokens, is_numeric));
    if (line_.hashed && !started() && tokens.size() == 1) return false;  // Questa's version.
    if (numbers == tokens.size()) return true;
    if (!output_labels_.empty() || numbers == 0 || counts_errors(text)) return false;
    if (tokens.size() == places_.size() + 1)  // A word, and a whole row.
      return started() && std::ranges::all_of(std::span(tokens).subspan(1), is_numeric);
    // A label, a tag such as "[MON]" or an option says what its number is.
    const auto explains = [](const Token& token) {
      return token.kind == Token::Kind::Label ||
             (token.kind == Token::Kind::Word && (token.stamp || token.text[0] == '-'));
    };
    return tokens.size() <= places_.size() && std::ranges::none_of(tokens, explains) &&
           (started() || !line_.hashed);
  }

  /// Whether a line starts as a whole row, as when a message follows one that lacks its newline.
  [[nodiscard]] bool starts_with_row(bool of_simulator) const {
    const std::size_t last = places_.back();
    if (places_.size() < 2 || line_.tokens.size() <= last) return false;
    for (std::size_t i = 0; i < last; ++i) {
      const Token& token = line_.tokens[i];
      if (token.kind != model_.tokens[i].kind) return false;
      if (token.kind != Token::Kind::Number && token.text != model_.tokens[i].text) return false;
    }
    std::string_view joined = line_.tokens[last].text;
    if (joined.starts_with('-')) joined.remove_prefix(1);
    const std::size_t digits = joined.find_first_not_of("0123456789abcdefxz");
    if (joined.empty() || digits == 0) return of_simulator && is_cell(joined.substr(0, 2));
    // The "e" of "0 errors" is no hex digit.
    return of_simulator || joined[0] <= '9' || digits == joined.npos || joined[digits] < 'a';
  }

  void read_other(std::string_view text) {
    if (pass_over(text)) return;
    if (output_labels_.empty() && starts_with_row(is_simulator_line(text)))
      refuse(text, "this may be a row of data, joined to a message");
    if (speaks_of_output() || is_nearly_a_row() || may_be_bare_row(text)) {
      if (!repeats(text, last_row_)) {
        if (suspect_line_ > 0) refuse_suspect();
        suspect_ = text;
        suspect_line_ = lines_.number();
        if (output_labels_.empty()) refuse_suspect();
      }
    } else if (output_labels_.empty() && text.find_first_not_of("-=*#+| ") != text.npos &&
               (line_.tokens.size() <= places_.size() || is_numeric(line_.tokens[0]))) {
      refuse_unless_last(text);
    }
  }

  std::string model_text_;
  LogLine model_;
  bool plain_ = false;

  std::vector<std::size_t> places_;  ///< of the numbers among the tokens
  std::vector<std::string_view> output_labels_;
  std::vector<std::pair<std::size_t, std::string>> words_;  ///< their places, and the last at each
  std::string last_row_;
  std::string suspect_;
  Code suspect_line_ = 0;
  std::string header_;
  LogLine line_;
};

}  // namespace

std::unique_ptr<DumpRows> open_log(Lines& lines, const DumpHead& head, const DumpHints& hints) {
  const auto model = commonest_line(head);
  if (model == head.end()) return nullptr;
  // A rule of dashes may stand between the header and the data.
  const auto above =
      std::find_if(std::make_reverse_iterator(model), head.rend(), [](const std::string& line) {
        return line.find_first_not_of("-=+|# \t") != line.npos && !is_simulator_line(line) &&
               (!reports_error(line) || names_ports(line));
      });
  return std::make_unique<LogRows>(lines, hints, *model, above == head.rend() ? "" : *above);
}

}  // namespace expcert
