// What Questa's "write list" gives: a row for each time and delta, under names that end where
// their columns do. With -events it gives "@time +delta", and then a line for each change.

#include <algorithm>
#include <map>

#include "reference/support/text.hpp"
#include "vectors/dump/wave_rows.hpp"

namespace expcert {
namespace {

std::vector<std::string_view> list_words(std::string_view line) {
  std::vector<std::string_view> words = split(line, ' ');
  std::erase(words, "");
  return words;
}

bool is_time_and_delta(const std::vector<std::string_view>& words) {
  return words.size() >= 2 && words[1].starts_with('+') && is_cell(words[1]) &&
         is_cell(words[0].substr(words[0].starts_with('@') ? 1 : 0));
}

/// A net's level without its strength or its size.
std::string_view list_value(std::string_view text) {
  if (text.size() == 3 && std::ranges::count(split("St Pu We Su", ' '), text.substr(0, 2)) > 0)
    return text.substr(2);
  if (text.size() == 4 && text.starts_with("1'")) return text.substr(3);
  return text == "HiZ" || text == "?" ? "x" : text;
}

class ListRows : public WaveRows {
 public:
  ListRows(Lines& lines, const DumpHead& head, const DumpHints& hints)
      : WaveRows(lines, hints), of_events_(head.front().starts_with('@')) {
    // The time and the delta keep their numbers, for --input and --output.
    form_.columns = {{"time"}, {"delta"}};
    if (of_events_) {
      for (const std::string& line : head) add_column(line.substr(0, line.find(' ')));
      next_line(line_);
    } else {
      read_names();
    }
    now_.assign(form_.columns.size(), "x");
    start("a Questa list", hints.clock);
  }

 private:
  void add_column(const std::string& name) {
    if (name.starts_with('@') || !columns_.try_emplace(name, form_.columns.size()).second) return;
    form_.columns.push_back({name, {}, parse_signal(name).slice});
  }

  void read_names() {
    std::multimap<std::ptrdiff_t, std::string> by_end;
    while (lines_.next(line_) && !is_time_and_delta(list_words(line_))) {
      for (const std::string_view word : list_words(line_))
        by_end.emplace(word.data() + word.size() - line_.data(), word);
    }
    for (auto name = by_end.begin(); name != by_end.end(); ++name) {
      if (name != by_end.begin() && name->second != "delta")
        form_.columns.push_back({name->second, {}, parse_signal(name->second).slice});
    }
  }

  bool read_time_step() override {
    std::string time;
    do {
      const std::vector<std::string_view> words = list_words(line_);
      const bool timed = is_time_and_delta(words);
      if (timed && !time.empty() && words[0] != time) return true;
      if (timed) time = words[0];
      if (!of_events_) {
        if (!timed || words.size() != now_.size())
          refuse(line_, "this is not a time, a delta and a value for each name");
        for (std::size_t i = 0; i < words.size(); ++i) now_[i] = list_value(words[i]);
      } else if (!timed) {
        const auto column = words.size() == 2 ? columns_.find(words[0]) : columns_.end();
        if (column == columns_.end()) refuse(line_, "this is no change of a listed signal");
        now_[column->second] = list_value(words[1]);
      }
      changed_ = true;
    } while (next_line(line_));
    return false;
  }

  bool of_events_;
  std::map<std::string, std::size_t, std::less<>> columns_;
  std::string_view line_;  ///< the first of the next time step
};

}  // namespace

std::unique_ptr<DumpRows> open_list(Lines& lines, const DumpHead& head, const DumpHints& hints) {
  if (head.size() < 3) return nullptr;
  const std::vector<std::string_view> first = list_words(head[0]);
  const bool has_unit = std::ranges::count(split("fs ps ns us ms sec", ' '), first[0]) > 0;
  const bool of_events = first.size() == 2 && first[0].starts_with('@') && is_time_and_delta(first);
  if (!of_events && !(has_unit && list_words(head[1])[0] == "delta")) return nullptr;
  return std::make_unique<ListRows>(lines, head, hints);
}

}  // namespace expcert
