#include "tools/hdl/import/ghdl_netlist.hpp"

#include <fmt/args.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <map>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "reference/support/file.hpp"
#include "reference/support/text.hpp"
#include "tools/hdl/import/elaborate.hpp"
#include "tools/hdl/import/index_marks.hpp"

namespace expcert {
namespace {

struct Mend {
  std::string_view wrong;  ///< each # stands for an operand
  std::string_view right;
};

constexpr std::array<Mend, 8> kMends{{
    {"assign # = $signed(#) >> #;", "assign {0} = $signed({1}) >>> {2};"},
    {"assign # = # * #; // smul", "assign {0} = $signed({1}) * $signed({2});"},
    {"assign # = # / #; // sdiv", "assign {0} = $signed({1}) / $signed({2});"},
    {"assign # = # % #; // srem", "assign {0} = $signed({1}) % $signed({2});"},
    // VHDL's mod takes the divisor's sign.
    {"assign # = # % #; // smod",
     "assign {0} = $signed({1}) % $signed({2}) + ($signed({1}) % $signed({2}) != 0 && "
     "($signed({1}) < 0) != ($signed({2}) < 0) ? $signed({2}) : 0);"},
    {"# <= std_logic_vector(abs $signed(#));", "assign {0} = $signed({1}) < 0 ? -{1} : {1};"},
    {"# <= # when # < # else #;", "assign {0} = {2} < {3} ? {1} : {4};"},
    {"# <= # when # > # else #;", "assign {0} = {2} > {3} ? {1} : {4};"},
}};

/// What stands in `text` for each # of `pattern`, if the rest is equal. No part holds a space.
std::optional<std::vector<std::string>> operands_in(std::string_view text,
                                                    std::string_view pattern) {
  const std::vector<std::string_view> fixed = split(pattern, '#');
  if (!text.starts_with(fixed[0])) return std::nullopt;
  text.remove_prefix(fixed[0].size());
  std::vector<std::string> parts;
  for (std::size_t i = 1; i < fixed.size(); ++i) {
    const std::size_t end = text.find(fixed[i]);
    if (end == text.npos || text.find(' ') < end) return std::nullopt;
    parts.emplace_back(text.substr(0, end));
    text.remove_prefix(end + fixed[i].size());
  }
  return text.empty() ? std::optional(parts) : std::nullopt;
}

std::string with_binary_literals(std::string_view line) {
  const std::vector<std::string_view> parts = split(line, '"');
  std::string text;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (i % 2 == 1) {
      if (parts[i].empty() || parts[i].find_first_not_of("01XZ") != line.npos)
        throw CannotImport("GHDL's netlist has a string that is no constant: " + quote(line));
      text += fmt::format("{}'b", parts[i].size());
    }
    text += parts[i];
  }
  return text;
}

std::string mended_statement(std::string_view line) {
  std::string text = with_binary_literals(line);
  for (const Mend& mend : kMends) {
    const auto operands = operands_in(text, mend.wrong);
    if (!operands) continue;
    fmt::dynamic_format_arg_store<fmt::format_context> arguments;
    for (const std::string& operand : *operands) arguments.push_back(operand);
    return fmt::vformat(mend.right, arguments);
  }
  return text;
}

/// Escapes every name. A word that VHDL does not reserve is a keyword only where it opens a line.
std::string with_escaped_names(std::string_view line) {
  static const std::set<std::string_view> reserved{"begin", "case", "else",    "end",    "if",
                                                   "inout", "or",   "negedge", "posedge"};
  static const std::set<std::string_view> openers{"always",    "assign",  "default", "endcase",
                                                  "endmodule", "initial", "input",   "localparam",
                                                  "module",    "output",  "reg",     "wire"};
  const auto is_part = [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '_' || c == '$' || c == '\'';
  };
  line = line.substr(0, line.find("//"));
  std::string text;
  while (!line.empty()) {
    const auto length = std::max<std::size_t>(
        1, static_cast<std::size_t>(std::ranges::find_if_not(line, is_part) - line.begin()));
    const std::string_view word = line.substr(0, length);
    line.remove_prefix(length);
    const bool opens = (text.empty() || text == "(") && openers.contains(word) &&
                       !line.starts_with(" <=") && !line.starts_with(" =");
    const bool is_name = is_identifier(word) && !opens && !reserved.contains(word);
    text += is_name ? fmt::format("\\{} ", word) : std::string(word);
  }
  return text;
}

/// The ports of the top are read through signals with a prefix, which a user's signal may have too.
std::string_view without_port_prefix(std::string_view name, std::string_view vhdl) {
  if (vhdl.find(fmt::format("signal {0}: typ{0};", name)) == vhdl.npos) return name;
  if (vhdl.find(fmt::format("signal {} :", name)) != vhdl.npos)
    throw CannotImport("GHDL's netlist has two signals named " + quote(name));
  return name.substr(name.find('_') + 1);
}

/// From `with s select y <= ... value when others;`, each y's value in Verilog.
std::map<std::string, std::string> case_defaults(std::string_view vhdl) {
  std::map<std::string, std::string> defaults;
  std::string target;
  for (std::string_view line : split(vhdl, '\n')) {
    line = trim(line);
    if (const auto head = operands_in(line, "with # select # <=")) target = head->back();
    if (!line.ends_with(" when others;")) continue;
    line = line.substr(0, line.rfind(" when "));
    if (const auto fill = operands_in(line, "(# downto 0 => '#')")) {
      defaults[target] = fmt::format("{{({}+1){{1'b{}}}}}", fill->front(), fill->back());
    } else if (line.starts_with('\'')) {
      defaults[target] = fmt::format("1'b{}", line[1]);
    } else {
      defaults[target] = with_binary_literals(without_port_prefix(line, vhdl));
    }
  }
  return defaults;
}

/// A case on a one-hot word, as a choice by its bits. `lines` runs from `case` to `endcase`.
std::string one_hot_case(const std::vector<std::string>& lines,
                         const std::map<std::string, std::string>& defaults) {
  const auto subject = operands_in(lines.front(), "case (#)");
  std::string text = "(* parallel_case *) case (1'b1)";
  std::optional<std::string> fallback;
  std::string target;
  for (std::size_t i = 1; i + 1 < lines.size(); ++i) {
    if (const auto given = operands_in(lines[i], "default: # <= #;")) {
      fallback = given->back();
      continue;
    }
    const auto arm = operands_in(lines[i], "#'b#: # <= #;");
    if (!subject || !arm || std::ranges::count((*arm)[1], '1') != 1)
      throw CannotImport("GHDL's netlist has a case of an unknown form: " + quote(lines[i]));
    const std::string& label = (*arm)[1];
    const std::string bit =
        label.size() == 1 ? "" : fmt::format("[{}]", label.size() - 1 - label.find('1'));
    target = (*arm)[2];
    text += with_escaped_names(
        fmt::format(" {}{}: {} <= {};", subject->front(), bit, target, arm->back()));
  }
  if (!fallback && !defaults.contains(target))
    throw CannotImport("GHDL's netlist does not give the default of the case for " + quote(target));
  return text + " default: " +
         with_escaped_names(target + " <= " + (fallback ? *fallback : defaults.at(target))) +
         "; endcase";
}

/// Gives numeric_std's operations their meaning at all values. The statements that make up one
/// operation have one place in the source.
class NumericStdMender {
 public:
  NumericStdMender(std::string_view raw, std::filesystem::path folder)
      : folder_(std::move(folder)) {
    for (const std::string_view line : split(raw, '\n')) {
      const std::size_t end = line.find(" := $strunc{");
      if (end == line.npos) continue;
      const std::string_view net = line.substr(line.rfind('%', end) + 1);
      signed_cuts_.insert(fmt::format("n{}_o", net.substr(0, net.find(':'))));
    }
  }

  /// `place` is the file, line and column, or empty.
  std::string mend(const std::string& statement, const std::vector<std::string>& place) {
    if (place.empty()) return statement;
    if (const auto cut = operands_in(statement, "assign # = #[#];  // trunc")) {
      const std::string& whole = (*cut)[1];
      cuts_[cut->front()] = {place, whole, "", ""};
      const std::string top = cut->back().substr(0, cut->back().find(':'));
      if (!signed_cuts_.contains(cut->front()) || !keeps_sign(place)) {
        return fmt::format("assign {} = {} >>> {}'d0;", cut->front(), whole,
                           kMarkWidth + std::stoul(top) + 1);
      }
      return fmt::format("assign {0} = {{{1}[$bits({1})-1]{2}}};", cut->front(), whole,
                         top == "0" ? "" : fmt::format(", {}[{}-1:0]", whole, top));
    }
    const auto parts = operands_in(statement, "assign # = # # #;");
    if (!parts) return statement;
    const std::string& result = parts->front();
    const std::string& symbol = (*parts)[2];
    if (symbol == "<<" || symbol == ">>")
      shifts_[result] = {place, (*parts)[1], symbol, (*parts)[3]};
    const Part* first = part_at(shifts_, (*parts)[1], place);
    const Part* second = part_at(shifts_, (*parts)[3], place);
    if (symbol == "|" && first != nullptr && second != nullptr) {
      return fmt::format(
          "assign {0} = {1} {2} {3} % $bits({1}) | {1} {4} $bits({1}) - {3} % $bits({1});", result,
          first->word, first->symbol, first->amount, second->symbol);
    }
    static const std::set<std::string> relations{"<", "<=", ">", ">=", "==", "!="};
    for (const std::size_t side : {1U, 3U}) {
      const auto cast = operands_in((*parts)[side], "$#(#)");
      const std::string& name = cast ? cast->back() : (*parts)[side];
      const Part* cut = part_at(cuts_, name, place);
      if (cut == nullptr || !relations.contains(symbol)) continue;
      return fmt::format("assign {0} = {1}({2}) {3} {1}({4});", result,
                         signed_cuts_.contains(name) ? "$signed" : "$unsigned",
                         side == 1 ? cut->word : (*parts)[1], symbol,
                         side == 3 ? cut->word : (*parts)[3]);
    }
    return statement;
  }

 private:
  /// A word that is cut or shifted.
  struct Part {
    std::vector<std::string> place;
    std::string word;
    std::string symbol;
    std::string amount;
  };

  static const Part* part_at(const std::map<std::string, Part>& parts, const std::string& name,
                             const std::vector<std::string>& place) {
    const auto found = parts.find(name);
    return found != parts.end() && found->second.place == place ? &found->second : nullptr;
  }

  /// resize and the divisions keep the sign, and to_signed does not. Only the source tells which.
  [[nodiscard]] bool keeps_sign(const std::vector<std::string>& place) const {
    constexpr std::size_t kMostBytes = std::size_t{64} << 20;
    constexpr std::size_t kTabStop = 8;
    const std::string text = read_file(folder_ / place[0], kMostBytes);
    const std::vector<std::string_view> lines = split(text, '\n');
    const std::size_t row = std::stoul(place[1]) - 1;
    std::string line;
    for (const char c : row < lines.size() ? lines[row] : std::string_view()) {
      line.append(c == '\t' ? kTabStop - line.size() % kTabStop : 1, c == '\t' ? ' ' : c);
    }
    line = lower_case(line.erase(0, std::stoul(place[2]) - 1));
    const std::string word = line.substr(0, line.find_first_of(" (\r"));
    return word == "resize" || word == "mod" || word == "rem" || word.starts_with('/');
  }

  std::filesystem::path folder_;
  std::set<std::string> signed_cuts_;
  std::map<std::string, Part> cuts_;
  std::map<std::string, Part> shifts_;
};

}  // namespace

std::string mend_ghdl_netlist(std::string_view verilog, std::string_view vhdl, std::string_view raw,
                              const std::filesystem::path& folder) {
  NumericStdMender numeric_std(raw, folder);
  std::vector<std::string> last_place;
  const std::map<std::string, std::string> defaults = case_defaults(vhdl);
  std::string text;
  std::vector<std::string> open_case;
  for (std::string_view line : split(verilog, '\n')) {
    line = trim(line);
    // One line for each place in the source, so that Yosys gives each cell that place.
    if (const auto place = operands_in(line, "/* #:#:#  */")) {
      text += fmt::format("\n`line {} \"{}\" 0\n", (*place)[1], place->front());
      last_place = *place;
    }
    if (line.starts_with("/*")) continue;
    std::string statement = numeric_std.mend(mended_statement(line), std::exchange(last_place, {}));
    if (open_case.empty() && !line.starts_with("case (")) {
      text += with_escaped_names(statement) + ' ';
      continue;
    }
    open_case.push_back(std::move(statement));
    if (line != "endcase") continue;
    if (open_case[1].starts_with("2'b00:")) {  // A multiplexer of four, which is complete.
      for (const std::string& part : open_case) text += with_escaped_names(part) + ' ';
    } else {
      text += one_hot_case(open_case, defaults) + ' ';
    }
    open_case.clear();
  }
  return text + '\n';
}

}  // namespace expcert
