#pragma once

// A dump of any kind, as what the unit's ports held row by row, and within a row lane by lane.

#include <expcert/target.hpp>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "vectors/dump/controls.hpp"
#include "vectors/dump/layout.hpp"
#include "vectors/dump/reference_column.hpp"
#include "vectors/dump/rows.hpp"

namespace expcert {

struct Cycle {
  enum class Break : char { None, Gap, Reset };

  std::optional<Code> input{};      ///< a code of the port; none for an X
  std::optional<Code> output{};     ///< any number; none for an X
  std::optional<bool> offered{};    ///< the input is valid and taken; none if the dump does not say
  std::optional<bool> delivered{};  ///< likewise the output
  bool stalled = false;             ///< the output's ready is low
  bool done_stays = false;          ///< a done is still high, and the output is as it was
  Break after = Break::None;        ///< what came between this row and the one before
  Code line = 0;
};

/// Everything here throws InputError on a dump that is empty, ambiguous or unreadable.
class Cycles {
 public:
  /// `first_pass` is the dump as open_dump gives it. It is read until the layout is settled, and
  /// then the dump is opened again.
  Cycles(DumpRows& first_pass, Lines& lines, const Target& target, const DumpHints& hints);

  /// Null at the end. It lasts until the next call.
  const Cycle* next();

  /// To be called at the end, before a pass. Throws if a line reported an error, if the reset's
  /// level is in doubt, or if another column may be the unit's output and differs from the one that
  /// was read.
  void require_no_doubt();

  [[nodiscard]] const DumpLayout& layout() const { return layout_; }
  [[nodiscard]] bool has_inputs() const { return !layout_.input.empty(); }
  /// Whether both the inputs and the outputs are marked valid.
  [[nodiscard]] bool has_handshake() const {
    return has_inputs() && !controls_.offer.empty() && !controls_.delivery.empty();
  }
  [[nodiscard]] bool is_waveform() const { return rows_->form().waveform; }
  /// How the dump is read, in words.
  [[nodiscard]] std::string reading() const;
  /// What has been passed over, in words.
  [[nodiscard]] std::vector<std::string> left_out() const;

 private:
  using Row = std::vector<Cycle>;  ///< one for each lane

  bool read(Row& lanes);
  bool read_settled(Row& lanes);
  void watch(const Cycle& cycle);
  [[nodiscard]] std::string unread() const;
  bool in_reset();
  bool all_high(const std::vector<PortReading>& signals);
  std::optional<Code> code_at(const PortReading& reading, int lane, const RealScale& scale,
                              PortFit& fit) const;
  void require_idle(const Cycle& cycle) const;

  Lines& lines_;
  PortCoding input_;
  PortCoding output_;
  DumpLayout layout_;
  std::unique_ptr<DumpRows> rows_;
  DumpControls controls_;
  bool done_may_stay_;  ///< the output's valid is named as a done, which may be a level
  PortFit input_fit_;
  PortFit output_fit_;
  CodeRange input_codes_;
  std::vector<OutputCandidate> candidates_;
  std::vector<OutputCandidate> watched_;  ///< the same, unless the output was named
  ReferenceColumnCheck reference_check_;
  DumpRow row_;
  Row lanes_;
  std::size_t next_lane_;
  Row settling_;
  Code to_skip_;
  Code skipped_ = 0;
  Code in_first_reset_ = 0;
  Code in_later_resets_ = 0;
  Code running_rows_ = 0;
  Code gaps_ = 0;
  bool running_ = false;       ///< the first reset is over
  bool done_at_rest_ = false;  ///< the done was high as it ended
  bool reset_level_is_given_;
  bool reset_level_is_sure_;
  bool live_ = false;  ///< a valid signal has been high
};

}  // namespace expcert
