#pragma once

// What the first rows of a dump show about its columns.

#include <array>
#include <cstdint>
#include <expcert/target.hpp>
#include <optional>
#include <string>
#include <vector>

#include "vectors/dump/port_reading.hpp"
#include "vectors/dump/spread_sample.hpp"

namespace expcert {

struct ColumnFacts {
  struct InRadix {
    Code numbers = 0;           ///< cells that are numbers
    Code unknown = 0;           ///< cells with an X
    std::array<Code, 2> fit{};  ///< those that are codes of the input port, and of the output port
    std::uint64_t hash = 0;     ///< of the values
    int bits = 0;               ///< the most that the digits of a cell spell
  };

  std::array<InRadix, kRadixes.size()> radixes{};
  std::uint64_t hash = 0;     ///< of the text
  Code cells = 0;             ///< that some radix reads, if only as X
  Code digits = 0;            ///< other than 0, in cells that differ from the one above
  std::size_t padded_to = 0;  ///< the length of a cell with a leading zero
  bool has_point = false;
  bool varies = false;
  bool rises = true;  ///< strictly, as a time or an index does
  std::string previous{};

  [[nodiscard]] const InRadix& in(Radix radix) const {
    return radixes[static_cast<std::size_t>(radix)];
  }
};

class ColumnStatistics {
 public:
  /// Only the columns in `wanted` are looked at.
  ColumnStatistics(const Target& target, const DumpForm& form, std::vector<std::size_t> wanted);
  void add(const DumpRow& row);

  [[nodiscard]] Code rows() const { return rows_; }
  [[nodiscard]] const ColumnFacts& operator[](std::size_t column) const { return facts_[column]; }

  /// Whether two columns have the same text, or the same codes in some radix of each.
  [[nodiscard]] bool same_values(std::size_t a, std::size_t b) const;

  /// How closely the outputs follow the function of the inputs, in bits: 0 unless it is far beyond
  /// chance. Outputs in the function's flat tails count for nothing, since a dead unit gives them
  /// too. With an empty `input`, the inputs are `first_inputs`.
  [[nodiscard]] double agreement(const PortReading& input, const PortReading& output,
                                 const std::vector<Code>& first_inputs) const;
  /// Whether most rows hold `first_inputs` in their order, perhaps after some idle rows.
  [[nodiscard]] bool spells(const PortReading& input, const std::vector<Code>& first_inputs) const;

 private:
  struct SampledRow {
    std::size_t index;
    std::vector<std::string> cells;
  };

  void add_cell(std::size_t column, std::string_view text);
  /// In lane 0.
  [[nodiscard]] static std::optional<Code> code_in(const SampledRow& row,
                                                   const PortReading& reading,
                                                   const PortCoding& port);

  const Target& target_;
  std::vector<std::size_t> wanted_;
  std::array<PortCoding, 2> ports_;
  std::array<CodeRange, 2> codes_;
  std::vector<std::array<PortFit, 2>> fits_;
  std::vector<ColumnFacts> facts_;
  SpreadSample<SampledRow> sample_{96};
  Code rows_ = 0;
};

}  // namespace expcert
