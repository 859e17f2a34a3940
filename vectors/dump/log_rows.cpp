// Logs of $display, report and printf, and plain columns. The commonest shape of line is the data.

#include <algorithm>
#include <cctype>
#include <map>
#include <span>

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

bool has_letter(const Token& token) {
  return std::ranges::any_of(token.text, [](unsigned char c) { return std::isalpha(c) != 0; });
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

bool labels_data(const Token& token) {
  return token.kind == Token::Kind::Label && role_of(token.text).job == SignalRole::Job::Data;
}

/// A testbench may print its wrong outputs in another shape than its right ones.
bool reports_mismatch(const Token& token) {
  const std::string word = lower_case(token.text);
  return word == "mismatch" || word == "fail" || word == "wrong";
}

/// How much a line speaks for its shape being that of the data.
std::size_t shape_weight(const LogLine& line) {
  const std::size_t numbers = count_of(line, Token::Kind::Number);
  const std::size_t words = count_of(line, Token::Kind::Word);
  if (numbers == 0 || (numbers == 1 && words > 0)) return 0;
  const bool sure = numbers == line.tokens.size() || std::ranges::any_of(line.tokens, labels_data);
  if (!sure && std::ranges::none_of(line.tokens, has_digit)) return 0;
  return std::size_t{sure ? 8U : 1U} * (line.hashed ? 1 : 2);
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
    return std::ranges::any_of(line.tokens, [&](const Token& token) {
      const SignalRole role = role_of(token.text);
      return role.job == SignalRole::Job::Data && role.side == side;
    });
  };
  return !is_simulator_error(line.tokens[0].text) && names(SignalRole::Side::In) &&
         names(SignalRole::Side::Out);
}

class LogRows : public DumpRows {
 public:
  LogRows(Lines& lines, const DumpHints& hints, std::string model, std::string_view above)
      : DumpRows(lines, hints), model_text_(std::move(model)) {
    model_.read(model_text_);
    const bool bare = count_of(model_, Token::Kind::Number) == model_.tokens.size();
    plain_ = bare && !model_.hashed;
    form_.kind = bare ? "columns of numbers" : "a log";
    for (std::size_t i = 0; i < model_.tokens.size(); ++i) {
      if (model_.tokens[i].kind == Token::Kind::Number) places_.push_back(i);
    }
    for (const std::size_t place : places_) form_.columns.push_back({name_at(place)});
    if (count_of(model_, Token::Kind::Label) == 0) read_header(above);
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
      row.cells.resize(places_.size());
      for (std::size_t i = 0; i < places_.size(); ++i) row.cells[i] = line_.tokens[places_[i]].text;
      return true;
    }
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
    if (place > 0 && tokens[place - 1].kind == Token::Kind::Word)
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

  /// Whether a line of another shape may be a damaged row, or a row with more to say.
  [[nodiscard]] bool may_be_data() const {
    std::size_t numbers = 0;
    std::size_t words = 0;
    bool labelled = false;
    for (const Token& token : line_.tokens) {
      if (labels_data(token) ||
          (reports_mismatch(token) && count_of(line_, Token::Kind::Number) > 1))
        return true;
      const bool shared =
          std::ranges::find(model_.tokens, token.text, &Token::text) != model_.tokens.end();
      if (token.kind == Token::Kind::Label && shared &&
          role_of(token.text).job != SignalRole::Job::Counter) {
        return true;
      }
      if (has_digit(token) && (token.kind == Token::Kind::Number || token.text[0] <= '9')) {
        numbers += labelled ? 0 : 1;
      } else if (token.kind != Token::Kind::Number && has_letter(token) && !shared) {
        ++words;
      }
      labelled = token.kind == Token::Kind::Label;
    }
    if (words == 0 && count_of(line_, Token::Kind::Number) > 0) return true;
    return numbers > 0 &&
           (words < numbers || (words == numbers && (started() || line_.tokens[0].text[0] <= '9')));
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

  /// Whether words stand where the output should, in rows such as "300: 79".
  [[nodiscard]] bool lacks_output() const {
    const Token& first = line_.tokens[0];
    return model_.tokens.size() == 2 && places_.size() == 2 && model_.tokens[0].stamp &&
           first.kind == Token::Kind::Number && first.stamp;
  }

  void read_other(std::string_view text) {
    const std::vector<Token>& tokens = line_.tokens;
    // A simulator's warning goes on with a file's name, and a testbench's may with a row.
    const bool warns_of_row =
        text.starts_with("WARNING: ") && tokens.size() > 2 &&
        std::ranges::all_of(std::span(tokens).subspan(1, 2),
                            [](const Token& token) { return token.kind == Token::Kind::Number; });
    const bool of_simulator = is_simulator_line(text);
    if (warns_of_row || starts_with_row(of_simulator))
      refuse(text, "this may be a row of data, joined to a message");
    const bool is_message = of_simulator || mentions_errors(text) || is_simulator_error(text);
    if (!is_message || std::ranges::any_of(line_.tokens, labels_data)) {
      if (may_be_data())
        refuse(text, "this differs from the rows of data, such as " + quote(model_text_));
      const bool is_rule = text.find_first_not_of("-=*#+| ") == text.npos;
      if ((tokens.size() <= places_.size() || lacks_output()) && !is_rule)
        return pass_over_if_last(text);
    }
    pass_over(text);
  }

  std::string model_text_;
  LogLine model_;
  bool plain_ = false;

  std::vector<std::size_t> places_;  ///< of the numbers among the tokens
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
               (!is_simulator_error(line) || names_ports(line));
      });
  return std::make_unique<LogRows>(lines, hints, *model, above == head.rend() ? "" : *above);
}

}  // namespace expcert
