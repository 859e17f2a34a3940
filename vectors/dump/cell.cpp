#include "vectors/dump/cell.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <string>
#include <utility>

namespace expcert {
namespace {

constexpr std::uint8_t kUnknownDigit = 16;
constexpr std::uint8_t kDigitSpacer = 17;
constexpr std::uint8_t kNoDigit = 18;
constexpr Code kHugeCell = Code{1} << 120;

constexpr std::array<std::uint8_t, 256> kDigitValues = [] {
  std::array<std::uint8_t, 256> values{};
  values.fill(kNoDigit);
  for (std::uint8_t i = 0; i < 10; ++i) values['0' + i] = i;
  for (std::uint8_t i = 0; i < 6; ++i) values['a' + i] = values['A' + i] = i + 10;
  for (const char c : std::string_view("xXzZuUW"))
    values[static_cast<unsigned char>(c)] = kUnknownDigit;
  values['_'] = kDigitSpacer;
  return values;
}();

std::uint8_t digit_value(char c) { return kDigitValues[static_cast<unsigned char>(c)]; }

/// The common case, quickly: nothing but digits, and few enough for a machine word.
Cell read_plain(std::string_view text, unsigned base) {
  if (text.empty() || text.size() > 16) return {};
  std::uint64_t value = 0;
  for (const char c : text) {
    if (digit_value(c) >= base) return {};
    value = value * base + digit_value(c);
  }
  return {.value = value,
          .kind = Cell::Kind::Number,
          .bits = base == 16 ? 4 * static_cast<int>(text.size()) : 0};
}

/// `digit_bits` is 0 for decimal. A number too large for any port stops growing at kHugeCell.
Cell read_digits(std::string_view text, int digit_bits) {
  const unsigned base = digit_bits == 0 ? 10 : 1U << digit_bits;
  Cell cell{.kind = Cell::Kind::Number};
  int digits = 0;
  for (const char c : text) {
    const std::uint8_t digit = digit_value(c);
    if (digit < base) {
      cell.value = std::min(cell.value * base + digit, kHugeCell);
    } else if (digit == kUnknownDigit) {
      cell.kind = Cell::Kind::Unknown;
    } else if (digit == kDigitSpacer && digits > 0) {
      continue;
    } else {
      return {};
    }
    ++digits;
  }
  cell.bits = digits * digit_bits;
  return digits == 0 ? Cell{} : cell;
}

/// The bits in a digit of Verilog's or VHDL's radix letter, or -1.
int bits_of_letter(char letter) {
  switch (letter | 0x20) {
    case 'h':
    case 'x': return 4;
    case 'o': return 3;
    case 'b': return 1;
    case 'd': return 0;
    default: return -1;
  }
}

struct Digits {
  std::string_view text{};
  int bits = 0;  ///< in each; 0 for decimal
};

Digits marked_digits(std::string_view text) {
  if (text == "0") return {text};  // C's %#x writes zero so.
  for (const auto& [mark, bits] : {std::pair{"16#", 4}, {"8#", 3}, {"2#", 1}}) {
    const std::size_t start = std::string_view(mark).size();
    if (text.size() > start && text.starts_with(mark) && text.ends_with('#')) {
      return {text.substr(start, text.size() - start - 1), bits};
    }
  }
  const std::size_t after_size = text.find_first_not_of("0123456789");
  if (after_size == text.npos) return {};
  std::string_view rest = text.substr(after_size);
  if (rest.starts_with('\'')) {
    rest.remove_prefix(rest.starts_with("'s") ? 2 : 1);
  } else if (rest.size() > 3 && rest[1] == '"' && rest.back() == '"') {
    const int bits = bits_of_letter(rest[0]);
    return bits < 0 ? Digits{} : Digits{rest.substr(2, rest.size() - 3), bits};
  } else if (after_size != 1 || text[0] != '0' || (rest[0] | 0x20) == 'd') {
    return {};
  }
  const int bits = rest.empty() ? -1 : bits_of_letter(rest[0]);
  return bits < 0 ? Digits{} : Digits{rest.substr(1), bits};
}

Digits digits_in(std::string_view text, Radix radix) {
  if (radix == Radix::Marked) return marked_digits(text);
  return {text, radix == Radix::Hex ? 4 : radix == Radix::Oct ? 3 : radix == Radix::Bin ? 1 : 0};
}

/// A decimal such as 1.25e-3, as its significant digits and the power of ten of the last.
struct Decimal {
  std::string digits;
  int last_place = 0;
};

Decimal decimal_of(std::string_view text) {
  const std::size_t mark = std::min(text.find_first_of("eE"), text.size());
  const std::size_t point = std::min(text.find_first_of(".,"), mark);
  Decimal decimal{std::string(text.substr(0, point))};
  if (mark < text.size()) {
    const std::size_t start = mark + (text.substr(mark + 1).starts_with('+') ? 2 : 1);
    std::from_chars(text.data() + start, text.data() + text.size(), decimal.last_place);
    decimal.last_place = std::clamp(decimal.last_place, -9999, 9999);
  }
  if (point < mark) {
    decimal.digits += text.substr(point + 1, mark - point - 1);
    decimal.last_place -= static_cast<int>(mark - point - 1);
  }
  decimal.digits.erase(0, decimal.digits.find_first_not_of('0'));
  return decimal;
}

/// A decimal, with a point or a comma.
std::optional<double> double_of(std::string_view text) {
  std::string plain(text);
  std::ranges::replace(plain, ',', '.');
  double value = 0;
  const auto [end, error] = std::from_chars(plain.data(), plain.data() + plain.size(), value);
  const bool read = error == std::errc() && end == plain.data() + plain.size();
  return read && std::isfinite(value) ? std::optional(value) : std::nullopt;
}

/// Spreadsheets write whole numbers as 12.0, and numpy as 1.200e+01.
Cell read_whole_decimal(std::string_view text) {
  if (text.find_first_of(".+") == text.npos) return read_digits(text, 0);
  if (text.starts_with('-') || !double_of(text)) return {};
  const auto [digits, last_place] = decimal_of(text);
  if (digits.empty()) return {.kind = Cell::Kind::Number};
  const auto whole = std::ssize(digits) + last_place;
  if (last_place > 0 || std::cmp_greater_equal(digits.find_last_not_of('0'), whole)) return {};
  return read_digits(std::string_view(digits).substr(0, static_cast<std::size_t>(whole)), 0);
}

Cell read_real(std::string_view text, bool minus, const RealScale& scale) {
  if (text.size() == 1 && digit_value(text[0]) == kUnknownDigit)
    return {.kind = Cell::Kind::Unknown};
  const std::optional<double> value = text.starts_with('-') ? std::nullopt : double_of(text);
  if (!value) return {};
  const double scaled = (minus ? -*value : *value) * scale.codes_per_unit + scale.zero_code;
  const double size = std::abs(scaled) + std::abs(scale.zero_code);
  if (!(size <= 0x1p48)) return {};  // Beyond this a double cannot tell codes apart.
  const double code = std::round(scaled);
  const Cell cell{static_cast<std::int64_t>(code), Cell::Kind::Number, 0, true};
  const double distance = std::abs(scaled - code);
  if (distance <= size * 0x1p-51) return cell;
  const auto [digits, last_place] = decimal_of(text);
  const double place = std::pow(10.0, last_place) * scale.codes_per_unit;
  if (place < 1 && distance <= place) return cell;  // Rounded or cut.
  // Rounded, so that one code alone is within half a place. %g drops the last of its six digits
  // where they are 0.
  const auto dropped = static_cast<double>(std::max<std::ptrdiff_t>(6 - std::ssize(digits), 0));
  for (const double half : {place / 2, place / 2 / std::pow(10.0, dropped)}) {
    if (distance <= half * (1 + 0x1p-20) && 1 - distance > half) return cell;
  }
  return {};
}

}  // namespace

const char* name_of(Radix radix) {
  constexpr std::array kNames{"decimal", "hex", "binary", "octal", "prefixed", "real values"};
  return kNames.at(static_cast<std::size_t>(radix));
}

Cell read_scaled_cell(std::string_view text, Radix radix, const RealScale& scale) {
  if (radix == Radix::Dec || radix == Radix::Hex) {
    const Cell plain = read_plain(text, radix == Radix::Dec ? 10 : 16);
    if (plain.kind == Cell::Kind::Number) return plain;
  }
  const bool minus = text.starts_with('-');
  if (minus || text.starts_with('+')) text.remove_prefix(1);
  if (radix == Radix::Real) return read_real(text, minus, scale);
  const Digits digits = digits_in(text, radix);
  Cell cell =
      radix == Radix::Dec ? read_whole_decimal(text) : read_digits(digits.text, digits.bits);
  if (minus) cell.value = -cell.value;
  return cell;
}

Cell read_cell(std::string_view text, Radix radix, int frac_bits) {
  return read_scaled_cell(text, radix, {radix == Radix::Real ? std::ldexp(1.0, frac_bits) : 1});
}

std::string read_bits(std::string_view text, Radix radix) {
  const Cell cell = radix == Radix::Real ? Cell{} : read_cell(text, radix);
  if (cell.kind == Cell::Kind::Unreadable) return "";
  const Digits digits = digits_in(text, radix);
  std::string bits;
  if (digits.bits == 0 || text[0] == '-' || text[0] == '+') {
    if (cell.kind == Cell::Kind::Unknown) return "x";
    if (cell.value == kHugeCell || cell.value == -kHugeCell) return "";
    Code rest = cell.value;
    for (; rest != 0 && rest != -1; rest >>= 1) bits += (rest & 1) == 1 ? '1' : '0';
    return bits + (rest == 0 ? '0' : '1');
  }
  for (auto c = digits.text.rbegin(); c != digits.text.rend(); ++c) {
    const std::uint8_t digit = digit_value(*c);
    for (int bit = 0; bit < digits.bits && digit != kDigitSpacer; ++bit)
      bits += digit == kUnknownDigit ? 'x' : (digit >> bit & 1) == 1 ? '1' : '0';
  }
  return bits + (bits.back() == 'x' ? 'x' : '0');
}

bool is_cell(std::string_view text) {
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  if (text.empty() || (text[0] == 'W' && text == "Wed"))
    return false;  // VHDL's weak X, and two hex digits.
  if (text[0] != '_' &&
      std::ranges::all_of(text, [](char c) { return digit_value(c) != kNoDigit; })) {
    return true;
  }
  if (text[0] > '9' && text.back() != '"') return false;
  if (read_cell(text, Radix::Marked).kind != Cell::Kind::Unreadable) return true;
  if (text[0] != '.' && digit_value(text[0]) > 9) return false;
  return double_of(text).has_value();
}

PortFit::PortFit(const Format& port, int width)
    : codes_(port.codes()), port_width_(port.width), width_(std::min(width, 120)) {}

bool PortFit::keeps_to(Negatives way) {
  if (negatives_ == Negatives::Unseen) negatives_ = way;
  return negatives_ == way;
}

Code PortFit::operator()(const Cell& cell) {
  const Code word = cell.value;
  if (cell.is_real) return word;
  if (codes_.first == 0) {
    // A logic analyser can show any bus as signed.
    const bool shown_signed = word < 0 && width_ > 0 && -word <= Code{1} << (width_ - 1);
    return shown_signed ? word + (Code{1} << width_) : word;
  }
  if (word < 0)
    return !codes_.contains(word) || keeps_to(Negatives::Minus) ? word : word - codes_.size();
  if (width_ > 0 && width_ < port_width_) {
    return word >> (width_ - 1) == 1 ? word - (Code{1} << width_) : word;
  }
  if (word <= codes_.last) return word;
  if (word < codes_.size()) return keeps_to(Negatives::Padded) ? word - codes_.size() : word;
  int length = port_width_;
  while (word >> length != 0) ++length;
  const Code code = word - (Code{1} << length);
  const bool fills_word = width_ > 0      ? length == width_
                          : cell.bits > 0 ? cell.bits - length < 4
                                          : length % 8 == 0;
  return fills_word && codes_.contains(code) && keeps_to(Negatives::Extended) ? code : word;
}

}  // namespace expcert
