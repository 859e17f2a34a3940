#pragma once

// Turns a user's RTL into an ordinary graph.

#include <expcert/control.hpp>
#include <expcert/graph.hpp>
#include <expcert/target.hpp>
#include <optional>
#include <string>
#include <vector>

#include "tools/hdl/unit/options.hpp"
#include "tools/hdl/unit/wiring.hpp"
#include "vectors/judge/judgement.hpp"

namespace expcert {

/// Shows that the output is no function of one input.
struct Hazard {
  enum class Kind {
    History,   ///< it depends on other inputs: paths of unequal delay, or state that was left
    Undefined  ///< it depends on an undefined bit, or on a register that was never set
  };

  Kind kind = Kind::History;
  /// The inputs of consecutive cycles after a reset, or of consecutive operations of an iterative
  /// unit; with several lanes, each has a code for every lane, lane 0 first. Both sequences give
  /// `lane` the same input in cycle `position`, and yet its outputs differ. For Undefined the
  /// sequences are equal, and the outputs are those for two values of the undefined bits.
  std::vector<Code> sequence{};
  std::vector<Code> other_sequence{};
  std::size_t position = 0;
  Code output = 0;
  Code other_output = 0;
  int lane = 0;
};

struct ImportedRtl {
  enum class Status { Imported, Refuted, Undecided };

  Status status = Status::Undecided;
  std::string reason{};            ///< unless Imported: the construct, its file and its line
  std::optional<Hazard> hazard{};  ///< if Refuted
  /// If Imported, a graph for each lane, with the target's input format. No node wraps. Its output
  /// has the target's format, unless the port is wider and may hold a code outside that format.
  /// Lanes that are built alike have equal fingerprints.
  std::vector<Graph> lanes{};
  int latency = 0;         ///< cycles from an input to its output
  bool iterative = false;  ///< it takes one input at a time, and `latency` is the longest
  std::vector<std::string> assumptions{};
  std::string top{};
  std::string ports{};  ///< what each was taken for
  std::optional<Wiring> wiring{};
  std::vector<JudgedFile> sources{};
  std::vector<std::string> tools{};
  /// Inputs on which the front end is likeliest to differ from a simulator.
  std::vector<Code> edge_inputs{};
};

/// A missing Yosys, a design that it cannot read, and the deadline give Undecided. Throws
/// InputError if a file cannot be read, or the options leave the unit or its ports in doubt.
ImportedRtl import_rtl(const Target& target, const UnitOptions& options, const Control& control);

}  // namespace expcert
