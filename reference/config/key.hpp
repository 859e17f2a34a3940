#pragma once

// A row of the table of keys, which drives parsing, checks, defaults and help.

#include <expcert/config.hpp>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace expcert {

/// A key's default as text, from the keys before it. Without one the key stays unset.
using Default = std::function<std::optional<std::string>(const Config&)>;

struct Key {
  std::string name;
  Config::Type type = Config::Type::Integer;
  std::string help;
  Default fallback;
  int min = 0;  ///< of an integer, or of each in a list
  int max = 0;
  std::vector<std::string> choices;
  int least_sign = -1;  ///< of a decimal: 0 forbids negative values, and 1 forbids zero too
  int item_bits = 0;    ///< if not 0, a list's items are below 2^this in size, whatever min and max
  bool takes_fraction = false;  ///< a decimal may also be a string such as "6/127"
};
using Keys = std::vector<Key>;

Default fixed_default(std::string text);
/// The value of an earlier integer key, plus `offset`.
Default same_as(std::string key, int offset = 0);

Key integer_key(std::string name, int min, int max, Default fallback, std::string help);
/// Unset by default.
Key integer_list_key(std::string name, int min, int max, std::string help);
/// For Config::big_integers; unset by default. In TOML an item past 63 bits is a string of digits.
Key big_integer_list_key(std::string name, int item_bits, std::string help);
/// Any one line of printable ASCII; unset by default.
Key text_key(std::string name, std::string help);
Key decimal_key(std::string name, int least_sign, Default fallback, std::string help);
Key boolean_key(std::string name, Default fallback, std::string help);
/// The first choice is the default.
Key choice_key(std::string name, std::vector<std::string> choices, std::string help);
Key rounding_key(std::string name, std::string help, Rounding fallback = Rounding::Floor);

/// in_int_bits or out_int_bits, for a `side` of "in" or "out".
Key int_bits_key(const std::string& side, Default fallback);

/// The value in its standard spelling. Throws InputError if the key does not allow it.
std::string checked_value(const Key& key, std::string_view text);

/// The keys of a design, in the order in which they are resolved. A function's key replaces a
/// common or an architecture's key of the same name; an architecture's replaces a common one.
Keys keys_for(const std::string& architecture, const std::string& function);
/// "architecture" and "function", which decide what the other keys are.
Keys selector_keys();

/// The widest internal word that a key may ask for.
inline constexpr int kMaxWordBits = 128;
/// The widest table index that a key may ask for.
inline constexpr int kMaxTableBits = 16;

}  // namespace expcert
