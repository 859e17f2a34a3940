#include "tools/hdl/unit/hdl_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <expcert/error.hpp>
#include <optional>
#include <span>
#include <utility>

#include "reference/support/text.hpp"
#include "vectors/dump/cell.hpp"

namespace expcert {
namespace {

bool is_name_character(char c) {
  return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' || c == '$';
}

/// `words` have spaces between.
bool is_among(std::string_view word, std::string_view words) {
  const std::vector<std::string_view> list = split(words, ' ');
  return std::ranges::find(list, word) != list.end();
}

/// The length of the comment, string, name or single character that `text` starts with.
std::size_t lexeme_length(std::string_view text, bool is_vhdl) {
  const auto through = [&](std::string_view end, std::size_t from) {
    const std::size_t place = text.find(end, from);
    return place == text.npos ? text.size() : place + end.size();
  };
  if (text.starts_with(is_vhdl ? "--" : "//")) return through("\n", 2);
  if (text.starts_with("/*")) return through("*/", 2);
  if (is_vhdl && text.starts_with("'\"'")) return 3;
  if (text[0] == '"') return std::min(text.find_first_of("\"\n", 1), text.size() - 1) + 1;
  const auto end = std::ranges::find_if_not(text, is_name_character);
  return std::max<std::size_t>(1, static_cast<std::size_t>(end - text.begin()));
}

/// Whether a comment stops synthesis from reading, or starts it again, in any tool's spelling.
std::optional<bool> translation_switch(std::string_view lexeme) {
  if (lexeme.size() < 3 || is_name_character(lexeme[0]) || lexeme[0] == '"') return std::nullopt;
  std::string text = lower_case(lexeme);
  std::ranges::replace_if(
      text, [](unsigned char c) { return std::isalnum(c) == 0; }, ' ');
  std::vector<std::string_view> words = split(text, ' ');
  std::erase(words, "");
  // A tool's name, then such as "translate_off" or "synthesis off". Prose has more before it.
  for (std::size_t i = 0; i < 3 && i + 1 < words.size(); ++i) {
    if (words[i] != "translate" && words[i] != "synthesis") continue;
    if (!is_among(words[0], "synthesis synopsys pragma cadence altera xilinx exemplar ambit rtl"))
      break;
    if (words[i + 1] == "off" || words[i + 1] == "on") return words[i + 1] == "on";
  }
  return std::nullopt;
}

/// Names, strings and marks, without comments and blanks. VHDL's are in lower case.
std::vector<std::string> lexemes_of(std::string_view text, bool is_vhdl) {
  std::vector<std::string> lexemes;
  while (!text.empty()) {
    const std::string_view lexeme = text.substr(0, lexeme_length(text, is_vhdl));
    text.remove_prefix(lexeme.size());
    if (lexeme[0] == '"' || is_name_character(lexeme[0]) || (lexeme.size() == 1 && lexeme[0] > ' '))
      lexemes.push_back(is_vhdl && lexeme[0] != '"' ? lower_case(lexeme) : std::string(lexeme));
  }
  return lexemes;
}

/// `clause` starts after "generic (".
void add_required_generics(std::span<const std::string> clause, const std::string& entity,
                           HdlOutline& outline) {
  std::vector<std::string> names;
  int depth = 0;
  int colons = 0;  // A second one is that of ":=".
  for (const std::string& lexeme : clause) {
    depth += lexeme == "(" ? 1 : lexeme == ")" ? -1 : 0;
    colons += lexeme == ":" ? 1 : 0;
    if (colons == 0 && is_name_character(lexeme[0]) && lexeme != "constant")
      names.push_back(lexeme);
    if (depth > 0 || (depth == 0 && lexeme != ";")) continue;
    for (const std::string& name : names) {
      if (colons == 1) outline.required_generics.emplace_back(entity, name);
    }
    if (depth < 0) return;
    names.clear();
    colons = 0;
  }
}

void add_verilog_traits(const std::string& lexeme, const std::string& next, HdlOutline& outline) {
  if (is_name_character(lexeme[0]) &&
      (is_name_character(next[0]) || next == "#" || next == "\\" || next == "`"))
    outline.instances.insert(lexeme);
  outline.has_words_in_arrays |= (lexeme == "]" && next == "[") || lexeme == "typedef";
  const bool is_unknown = lexeme == "'" && next.find_first_of("xX") != next.npos;
  outline.has_two_state_code |= is_unknown || lexeme == "VERILATOR";
  outline.has_case_promise |= is_among(lexeme, "unique unique0 priority");
  outline.has_two_views |= lexeme == "SYNTHESIS";
}

}  // namespace

std::string synthesis_text(std::string_view text, bool is_vhdl) {
  std::string kept;
  bool reading = true;
  bool in_condition = false;
  while (!text.empty()) {
    const std::string_view lexeme = text.substr(0, lexeme_length(text, is_vhdl));
    text.remove_prefix(lexeme.size());
    const std::optional<bool> turn = translation_switch(lexeme);
    reading = turn.value_or(reading);
    if (!reading || turn) {
      kept += ' ' + std::string(static_cast<std::size_t>(std::ranges::count(lexeme, '\n')), '\n');
      continue;
    }
    kept += lexeme;
    if (in_condition && is_among(lexeme, "VERILATOR verilator verilator3 __ICARUS__")) {
      kept += "_IS_NOT_DEFINED";
    }
    if (is_name_character(lexeme[0])) in_condition = is_among(lexeme, "ifdef ifndef elsif");
  }
  return kept;
}

bool has_ending(const std::filesystem::path& file, std::string_view endings) {
  return is_among(lower_case(file.extension().string()), endings);
}

bool is_vhdl_file(const std::filesystem::path& file) { return has_ending(file, ".vhd .vhdl .vho"); }

HdlOutline outline_of(std::string_view text, bool is_vhdl) {
  HdlOutline outline;
  outline.has_two_views = synthesis_text(text, is_vhdl) != text;
  std::string before;  // The two names or marks before this one.
  std::string last;
  bool in_library_clause = false;
  for (const char* pragma : {"parallel_case", "full_case"})
    outline.has_case_promise |= !is_vhdl && text.find(pragma) != text.npos;
  const std::vector<std::string> lexemes = lexemes_of(text, is_vhdl);
  for (std::size_t i = 0; i < lexemes.size(); ++i) {
    const std::string& word = lexemes[i];
    if (word[0] == '"') outline.strings.push_back(unquoted(word));
    const bool is_declared = last == "module" || last == "macromodule";
    if (!is_vhdl && !is_declared && i + 1 < lexemes.size())
      add_verilog_traits(word, lexemes[i + 1], outline);
    if (is_vhdl && word == "(" && last == "generic" && before == "is" && i >= 4 &&
        lexemes[i - 4] == "entity")
      add_required_generics(std::span(lexemes).subspan(i + 1), lexemes[i - 3], outline);
    if (!is_name_character(word[0]) && word != ";" && word != ".") continue;
    if (word == "automatic" || word == "static") continue;
    outline.has_package |= word == "package";
    if (in_library_clause && word != ";") outline.libraries.insert(word);
    in_library_clause = is_vhdl && word != ";" && (in_library_clause || word == "library");
    if (is_vhdl && before == "architecture" && word == "of")
      outline.architectures.emplace_back("", last);
    if (!outline.architectures.empty() && outline.architectures.back().first.empty() &&
        last == "of") {
      outline.architectures.back().first = word;
    }
    if (is_vhdl ? before == "entity" && word == "is" : last == "module" || last == "macromodule") {
      outline.units.push_back(is_vhdl ? last : word);
    } else if (is_vhdl ? last != "entity" && last != "of" && last != "end" : last != "endmodule") {
      outline.mentions.insert(word);
      if (is_vhdl) outline.instances.insert(word);
    }
    before = std::exchange(last, word);
  }
  return outline;
}

std::string own_library(const std::vector<HdlOutline>& outlines) {
  for (const HdlOutline& outline : outlines) {
    for (const std::string& name : outline.libraries) {
      if (name != "ieee" && name != "std" && name != "work" && is_identifier(name)) return name;
    }
  }
  return "work";
}

Assignment assignment_of(const std::string& text, const std::string& option, const char* fallback) {
  const std::size_t equals = text.find('=');
  const std::string name = text.substr(0, equals);
  const bool has_value = equals != text.npos || fallback != nullptr;
  if (name.empty() || !std::ranges::all_of(name, is_name_character) || !has_value ||
      text.find_first_of("\r\n") != text.npos) {
    throw InputError(fmt::format("{} {}: write NAME=VALUE", option, quote(text)));
  }
  return {name, equals == text.npos ? fallback : text.substr(equals + 1)};
}

std::string unquoted(std::string_view text) {
  const bool quoted = text.size() >= 2 && text.front() == '"' && text.back() == '"';
  return std::string(quoted ? text.substr(1, text.size() - 2) : text);
}

std::string parameter_literal(const std::string& value, bool is_vhdl) {
  const bool starts_as_number = value.find_first_of("0123456789-'") == 0;
  if (starts_as_number && is_cell(value)) return value;
  std::string lower = lower_case(value);
  if (is_vhdl && (lower == "true" || lower == "false" || value == "'0'" || value == "'1'"))
    return lower;
  std::string literal = "\"";
  for (const char c : unquoted(value)) {
    if (c == '"' || (c == '\\' && !is_vhdl)) literal += is_vhdl ? '"' : '\\';
    literal += c;
  }
  return literal + '"';
}

}  // namespace expcert
