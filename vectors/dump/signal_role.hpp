#pragma once

// What the name of a port, a signal or a column says about its job.

#include <string>
#include <string_view>

namespace expcert {

struct SignalRole {
  enum class Job {
    Unnamed,    ///< the name says nothing
    Data,       ///< `side` says which
    Reference,  ///< an expected value or an error, which the unit did not produce
    Counter,    ///< a time or an index
    Clock,
    Reset,
    Enable,
    Valid,
    Ready,
    Start,
    Done,
    Busy,
    Sideband,  ///< of a stream, such as tlast
  };
  enum class Side { Unknown, In, Out };

  Job job = Job::Unnamed;
  Side side = Side::Unknown;
  bool plain = false;       ///< a whole name such as "y", or one that names the unit, as "y_dut"
  bool active_low = false;  ///< as in rst_n
};

SignalRole role_of(std::string_view name);
/// Whether a word of the name's leaf is among `words`, which are in lower case with spaces between.
bool name_has(std::string_view name, std::string_view words);
/// Whether each of its words is.
bool name_has_only(std::string_view name, std::string_view words);
/// Whether it has every word of `stem`, as "lane1_y" has those of "y".
bool name_extends(std::string_view name, std::string_view stem);

/// "y" of "tb.dut.y[17:0]", "dut/y" or "top:i|y[1..0]".
std::string_view leaf_name(std::string_view name);
/// Whether `given` is the name or the end of its path, in any letter case and with any marks
/// between the levels. Indices are part of a name.
bool names_signal(std::string_view given, std::string_view name);

}  // namespace expcert
