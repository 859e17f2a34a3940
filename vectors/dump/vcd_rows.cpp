// Value change dumps.

#include <algorithm>
#include <unordered_map>

#include "reference/support/text.hpp"
#include "vectors/dump/vcd_header.hpp"
#include "vectors/dump/wave_rows.hpp"

namespace expcert {
namespace {

/// VHDL's nine values as Verilog's three, or 0 for any other character.
char logic_level(char c) {
  if (c == '0' || c == '1') return c;
  if (c == 'L' || c == 'l') return '0';
  if (c == 'H' || c == 'h') return '1';
  return std::string_view("xXzZuUwW-").find(c) == std::string_view::npos ? '\0' : 'x';
}

class VcdRows : public WaveRows {
 public:
  VcdRows(Lines& lines, const DumpHints& hints) : WaveRows(lines, hints) {
    const auto [signals, ids] = read_vcd_header([this] { return next_word(); }, lines, hints);
    knows_all_ids_ = !ids.empty();
    for (const std::string& id : ids) uses_.try_emplace(id);
    for (const VcdSignal& signal : signals) {
      for (const VcdSignal::Part& part : signal.parts) {
        const int above = signal.bounds.width() - 1 - signal.bounds.place_of(part.bounds.left);
        uses_[part.id].push_back({now_.size(), static_cast<std::size_t>(above),
                                  static_cast<std::size_t>(part.bounds.width())});
      }
      form_.columns.push_back({signal.path, Radix::Bin, signal.bounds});
      now_.emplace_back(static_cast<std::size_t>(signal.bounds.width()), 'x');
    }
    start("a VCD", hints.clock);
  }

 private:
  /// The digits of a column that an identifier sets.
  struct Use {
    std::size_t column;
    std::size_t first;
    std::size_t width;
  };

  std::string_view next_word() {
    if (rest_.empty() && !next_line(rest_)) return rest_ = {};
    std::size_t end = 0;
    while (end < rest_.size() && rest_[end] != ' ' && rest_[end] != '\t') ++end;
    const std::string_view word = rest_.substr(0, end);
    while (end < rest_.size() && (rest_[end] == ' ' || rest_[end] == '\t')) ++end;
    rest_.remove_prefix(end);
    return word;
  }

  bool read_time_step() override {
    for (std::string_view word = next_word(); !word.empty(); word = next_word()) {
      if (word[0] != '#') {
        read_change(word);
      } else if (!is_cell(word.substr(1))) {
        refuse(word, "this is no time");
      } else if (word != time_) {
        time_ = word;
        return true;
      }
    }
    return false;
  }

  void read_change(std::string_view word) {
    const char kind = static_cast<char>(word[0] | 0x20);
    if (word == "$comment") {
      while (!word.empty() && word != "$end") word = next_word();
    } else if (word == "$dumpoff" || word == "$dumpon") {
      off_ = word == "$dumpoff";
    } else if (kind == 'b' || kind == 'r' || kind == 's') {
      value_ = word.substr(1);
      const std::string_view id = next_word();
      if (id.empty() || (kind == 'b' && value_.empty())) refuse(value_, "this change is cut short");
      assign(id, kind == 'b' ? std::string_view(value_) : "x");
    } else if (logic_level(word[0]) != 0 && word.size() > 1) {
      assign(word.substr(1), word.substr(0, 1));
    } else if (word[0] != '$') {
      refuse(word, "this is no change of a value");
    }
  }

  void assign(std::string_view id, std::string_view digits) {
    id_ = id;
    const auto uses = uses_.find(id_);
    if (uses == uses_.end()) {
      if (knows_all_ids_) refuse(id, "no signal has this identifier");
      return;
    }
    changed_ |= !uses->second.empty();
    for (const Use& use : uses->second) {
      std::string& value = now_[use.column];
      if (digits.size() > use.width) refuse(digits, "this is wider than its signal");
      const std::size_t start = use.first + use.width - digits.size();
      value.replace(use.first, start - use.first, start - use.first,
                    logic_level(digits[0]) == 'x' ? 'x' : '0');
      for (std::size_t i = 0; i < digits.size(); ++i) {
        value[start + i] = logic_level(digits[i]);
        if (value[start + i] == 0) refuse(digits, "this is not binary");
      }
    }
  }

  std::unordered_map<std::string, std::vector<Use>> uses_;
  bool knows_all_ids_ = false;
  std::string_view rest_;
  std::string time_;
  std::string value_;
  std::string id_;
};

}  // namespace

std::unique_ptr<DumpRows> open_vcd(Lines& lines, const DumpHead& head, const DumpHints& hints) {
  const auto declares = [&](std::string_view keyword) { return head.front().starts_with(keyword); };
  if (std::ranges::none_of(split("$date $version $timescale $comment $scope $var", ' '),
                           declares)) {
    return nullptr;
  }
  return std::make_unique<VcdRows>(lines, hints);
}

}  // namespace expcert
