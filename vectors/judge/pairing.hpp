#pragma once

// Decides which output of a dump belongs to which input.

#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "vectors/dump/cycles.hpp"

namespace expcert {

class Pairing {
 public:
  /// Gets the row that holds the input, and the row that holds its output.
  using Sink = std::function<void(const Cycle& asked, const Cycle& answered)>;

  /// With `by_order` the nth valid output answers the nth valid input; otherwise each output
  /// stands `latency` rows after its input. Each lane counts as a row here.
  Pairing(bool by_order, int latency, Sink sink);

  void add(const Cycle& cycle);

  /// Inputs whose output would come after the end of the dump.
  [[nodiscard]] Code in_flight() const;
  /// Rows that were not judged, since they are not marked valid.
  [[nodiscard]] Code not_valid() const { return not_valid_; }
  /// Inputs and outputs whose partner was lost to a reset or to a gap in the dump.
  [[nodiscard]] Code cut_off() const { return cut_off_; }
  /// Whether the order was taken up after a gap with nothing known of the unit's latency.
  [[nodiscard]] bool is_unsure() const { return unsure_; }
  /// What the valid signals did wrong, or empty.
  [[nodiscard]] std::string fault() const;

 private:
  struct Waiting {
    Cycle cycle;
    Code row = 0;
  };

  void restart(Cycle::Break cause);
  [[nodiscard]] bool is_overdue() const;
  void add_by_order(const Cycle& cycle);
  void add_by_latency(const Cycle& cycle);
  void note_fault(const char* what, Code line);

  bool by_order_;
  std::size_t latency_;
  Sink sink_;
  std::deque<Waiting> waiting_;
  Code rows_ = 0;
  Code not_valid_ = 0;
  Code cut_off_ = 0;
  std::optional<Code> shortest_wait_;
  Code longest_wait_ = 0;
  Code blind_until_ = 0;   ///< outputs up to this row may answer inputs in a gap
  bool draining_ = false;  ///< nothing is paired until the unit has been idle
  bool unsure_ = false;
  bool emptied_ = false;  ///< the last break was a reset
  std::string fault_;
};

}  // namespace expcert
