#pragma once

// Which unit of the user's files is simulated. Where the order of the files would choose it,
// the user is asked instead.

#include <string>
#include <vector>

#include "tools/hdl/unit/hdl_text.hpp"

namespace expcert {

struct TopUnit {
  std::string name;
  std::string architecture{};  ///< of a VHDL entity, if it was named

  /// "name", or "name(architecture)".
  [[nodiscard]] std::string str() const {
    return architecture.empty() ? name : name + "(" + architecture + ")";
  }
};

/// `given` is as TopUnit::str writes it, or empty. Throws InputError unless the files settle the
/// unit.
TopUnit choose_top(const std::string& given, const std::vector<HdlOutline>& outlines, bool is_vhdl);

/// A module, entity or architecture that is declared more than once; or empty.
std::string repeated_unit(const std::vector<HdlOutline>& outlines);

}  // namespace expcert
