#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "vectors/dump/rows.hpp"

namespace expcert {

struct VcdSignal {
  /// The whole signal, or some bits of a bus that is dumped in parts.
  struct Part {
    std::string id;
    Bounds bounds;
  };

  std::string path;  ///< with the index, if it is an element of an array
  int depth = 0;
  Bounds bounds;
  std::vector<Part> parts;
};

struct VcdHeader {
  std::vector<VcdSignal> signals;
  std::vector<std::string> ids;  ///< of the signals that were not kept too; none if too many
};

/// Reads the declarations of a VCD, and keeps the signals that may matter: those that `hints`
/// name, and those of the outermost scopes that have an input and an output. `next_word` gives an
/// empty word at the end.
VcdHeader read_vcd_header(const std::function<std::string_view()>& next_word, const Lines& lines,
                          const DumpHints& hints);

}  // namespace expcert
