#include "vectors/dump/log_line.hpp"

#include <array>
#include <cstdint>

#include "vectors/dump/rows.hpp"

namespace expcert {
namespace {

enum CharacterClass : std::uint8_t { kOtherCharacter, kHexCharacter, kBreakCharacter };

constexpr std::array<CharacterClass, 256> kCharacterClasses = [] {
  std::array<CharacterClass, 256> classes{};
  for (const char c : std::string_view("0123456789abcdefABCDEF")) {
    classes[static_cast<unsigned char>(c)] = kHexCharacter;
  }
  for (const char c : std::string_view(" \t,;|=:()[]{}<>@")) {
    classes[static_cast<unsigned char>(c)] = kBreakCharacter;
  }
  return classes;
}();

CharacterClass class_of(char c) { return kCharacterClasses[static_cast<unsigned char>(c)]; }

bool starts_as_word(std::string_view text) { return text[0] > '9'; }

/// UVM's message is taken with the identifier before it, as in "[MON] x=1".
std::string_view message_of(std::string_view line, bool of_uvm) {
  if (!starts_as_word(line) && line[0] != '.' && line[0] != '/') return line;
  const std::string_view mark = of_uvm ? " [" : "(report note):";
  const std::size_t place = line.find(mark);
  return place == line.npos ? line : line.substr(place + (of_uvm ? 1 : mark.size()));
}

/// The end of the token at `start`. Bounds stay with a name, as in "y[17:0]".
std::size_t token_end(std::string_view line, std::size_t start, bool& all_hex) {
  std::size_t end = start;
  all_hex = true;
  for (; end < line.size() && class_of(line[end]) != kBreakCharacter; ++end) {
    all_hex &= class_of(line[end]) == kHexCharacter;
  }
  if (end < line.size() && line[end] == '[' && starts_as_word(line.substr(start))) {
    const std::size_t close = line.substr(end, 12).find(']');
    if (close != line.npos) {
      all_hex = false;
      return end + close + 1;
    }
  }
  return end;
}

}  // namespace

bool split_plain_numbers(std::string_view line, std::vector<std::string_view>& numbers) {
  numbers.clear();
  for (std::size_t start = 0, end = 0; start < line.size(); start = ++end) {
    while (end < line.size() && class_of(line[end]) == kHexCharacter) ++end;
    if (end < line.size() && line[end] != ' ') return false;
    if (end > start) numbers.emplace_back(line.data() + start, end - start);
  }
  return true;
}

void LogLine::read(std::string_view line) {
  using Kind = Token::Kind;
  tokens.clear();
  hashed = line.starts_with('#') && is_comment_line(line);
  if (hashed) line.remove_prefix(line.starts_with("# ") ? 2 : 1);
  if (line.empty()) return;
  of_uvm = line[0] == 'U' && line.starts_with("UVM_");
  line = message_of(line, of_uvm);
  if (const std::size_t close = of_uvm && line[0] == '[' ? line.find(']') : line.npos;
      close != line.npos) {
    tokens.push_back({line.substr(0, close + 1), Kind::Word, true});
    line.remove_prefix(close + 1);
  }
  for (std::size_t start = 0; start < line.size(); ++start) {
    if (class_of(line[start]) == kBreakCharacter) continue;
    bool all_hex = false;
    const std::size_t end = token_end(line, start, all_hex);
    std::string_view text = line.substr(start, end - start);
    const char before = start > 0 ? line[start - 1] : ' ';
    start = end - 1;
    if (!all_hex) {
      if (text[0] == '/' && text.starts_with("//")) break;
      if (text.size() == 1 && text[0] == '-') continue;  // Of an arrow.
      if (text.size() > 2 && text[0] == '"' && text.back() == '"')
        text = text.substr(1, text.size() - 2);
    }
    std::size_t next = end;
    while (next < line.size() && line[next] == ' ') ++next;
    const char after = next < line.size() ? line[next] : ' ';
    const bool is_value = !tokens.empty() && tokens.back().kind == Kind::Label && before != ' ';
    const bool arrow = next + 1 < line.size() && line[next + 1] == '>';
    const bool labels = (after == '=' && !arrow) || after == ':';
    const bool number = all_hex || is_cell(text);
    // "a" and "x" are labels before '='; a longer run of hex letters, as in "ffff: 12", is not.
    const bool is_label =
        labels && starts_as_word(text) && (!number || (text.size() == 1 && !is_value));
    tokens.push_back({text,
                      is_label ? Kind::Label
                      : number ? Kind::Number
                               : Kind::Word,
                      before == '[' || before == '@' || after == ':'});
  }
  // In "a 12 y 34" the first word is a label too.
  if (tokens.size() == 4 && (tokens[0].text == "a" || tokens[0].text == "x") &&
      tokens[2].kind == Kind::Word) {
    tokens[0].kind = Kind::Word;
  }
}

}  // namespace expcert
