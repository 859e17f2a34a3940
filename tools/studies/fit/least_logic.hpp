#pragma once

// Chooses among the admissible entries of a table for the least logic. The measure is the one
// decision diagram that all bits of the table share, with the top bit of the address at its root.

#include <cstdint>
#include <expcert/control.hpp>
#include <functional>
#include <vector>

#include "reference/sweep/word.hpp"

namespace expcert {

struct EntryOptions {
  std::vector<int> bits{};  ///< entry i serves 2^this addresses, from a multiple of that
  /// For each entry, what it may hold: some words, as many for all. The first options go together.
  std::vector<std::vector<std::vector<Word>>> options{};
  /// If not empty: the entry, or itself, that must take the option of the same number.
  std::vector<std::size_t> mirrors{};
  /// If set: whether an entry's new option goes with those of the others.
  std::function<bool(std::size_t, const std::vector<std::size_t>&)> allows{};
};

struct LogicAnnealing {
  std::size_t rounds = 0;  ///< steps for each entry
  std::uint64_t seed = 0;
  Control control{};
};

/// The number of an option for each entry.
std::vector<std::size_t> least_logic(const EntryOptions& entries, const LogicAnnealing& annealing);

}  // namespace expcert
