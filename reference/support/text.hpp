#pragma once

#include <expcert/number.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace expcert {

std::string lower_case(std::string_view text);
std::string_view trim(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& parts, std::string_view separator);
/// A letter, then letters, digits and underscores.
bool is_identifier(std::string_view text);
/// Users' text for a message: in quotes, shortened, with control characters made visible.
std::string quote(std::string_view text);
/// A decimal, or a fraction of two such as "6/127". Throws InputError.
Rational parse_fraction(std::string_view text);
/// "2,097,152".
std::string with_commas(Code count);
/// The candidate that is the fewest edits away from `word`.
std::string nearest_word(std::string_view word, const std::vector<std::string>& candidates);

}  // namespace expcert
