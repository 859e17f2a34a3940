#pragma once

// Where a port's values stand in the rows of a dump: a column, a slice of one, or several joined.

#include <expcert/target.hpp>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "vectors/dump/rows.hpp"
#include "vectors/dump/signal_role.hpp"

namespace expcert {

struct PortCoding {
  Format format;
  RealScale scale;
};
PortCoding port_coding(const Target& target, SignalRole::Side side);

struct DumpField {
  std::size_t column = 0;
  int width = 0;             ///< 0 if it is not known
  std::optional<int> low{};  ///< of a slice, its lowest bit's place in the column
  Radix radix = Radix::Dec;
};

struct PortReading {
  std::vector<DumpField> fields{};  ///< the upper one first; none if the dump lacks the port
  int lanes = 1;
  std::string name{};  ///< for messages

  [[nodiscard]] bool empty() const { return fields.empty(); }
  /// Whether a value is one whole cell. If not, each field has a width.
  [[nodiscard]] bool is_plain() const { return fields.size() == 1 && !fields[0].low && lanes == 1; }
  [[nodiscard]] int width() const;
  [[nodiscard]] bool reads(std::size_t column) const;
};

PortReading whole_column(const DumpForm& form, std::size_t column);
/// What a selection such as "y", "3", "t[15:8]" or "hi,lo" names. With `lanes`, an array stands for
/// its elements. Throws InputError if a name is absent, or fits several columns.
PortReading selected_columns(const DumpForm& form, const std::string& given, int lanes,
                             const Lines& lines);
/// "'y'", or "column 2".
std::string column_text(const DumpForm& form, std::size_t column);
/// The first few of them; of all columns if `columns` is empty.
std::string column_list(const DumpForm& form, std::vector<std::size_t> columns = {});

/// One lane of a port that is not plain.
Cell read_lane_bits(const PortReading& reading, std::span<const std::string_view> cells, int lane);

/// The value in one lane of a row, as it is written: PortFit makes it a code.
inline Cell read_lane(const PortReading& reading, std::span<const std::string_view> cells, int lane,
                      const RealScale& scale) {
  const DumpField& field = reading.fields[0];
  return reading.is_plain() ? read_scaled_cell(cells[field.column], field.radix, scale)
                            : read_lane_bits(reading, cells, lane);
}

}  // namespace expcert
