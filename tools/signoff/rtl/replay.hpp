#pragma once

// The front end is trusted little: whatever is said of an imported graph is first seen in a
// simulator that runs the user's own sources.

#include <expcert/design.hpp>
#include <expcert/error.hpp>
#include <optional>
#include <span>
#include <vector>

#include "tools/hdl/import/import.hpp"
#include "tools/hdl/simulate/verify.hpp"

namespace expcert {

/// What the simulator gave for one input in the two sequences of a hazard; none for an X.
struct HazardOutputs {
  Code input = 0;
  std::optional<Code> output;
  std::optional<Code> other_output;
};

/// The simulator ran, and did not bear the import out.
class NotBorneOut : public EnvironmentError {
 public:
  NotBorneOut(const std::string& message, bool is_faulty)
      : EnvironmentError(message), shows_fault(is_faulty) {}

  bool shows_fault;  ///< it gave a wrong output, or stopped early
};

/// The simulator gives another output than the imported datapath.
class ReadDifferently : public NotBorneOut {
 public:
  using NotBorneOut::NotBorneOut;
};

/// Each method throws EnvironmentError if the simulator does not bear the import out, or cannot
/// run.
class Replay {
 public:
  /// Drives the unit as the import took it to be driven.
  Replay(const Design& design, VerifyOptions options, const ImportedRtl& unit, Control control);

  /// Compares every lane with its graph on every input of a small port, and otherwise on the
  /// corners of `datapath`, the import's edge inputs and random inputs. Returns the inputs.
  [[nodiscard]] std::vector<Code> compare_on_sample(const Graph& datapath) const;
  /// The same for the few inputs that a result names. It may run a little past the deadline, so
  /// that what was found in time can be told.
  void compare(std::span<const Code> inputs) const;
  /// Likewise shows that the two outputs differ, or that one is an X.
  [[nodiscard]] HazardOutputs confirm(const Hazard& hazard) const;

 private:
  using LaneOutputs = std::vector<std::vector<std::optional<Code>>>;

  [[nodiscard]] Control with_grace() const;
  [[nodiscard]] LaneOutputs simulate(std::span<const Code> inputs, const Control& control,
                                     bool a_code_for_each_lane) const;
  void compare(std::span<const Code> inputs, const Control& control) const;
  [[nodiscard]] bool has_wrong_output(std::span<const Code> inputs, const LaneOutputs& lanes) const;

  Design design_;
  VerifyOptions options_;
  std::vector<Graph> lanes_;
  std::vector<Code> edge_inputs_;
  std::size_t lane_count_;
  Control control_;
};

}  // namespace expcert
