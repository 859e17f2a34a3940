#pragma once

// The radix of a dump's ports: as stated, or else the one that the digits and the function leave.

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "vectors/dump/column_statistics.hpp"
#include "vectors/dump/layout.hpp"

namespace expcert {

class RadixChoice {
 public:
  using Side = SignalRole::Side;
  using Readings = std::vector<PortReading>;

  /// Throws InputError for a bad --radix.
  RadixChoice(const DumpForm& form, const Target& target, const DumpHints& hints,
              const ColumnStatistics& statistics);

  /// Radixes that agree so far may part later, so they count as one only at the end of the dump.
  void set_at_end(bool at_end) { at_end_ = at_end; }
  /// Gives the fields of both ports their radixes and widths. If false, doubt() says why.
  bool choose(DumpLayout& layout);
  [[nodiscard]] const std::string& doubt() const { return doubt_; }

  /// By the user or by the dump.
  [[nodiscard]] std::optional<Radix> stated(std::size_t column, Side side) const;
  /// A port in each radix that its digits allow. The columns that state none share it.
  Readings readings(const PortReading& reading, Side side, Code slack);
  /// ColumnStatistics::agreement in the radixes that give the most.
  double best_agreement(const PortReading& input, const PortReading& output);

 private:
  [[nodiscard]] const Format& port(Side side) const {
    return side == Side::In ? target_.input() : target_.output();
  }
  bool find_widths(PortReading& reading, Side side);
  [[nodiscard]] std::vector<Radix> open_radixes(const PortReading& reading,
                                                const std::vector<std::size_t>& columns, Side side,
                                                Code slack) const;
  std::optional<DumpLayout> by_agreement(const Readings& inputs, const Readings& outputs,
                                         bool& tied) const;
  bool by_spelling(PortReading& reading, Side side);

  const DumpForm& form_;
  const Target& target_;
  const DumpHints& hints_;
  const ColumnStatistics& statistics_;
  std::array<std::optional<Radix>, 2> given_;
  bool at_end_ = false;
  std::string doubt_;
};

}  // namespace expcert
