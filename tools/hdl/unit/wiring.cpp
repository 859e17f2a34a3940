#include "tools/hdl/unit/wiring.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <expcert/error.hpp>
#include <functional>
#include <map>
#include <set>

#include "reference/support/text.hpp"
#include "tools/hdl/unit/hdl_text.hpp"
#include "tools/hdl/unit/lanes.hpp"
#include "vectors/dump/signal_role.hpp"

namespace expcert {
namespace {

using Use = UnitPort::Use;
using Job = SignalRole::Job;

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

bool has_job(const UnitPort* port, Job job) {
  return port != nullptr && role_of(port->name).job == job;
}

/// What a one-bit port's name and direction make it.
Use use_by_name(const UnitPort& port) {
  const SignalRole role = role_of(port.name);
  // Of a column these words might mean "value".
  const bool is_valid = name_has(port.name, "val v") && role.job <= Job::Data;
  switch (is_valid ? Job::Valid : role.job) {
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
  PortFinder(std::vector<UnitPort> ports, const Target& target, const UnitOptions& options)
      : wiring_{.ports = std::move(ports), .protocol = options.protocol.value_or(Protocol::None)},
        target_(target),
        options_(options) {}

  Wiring run() {
    for (const std::string& tie : options_.ties) take_tie(assignment_of(tie, "--tie"));
    const std::map<Use, std::string> given{
        {Use::Input, options_.input},        {Use::Output, options_.output},
        {Use::Clock, options_.clock},        {Use::Reset, options_.reset},
        {Use::InValid, options_.in_valid},   {Use::InReady, options_.in_ready},
        {Use::OutValid, options_.out_valid}, {Use::OutReady, options_.out_ready}};
    for (const auto& [use, name] : given) {
      if (is_data(use) && !name.empty()) {
        take_data(use, name);
      } else if (!name.empty() && name != "none") {
        take_control(use, name);
      }
    }
    for (const Use use : {Use::Input, Use::Output}) {
      if (!wiring_.has(use)) find_data(use);
    }
    const bool is_hls = options_.protocol ? options_.protocol == Protocol::Hls : looks_like_hls();
    for (const auto& [use, name] : given) {
      if (is_data(use) || !name.empty() || !is_needed(use)) continue;
      if (is_hls && use != Use::Clock && use != Use::Reset) {
        find_hls_control(use);
      } else {
        find_control(use);
      }
    }
    if (options_.in_valid.empty() && is_needed(Use::InValid)) take_enable_as_start();
    if (options_.in_ready.empty() && options_.out_valid.empty()) take_ready_as_done();
    wiring_.protocol = is_hls ? Protocol::Hls : options_.protocol.value_or(suggested_protocol());
    check_protocol();
    for (UnitPort& port : wiring_.ports) finish(port);
    cut_into_lanes(data_, options_.lanes, target_, wiring_);
    return std::move(wiring_);
  }

 private:
  static bool is_data(Use use) { return use == Use::Input || use == Use::Output; }

  /// Whether the protocol that was asked for has such a port.
  [[nodiscard]] bool is_needed(Use use) const {
    if (use == Use::InReady || use == Use::OutReady)
      return options_.protocol != Protocol::None && options_.protocol != Protocol::Valid;
    return options_.protocol != Protocol::None || (use != Use::InValid && use != Use::OutValid);
  }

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

  /// A port whose use is Open or among `shared`.
  UnitPort& named(std::string_view name, bool is_input, const std::string& option,
                  const std::set<Use>& shared = {}) {
    const bool any_case = !options_.files.empty() && is_vhdl_file(options_.files.front());
    for (UnitPort& port : wiring_.ports) {
      if (port.is_input == is_input && (port.use == Use::Open || shared.contains(port.use)) &&
          (any_case ? lower_case(port.name) == lower_case(name) : port.name == name)) {
        return port;
      }
    }
    const auto free = open_ports([&](const UnitPort& port) { return port.is_input == is_input; });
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

  void take_control(Use use, const std::string& name) {
    const UseName& words = use_names().at(use);
    UnitPort& port = named(name, words.is_input, words.option);
    if (port.width != 1) {
      throw InputError(
          fmt::format("{}: {} has {} bits, not one", words.option, quote(name), port.width));
    }
    if (!is_needed(use)) {
      throw InputError(fmt::format("{}: --protocol {} has no {}", words.option,
                                   name_of(wiring_.protocol), words.words));
    }
    port.use = use;
  }

  /// A tie gives the level of the bits that a slice leaves out.
  void take_data(Use use, const std::string& names) {
    const UseName& words = use_names().at(use);
    std::vector<SignalPart> parts = parse_selection(names);
    std::ranges::reverse(parts);
    for (SignalPart& part : parts) {
      // An escaped name may have brackets of its own.
      if (std::ranges::count(wiring_.ports, part.text, &UnitPort::name) > 0)
        part = {part.text, part.text};
      const std::set shared{use, part.indices.empty() && !part.slice ? use : Use::Tied};
      add_data(named(part.name, words.is_input, words.option, shared), use, part);
    }
  }

  void add_data(UnitPort& port, Use use, const SignalPart& selection) {
    const char* option = use_names().at(use).option;
    PortWord& word = use == Use::Input ? data_.input : data_.output;
    port.use = use;
    for (const int bit : selected_bits(port, selection, option))
      word.push_back({static_cast<std::size_t>(&port - wiring_.ports.data()), bit});
    if (use == Use::Input && std::set(word.begin(), word.end()).size() != word.size())
      throw InputError(fmt::format("{}: bits of {} are named twice", option, quote(port.name)));
  }

  [[noreturn]] static void ask_for(Use use, const std::vector<UnitPort*>& ports) {
    const UseName& words = use_names().at(use);
    throw InputError(fmt::format("the unit's {} is in doubt (candidates: {}); name it with {}",
                                 words.words, listed(ports), words.option));
  }

  void find_data(Use use) {
    const bool is_input = use == Use::Input;
    const int width =
        (is_input ? target_.input() : target_.output()).width * options_.lanes.value_or(1);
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
    add_data(*found[0], use, {});
  }

  void find_control(Use use) {
    std::vector<UnitPort*> found = open_ports(
        [&](const UnitPort& port) { return port.width == 1 && use_by_name(port) == use; });
    // Beside the ports of a stream, those of an HLS block only let it run.
    const auto is_block_level = [](const UnitPort* port) { return name_has(port->name, "ap"); };
    if (use != Use::Clock && use != Use::Reset && !std::ranges::all_of(found, is_block_level))
      std::erase_if(found, is_block_level);
    const auto is_busy = [](const UnitPort* port) { return has_job(port, Job::Busy); };
    if (!std::ranges::all_of(found, is_busy)) std::erase_if(found, is_busy);
    // All clocks tick together, and all resets act together.
    if (found.size() > 1 && use != Use::Clock && use != Use::Reset) ask_for(use, found);
    for (UnitPort* port : found) port->use = use;
  }

  std::vector<UnitPort*> open_ports_called(const std::string& name) {
    return open_ports([&](const UnitPort& port) { return lower_case(port.name) == name; });
  }

  bool looks_like_hls() {
    const auto in_stream = [](const UnitPort& port) { return name_has(port.name, "tvalid"); };
    return std::ranges::none_of(wiring_.ports, in_stream) &&
           !open_ports_called("ap_start").empty() && !open_ports_called("ap_ready").empty();
  }

  /// A port with a valid of its own, NAME_ap_vld, is valid then, and not at ap_done.
  void find_hls_control(Use use) {
    const auto take = [&](const std::string& name) {
      for (UnitPort* port : open_ports_called(name)) port->use = use;
    };
    const auto own_valid = [&](Use data) {
      return lower_case(wiring_.find(data)->name) + "_ap_vld";
    };
    if (use == Use::InValid) take("ap_start");
    if (use == Use::InValid) take(own_valid(Use::Input));
    if (use == Use::InReady) take("ap_ready");
    if (use == Use::OutValid) take(own_valid(Use::Output));
    if (use == Use::OutValid && !wiring_.has(use)) take("ap_done");
    if (use == Use::OutReady && has_job(wiring_.find(Use::OutValid), Job::Done))
      take("ap_continue");
  }

  [[nodiscard]] Protocol suggested_protocol() const {
    const UnitPort* start = wiring_.find(Use::InValid);
    const UnitPort* done = wiring_.find(Use::OutValid);
    const bool refuses = wiring_.has(Use::InReady);
    if (start == nullptr && done == nullptr && !refuses) return Protocol::None;
    if (done != nullptr && wiring_.has(Use::OutReady) && (refuses || !has_job(start, Job::Start)))
      return Protocol::Stream;
    const bool is_busy = has_job(wiring_.find(Use::InReady), Job::Busy);
    const bool starts = has_job(start, Job::Start) ||
                        (start != nullptr && refuses && done == nullptr) ||
                        (start != nullptr && has_job(done, Job::Done) && is_busy);
    if (starts && wiring_.has(Use::Clock)) return Protocol::StartDone;
    return refuses ? Protocol::Stream : Protocol::Valid;
  }

  void check_protocol() const {
    const auto require = [&](Use use) {
      if (wiring_.has(use)) return;
      const UseName& words = use_names().at(use);
      throw InputError(
          fmt::format("--protocol {}: no port looks like the unit's {}; name it with {}",
                      name_of(wiring_.protocol), words.words, words.option));
    };
    if (options_.protocol.value_or(Protocol::None) == Protocol::None) return;
    if (wiring_.protocol != Protocol::Valid || !wiring_.has(Use::OutValid)) require(Use::InValid);
    if (wiring_.protocol == Protocol::StartDone) require(Use::Clock);
    if (wiring_.protocol == Protocol::Stream || wiring_.protocol == Protocol::Hls) {
      require(Use::OutValid);
      if (!wiring_.has(Use::OutReady)) require(Use::InReady);
    }
  }

  /// A unit that says when it is done or busy must be started by something.
  void take_enable_as_start() {
    const bool waits = wiring_.has(Use::InReady) ||
                       has_job(wiring_.find(Use::OutValid), Job::Done) ||
                       (options_.protocol && options_.protocol != Protocol::None);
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
          !wiring_.has(Use::OutValid) && !wiring_.has(Use::OutReady)) {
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
    if (port.use == Use::Open && port.is_input) tie_by_name(port, role);
  }

  /// Holds a port that is not driven at the level that lets the unit run.
  static void tie_by_name(UnitPort& port, SignalRole role) {
    const std::string name = lower_case(port.name);
    // Not one such as "round_en", which turns on a feature.
    port.is_enable = name_has(name, "en ena enable ce cen clken clkena aclken stall") &&
                     name_has_only(name,
                                   "en ena enable ce cen clken clkena aclken stall clk clock pipe "
                                   "pipeline global ap io i in n ni b");
    if (name == "ap_continue" || use_by_name(port) == Use::InValid) role.job = Job::Enable;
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
  Lane data_;  ///< of all lanes together
  const Target& target_;
  const UnitOptions& options_;
};

}  // namespace

const UnitPort* Wiring::find(UnitPort::Use use) const {
  const auto port = std::ranges::find(ports, use, &UnitPort::use);
  return port == ports.end() ? nullptr : &*port;
}

bool Wiring::has_enable() const { return std::ranges::any_of(ports, &UnitPort::is_enable); }

std::string Wiring::describe(const Target& target) const {
  std::vector<std::string> parts;
  std::vector<int> bits_in_lanes(ports.size());
  const auto add_data = [&](const char* side, PortWord Lane::*word, int width) {
    for (const Lane& lane : lanes) {
      for (const PortBit& bit : lane.*word) ++bits_in_lanes[bit.port];
    }
    const PortWord& first = lanes.front().*word;
    parts.push_back(fmt::format(
        "{} {}{}{}", side, word_name(first, ports),
        lanes.size() == 1
            ? ""
            : fmt::format(" to {} in {} lanes", word_name(lanes.back().*word, ports), lanes.size()),
        std::ssize(first) == width ? "" : fmt::format(" ({} bits for {})", first.size(), width)));
  };
  add_data("input", &Lane::input, target.input().width);
  add_data("output", &Lane::output, target.output().width);
  for (const auto& [use, name] : use_names()) {
    for (const UnitPort& port : ports) {
      if (port.use != use || use == Use::Input || use == Use::Output) continue;
      parts.push_back(
          fmt::format("{} {}{}", name.words, port.name, port.inverted ? " (active low)" : ""));
    }
  }
  for (std::size_t i = 0; i < ports.size(); ++i) {
    const UnitPort& port = ports[i];
    const bool has_rest = bits_in_lanes[i] > 0 && bits_in_lanes[i] < port.width;
    if (port.use != Use::Tied && port.use != Use::Open && !has_rest) continue;
    parts.push_back((has_rest ? "the rest of " : "") + port.name +
                    (port.is_input ? " held at " + port.level.str() : " not read"));
  }
  return join(parts, ", ");
}

Wiring wire_ports(std::vector<UnitPort> ports, const Target& target, const UnitOptions& options) {
  return PortFinder(std::move(ports), target, options).run();
}

}  // namespace expcert
