#include "tools/hdl/simulate/pacing_text.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "reference/support/text.hpp"
#include "vectors/dump/lines.hpp"
#include "vectors/dump/signal_role.hpp"

namespace expcert {
namespace {

std::string timed_text(const Pacing& pacing, const Wiring& wiring, const UnitOptions& options) {
  if (!wiring.has(UnitPort::Use::Clock)) return "none; the unit has no clock";
  return fmt::format("{} ({}), with a new input every {}{}", counted(pacing.latency, "cycle"),
                     options.latency ? "given" : "measured",
                     pacing.hold == 1 ? "cycle" : counted(pacing.hold, "cycle"),
                     pacing.invalid == Pacing::Lull::Never ? "" : ", and with gaps");
}

std::string handshake_text(const Pacing& pacing, const Wiring& wiring) {
  std::string text = "one input at a time, held until its output comes";
  if (pacing.kind == Pacing::Kind::Paced)
    text += ", as the unit does not keep up with one in every cycle";
  if (pacing.kind == Pacing::Kind::Stream) {
    text = fmt::format("a stream with gaps{}; valid outputs answer valid inputs in order",
                       !wiring.has(UnitPort::Use::OutReady) ? ""
                       : wiring.has(UnitPort::Use::InReady) ? " and back-pressure"
                                                            : ", and stalls of lone inputs");
  }
  if (!pacing.required_latency) return text;
  return fmt::format("{} (given) unless stalled; {}", counted(*pacing.required_latency, "cycle"),
                     text);
}

std::string enable_names(const Wiring& wiring) {
  std::vector<std::string> names;
  for (const UnitPort& port : wiring.ports) {
    if (port.is_enable) names.push_back(port.name);
  }
  return join(names, " and ");
}

}  // namespace

std::vector<UnitResult::Fact> pacing_facts(const Pacing& pacing, const Wiring& wiring,
                                           const UnitOptions& options) {
  const Protocol protocol =
      pacing.kind == Pacing::Kind::Serial ? Protocol::StartDone : wiring.protocol;
  std::vector<UnitResult::Fact> facts{
      {"protocol", fmt::format("{} ({})", name_of(protocol),
                               options.protocol ? "given" : "from the ports; --protocol sets it")},
      {"latency", pacing.kind == Pacing::Kind::Timed ? timed_text(pacing, wiring, options)
                                                     : handshake_text(pacing, wiring)}};
  if (pacing.disabled != Pacing::Lull::Never) {
    facts.push_back(
        {"enable",
         fmt::format("{} also pauses the unit at times, and {}; --tie holds it",
                     enable_names(wiring),
                     pacing.disabled == Pacing::Lull::Freeze ? "must then stop every stage"
                                                             : "then only keeps inputs out")});
  }
  return facts;
}

std::string pacing_proviso(const Pacing& pacing, const Wiring& wiring) {
  using Use = UnitPort::Use;
  using Job = SignalRole::Job;
  const bool is_timed = pacing.kind == Pacing::Kind::Timed;
  std::vector<std::string> parts;
  if (pacing.holds_until_output() || pacing.hold > 1) parts.emplace_back("one input at a time");
  for (const UnitPort& port : wiring.ports) {
    const Job job = role_of(port.name).job;
    const bool is_handshake =
        job == Job::Valid || job == Job::Ready || job == Job::Start || job == Job::Done;
    const bool is_held =
        port.is_enable ? pacing.disabled == Pacing::Lull::Never
                       : is_handshake || job == Job::Reset || (job == Job::Busy && port.is_input);
    if (port.use == Use::Tied && is_held && wiring.has(Use::Clock)) {
      parts.push_back(fmt::format("{} held at {}", port.name, port.level.str()));
    } else if (is_timed && wiring.has(Use::Clock) &&
               (port.use == Use::OutReady ||
                (port.use == Use::InValid && pacing.invalid == Pacing::Lull::Never))) {
      parts.push_back(fmt::format("{} held at {}", port.name, port.inverted ? 0 : 1));
    } else if (port.use == Use::InValid && pacing.invalid == Pacing::Lull::Freeze) {
      parts.push_back("that nothing moves while " + port.name + " is off");
    } else if (is_timed && (port.use == Use::InReady || (port.use == Use::Open && is_handshake))) {
      parts.push_back(port.name + " not read");
    }
  }
  if (pacing.disabled == Pacing::Lull::Bubble)
    parts.push_back("that " + enable_names(wiring) + " only keeps inputs out");
  return join(parts, ", ");
}

}  // namespace expcert
