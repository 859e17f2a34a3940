#include "tools/hdl/import/index_marks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <map>
#include <set>

namespace expcert {
namespace {

using Lexemes = std::vector<std::string_view>;
/// The most dimensions that each name is declared with.
using ArrayNames = std::map<std::string_view, int>;

bool is_word_part(unsigned char c) {
  return std::isalnum(c) != 0 || c == '_' || c == '$' || c == '`' || c == '\'';
}

/// Words, escaped names, strings, "::" and single signs, without comments.
Lexemes lexemes_of(std::string_view text) {
  Lexemes lexemes;
  while (!text.empty()) {
    const auto through = [&](std::string_view end, std::size_t from) {
      return std::min(text.find(end, from), text.size()) + end.size();
    };
    auto length =
        static_cast<std::size_t>(std::ranges::find_if_not(text, is_word_part) - text.begin());
    const bool is_comment = text.starts_with("//") || text.starts_with("/*");
    if (is_comment) length = through(text[1] == '/' ? "\n" : "*/", 2);
    if (text.starts_with("::")) length = 2;
    if (text[0] == '\\') length = text.find_first_of(" \t\r\n");
    if (text[0] == '"') {
      for (length = 1; length < text.size() && text[length] != '"'; ++length) {
        if (text[length] == '\\') ++length;
      }
      ++length;
    }
    length = std::clamp<std::size_t>(length, 1, text.size());
    if (!is_comment && std::isspace(static_cast<unsigned char>(text[0])) == 0)
      lexemes.push_back(text.substr(0, length));
    text.remove_prefix(length);
  }
  return lexemes;
}

/// What stands between a square bracket and its partner.
struct Subscript {
  std::size_t close = 0;  ///< the partner's position; 0 if there is none
  bool is_range = false;
  bool has_name = false;
  bool has_negative_bound = false;
};

Subscript subscript_at(const Lexemes& lexemes, std::size_t open) {
  Subscript subscript;
  int depth = 0;
  int choices = 0;
  for (std::size_t i = open; i < lexemes.size() && lexemes[i] != ";"; ++i) {
    const std::string_view lexeme = lexemes[i];
    if (lexeme == "[" || lexeme == "(" || lexeme == "{") ++depth;
    if (lexeme == "]" || lexeme == ")" || lexeme == "}") --depth;
    if (depth == 0) {
      subscript.close = i;
      break;
    }
    if (depth == 1 && lexeme == "?") ++choices;
    if (depth == 1 && lexeme == ":" && --choices < 0) subscript.is_range = true;
    // A macro on its own may stand for a range.
    if (lexeme[0] == '`' && i == open + 1 && i + 1 < lexemes.size() && lexemes[i + 1] == "]")
      subscript.is_range = true;
    subscript.has_name |=
        std::isalpha(static_cast<unsigned char>(lexeme[0])) != 0 || lexeme[0] == '_';
    subscript.has_negative_bound |= lexeme == "-" && (i == open + 1 || lexemes[i - 1] == ":");
  }
  return subscript;
}

/// Whether the name stands behind a type or a comma, and its range ends a declaration.
bool has_shape_of_array(const Lexemes& lexemes, std::size_t name) {
  if (name == 0 || !is_word_part(static_cast<unsigned char>(lexemes[name][0]))) return false;
  const std::string_view before = lexemes[name - 1];
  if (before != "," && before != "]" && !is_word_part(static_cast<unsigned char>(before[0])))
    return false;
  const std::size_t close = subscript_at(lexemes, name + 1).close;
  return close != 0 && close + 1 < lexemes.size() &&
         (lexemes[close + 1] == ";" || lexemes[close + 1] == ",");
}

/// Whether the name, with its package or its owners, is what a foreach runs over.
bool is_looped_over(const Lexemes& lexemes, std::size_t name) {
  while (name >= 4 && (lexemes[name - 1] == "::" || lexemes[name - 1] == ".")) name -= 2;
  return lexemes[name - 2] == "foreach";
}

/// The ranges in a row from `open`, up to one that goes below 0.
int dimensions_at(const Lexemes& lexemes, std::size_t open) {
  int count = 0;
  for (; open < lexemes.size() && lexemes[open] == "["; ++count) {
    const Subscript range = subscript_at(lexemes, open);
    if (range.close == 0 || range.has_negative_bound) break;
    open = range.close + 1;
  }
  return count;
}

/// Adds the names that are declared with a range behind them, unless that goes below 0.
void add_array_names(const Lexemes& lexemes, ArrayNames& names) {
  static const std::set<std::string_view> openers{"reg",     "wire",       "logic",    "bit",
                                                  "integer", "int",        "longint",  "shortint",
                                                  "byte",    "localparam", "parameter"};
  bool declares = false;
  int depth = 0;
  for (std::size_t i = 0; i + 1 < lexemes.size(); ++i) {
    const std::string_view lexeme = lexemes[i];
    const bool is_type = openers.contains(lexeme) || lexeme.ends_with("_t");
    if (is_type && is_word_part(static_cast<unsigned char>(lexemes[i + 1][0]))) declares = true;
    if (openers.contains(lexeme) && lexemes[i + 1] == "[") declares = true;
    if (lexeme == ";" || lexeme == "=" || lexeme == ")") declares = false;
    if (lexeme == "(" || lexeme == "{") ++depth;
    if (lexeme == ")" || lexeme == "}") depth = std::max(depth - 1, 0);
    if (lexemes[i + 1] != "[") continue;
    if (!declares && (depth > 0 || !has_shape_of_array(lexemes, i))) continue;
    const Subscript range = subscript_at(lexemes, i + 1);
    const bool is_name = !openers.contains(lexeme) && lexeme != "signed" && lexeme != "unsigned" &&
                         lexeme != "input" && lexeme != "output" && lexeme != "]";
    if (is_name && !range.has_negative_bound)
      names[lexeme] = std::max(names[lexeme], dimensions_at(lexemes, i + 1));
    if (range.close != 0) i = range.close - 1;
  }
}

/// The lexemes between two others, on one line.
std::string text_between(const Lexemes& lexemes, std::size_t open, std::size_t close) {
  std::string text;
  for (std::size_t i = open + 1; i < close; ++i) {
    if (lexemes[i - 1].data() + lexemes[i - 1].size() != lexemes[i].data()) text += ' ';
    if (lexemes[i] != "\\") text += lexemes[i];
  }
  return text;
}

bool can_repeat(std::string_view expression) {
  return expression.find("++") == expression.npos && expression.find("--") == expression.npos;
}

/// What is written before and after an index.
struct Wrapping {
  std::string before;
  std::string after;
};

/// $signed keeps an index to its own width, and the other branch gives it back its type.
Wrapping in_own_width(const std::string& index) {
  if (index.find_first_of("+-*~<") == index.npos || !can_repeat(index)) return {"(", ")"};
  return {"(1'b1 ? $signed(", ") : (" + index + " ))"};
}

/// read_slang takes a negative index for an unsigned one, and removes the mark.
Wrapping not_negative(const std::string& index) {
  Wrapping sized = in_own_width(index);
  if (!can_repeat(index)) return sized;
  return {fmt::format("({0} < 0 ? {0} ^ 1'sbx : {1}", sized.before + index + " " + sized.after,
                      sized.before),
          sized.after + ")"};
}

/// Outside its dimension, an index would reach the next row. It becomes undefined instead.
Wrapping in_dimension(const std::string& index, std::string_view array, int dimension) {
  const Wrapping sized = in_own_width(index);
  return {fmt::format("({0} >= $low({1} , {2}) && {0} <= $high({1} , {2})) ? {3}",
                      sized.before + index + " " + sized.after, array, dimension, sized.before),
          sized.after + " : 32'bx"};
}

/// Whether the name may be that of a declaration, whose subscripts are then sizes.
bool may_be_declared(const Lexemes& lexemes, std::size_t name) {
  static const std::set<std::string_view> leaders{"assign", "return", "else", "begin", "end"};
  const std::string_view before = lexemes[name - 1];
  if (before != ",") {
    return before == "]" ||
           (is_word_part(static_cast<unsigned char>(before[0])) && !leaders.contains(before));
  }
  int depth = 0;
  for (std::size_t i = name; i-- > 0 && lexemes[i] != ";";) {
    if (lexemes[i] == "input" || lexemes[i] == "output") return true;
    if (lexemes[i] == ")" || lexemes[i] == "}") ++depth;
    if ((lexemes[i] == "(" || lexemes[i] == "{") && --depth < 0) return false;
  }
  return true;
}

std::string with_marks(std::string_view text, const ArrayNames& arrays) {
  const Lexemes lexemes = lexemes_of(text);
  std::map<std::size_t, std::string> brackets;  // and what stands instead
  for (std::size_t i = 2; i + 1 < lexemes.size(); ++i) {
    if (lexemes[i + 1] != "[" || !arrays.contains(lexemes[i]) || is_looped_over(lexemes, i))
      continue;
    const bool has_bounds =
        lexemes[i - 1] != "." && lexemes[i - 1] != "::" && !may_be_declared(lexemes, i);
    int dimension = 1;
    for (std::size_t open = i + 1; open < lexemes.size() && lexemes[open] == "["; ++dimension) {
      const Subscript index = subscript_at(lexemes, open);
      if (index.close == 0) break;
      const std::string copy = text_between(lexemes, open, index.close);
      const bool is_dimension = dimension <= arrays.at(lexemes[i]);
      // A later subscript may be a field of the word, whose range a macro writes.
      if (!index.is_range && index.has_name && (is_dimension || copy.find('`') == copy.npos)) {
        Wrapping mark = in_own_width(copy);
        if (dimension == 1) {
          mark = not_negative(copy);
          mark.after += fmt::format(" >>> {}'d0", kMarkWidth);
        } else if (is_dimension && has_bounds && can_repeat(copy)) {
          mark = in_dimension(copy, lexemes[i], dimension);
        }
        brackets[open] = "[" + mark.before;
        brackets[index.close] = mark.after + std::string(lexemes[index.close]);
      }
      open = index.close + 1;
    }
  }
  std::string marked;
  std::size_t copied = 0;
  for (const auto& [bracket, instead] : brackets) {
    const auto place = static_cast<std::size_t>(lexemes[bracket].data() - text.data());
    marked += text.substr(copied, place - copied);
    marked += instead;
    copied = place + 1;
  }
  return marked.append(text.substr(copied));
}

}  // namespace

void mark_array_indices(Workspace& workspace) {
  std::vector<std::string> texts;
  for (std::size_t i = 0; i < workspace.outlines().size(); ++i)
    texts.push_back(workspace.text_of(i));
  ArrayNames arrays;
  for (const std::string& text : texts) add_array_names(lexemes_of(text), arrays);
  for (std::size_t i = 0; i < texts.size(); ++i) {
    const std::string marked = with_marks(texts[i], arrays);
    if (marked != texts[i]) workspace.replace_text(i, marked);
  }
}

}  // namespace expcert
