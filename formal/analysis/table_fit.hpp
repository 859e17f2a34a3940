#pragma once

#include <map>
#include <mutex>
#include <optional>
#include <tuple>

#include "formal/checker/checker.hpp"

namespace expcert {

/// Polynomials that follow runs of a table's entries, so that one piece can span many of them.
/// Safe to share between threads.
class TableFits {
 public:
  /// From the Curve of a Lookup node if it has one, and otherwise by least squares. Nothing if the
  /// run is too long, or the entries are too rough.
  [[nodiscard]] std::optional<TableCurve> curve(const Node& node, const Span& indices) const;

 private:
  using Window = std::tuple<const Table*, std::size_t, std::size_t>;
  [[nodiscard]] std::optional<TableCurve> fitted(const Window& window) const;

  mutable std::mutex mutex_;
  mutable std::map<Window, std::optional<TableCurve>> cache_;
};

}  // namespace expcert
