#pragma once

// The little that is taken from HDL as text. Ports and widths come from the simulators.

#include <filesystem>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace expcert {

/// VHDL's names are in lower case.
struct HdlOutline {
  std::vector<std::string> units;    ///< the modules or entities declared
  std::set<std::string> mentions;    ///< names used other than to open or close a unit
  std::set<std::string> instances;   ///< those that stand where a unit is instantiated
  std::vector<std::string> strings;  ///< string literals, which may name files
  std::vector<std::pair<std::string, std::string>> architectures;  ///< each entity's, by name
  std::set<std::string> libraries;                                 ///< of VHDL's library clauses
  /// Each entity's generics that have no default.
  std::vector<std::pair<std::string, std::string>> required_generics;
  bool has_package = false;
  /// It holds text or a macro that only one of simulation and synthesis takes.
  bool has_two_views = false;
  /// It promises synthesis that a case's items do not overlap, or leave nothing out.
  bool has_case_promise = false;
  bool has_words_in_arrays = false;  ///< a Verilog port may be an array of words
  bool has_two_state_code = false;   ///< an X as a literal, or code for Verilator alone
};

/// Whether the file's ending, in any letter case, is among `endings`, which have spaces between.
bool has_ending(const std::filesystem::path& file, std::string_view endings);
bool is_vhdl_file(const std::filesystem::path& file);

HdlOutline outline_of(std::string_view text, bool is_vhdl);
/// The library that the sources call their own; "work" means it too.
std::string own_library(const std::vector<HdlOutline>& outlines);

/// The text as a synthesis tool reads it, line for line: without what lies between translate_off
/// and translate_on, and with no simulator's own macro defined.
std::string synthesis_text(std::string_view text, bool is_vhdl);

struct Assignment {
  std::string name;
  std::string value;
};

/// Splits NAME=VALUE. Throws InputError, naming `option`, unless NAME is an identifier and VALUE
/// is one line; a missing value is `fallback`, if there is one.
Assignment assignment_of(const std::string& text, const std::string& option,
                         const char* fallback = nullptr);

std::string unquoted(std::string_view text);
/// A parameter's value as a literal: a number as it is, and anything else as a string.
std::string parameter_literal(const std::string& value, bool is_vhdl);

}  // namespace expcert
