#include "tools/hdl/import/cells.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "tools/hdl/import/elaborate.hpp"

namespace expcert {
namespace {

constexpr int kHighestPower = 64;

bool signs_both(const CellView& view) {
  return view.cell.number("A_SIGNED") != 0 &&
         (view.cell.number("B_SIGNED") != 0 || !view.cell.inputs.contains("B"));
}

/// An operand, cut or extended to the width of the result.
TermBits operand_bits(const CellView& view, const char* port) {
  return resized(view.input(port), view.width(), signs_both(view));
}

TermId operand_value(const CellView& view, const char* port) {
  return exact_word(view.terms, view.input(port), signs_both(view));
}

TermBits result_bits(const CellView& view, TermId term) {
  return bits_of(view.terms, term, view.width());
}

// Sums and products are right modulo 2^width if their operands are, so these need no wrap.

template <TermId (Terms::*operation)(TermId, TermId)>
TermBits ring_output(const CellView& view) {
  Terms& terms = view.terms;
  const TermBits a = operand_bits(view, "A");
  const TermBits b = operand_bits(view, "B");
  const auto reading = [&](TermId (*word)(Terms&, BitSpan, bool)) {
    const TermId first = word(terms, a, signs_both(view));
    return (terms.*operation)(first, word(terms, b, signs_both(view)));
  };
  // Operands that do wrap are kept so if that spares the result a wrap.
  const TermId tight = reading(tight_word);
  const Span range = terms.span(tight);
  const bool fits = range.fits({true, view.width(), 0}) || range.fits({false, view.width(), 0});
  return result_bits(view, fits ? tight : reading(modular_word));
}

TermBits negation_output(const CellView& view) {
  const TermId a = modular_word(view.terms, operand_bits(view, "A"), signs_both(view));
  return result_bits(view, view.terms.sub(Terms::kZero, a));
}

/// $div and $mod round towards zero, and $divfloor and $modfloor down.
TermBits division_output(const CellView& view) {
  Terms& terms = view.terms;
  const TermId a = operand_value(view, "A");
  const TermId b = operand_value(view, "B");
  const TermId a_negative = terms.less_than(a, 0);
  const TermId b_negative = terms.less_than(b, 0);
  const TermId opposite = terms.select(a_negative, terms.inverse(b_negative), b_negative);
  TermId dividend = terms.abs(a);
  const TermId divisor = terms.abs(b);
  if (view.cell.type.ends_with("floor")) {
    const TermId spare = terms.clamp(terms.add_constant(divisor, -1), 0, terms.span(divisor).hi);
    dividend = terms.add(dividend, terms.select(opposite, spare, Terms::kZero));
  }
  const TermId size = terms.div(dividend, divisor);
  TermId result = terms.select(opposite, terms.sub(Terms::kZero, size), size);
  if (view.cell.type.starts_with("$mod")) {
    const BigInt most = std::max(terms.span(divisor).hi - 1, BigInt());
    const bool is_signed = terms[a].format.is_signed || terms[b].format.is_signed;
    // The clamp never acts, and tells the remainder's range.
    result = terms.clamp(terms.sub(a, terms.mul(result, b)), is_signed ? -most : BigInt(), most);
  }
  return view.undefined_if(terms.equal(b, Terms::kZero), result_bits(view, result));
}

/// The low `width` bits of floor(a / 2^amount), for an amount of either sign.
TermBits shifted_right(const CellView& view, const TermBits& a, bool is_signed, TermId amount) {
  Terms& terms = view.terms;
  const int width = view.width();
  if (terms.is_constant(amount)) {
    const auto by = static_cast<int>(
        std::clamp(terms[amount].lo, BigInt(-width), BigInt(width_of(a))).to_code());
    TermBits bits = resized(a, std::max(0, width + by), is_signed);
    by < 0 ? bits.insert(bits.begin(), static_cast<std::size_t>(-by), constant_bit(false))
           : bits.erase(bits.begin(), bits.begin() + by);
    return bits;
  }
  const bool only_left = terms.span(amount).hi.sign() <= 0;
  const TermId value = only_left ? modular_word(terms, resized(a, width, is_signed), is_signed)
                                 : exact_word(terms, a, is_signed);
  // Further shifts change nothing.
  const int last = terms.magnitude_bits(value);
  const Span range = terms.span(amount);
  if ((range.hi - range.lo).bit_length() > 10) amount = terms.clamp(amount, -width, last);
  const auto limited = [&](const BigInt& by) {
    return static_cast<int>(std::clamp(by, BigInt(-width), BigInt(last)).to_code());
  };
  const int most = std::max(0, limited(range.hi));
  const auto scaled = [&](const BigInt& factor, const BigInt& by) {
    return by <= -width ? BigInt() : factor << (most - limited(by));
  };
  if (terms.is_constant(value)) {
    const auto entry = [&](const BigInt& by) { return scaled(terms[value].lo, by) >> most; };
    return result_bits(view, terms.tabulate(amount, entry).value());
  }
  const auto power = [&](const BigInt& by) { return scaled(1, by); };
  return result_bits(view,
                     terms.floor(terms.mul(value, terms.tabulate(amount, power).value()), most));
}

TermBits shift_output(const CellView& view) {
  Terms& terms = view.terms;
  const std::string& type = view.cell.type;
  const bool is_signed = view.cell.number("A_SIGNED") != 0 && type != "$shiftx";
  const bool either_way = type.starts_with("$shift");
  TermBits a = view.input("A");
  const int size = width_of(a);
  a = resized(a, std::max(size, view.width()), is_signed);
  const TermId amount =
      exact_word(terms, view.input("B"), either_way && view.cell.number("B_SIGNED") != 0);
  if (type.ends_with("shl"))
    return shifted_right(view, a, is_signed, terms.sub(Terms::kZero, amount));
  TermBits bits = shifted_right(view, a, is_signed && type == "$sshr", amount);
  for (int i = 0; type == "$shiftx" && view.undefined && i < view.width(); ++i) {
    const TermId below = terms.less_than(amount, -i);
    const TermId outside = terms.either(below, terms.inverse(terms.less_than(amount, size - i)));
    TermBit& bit = bits[static_cast<std::size_t>(i)];
    bit = view.undefined_if(outside, {bit})[0];
  }
  return bits;
}

TermBits power_output(const CellView& view) {
  Terms& terms = view.terms;
  const TermId base = exact_word(terms, view.input("A"), view.cell.number("A_SIGNED") != 0);
  const TermId exponent = exact_word(terms, view.input("B"), view.cell.number("B_SIGNED") != 0);
  if (base == terms.constant(2))
    return shifted_right(view, {constant_bit(true)}, false, terms.sub(Terms::kZero, exponent));
  const BigInt& times = terms[exponent].lo;
  if (!terms.is_constant(exponent) || times.sign() < 0 || times > kHighestPower)
    view.refuse("a power with neither a base of 2 nor a small constant exponent");
  TermId product = Terms::kOne;
  for (Code i = 0; i < times; ++i) product = terms.mul(product, base);
  return result_bits(view, product);
}

/// Where one operand repeats a single bit, that bit chooses what becomes of the other's bits.
TermBits bitwise(Terms& terms, const std::string& type, BitSpan a, BitSpan b) {
  const auto repeats = [](BitSpan bits) {
    const auto differs = [&](const TermBit& bit) { return bit != bits[0]; };
    return static_cast<std::size_t>(std::ranges::find_if(bits, differs) - bits.begin());
  };
  TermBits result;
  while (!a.empty()) {
    if (std::pair(b[0].is_constant(), repeats(b)) > std::pair(a[0].is_constant(), repeats(a)))
      std::swap(a, b);
    const std::size_t count = repeats(a);
    const TermId flag = flag_of(terms, a[0]);
    const TermBits same(b.begin(), b.begin() + static_cast<std::ptrdiff_t>(count));
    const TermBits part =
        type == "$and"  ? chosen(terms, flag, same, TermBits(count, constant_bit(false)))
        : type == "$or" ? chosen(terms, flag, TermBits(count, constant_bit(true)), same)
                        : chosen(terms, flag, inverted(terms, same), same);
    result.insert(result.end(), part.begin(), part.end());
    a = a.subspan(count);
    b = b.subspan(count);
  }
  return result;
}

TermBits bitwise_output(const CellView& view) {
  const TermBits a = operand_bits(view, "A");
  const TermBits bits = bitwise(view.terms, view.cell.type, a, operand_bits(view, "B"));
  return view.cell.type == "$xnor" ? inverted(view.terms, bits) : bits;
}

TermId equality(const CellView& view) {
  Terms& terms = view.terms;
  TermBits a = view.input("A");
  TermBits b = view.input("B");
  const int width = std::max(width_of(a), width_of(b));
  a = resized(a, width, signs_both(view));
  b = resized(b, width, signs_both(view));
  if (std::ranges::all_of(a, &TermBit::is_constant)) std::swap(a, b);
  const TermId second = exact_word(terms, b, signs_both(view));
  if (!terms.is_constant(second))
    return terms.equal(exact_word(terms, a, signs_both(view)), second);
  // Either reading of the word will do, against both readings of the constant.
  const TermId word = tight_word(terms, a, false);
  const TermId label = exact_word(terms, b, false);
  const TermId as_unsigned = terms.equal(word, label);
  return terms.either(as_unsigned,
                      terms.equal(word, terms.add_constant(label, -(BigInt(1) << width))));
}

TermId parity(Terms& terms, const TermBits& bits) {
  TermId odd = Terms::kZero;
  for (const TermBit& bit : bits) {
    const TermId flag = flag_of(terms, bit);
    odd = terms.select(flag, terms.inverse(odd), odd);
  }
  return odd;
}

/// The result of a cell that gives one bit; none for other cells.
std::optional<TermId> flag_result(const CellView& view) {
  Terms& terms = view.terms;
  const std::string& type = view.cell.type;
  const auto any = [&](const char* port) { return any_of(terms, view.input(port)); };
  const auto less = [&](const char* first, const char* second) {
    const TermId a = operand_value(view, first);
    return terms.less(a, operand_value(view, second));
  };
  if (type == "$lt") return less("A", "B");
  if (type == "$gt") return less("B", "A");
  if (type == "$ge") return terms.inverse(less("A", "B"));
  if (type == "$le") return terms.inverse(less("B", "A"));
  if (type == "$eq" || type == "$eqx") return equality(view);
  if (type == "$ne" || type == "$nex") return terms.inverse(equality(view));
  if (type == "$reduce_or" || type == "$reduce_bool") return any("A");
  if (type == "$logic_not") return terms.inverse(any("A"));
  if (type == "$reduce_and") return terms.inverse(any_of(terms, inverted(terms, view.input("A"))));
  if (type == "$reduce_xor") return parity(terms, view.input("A"));
  if (type == "$reduce_xnor") return terms.inverse(parity(terms, view.input("A")));
  if (type != "$logic_and" && type != "$logic_or") return std::nullopt;
  const TermId first = any("A");
  return type == "$logic_and" ? terms.both(first, any("B")) : terms.either(first, any("B"));
}

/// Neighbouring bits with one select are one word.
TermBits bit_mux_output(const CellView& view) {
  std::vector<TermId> flags;
  for (const TermBit& bit : view.input("S")) flags.push_back(flag_of(view.terms, bit));
  const TermBits if_one = view.input("B");
  TermBits bits = view.input("A");
  for (auto first = flags.begin(), end = first; first != flags.end(); first = end) {
    end = std::find_if(first, flags.end(), [&](TermId flag) { return flag != *first; });
    const auto part = [&](const TermBits& word) {
      return TermBits(word.begin() + (first - flags.begin()), word.begin() + (end - flags.begin()));
    };
    std::ranges::copy(chosen(view.terms, *first, part(if_one), part(bits)),
                      bits.begin() + (first - flags.begin()));
  }
  return bits;
}

TermBits demux_output(const CellView& view) {
  const TermBits word = view.input("A");
  const TermId index = exact_word(view.terms, view.input("S"), false);
  TermBits result;
  for (Code i = 0; width_of(result) < view.width(); ++i) {
    const TermId is_chosen = view.terms.equal(index, view.terms.constant(i));
    const TermBits part = chosen(view.terms, is_chosen, word, TermBits(word.size()));
    result.insert(result.end(), part.begin(), part.end());
  }
  return result;
}

/// Yosys makes a latch of a case that is complete in a way that it does not see.
TermBits latch_output(const CellView& view) {
  if (view.cell.type != "$dlatch" || flag_of(view.terms, view.input("EN")[0]) !=
                                         constant_bit(view.cell.number("EN_POLARITY") != 0).term) {
    view.refuse("a latch");
  }
  return view.input("D");
}

TermBits wire_output(const CellView& view) { return operand_bits(view, "A"); }

TermBits not_output(const CellView& view) { return inverted(view.terms, operand_bits(view, "A")); }

TermBits driver_output(const CellView& view) {
  const TermId is_off = view.terms.inverse(flag_of(view.terms, view.input("EN")[0]));
  return view.undefined_if(is_off, view.input("A"));
}

}  // namespace

TermBits CellView::undefined_if(TermId flag, const TermBits& bits) const {
  if (!undefined || flag == Terms::kZero) return bits;
  return chosen(terms, flag, bits_of(terms, undefined(width_of(bits)), width_of(bits)), bits);
}

void CellView::refuse(const std::string& construct) const {
  throw CannotImport(fmt::format("{} drives {}", construct, netlist.describe(cell)));
}

TermBits cell_output(const CellView& view) {
  static const std::map<std::string, TermBits (*)(const CellView&)> meanings{
      {"$add", ring_output<&Terms::add>},
      {"$sub", ring_output<&Terms::sub>},
      {"$mul", ring_output<&Terms::mul>},
      {"$neg", negation_output},
      {"$div", division_output},
      {"$mod", division_output},
      {"$divfloor", division_output},
      {"$modfloor", division_output},
      {"$pow", power_output},
      {"$shl", shift_output},
      {"$sshl", shift_output},
      {"$shr", shift_output},
      {"$sshr", shift_output},
      {"$shift", shift_output},
      {"$shiftx", shift_output},
      {"$pos", wire_output},
      {"$not", not_output},
      {"$and", bitwise_output},
      {"$or", bitwise_output},
      {"$xor", bitwise_output},
      {"$xnor", bitwise_output},
      {"$mux", mux_output},
      {"$pmux", pmux_output},
      {"$bmux", bmux_output},
      {"$bwmux", bit_mux_output},
      {"$demux", demux_output},
      {"$tribuf", driver_output},
      {"$memrd", rom_output},
      {"$memrd_v2", rom_output},
      {"$dlatch", latch_output},
      {"$adlatch", latch_output},
      {"$dlatchsr", latch_output},
      {"$sr", latch_output}};
  const auto meaning = meanings.find(view.cell.type);
  if (meaning != meanings.end()) return meaning->second(view);
  if (const std::optional<TermId> flag = flag_result(view)) return result_bits(view, *flag);
  view.refuse("a cell of type " + view.cell.type);
}

}  // namespace expcert
