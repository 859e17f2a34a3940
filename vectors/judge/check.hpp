#pragma once

// Judges what a simulator or a board wrote.

#include <expcert/control.hpp>
#include <expcert/design.hpp>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "vectors/judge/judgement.hpp"

namespace expcert {

class Lines;

/// Whatever is left empty is taken from the dump, if the dump settles it.
struct CheckOptions {
  bool accuracy_only = false;       ///< implied by a design with no model
  std::filesystem::path vectors{};  ///< the vector folder, or file of inputs, that drove the unit
  std::string input{};              ///< names or numbers from 1, as parse_selection reads them
  std::string output{};
  std::string valid{};    ///< outputs count only where this is 1
  std::string clock{};    ///< a VCD is sampled just before its rising edges
  std::string radix{};    ///< "hex", "dec", "bin", "oct" or "real"; or two, as "hex,dec"
  std::string ignore{};   ///< lines that hold this text are not data
  int latency = 0;        ///< each output stands this many rows after its input
  Code skip = 0;          ///< leading rows that are not data
  std::string pattern{};  ///< such as "x={input} y={output}": only lines that hold it are rows
  int lanes = 1;          ///< values side by side in each port, lane 0 lowest
  std::optional<CodeRange> range{};  ///< rows with other inputs are left out
  std::string in_valid{};
  std::string reset{};
  std::string reset_active{};  ///< "high" or "low"
};

/// Throws InputError if the dump is empty, ambiguous
/// or holds data that cannot be read, or if the vector folder belongs to another design.
UnitResult check_dump(const Design& design, Lines& dump, const CheckOptions& options,
                      const Control& control);

/// The same for a dump in memory.
UnitResult check_dump_bytes(const Design& design, std::string_view bytes,
                            const CheckOptions& options);

}  // namespace expcert
