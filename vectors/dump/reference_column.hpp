#pragma once

// Tells, as a dump streams by, whether a column is a copy of the output, a stranger to it, or a
// conflicting column: one that follows the output and yet differs from it. Either conflicting
// column may be the unit's, and the other a reference.

#include <array>
#include <cstdint>
#include <expcert/target.hpp>
#include <optional>
#include <string>
#include <vector>

#include "vectors/dump/output_candidates.hpp"

namespace expcert {

class ReferenceColumnCheck {
 public:
  struct Conflict {
    std::size_t column = 0;
    Code line = 0;  ///< where it first differs
  };

  ReferenceColumnCheck(const DumpForm& form, const std::vector<OutputCandidate>& candidates,
                       const PortCoding& port);

  [[nodiscard]] bool is_idle() const { return columns_.empty(); }
  /// Keeps the cells of a row for add(). A later call replaces them.
  void hold(const DumpRow& row);
  /// `output` is none where the row holds no valid, known output.
  void add(const std::optional<Code>& output, Code line);
  /// The first conflicting column, if there is one. No row may follow.
  std::optional<Conflict> finish();

 private:
  /// A column may stand this many rows before or after the output, as stages of a pipeline do.
  static constexpr std::size_t kReach = 32;
  static constexpr std::size_t kShifts = 2 * kReach + 1;
  static constexpr std::size_t kKeptRows = 128;

  /// A column against the outputs that stand a fixed number of rows away. A move is a row in which
  /// a value changes to one other than 0 or +-1; it is all that tells a column from a flag.
  struct Shift {
    std::uint64_t moves = 0;  ///< of the column, beside a known output
    std::uint64_t close = 0;  ///< those that end near that output
    Code differs_at = 0;      ///< a line; 0 while the two are equal
  };
  struct Reading {
    Radix radix;
    PortFit fit;
    std::array<Shift, kShifts> shifts{};
    std::vector<std::size_t> equal{};  ///< the shifts that have not differed
  };
  struct Watched {
    OutputCandidate candidate;
    std::vector<Reading> readings{};
    std::array<std::string, kKeptRows> cells{};
    std::uint64_t changes = 0;
    bool has_numbers = false;  ///< or X
  };

  /// Compares the row that is kReach rows back, whose neighbours have now all come.
  void compare(Watched& column);
  void compare(Reading& reading, std::string_view text, std::uint64_t weight);
  [[nodiscard]] std::optional<Conflict> conflict_in(const Watched& column) const;

  RealScale scale_;
  std::vector<Watched> columns_;
  std::array<std::optional<Code>, kKeptRows> outputs_{};
  std::array<Code, kKeptRows> lines_{};
  std::size_t row_ = kKeptRows;  ///< counts from there, so that earlier rows have a place
  std::size_t steady_ = 0;       ///< rows for which the output has been the same
  std::optional<Code> last_output_;
  std::uint64_t output_moves_ = 0;
};

}  // namespace expcert
