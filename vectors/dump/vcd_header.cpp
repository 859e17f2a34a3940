#include "vectors/dump/vcd_header.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <expcert/error.hpp>
#include <map>
#include <set>
#include <utility>

#include "reference/support/text.hpp"
#include "vectors/dump/signal_role.hpp"

namespace expcert {
namespace {

constexpr std::size_t kMaxScopeDepth = 256;
constexpr std::size_t kMaxDeclaredSignals = 1'000'000;
constexpr std::size_t kMaxDeclaredBytes = std::size_t{64} << 20;
constexpr int kMaxSignalWidth = 1 << 14;
constexpr int kMaxUnnamedWidth = 120;
constexpr const char* kTooManySignals =
    "the VCD declares too many signals; name the ports with --input and --output";

/// The signals that the options name.
class NamedSignals {
 public:
  explicit NamedSignals(const DumpHints& hints)
      : has_ports_(!hints.input.empty() && !hints.output.empty()) {
    for (const std::string* option :
         {&hints.input, &hints.output, &hints.valid, &hints.in_valid, &hints.clock, &hints.reset}) {
      if (option->empty()) continue;
      for (const SignalPart& part : parse_selection(*option)) {
        if (option == &hints.output && output_.empty()) output_ = part.name;
        names_.push_back(part.name);
      }
    }
  }

  [[nodiscard]] bool has_ports() const { return has_ports_; }
  [[nodiscard]] const std::string& output() const { return output_; }
  /// Those of the names that fit a path, whatever its index.
  [[nodiscard]] std::vector<std::string> fitting(const std::string& path) const {
    const std::string name = parse_signal(path).name;
    std::vector<std::string> found = names_;
    std::erase_if(found, [&](const std::string& given) { return !names_signal(given, name); });
    return found;
  }

 private:
  bool has_ports_;
  std::string output_;
  std::vector<std::string> names_;
};

bool is_control(const std::string& path, int width) {
  return width == 1 && role_of(path).job >= SignalRole::Job::Clock;
}

std::string scope_of(const std::string& path) { return path.substr(0, path.rfind('.') + 1); }

class VcdDeclarations {
 public:
  VcdDeclarations(const std::function<std::string_view()>& next_word, const Lines& lines,
                  const NamedSignals& named)
      : next_word_(next_word), lines_(lines), named_(named) {}

  VcdHeader read() {
    for (std::string keyword; keyword != "$enddefinitions";) {
      keyword = word();
      if (!keyword.starts_with('$')) continue;
      const std::vector<std::string> words = arguments();
      if (keyword == "$scope") scopes_.push_back(words.empty() ? "" : words.back());
      if (keyword == "$upscope" && !scopes_.empty()) scopes_.pop_back();
      if (keyword == "$var") declare(words);
      if (scopes_.size() > kMaxScopeDepth)
        fail(fmt::format("scopes nest past the limit of {}", kMaxScopeDepth));
    }
    if (!keeps_ids_) ids_.clear();
    return {std::move(signals_), std::move(ids_)};
  }

 private:
  [[noreturn]] void fail(const std::string& why) const {
    throw InputError(lines_.at(lines_.number()) + why);
  }

  std::string_view word() {
    const std::string_view word = next_word_();
    if (word.empty()) fail("the VCD ends within its declarations");
    return word;
  }

  /// The first few words up to $end.
  std::vector<std::string> arguments() {
    std::vector<std::string> words;
    for (std::string_view next = word(); next != "$end"; next = word()) {
      if (words.size() < 8) words.emplace_back(next.substr(0, 1024));
    }
    return words;
  }

  /// From: type, width, identifier, name, and perhaps an index and bounds.
  void declare(const std::vector<std::string>& words) {
    const Cell size = words.size() < 4 ? Cell{} : read_cell(words[1], Radix::Dec);
    if (size.kind != Cell::Kind::Number) fail("this $var lacks a width, an identifier or a name");
    keeps_ids_ = keeps_ids_ && ids_.size() < kMaxDeclaredSignals && words[2].size() < 16;
    if (keeps_ids_) ids_.push_back(words[2]);
    if (!named_.has_ports() && ++declared_ > kMaxDeclaredSignals) fail(kTooManySignals);
    const bool is_wire = words[0] != "parameter" && words[0] != "real" && words[0] != "event";
    if (!is_wire || size.value < 1 || size.value > kMaxSignalWidth) return;
    const auto width = static_cast<int>(size.value);
    SignalPart part = parse_signal(join({words.begin() + 3, words.end()}, ""));
    if (width == 1 && !part.slice && !part.indices.empty()) {
      part.slice = {part.indices.back(), part.indices.back()};
      part.indices.pop_back();
    }
    // A packed array has bounds for each dimension.
    if (part.slice && part.slice->width() != width) part = {"", parse_signal(part.name).name};
    std::string path = join(scopes_, ".") + (scopes_.empty() ? "" : ".") +
                       part.name.substr(part.name.starts_with('\\') ? 1 : 0);
    for (const int index : part.indices) path += fmt::format("[{}]", index);
    const bool may_matter =
        named_.has_ports() ? is_control(path, width) : width <= kMaxUnnamedWidth;
    if (may_matter || !named_.fitting(path).empty())
      add(path, {words[2], part.slice.value_or(Bounds{width - 1, 0})});
  }

  void add(const std::string& path, const VcdSignal::Part& part) {
    bytes_ += path.size() + part.id.size();
    if (++parts_ > kMaxDeclaredSignals || bytes_ > kMaxDeclaredBytes) fail(kTooManySignals);
    const auto [place, fresh] = places_.try_emplace(path, signals_.size());
    if (fresh) signals_.push_back({path, static_cast<int>(scopes_.size()), part.bounds, {}});
    VcdSignal& signal = signals_[place->second];
    // A scope can be declared again, with the same signals.
    if (std::ranges::count(signal.parts, part.bounds, &VcdSignal::Part::bounds) > 0) return;
    const auto [left, right] = signal.bounds;
    const auto [low, high] = std::minmax({left, right, part.bounds.left, part.bounds.right});
    const bool ascends = part.bounds.left < part.bounds.right || left < right;
    const bool descends =
        part.bounds.left > part.bounds.right || (left > right && !signal.parts.empty());
    if (high - low >= kMaxSignalWidth || (ascends && descends)) return;
    signal.bounds = ascends ? Bounds{low, high} : Bounds{high, low};
    signal.parts.push_back(part);
  }

  const std::function<std::string_view()>& next_word_;
  const Lines& lines_;
  const NamedSignals& named_;
  std::vector<std::string> scopes_;
  std::vector<VcdSignal> signals_;
  std::map<std::string, std::size_t> places_;
  std::vector<std::string> ids_;
  bool keeps_ids_ = true;
  std::size_t declared_ = 0;
  std::size_t parts_ = 0;  ///< those that were kept
  std::size_t bytes_ = 0;
};

/// The least depth that has the wanted signal, or else the least that has a bus.
int outermost_depth(const std::vector<VcdSignal>& signals, const std::string& output) {
  std::map<int, bool> has_output;
  for (const VcdSignal& signal : signals) {
    if (signal.bounds.width() == 1) continue;
    const SignalRole role = role_of(signal.path);
    has_output[signal.depth] |=
        output.empty() ? role.job == SignalRole::Job::Data && role.side == SignalRole::Side::Out
                       : names_signal(output, parse_signal(signal.path).name);
  }
  // A unit's inner signals must not stand in for a testbench's oddly named one, so look no deeper
  // than the first level that has two buses.
  for (const auto& [depth, found] : has_output) {
    const auto buses = std::ranges::count_if(signals, [level = depth](const VcdSignal& signal) {
      return signal.depth == level && signal.bounds.width() > 1 &&
             role_of(signal.path).job != SignalRole::Job::Counter;
    });
    if (found || (buses >= 2 && output.empty())) return depth;
  }
  return has_output.empty() ? 0 : has_output.begin()->first;
}

}  // namespace

VcdHeader read_vcd_header(const std::function<std::string_view()>& next_word, const Lines& lines,
                          const DumpHints& hints) {
  const NamedSignals named(hints);
  VcdHeader header = VcdDeclarations(next_word, lines, named).read();
  std::vector<VcdSignal> declared = std::exchange(header.signals, {});
  std::ranges::stable_sort(declared, {}, &VcdSignal::depth);
  const int depth = outermost_depth(declared, named.output());
  // A name means the outermost signals that have it.
  std::map<std::string, int> named_at;
  std::set<std::string> named_paths;
  std::set<std::string> named_scopes;
  for (const VcdSignal& signal : declared) {
    for (const std::string& name : named.fitting(signal.path)) {
      if (named_at.try_emplace(name, signal.depth).first->second != signal.depth) continue;
      named_paths.insert(signal.path);
      named_scopes.insert(scope_of(signal.path));
    }
  }
  // The controls beside named ports are theirs, and those of another instance are not.
  const bool has_own_controls =
      named.has_ports() && std::ranges::any_of(declared, [&](const VcdSignal& signal) {
        return signal.depth == depth && named_scopes.contains(scope_of(signal.path)) &&
               is_control(signal.path, signal.bounds.width());
      });
  for (VcdSignal& signal : declared) {
    const int width = signal.bounds.width();
    const bool is_data =
        !named.has_ports() && (width > 1 || role_of(signal.path).job == SignalRole::Job::Data);
    const bool beside = !has_own_controls || named_scopes.contains(scope_of(signal.path));
    if (named_paths.contains(signal.path) ||
        (signal.depth == depth && (is_data || (beside && is_control(signal.path, width))))) {
      header.signals.push_back(std::move(signal));
    }
  }
  return header;
}

}  // namespace expcert
