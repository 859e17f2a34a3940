#include "tools/signoff/report/provenance.hpp"

#include <gmp.h>
#include <mpfr.h>
#include <z3.h>

#include <array>
#include <charconv>
#include <cstdlib>
#include <ctime>
#include <nlohmann/json.hpp>
#include <optional>

#include "reference/support/text.hpp"
#include "tools/support/summary/summary.hpp"

namespace expcert {
namespace {

std::optional<std::time_t> fixed_time() {
  constexpr std::time_t kEndOfYear9999 = 253'402'300'799;
  const char* setting = std::getenv("SOURCE_DATE_EPOCH");
  const std::string_view text = setting == nullptr ? "" : setting;
  if (text.empty()) return std::nullopt;
  std::time_t seconds = -1;
  const char* end = std::from_chars(text.begin(), text.end(), seconds).ptr;
  if (end != text.end() || seconds < 0 || seconds > kEndOfYear9999) {
    throw InputError("SOURCE_DATE_EPOCH is " + quote(text) +
                     "; set it to whole seconds since 1970, or unset it");
  }
  return seconds;
}

std::string utc_text(std::time_t time) {
  std::tm parts{};
  gmtime_r(&time, &parts);
  std::array<char, 32> text{};
  return {text.data(), std::strftime(text.data(), text.size(), "%Y-%m-%dT%H:%M:%SZ", &parts)};
}

std::vector<std::string> deciding_arguments(const std::vector<std::string>& arguments) {
  std::vector<std::string> kept;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const std::string name = arguments[i].substr(0, arguments[i].find('='));
    if (name == "--out") kept.insert(kept.end(), {"--out", "DIR"});
    if (name == "--out" || name == "--jobs") {
      if (name == arguments[i]) ++i;
    } else if (name != "--json" && name != "--quiet") {
      kept.push_back(arguments[i]);
    }
  }
  return kept;
}

}  // namespace

Json provenance_json(const std::vector<std::string>& arguments) {
  const std::optional<std::time_t> fixed = fixed_time();
  std::string command = "expcert";
  for (const std::string& word : fixed ? deciding_arguments(arguments) : arguments) {
    command += " " + shell_word(word);
  }
  return {{"command", command},
          {"date", utc_text(fixed.value_or(std::time(nullptr)))},
          {"versions",
           {{"expcert", EXPCERT_VERSION},
            {"Z3", Z3_get_full_version()},
            {"MPFR", mpfr_get_version()},
            {"GMP", gmp_version},
            {"compiler", __VERSION__}}}};
}

}  // namespace expcert
