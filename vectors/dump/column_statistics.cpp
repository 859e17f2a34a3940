#include "vectors/dump/column_statistics.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>

namespace expcert {
namespace {

constexpr std::size_t kLongestSampledCell = 256;
/// A random output is within 2^-n of the range of the true one about once in 2^(n-1) tries.
constexpr double kBitsOfChance = 3;

std::uint64_t mixed(std::uint64_t hash, std::uint64_t value) { return Random(hash ^ value).next(); }

}  // namespace

ColumnStatistics::ColumnStatistics(const Target& target, const DumpForm& form,
                                   std::vector<std::size_t> wanted)
    : target_(target),
      form_(form),
      wanted_(std::move(wanted)),
      ports_{target.input(), target.output()},
      codes_{target.input().codes(), target.output().codes()},
      facts_(form.columns.size()) {
  for (const DumpColumn& column : form.columns) {
    fits_.push_back({PortFit(ports_[0], column.width), PortFit(ports_[1], column.width)});
  }
}

void ColumnStatistics::add(const DumpRow& row) {
  for (const std::size_t column : wanted_) add_cell(column, row.cells[column]);
  if (sample_.wants_next()) {
    SampledRow kept{static_cast<std::size_t>(rows_), std::vector<std::string>(row.cells.size())};
    for (const std::size_t column : wanted_) {
      kept.cells[column] = row.cells[column].substr(0, kLongestSampledCell);
    }
    sample_.keep(std::move(kept));
  }
  ++rows_;
}

void ColumnStatistics::add_cell(std::size_t column, std::string_view text) {
  ColumnFacts& facts = facts_[column];
  facts.hash = mixed(facts.hash, std::hash<std::string_view>()(text));
  if (!is_cell(text)) return;
  const std::string_view before = facts.previous;
  facts.rises &=
      facts.cells++ == 0 || std::pair(text.size(), text) > std::pair(before.size(), before);
  if (text != before && text.size() > 1) {
    facts.digits += std::ranges::count_if(text, [](char c) { return c > '0' && c <= '9'; });
  }
  facts.has_point |= text.find_first_of(".,") != text.npos || text.find("e-") != text.npos;
  if (text.size() > 1 && text[0] == '0' && !facts.has_point) facts.padded_to = text.size();
  facts.previous = text;
  for (const Radix radix : kRadixes) {
    if (radix == Radix::Real && !facts.has_point && text.size() > 2) continue;
    ColumnFacts::InRadix& tally = facts.radixes[static_cast<std::size_t>(radix)];
    Cell cell = read_cell(text, radix, ports_[0].frac_bits);
    tally.hash = mixed(
        tally.hash, static_cast<std::uint64_t>(cell.value) * 4 + static_cast<unsigned>(cell.kind));
    if (cell.kind == Cell::Kind::Number) ++tally.numbers;
    for (const std::size_t side : {0U, 1U}) {
      if (side == 1 && radix == Radix::Real) cell = read_cell(text, radix, ports_[1].frac_bits);
      PortFit fit = fits_[column][side];
      if (cell.kind == Cell::Kind::Number && codes_[side].contains(fit(cell))) ++tally.fit[side];
    }
  }
}

std::optional<Code> ColumnStatistics::code_in(const SampledRow& row, const ColumnReading& reading,
                                              const Format& port) const {
  const Cell cell = read_cell(row.cells[reading.column], reading.radix, port.frac_bits);
  if (cell.kind != Cell::Kind::Number) return std::nullopt;
  const Code code = PortFit(port, form_.columns[reading.column].width)(cell);
  return port.codes().contains(code) ? std::optional(code) : std::nullopt;
}

double ColumnStatistics::agreement(const std::optional<ColumnReading>& input,
                                   const ColumnReading& output,
                                   const std::vector<Code>& first_inputs) const {
  const auto true_output = [&](Code code) { return target_.rounded(code, Toward::Down); };
  const auto distance = [](Code a, Code b) { return std::abs(static_cast<double>(a - b)); };
  const std::array tails{true_output(codes_[0].first), true_output(codes_[0].last)};
  std::map<Code, double> bits;  // Each output counts once.
  for (const SampledRow& row : sample_.items()) {
    if (!input && row.index >= first_inputs.size()) break;
    const std::optional<Code> x = input ? code_in(row, *input, ports_[0]) : first_inputs[row.index];
    const std::optional<Code> y = code_in(row, output, ports_[1]);
    if (!x || !y || distance(*y, tails[0]) <= 2 || distance(*y, tails[1]) <= 2) continue;
    // Near a tail, being close to the true value says little.
    const double span = std::min(distance(*y, tails[0]), distance(*y, tails[1]));
    const double closeness = std::log2(2 * span / (distance(*y, true_output(*x)) + 1));
    bits.try_emplace(*y, std::max(0.0, closeness - kBitsOfChance));
  }
  double sum = 0;
  for (const auto& entry : bits) sum += entry.second;
  return sum >= std::max(8.0, static_cast<double>(bits.size())) ? sum : 0;
}

}  // namespace expcert
