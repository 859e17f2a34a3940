#include "vectors/dump/column_statistics.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>

namespace expcert {
namespace {

constexpr std::size_t kLongestSampledCell = 1024;
constexpr std::size_t kMostIdleRows = 64;
/// A random output is within 2^-n of the range of the true one about once in 2^(n-1) tries.
constexpr double kBitsOfChance = 3;

std::uint64_t mixed(std::uint64_t hash, std::uint64_t value) { return Random(hash ^ value).next(); }

}  // namespace

ColumnStatistics::ColumnStatistics(const Target& target, const DumpForm& form,
                                   std::vector<std::size_t> wanted)
    : target_(target),
      wanted_(std::move(wanted)),
      ports_{port_coding(target, SignalRole::Side::In), port_coding(target, SignalRole::Side::Out)},
      codes_{target.input().codes(), target.output().codes()},
      facts_(form.columns.size()) {
  for (const DumpColumn& column : form.columns) {
    fits_.push_back(
        {PortFit(target.input(), column.width()), PortFit(target.output(), column.width())});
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
  facts.varies |= facts.cells > 0 && text != before;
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
    Cell cell = read_scaled_cell(text, radix, ports_[0].scale);
    tally.hash = mixed(
        tally.hash, static_cast<std::uint64_t>(cell.value) * 4 + static_cast<unsigned>(cell.kind));
    if (cell.kind == Cell::Kind::Number) ++tally.numbers;
    if (cell.kind == Cell::Kind::Unknown) ++tally.unknown;
    tally.bits = std::max(tally.bits, cell.bits);
    for (const std::size_t side : {0U, 1U}) {
      if (side == 1 && radix == Radix::Real) cell = read_scaled_cell(text, radix, ports_[1].scale);
      PortFit fit = fits_[column][side];
      if (cell.kind == Cell::Kind::Number && codes_[side].contains(fit(cell))) ++tally.fit[side];
    }
  }
}

bool ColumnStatistics::same_values(std::size_t a, std::size_t b) const {
  const auto in_b = [&](const ColumnFacts::InRadix& tally) {
    return tally.numbers == rows_ &&
           std::ranges::count(facts_[b].radixes, tally.hash, &ColumnFacts::InRadix::hash) > 0;
  };
  return facts_[a].hash == facts_[b].hash || std::ranges::any_of(facts_[a].radixes, in_b);
}

std::optional<Code> ColumnStatistics::code_in(const SampledRow& row, const PortReading& reading,
                                              const PortCoding& port) {
  const std::vector<std::string_view> cells(row.cells.begin(), row.cells.end());
  const Cell cell = read_lane(reading, cells, 0, port.scale);
  if (cell.kind != Cell::Kind::Number) return std::nullopt;
  const Code code = PortFit(port.format, reading.width() / reading.lanes)(cell);
  return port.format.codes().contains(code) ? std::optional(code) : std::nullopt;
}

bool ColumnStatistics::spells(const PortReading& input,
                              const std::vector<Code>& first_inputs) const {
  std::array<std::size_t, kMostIdleRows> equal{};
  std::size_t rows = 0;
  for (const SampledRow& row : sample_.items()) {
    const auto lanes = static_cast<std::size_t>(input.lanes);
    if (row.index * lanes >= first_inputs.size()) break;
    ++rows;
    const std::optional<Code> code = code_in(row, input, ports_[0]);
    for (std::size_t idle = 0; idle < equal.size() && idle <= row.index; ++idle) {
      if (code == first_inputs[(row.index - idle) * lanes]) ++equal[idle];
    }
  }
  return std::ranges::max(equal) * 4 > rows * 3;
}

double ColumnStatistics::agreement(const PortReading& input, const PortReading& output,
                                   const std::vector<Code>& first_inputs) const {
  const CodeRange& domain = target_.domain();
  const auto true_output = [&](Code code) { return target_.rounded(code, Toward::Down); };
  const auto distance = [](Code a, Code b) { return std::abs(static_cast<double>(a - b)); };
  const std::array tails{true_output(domain.first), true_output(domain.last)};
  std::map<Code, double> bits;  // Each output counts once.
  for (const SampledRow& row : sample_.items()) {
    const std::size_t place = row.index * static_cast<std::size_t>(output.lanes);
    if (input.empty() && place >= first_inputs.size()) break;
    const std::optional<Code> x =
        input.empty() ? first_inputs[place] : code_in(row, input, ports_[0]);
    const std::optional<Code> y = code_in(row, output, ports_[1]);
    if (!x || !y || !domain.contains(*x) || distance(*y, tails[0]) <= 2 ||
        distance(*y, tails[1]) <= 2)
      continue;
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
