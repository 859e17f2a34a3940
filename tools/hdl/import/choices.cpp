// The cells that choose: multiplexers, cases and ROMs.

#include <algorithm>
#include <map>

#include "reference/graph/operation.hpp"
#include "tools/hdl/import/cells.hpp"

namespace expcert {
namespace {

/// A case becomes a table if that has at most so many entries for each of its labels.
constexpr Code kEntriesPerLabel = 16;

bool is_all_undefined(const Nets& nets) {
  return std::ranges::all_of(nets, [](Net net) { return net == kNetUndefined; });
}

Nets arm_nets(const CellView& view, const char* port, std::size_t arm) {
  const auto first = view.cell.inputs.at(port).begin() +
                     static_cast<std::ptrdiff_t>(arm * view.cell.output.size());
  return {first, first + view.width()};
}

/// A word that is chosen from `start` up to the next arm's start.
struct CaseArm {
  BigInt start;
  TermBits bits;
};

TermBits comparison_tree(Terms& terms, TermId subject, std::span<const CaseArm> arms) {
  if (arms.size() == 1) return arms[0].bits;
  const std::size_t half = arms.size() / 2;
  const TermBits lower = comparison_tree(terms, subject, arms.first(half));
  const TermBits upper = comparison_tree(terms, subject, arms.subspan(half));
  return chosen(terms, terms.less_than(subject, arms[half].start), lower, upper);
}

/// The first arm serves all lower values too.
TermBits case_of(Terms& terms, TermId subject, const std::vector<CaseArm>& arms) {
  int step = terms.magnitude_bits(subject);
  std::vector<BigInt> values;
  for (const CaseArm& arm : arms) {
    if (!std::ranges::all_of(arm.bits, &TermBit::is_constant)) break;
    if (!values.empty() && arm.start.sign() != 0) step = std::min(step, arm.start.trailing_zeros());
    values.push_back(terms[exact_word(terms, arm.bits, false)].lo);
  }
  const TermId index = terms.floor(subject, step);
  const Span range = terms.span(index);
  std::optional<TermId> table;
  if (values.size() == arms.size() && arms.size() > 2 &&
      range.hi - range.lo < kEntriesPerLabel * static_cast<Code>(arms.size())) {
    table = terms.tabulate(index, [&](const BigInt& i) {
      const auto next =
          std::ranges::upper_bound(arms.begin() + 1, arms.end(), i << step, {}, &CaseArm::start);
      return values[static_cast<std::size_t>(next - arms.begin() - 1)];
    });
  }
  return table ? bits_of(terms, *table, width_of(arms[0].bits))
               : comparison_tree(terms, subject, arms);
}

/// A $pmux whose selects compare one term with constants, no two of them at once.
std::optional<TermBits> exclusive_case(const CellView& view, const std::vector<TermId>& flags) {
  struct Label {
    BigInt start;
    BigInt end;
    std::size_t arm;
  };
  Terms& terms = view.terms;
  std::optional<TermId> subject;
  std::vector<Label> labels;
  for (std::size_t arm = 0; arm < flags.size(); ++arm) {
    if (flags[arm] == Terms::kZero) continue;
    const std::optional<FlagRanges> ranges = terms.ranges_of(flags[arm]);
    if (!ranges || ranges->subject != subject.value_or(ranges->subject)) return std::nullopt;
    subject = ranges->subject;
    for (std::size_t i = 0; i < ranges->edges.size(); i += 2) {
      labels.push_back({ranges->edges[i], ranges->edges[i + 1], arm});
    }
  }
  if (!subject) return std::nullopt;
  std::ranges::sort(labels, {}, &Label::start);
  std::vector<CaseArm> arms;
  const auto add = [&](const BigInt& start, const Nets& nets) {
    if (view.undefined || !is_all_undefined(nets)) arms.push_back({start, view.read(nets)});
  };
  const Span range = terms.span(*subject);
  BigInt reached = range.lo;
  for (const Label& label : labels) {
    if (label.start < reached) return std::nullopt;
    if (label.start > reached) add(reached, view.cell.inputs.at("A"));
    add(label.start, arm_nets(view, "B", label.arm));
    reached = label.end;
  }
  if (reached <= range.hi) add(reached, view.cell.inputs.at("A"));
  return arms.empty() ? view.input("A") : case_of(terms, *subject, arms);
}

/// A word of a ROM, and which of its bits are defined.
struct RomWord {
  BigInt value;
  BigInt defined;
};

std::vector<RomWord> rom_words(const CellView& view, const YosysMemory& memory) {
  const auto width = static_cast<std::size_t>(memory.width);
  Nets contents(width * static_cast<std::size_t>(memory.size), kNetUndefined);
  const auto settled = [&](Net net) {
    if (net <= kNetUndefined) return net;
    const TermId flag = flag_of(view.terms, view.read({net})[0]);
    if (!view.terms.is_constant(flag)) view.refuse("a ROM whose contents are not constant");
    return flag == Terms::kOne ? kNetOne : kNetZero;
  };
  for (const std::size_t index : memory.initialisers) {
    const std::map<std::string, Nets>& ports = view.netlist.cells[index].inputs;
    Code address = 0;
    for (std::size_t i = 0; i < ports.at("ADDR").size(); ++i) {
      if (settled(ports.at("ADDR")[i]) == kNetOne)
        address += Code{1} << std::min(i, std::size_t{64});
    }
    const Nets& data = ports.at("DATA");
    for (std::size_t i = 0; i < data.size(); ++i) {
      const Code place = (address - memory.first) * memory.width + static_cast<Code>(i);
      const bool is_written =
          !ports.contains("EN") || settled(ports.at("EN")[i % width]) == kNetOne;
      if (is_written && place >= 0 && place < std::ssize(contents))
        contents[as_index(place)] = settled(data[i]);
    }
  }
  std::vector<RomWord> words;
  for (std::size_t top = width; top <= contents.size(); top += width) {
    std::string value = "0b";
    std::string defined = "0b";
    for (std::size_t i = 1; i <= width; ++i) {
      value += contents[top - i] == kNetOne ? '1' : '0';
      defined += contents[top - i] == kNetUndefined ? '0' : '1';
    }
    words.push_back({BigInt::parse(value), BigInt::parse(defined)});
  }
  return words;
}

/// A word with no defined bit takes a neighbour's value, which keeps the table's range narrow.
void fill_undefined_words(std::vector<RomWord>& words) {
  const auto is_defined = [](const RomWord& word) { return word.defined.sign() != 0; };
  const auto first = std::ranges::find_if(words, is_defined);
  BigInt neighbour = first == words.end() ? BigInt() : first->value;
  for (RomWord& word : words) {
    is_defined(word) ? neighbour = word.value : word.value = neighbour;
  }
}

}  // namespace

TermBits chosen(Terms& terms, TermId flag, const TermBits& if_one, const TermBits& if_zero) {
  if (flag == Terms::kOne || if_one == if_zero) return if_one;
  if (flag == Terms::kZero) return if_zero;
  const int width = width_of(if_one);
  const auto word = [&](const TermBits& bits) {
    const bool is_fixed = std::ranges::all_of(bits, &TermBit::is_constant);
    return is_fixed || width == 1 ? exact_word(terms, bits, false)
                                  : modular_word(terms, bits, false);
  };
  std::array arms{word(if_one), word(if_zero)};
  const TermId plain = terms.select(flag, arms[0], arms[1]);
  if (terms.is_constant(arms[0]) == terms.is_constant(arms[1]) || terms[plain].op == Op::Clamp)
    return bits_of(terms, plain, width);
  // A constant beside a signed word may stand for a negative number.
  TermId& fixed = arms[terms.is_constant(arms[0]) ? 0 : 1];
  if (terms[fixed].lo.bit_length() < width) return bits_of(terms, plain, width);
  fixed = terms.add_constant(fixed, -(BigInt(1) << width));
  const TermId negative = terms.select(flag, arms[0], arms[1]);
  const auto extent = [&](TermId term) { return terms.span(term).hi - terms.span(term).lo; };
  const bool is_better = terms[negative].op == Op::Clamp ||
                         (terms[plain].format.is_signed && extent(negative) < extent(plain));
  return bits_of(terms, is_better ? negative : plain, width);
}

TermBits mux_output(const CellView& view) {
  const TermId flag = flag_of(view.terms, view.input("S")[0]);
  if (view.terms.is_constant(flag)) return view.input(flag == Terms::kOne ? "B" : "A");
  if (!view.undefined && is_all_undefined(view.cell.inputs.at("A"))) return view.input("B");
  if (!view.undefined && is_all_undefined(view.cell.inputs.at("B"))) return view.input("A");
  const TermBits if_one = view.input("B");
  return chosen(view.terms, flag, if_one, view.input("A"));
}

TermBits pmux_output(const CellView& view) {
  Terms& terms = view.terms;
  std::vector<TermId> flags;
  for (const TermBit& bit : view.input("S")) flags.push_back(flag_of(terms, bit));
  if (const std::optional<TermBits> bits = exclusive_case(view, flags)) return *bits;
  std::optional<TermBits> result;
  const bool needs_default = std::ranges::count(flags, Terms::kOne) == 0 &&
                             (view.undefined || !is_all_undefined(view.cell.inputs.at("A")));
  if (needs_default) result = view.input("A");
  TermId one = Terms::kZero;
  TermId several = Terms::kZero;
  for (std::size_t arm = 0; arm < flags.size(); ++arm) {
    if (flags[arm] == Terms::kZero) continue;
    const TermBits bits = view.read(arm_nets(view, "B", arm));
    result = result ? chosen(terms, flags[arm], bits, *result) : bits;
    several = terms.select(flags[arm], one, several);
    one = terms.either(flags[arm], one);
  }
  // Synthesis may do as it likes with a parallel case in which two labels hold.
  return view.undefined_if(several, result ? *result : view.input("A"));
}

TermBits bmux_output(const CellView& view) {
  const TermId index = exact_word(view.terms, view.input("S"), false);
  const Span range = view.terms.span(index);
  std::vector<CaseArm> arms;
  for (Code i = range.lo.to_code(); i <= range.hi; ++i) {
    const Nets nets = arm_nets(view, "A", as_index(i));
    if (view.undefined || !is_all_undefined(nets) || (arms.empty() && i == range.hi))
      arms.push_back({i, view.read(nets)});
  }
  return case_of(view.terms, index, arms);
}

TermBits rom_output(const CellView& view) {
  Terms& terms = view.terms;
  const YosysMemory& memory = view.netlist.memories.at(view.cell.parameters.at("MEMID"));
  if (!memory.writers.empty()) view.refuse("a RAM with over 256 words or more than one clock");
  if (view.cell.number("CLK_ENABLE") != 0 || memory.first < 0 || memory.width != view.width() ||
      memory.size > 1 << kMaxTabulatedBits) {
    view.refuse("a ROM with negative addresses, a clock of its own or over 2^20 words");
  }
  std::vector<RomWord> words = rom_words(view, memory);
  fill_undefined_words(words);
  const int last = memory.first + memory.size - 1;
  const TermId address = exact_word(terms, view.input("ADDR"), false);
  const Span range = terms.span(address);
  const bool is_near = range.hi - range.lo < std::min(4 * memory.size, 1 << kMaxTabulatedBits);
  const TermId index = is_near ? address : terms.clamp(address, memory.first, last);
  const auto column = [&](BigInt RomWord::*part) {
    const auto entry = [&](const BigInt& at) {
      return words[as_index(std::clamp<BigInt>(at, memory.first, last) - memory.first)].*part;
    };
    return bits_of(terms, terms.tabulate(index, entry).value(), memory.width);
  };
  TermBits bits = column(&RomWord::value);
  if (!view.undefined) return bits;
  const TermBits defined = column(&RomWord::defined);
  for (auto first = bits.begin(), end = first; first != bits.end(); first = end) {
    const auto flag_at = [&](auto bit) {
      return flag_of(terms, *(defined.begin() + (bit - bits.begin())));
    };
    const TermId flag = flag_at(first);
    while (end != bits.end() && flag_at(end) == flag) ++end;
    std::ranges::copy(view.undefined_if(terms.inverse(flag), {first, end}), first);
  }
  const TermId below = terms.less_than(address, memory.first);
  return view.undefined_if(terms.either(below, terms.inverse(terms.less_than(address, last + 1))),
                           bits);
}

}  // namespace expcert
