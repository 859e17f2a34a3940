#include "vectors/dump/error_line.hpp"

#include <regex.h>

#include <algorithm>
#include <array>
#include <deque>
#include <stdexcept>
#include <vector>

#include "reference/support/text.hpp"

namespace expcert {
namespace {

/// A search takes time in the square of a line's length, so a long line is read in pieces.
constexpr std::size_t kPieceLength = 1024;
constexpr std::size_t kPieceOverlap = 128;

/// A line with none of these, in any letter case, needs no closer look.
constexpr std::array<std::string_view, 16> kErrorStems{
    "err",    "fatal",  "fail",   "mismatch", "miscompare", "wrong", "incorrect", "timeout",
    "timed ", "violat", "exceed", "aborted",  "expect",     "e,",    "f,",        "instead"};

struct ErrorRule {
  enum class Kind { Rewrite, Lower, Marked, Worded };

  Kind kind;
  std::string pattern{};
  std::string replacement{};  ///< \1 to \9 are groups
};

/// In order, on a line with single spaces between its words and one at each end. What is harmless
/// is rewritten to '~', and an error word that is left at the end is an error.
std::vector<ErrorRule> error_rules() {
  using enum ErrorRule::Kind;
  const std::string one =
      "(error|fatal|fail(s|ed|ing|ure)?|mismatch(ed)?|miscompare|wrong|incorrect|timeout|timed out|"
      "violat(ion|ed)|aborted|exceed(s|ed))";
  const std::string many =
      "(err(or)?s|fatals|failures|mismatches|miscompares|timeouts|violations|error\\(s\\))";
  const std::string any = "(" + one + "|" + many + ")";
  const std::string filler =
      "([ _](count|cnt|total|found|detected|seen|reports|tests?|vectors|cases|outputs|checks))";
  const std::string number = "[-0-9a-fhx_]*[0-9][0-9a-fx_]*";
  const std::string expected = "expect(ed|ing)[ :=]+";
  const std::string got = "[ ,;]+(but )?(got|actual|received|observed|saw)[ :=]+";
  return {
      // What simulators and UVM print for an error, wherever in a line it begins.
      {Marked,
       R"(\((assertion|report) (error|failure)\)|:error:|%(Error|Fatal)|\*S?[EF],[A-Z]|Error-\[|)"
       R"(\*\* (Error|Fatal|Failure)( \([a-z]+\))?:|(ERROR|FATAL): [^ ]+:[0-9]+:|)"
       "UVM_(ERROR|FATAL) [^:]*@"},
      // Commands and options that a simulator echoes.
      {Rewrite, "^[# ]*((xcelium|ncsim|ucli|VSIM [0-9]*)[>%]|Command:) .*", " ~ "},
      {Rewrite, "^[# ]*(vsim|vlog|vcom|vopt|xrun|xsim|xelab|vcs|[^ ]*simv) ([^ ]+ )*[-+][a-z].*",
       " ~ "},
      {Rewrite, "^ --?[a-z][a-z_]+ [^ ]+ $| (--?[a-z]|[+][A-Za-z])[^ ]*", " ~ "},
      // In capitals, the end of a name is a word, and a number is no measure.
      {Rewrite, "_(ERROR|FATAL|FAIL|FAILED|FAILURE|MISMATCH)([^A-Z_])", R"( \1\2)"},
      {Rewrite, R"(ERROR[: ]+-?[0-9]+(\.[0-9]| ?(ulp|lsb|ULP|LSB)))", "ERROR: ~ "},
      {Lower},
      {Marked, "(timeout|error limit)[^,;]* (reached|expired)"},
      // Paths.
      {Rewrite, "[a-z0-9_]*[a-z_][0-9]*([./][a-z0-9_]+)+|/[a-z_]+", "~"},
      // Measures and settings.
      {Rewrite,
       "([^a-z])(max(imum)?|min(imum)?|mean|average|avg|rms|worst|case|largest|peak|abs(olute)?|"
       "rel(ative)?|squared|ulp)[_.| ]+errors?",
       R"(\1~)"},
      {Rewrite,
       "error(-free| (bound|tolerance|limit|threshold|budget|histogram|analysis|statistics|summary|"
       "injection|checking|measurement|sweep|term)s?)([^a-z])",
       R"(~\3)"},
      {Rewrite, R"(error[ :=]+[-+]?[0-9.]+(e[-+]?[0-9]+)? ?(ulp|lsb))", "~"},
      {Rewrite, R"(error( ?= ?-?[0-9]*\.[0-9]|[ :]+-?[0-9]*\.[0-9]+(e[-+]?[0-9]+)?[^a-z0-9]*$))",
       "~"},
      {Rewrite, "timeout( set| ?= ?[0-9])|set(ting)? (the )?timeout", "~"},
      // Counts, which are errors unless they are zero.
      {Marked, "(" + many +
                   "|_failed|(err|error|fail|mismatch)_(count|cnt|num)|num_(err|error|fail))" +
                   filler + "* ?[:=] ?0*[1-9]"},
      {Rewrite, any + filler + "* ?= ?(0+|false|no|none)([^.0-9a-z])", "~ "},
      {Rewrite,
       "([^a-z0-9 ] ?|^ | with | and | passed )(0|no)( of [0-9,]+|/[0-9]+)?" + filler + "? " + one +
           "( and |[^a-z0-9:]*$| ?[,;(])",
       " ~, "},
      {Rewrite, "[^a-z0-9.](0|no|zero|without) ([a-z]+ )?" + many, " ~"},
      {Rewrite,
       any + filler + "*[ :]+(0|none|false|no)([^a-z0-9]*$|[ ,;|]+(warn|pass|skip|total|of |out ))",
       "~, "},
      {Rewrite, any + filler + "*[ :]+0[ ,;|]+(" + any + filler + "*[ :]+0[ ,;|]+)*(~|$)", "~"},
      {Rewrite, "[^a-z](no|not|never|without|zero|for|on|any|if) " + any + "([^:])", " ~ "},
      {Marked, "[1-9][0-9,]* ([a-z]+ )?" + many + "|" + many + filler + "* 0*[1-9]"},
      // A value that is not the expected one.
      {Rewrite, expected + "(" + number + ")" + got + R"(\2[^0-9a-z])", "~ "},
      {Rewrite, "[ :=](" + number + ")[ ,;(]+" + expected + R"(\1[^0-9a-z])", " ~ "},
      {Marked, expected + number + got + "|[ :=]" + number + "[ ,;(]+(" + expected +
                   "|instead of )" + number + "[^a-z]"},
      {Marked, "[^a-z_](" + one + ":|failed[^a-z_])"},
      {Worded, "[^a-z_]" + one + "[^a-z0-9_]| (with|had|has|have|many|some|were) " + many + "|" +
                   many + " (found|detected|occurred|seen|were)"}};
}

class CompiledRule {
 public:
  explicit CompiledRule(ErrorRule rule) : rule_(std::move(rule)) {
    if (regcomp(&regex_, rule_.pattern.c_str(), REG_EXTENDED) != 0) {
      throw std::logic_error("a rule for error lines does not compile: " + rule_.pattern);
    }
  }
  CompiledRule(const CompiledRule&) = delete;
  CompiledRule& operator=(const CompiledRule&) = delete;
  ~CompiledRule() { regfree(&regex_); }

  /// Rewrites `text`, or says what it shows.
  ErrorSign apply(std::string& text) const {
    using enum ErrorRule::Kind;
    if (rule_.kind == Lower) {
      text = lower_case(text);
    } else if (regexec(&regex_, text.c_str(), 0, nullptr, 0) == 0) {
      if (rule_.kind != Rewrite)
        return rule_.kind == Marked ? ErrorSign::Marked : ErrorSign::Worded;
      text = rewritten(text.c_str());
    }
    return ErrorSign::None;
  }

 private:
  [[nodiscard]] std::string rewritten(const char* rest) const {
    std::string text;
    std::array<regmatch_t, 10> groups{};
    for (int flags = 0; regexec(&regex_, rest, groups.size(), groups.data(), flags) == 0;
         flags = REG_NOTBOL) {
      text.append(rest, rest + groups[0].rm_so);
      for (const char* c = rule_.replacement.c_str(); *c != '\0'; ++c) {
        if (*c != '\\') {
          text += *c;
        } else if (const regmatch_t& group = groups.at(static_cast<std::size_t>(*++c - '0'));
                   group.rm_so >= 0) {
          text.append(rest + group.rm_so, rest + group.rm_eo);
        }
      }
      rest += groups[0].rm_eo;
    }
    return text + rest;
  }

  ErrorRule rule_;
  regex_t regex_{};
};

ErrorSign error_sign_in_piece(std::string_view piece) {
  const std::string lower = lower_case(piece);
  const auto holds = [&](std::string_view stem) { return lower.find(stem) != lower.npos; };
  if (std::ranges::none_of(kErrorStems, holds)) return ErrorSign::None;
  static const std::deque<CompiledRule> rules = [] {
    std::deque<CompiledRule> compiled;
    for (ErrorRule& rule : error_rules()) compiled.emplace_back(std::move(rule));
    return compiled;
  }();
  std::string text = " ";
  for (const char c : std::string(piece) + " ") {
    const bool blank = static_cast<unsigned char>(c) <= ' ';
    if (!blank || text.back() != ' ') text += blank ? ' ' : c;
  }
  for (const CompiledRule& rule : rules) {
    const ErrorSign sign = rule.apply(text);
    if (sign == ErrorSign::None) continue;
    const bool capitals = piece.find("ERROR") != piece.npos || piece.find("FA") != piece.npos;
    return capitals ? ErrorSign::Marked : sign;
  }
  return ErrorSign::None;
}

}  // namespace

ErrorSign error_sign_in(std::string_view line) {
  const std::string plain = without_colours(line);
  ErrorSign sign = ErrorSign::None;
  for (std::size_t start = 0; start == 0 || start + kPieceOverlap < plain.size();
       start += kPieceLength - kPieceOverlap) {
    sign = std::max(sign, error_sign_in_piece(std::string_view(plain).substr(start, kPieceLength)));
  }
  return sign;
}

std::string error_line_script() {
  const std::string lower = "y/ABCDEFGHIJKLMNOPQRSTUVWXYZ/abcdefghijklmnopqrstuvwxyz/\n";
  std::string script = "s/[[:cntrl:]]\\[[0-9;?]*[A-Za-z]//g\nh\n" + lower + "/" +
                       join(std::vector<std::string>(kErrorStems.begin(), kErrorStems.end()), "|") +
                       "/!d\ng\ns/.*/ & /\ns/[[:cntrl:] ]+/ /g\n";
  for (const ErrorRule& rule : error_rules()) {
    using enum ErrorRule::Kind;
    script += rule.kind == Lower     ? lower
              : rule.kind == Rewrite ? "s`" + rule.pattern + "`" + rule.replacement + "`g\n"
                                     : "\\`" + rule.pattern + "`b error\n";
  }
  return script + "d\n:error\ng\np\n";
}

std::string without_colours(std::string_view line) {
  std::string text;
  for (std::size_t start = 0; (start = line.find("\x1b[")) != line.npos;) {
    text += line.substr(0, start);
    const std::size_t last = line.find_first_not_of("0123456789;?", start + 2);
    line.remove_prefix(last == line.npos ? line.size() : last + 1);
  }
  return text += line;
}

}  // namespace expcert
