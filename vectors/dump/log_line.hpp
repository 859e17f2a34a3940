#pragma once

#include <string_view>
#include <vector>

namespace expcert {

/// A line of a simulator's log, cut into numbers and words.
struct LogLine {
  struct Token {
    enum class Kind { Number, Label, Word };  ///< a label is a word before '=' or ':'

    std::string_view text;
    Kind kind = Kind::Word;
    bool stamp = false;  ///< written as a time or a tag is: "[10]", "@10", "10:" or "[MON]"
  };

  std::vector<Token> tokens;
  bool hashed = false;  ///< it starts with '#': a comment, or Questa's transcript
  bool of_uvm = false;

  /// A comment after "//" is dropped, and so is what GHDL and UVM put before a message.
  void read(std::string_view line);
};

/// A quick way through the commonest line. False unless it has only hex digits and spaces.
bool split_plain_numbers(std::string_view line, std::vector<std::string_view>& numbers);

}  // namespace expcert
