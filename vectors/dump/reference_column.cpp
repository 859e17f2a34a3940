#include "vectors/dump/reference_column.hpp"

#include <algorithm>
#include <numeric>

namespace expcert {
namespace {

/// Equality is watched on every row. Closeness is too for a column's first changes, and after
/// them on one change in kChangeStride.
constexpr std::uint64_t kChangesInFull = 1024;
constexpr std::uint64_t kChangeStride = 61;
/// With fewer close moves than this, a shift may fit by chance.
constexpr std::uint64_t kMovesOfAShift = 8;

Code size_of_code(Code code) { return code < 0 ? -code : code; }

}  // namespace

ReferenceColumnCheck::ReferenceColumnCheck(const DumpForm& form,
                                           const std::vector<OutputCandidate>& candidates,
                                           const PortCoding& port)
    : scale_(port.scale) {
  std::vector<std::size_t> every_shift(kShifts);
  std::iota(every_shift.begin(), every_shift.end(), 0);
  for (const OutputCandidate& candidate : candidates) {
    const DumpColumn& column = form.columns[candidate.column];
    columns_.push_back({candidate});
    for (const Radix radix : kRadixes) {
      if (column.radix.value_or(radix) != radix) continue;
      columns_.back().readings.push_back(
          {radix, PortFit(port.format, column.width()), {}, every_shift});
    }
  }
}

void ReferenceColumnCheck::hold(const DumpRow& row) {
  for (Watched& column : columns_)
    column.cells[row_ % kKeptRows] = row.cells[column.candidate.column];
}

void ReferenceColumnCheck::add(const std::optional<Code>& output, Code line) {
  steady_ = output == outputs_[(row_ - 1) % kKeptRows] ? steady_ + 1 : 0;
  if (output && output != last_output_) {
    last_output_ = output;
    if (size_of_code(*output) > 1) ++output_moves_;
  }
  outputs_[row_ % kKeptRows] = output;
  lines_[row_ % kKeptRows] = line;
  if (row_ >= kKeptRows + kReach) {
    for (Watched& column : columns_) compare(column);
  }
  ++row_;
}

void ReferenceColumnCheck::compare(Watched& column) {
  const std::string& text = column.cells[(row_ - kReach) % kKeptRows];
  const bool changed = text != column.cells[(row_ - kReach - 1) % kKeptRows];
  if (!changed && steady_ > kShifts) return;
  std::uint64_t weight = 0;
  if (changed) {
    column.has_numbers = column.has_numbers || is_cell(text);
    if (++column.changes <= kChangesInFull) {
      weight = 1;
    } else if (column.changes % kChangeStride == 0) {
      weight = kChangeStride;
    }
  }
  for (Reading& reading : column.readings) {
    if (weight > 0 || !reading.equal.empty()) compare(reading, text, weight);
  }
}

void ReferenceColumnCheck::compare(Reading& reading, std::string_view text, std::uint64_t weight) {
  const Cell cell = read_scaled_cell(text, reading.radix, scale_);
  const bool known = cell.kind == Cell::Kind::Number;
  const Code value = known ? reading.fit(cell) : 0;
  std::erase_if(reading.equal, [&](std::size_t shift) {
    const std::optional<Code>& output = outputs_[(row_ - shift) % kKeptRows];
    if (!output || (known && value == *output)) return false;
    reading.shifts[shift].differs_at = lines_[(row_ - kReach) % kKeptRows];
    return true;
  });
  if (weight == 0 || size_of_code(value) <= 1) return;
  for (std::size_t shift = 0; shift < kShifts; ++shift) {
    const std::optional<Code>& output = outputs_[(row_ - shift) % kKeptRows];
    if (!output) continue;
    reading.shifts[shift].moves += weight;
    if (size_of_code(value - *output) <= 1 + size_of_code(*output) / 32)
      reading.shifts[shift].close += weight;
  }
}

std::optional<ReferenceColumnCheck::Conflict> ReferenceColumnCheck::conflict_in(
    const Watched& column) const {
  if (!column.has_numbers) return std::nullopt;
  bool follows = false;
  Code line = 0;
  for (const Reading& reading : column.readings) {
    for (std::size_t i = 0; i < kShifts; ++i) {
      const Shift& shift = reading.shifts[i];
      if (i != kReach && shift.close < kMovesOfAShift) continue;
      if (shift.differs_at == 0) return std::nullopt;
      follows |= shift.close > 0 && shift.close * 4 >= std::max(shift.moves, output_moves_);
      line = std::max(line, shift.differs_at);
    }
  }
  if (!follows && !column.candidate.named) return std::nullopt;
  return Conflict{column.candidate.column, line};
}

std::optional<ReferenceColumnCheck::Conflict> ReferenceColumnCheck::finish() {
  for (std::size_t i = 0; i < kReach; ++i) add(std::nullopt, 0);
  for (const Watched& column : columns_) {
    if (const std::optional<Conflict> conflict = conflict_in(column)) return conflict;
  }
  return std::nullopt;
}

}  // namespace expcert
