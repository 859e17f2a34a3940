#include "tools/hdl/simulate/wiring.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "reference/support/text.hpp"
#include "tools/hdl/simulate/hdl_text.hpp"
#include "vectors/dump/signal_role.hpp"

namespace expcert {
namespace {

using Use = UnitPort::Use;
using Job = SignalRole::Job;

constexpr int kWidestOutput = 120;

struct UseName {
  const char* option;
  const char* words;
  bool is_input;
};

const std::map<Use, UseName>& use_names() {
  static const std::map<Use, UseName> names{{Use::Input, {"--input", "input", true}},
                                            {Use::Output, {"--output", "output", false}},
                                            {Use::Clock, {"--clock", "clock", true}},
                                            {Use::Reset, {"--reset", "reset", true}},
                                            {Use::InValid, {"--in-valid", "input valid", true}},
                                            {Use::InReady, {"--in-ready", "input ready", false}},
                                            {Use::OutValid, {"--out-valid", "output valid", false}},
                                            {Use::OutReady, {"--out-ready", "output ready", true}}};
  return names;
}

/// What a one-bit port's name and direction make it.
Use use_by_name(const UnitPort& port) {
  const SignalRole role = role_of(port.name);
  switch (role.job) {
    case Job::Clock: return port.is_input ? Use::Clock : Use::Open;
    case Job::Reset: return port.is_input ? Use::Reset : Use::Open;
    case Job::Valid: return port.is_input ? Use::InValid : Use::OutValid;
    case Job::Start: return port.is_input ? Use::InValid : Use::Open;
    case Job::Done: return port.is_input ? Use::OutReady : Use::OutValid;
    case Job::Busy: return port.is_input ? Use::Open : Use::InReady;
    case Job::Ready: return port.is_input ? Use::OutReady : Use::InReady;
    default: return Use::Open;
  }
}

class PortFinder {
 public:
  PortFinder(std::vector<UnitPort> ports, const Target& target, const VerifyOptions& options)
      : wiring_{std::move(ports)}, target_(target), options_(options) {}

  Wiring run() {
    for (const std::string& tie : options_.ties) take_tie(assignment_of(tie, "--tie"));
    const std::map<Use, std::string> given{
        {Use::Input, options_.input},        {Use::Output, options_.output},
        {Use::Clock, options_.clock},        {Use::Reset, options_.reset},
        {Use::InValid, options_.in_valid},   {Use::InReady, options_.in_ready},
        {Use::OutValid, options_.out_valid}, {Use::OutReady, options_.out_ready}};
    for (const auto& [use, name] : given) {
      if (!name.empty() && name != "none") take_named(use, name);
    }
    for (const auto& [use, name] : given) {
      if (use == Use::Input || use == Use::Output) {
        if (!wiring_.has(use)) find_data(use);
      } else if (name.empty()) {
        find_control(use);
      }
    }
    if (options_.in_valid.empty()) take_enable_as_start();
    if (options_.in_ready.empty() && options_.out_valid.empty()) take_ready_as_done();
    for (UnitPort& port : wiring_.ports) finish(port);
    return std::move(wiring_);
  }

 private:
  template <typename Test>
  std::vector<UnitPort*> open_ports(Test test) {
    std::vector<UnitPort*> found;
    for (UnitPort& port : wiring_.ports) {
      if (port.use == Use::Open && test(port)) found.push_back(&port);
    }
    return found;
  }

  static std::string listed(const std::vector<UnitPort*>& ports) {
    std::vector<std::string> names;
    names.reserve(ports.size());
    for (const UnitPort* port : ports) names.push_back(quote(port->name));
    return names.empty() ? "none" : join(names, ", ");
  }

  UnitPort& named(const std::string& name, bool is_input, const std::string& option) {
    const auto free = open_ports([&](const UnitPort& port) { return port.is_input == is_input; });
    auto found = std::ranges::find(free, name, &UnitPort::name);
    if (found == free.end()) {
      found = std::ranges::find(free, lower_case(name),
                                [](const UnitPort* port) { return lower_case(port->name); });
    }
    if (found != free.end()) return **found;
    throw InputError(fmt::format("{}: the unit has no free {} port {}; it has {}", option,
                                 is_input ? "input" : "output", quote(name), listed(free)));
  }

  void take_tie(const Assignment& tie) {
    UnitPort& port = named(tie.name, true, "--tie");
    port.use = Use::Tied;
    port.level = BigInt::parse(tie.value);
    if (port.level >= BigInt(1) << port.width || port.level < -(BigInt(1) << (port.width - 1))) {
      throw InputError(fmt::format("--tie: {} does not fit the {} bits of {}", tie.value,
                                   port.width, quote(port.name)));
    }
  }

  void take_named(Use use, const std::string& name) {
    const UseName& words = use_names().at(use);
    UnitPort& port = named(name, words.is_input, words.option);
    if (use != Use::Input && use != Use::Output && port.width != 1) {
      throw InputError(
          fmt::format("{}: {} has {} bits, not one", words.option, quote(name), port.width));
    }
    port.use = use;
  }

  [[noreturn]] static void ask_for(Use use, const std::vector<UnitPort*>& ports) {
    const UseName& words = use_names().at(use);
    throw InputError(fmt::format("the unit's {} is in doubt (candidates: {}); name it with {}",
                                 words.words, listed(ports), words.option));
  }

  void find_data(Use use) {
    const bool is_input = use == Use::Input;
    const int width = is_input ? target_.input().width : target_.output().width;
    std::vector<UnitPort*> found = open_ports([&](const UnitPort& port) {
      const Job job = role_of(port.name).job;
      return port.is_input == is_input && job != Job::Sideband &&
             (port.width > 1 || (width == 1 && job == Job::Data));
    });
    const auto narrow_to = [&](auto test) {
      if (std::ranges::any_of(found, test)) std::erase_if(found, std::not_fn(test));
    };
    narrow_to([&](const UnitPort* port) { return port->width >= width; });
    narrow_to([](const UnitPort* port) { return role_of(port->name).job == Job::Data; });
    narrow_to([](const UnitPort* port) { return role_of(port->name).plain; });
    narrow_to([&](const UnitPort* port) { return port->width == width; });
    if (found.size() != 1) ask_for(use, found);
    found[0]->use = use;
  }

  void find_control(Use use) {
    std::vector<UnitPort*> found = open_ports(
        [&](const UnitPort& port) { return port.width == 1 && use_by_name(port) == use; });
    const auto is_busy = [](const UnitPort* port) { return role_of(port->name).job == Job::Busy; };
    if (!std::ranges::all_of(found, is_busy)) std::erase_if(found, is_busy);
    // All clocks tick together, and all resets act together.
    if (found.size() > 1 && use != Use::Clock && use != Use::Reset) ask_for(use, found);
    for (UnitPort* port : found) port->use = use;
  }

  /// A unit that says when it is done or busy must be started by something.
  void take_enable_as_start() {
    const UnitPort* done = wiring_.find(Use::OutValid);
    const bool waits =
        wiring_.has(Use::InReady) || (done != nullptr && role_of(done->name).job == Job::Done);
    const auto enables = open_ports([](const UnitPort& port) {
      return port.is_input && port.width == 1 && role_of(port.name).job == Job::Enable;
    });
    if (waits && !wiring_.has(Use::InValid) && enables.size() == 1) enables[0]->use = Use::InValid;
  }

  /// A lone "ready" says that the result is, whether it is a pulse or stays high while idle.
  void take_ready_as_done() {
    for (UnitPort& port : wiring_.ports) {
      const SignalRole role = role_of(port.name);
      if (port.use == Use::InReady && role.job == Job::Ready && role.side != SignalRole::Side::In &&
          !wiring_.has(Use::OutValid)) {
        port.use = Use::OutValid;
      }
    }
  }

  void finish(UnitPort& port) {
    const SignalRole role = role_of(port.name);
    port.inverted = role.active_low != (port.use == Use::InReady && role.job == Job::Busy);
    if (port.use == Use::Clock || port.use == Use::Input || port.use == Use::Output)
      port.inverted = false;
    if (port.use == Use::Reset && !options_.reset_active.empty())
      port.inverted = options_.reset_active == "low";
    if (port.use == Use::Input && port.width < target_.input().width) {
      throw InputError(
          fmt::format("the port {} has {} bits, too few for the input ({}); set in_int_bits "
                      "and in_frac_bits to the unit's, or give --param",
                      quote(port.name), port.width, target_.input().describe()));
    }
    if (port.use == Use::Output && port.width > kWidestOutput) {
      throw InputError(
          fmt::format("the port {} is past the limit of {} bits", quote(port.name), kWidestOutput));
    }
    if (port.use == Use::Open && port.is_input) tie_by_name(port, role);
  }

  /// Holds a port that is not driven at the level that lets the unit run.
  static void tie_by_name(UnitPort& port, const SignalRole& role) {
    const std::string name = lower_case(port.name);
    const bool is_mask = name.ends_with("keep") || name.ends_with("strb");
    const std::set high{Job::Enable, Job::Valid, Job::Ready, Job::Start};
    const std::set low{Job::Busy, Job::Sideband, Job::Clock, Job::Reset};
    if ((!high.contains(role.job) && !low.contains(role.job)) ||
        (port.width > 1 && role.job != Job::Sideband)) {
      throw InputError(
          fmt::format("nothing says how to drive the port {}; hold it with --tie {}=VALUE, or "
                      "name its job with --clock, --reset or --in-valid",
                      quote(port.name), port.name));
    }
    port.use = Use::Tied;
    port.level =
        is_mask || high.contains(role.job) != role.active_low ? (BigInt(1) << port.width) - 1 : 0;
  }

  Wiring wiring_;
  const Target& target_;
  const VerifyOptions& options_;
};

}  // namespace

const UnitPort* Wiring::find(UnitPort::Use use) const {
  const auto port = std::ranges::find(ports, use, &UnitPort::use);
  return port == ports.end() ? nullptr : &*port;
}

std::string Wiring::describe(const Target& target) const {
  std::vector<std::string> parts;
  for (const auto& [use, name] : use_names()) {
    for (const UnitPort& port : ports) {
      if (port.use != use) continue;
      const int width = use == Use::Input    ? target.input().width
                        : use == Use::Output ? target.output().width
                                             : 1;
      parts.push_back(fmt::format(
          "{} {}{}{}", name.words, port.name, port.inverted ? " (active low)" : "",
          port.width == width ? "" : fmt::format(" ({} bits for {})", port.width, width)));
    }
  }
  for (const UnitPort& port : ports) {
    if (port.use == Use::Tied)
      parts.push_back(fmt::format("{} held at {}", port.name, port.level.str()));
    if (port.use == Use::Open) parts.push_back(port.name + " not read");
  }
  return join(parts, ", ");
}

Wiring wire_ports(std::vector<UnitPort> ports, const Target& target, const VerifyOptions& options) {
  return PortFinder(std::move(ports), target, options).run();
}

}  // namespace expcert
