#pragma once

// The columns of a dump that say which rows count: valid, ready and reset.

#include <optional>
#include <vector>

#include "vectors/dump/layout.hpp"

namespace expcert {

struct DumpControls {
  std::vector<PortReading> offer{};     ///< the input's valid, and perhaps its ready
  std::vector<PortReading> delivery{};  ///< likewise the output's
  PortReading reset{};
  bool reset_active_low = false;

  [[nodiscard]] bool reads(std::size_t column) const;
};

/// Those that `hints` name, and otherwise those that are named like such signals. Throws InputError
/// if several could mark the output.
DumpControls find_controls(const DumpForm& form, const DumpLayout& layout, const DumpHints& hints,
                           const Lines& lines);

/// 0 or 1 in any radix; none for anything else.
std::optional<bool> level_of(const PortReading& signal, const DumpRow& row);

}  // namespace expcert
