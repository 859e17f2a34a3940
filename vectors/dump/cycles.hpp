#pragma once

// A dump of any kind, as what the unit's ports held row by row.

#include <expcert/target.hpp>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "vectors/dump/layout.hpp"
#include "vectors/dump/reference_column.hpp"
#include "vectors/dump/rows.hpp"

namespace expcert {

struct Cycle {
  std::optional<Code> input{};      ///< a code of the port; none for an X
  std::optional<Code> output{};     ///< any number; none for an X
  std::optional<bool> offered{};    ///< the input is valid and taken; none if the dump does not say
  std::optional<bool> delivered{};  ///< likewise the output
  Code line = 0;
};

/// Everything here throws InputError on a dump that is empty, ambiguous or unreadable.
class Cycles {
 public:
  Cycles(Lines& lines, const Target& target, const DumpHints& hints);

  /// False at the end.
  bool next(Cycle& cycle);

  /// To be called at the end, before a pass. Throws if another column may be the unit's output and
  /// differs from the one that was read.
  void require_one_output();

  [[nodiscard]] bool has_inputs() const { return layout_.input.has_value(); }
  /// Whether both the inputs and the outputs are marked valid.
  [[nodiscard]] bool has_handshake() const {
    return has_inputs() && !offer_.empty() && !delivery_.empty();
  }
  [[nodiscard]] bool is_waveform() const { return rows_->form().waveform; }
  /// How the dump is read, in words.
  [[nodiscard]] std::string reading() const;
  /// What has been passed over, in words.
  [[nodiscard]] std::vector<std::string> left_out() const;

 private:
  void find_controls(const std::string& valid);
  bool read(Cycle& cycle);
  bool next_settled(Cycle& cycle);
  void watch(const Cycle& cycle);
  [[nodiscard]] std::string unread() const;
  bool in_first_reset();
  [[nodiscard]] bool may_be_idle(const Cycle& cycle) const;
  std::optional<bool> all_high(const std::vector<std::size_t>& columns);
  std::optional<Code> code_at(const ColumnReading& reading, const Format& port, PortFit& fit) const;

  Lines& lines_;
  const Target& target_;
  DumpLayout layout_;
  std::unique_ptr<DumpRows> rows_;
  PortFit input_fit_;
  PortFit output_fit_;
  CodeRange input_codes_;
  std::vector<OutputCandidate> candidates_;
  ReferenceColumnCheck reference_check_;
  std::vector<std::size_t> offer_;  ///< the columns of valid and ready
  std::vector<std::size_t> delivery_;
  std::optional<std::size_t> reset_;
  DumpRow row_;
  Code to_skip_;
  Code skipped_ = 0;
  Code in_reset_ = 0;
  bool live_ = false;  ///< a valid signal has been high
  std::optional<Cycle> settling_;
};

}  // namespace expcert
