#include "vectors/dump/signal_role.hpp"

#include <algorithm>
#include <cctype>
#include <vector>

#include "reference/support/text.hpp"

namespace expcert {
namespace {

constexpr std::string_view kPathMarks = "./|:";

std::string_view without_bounds(std::string_view name) {
  return name.ends_with(']') ? trim(name.substr(0, name.rfind('['))) : name;
}

bool is_listed(std::string_view word, std::string_view list) {
  for (std::size_t at = list.find(word); at != list.npos; at = list.find(word, at + 1)) {
    const std::size_t end = at + word.size();
    if ((at == 0 || list[at - 1] == ' ') && (end == list.size() || list[end] == ' ')) return true;
  }
  return false;
}

/// The lower-case words of a name such as "io_outValid2".
class NameWords {
 public:
  explicit NameWords(std::string_view name) {
    bool after_lower = false;
    bool in_word = false;
    for (const char c : name) {
      const auto byte = static_cast<unsigned char>(c);
      const bool letter = std::isalpha(byte) != 0;
      if (letter && (!in_word || (after_lower && std::isupper(byte) != 0))) words_.emplace_back();
      if (letter) words_.back() += static_cast<char>(std::tolower(byte));
      in_word = letter;
      after_lower = std::islower(byte) != 0;
    }
  }

  /// Whether a word is one of those in `list`, which has spaces between them.
  [[nodiscard]] bool any(std::string_view list) const {
    return std::ranges::any_of(words_,
                               [&](std::string_view word) { return is_listed(word, list); });
  }
  [[nodiscard]] bool all(std::string_view list) const {
    return std::ranges::all_of(words_,
                               [&](std::string_view word) { return is_listed(word, list); });
  }
  [[nodiscard]] bool extends(const NameWords& stem) const {
    return !stem.words_.empty() && stem.all(join(words_, " "));
  }
  [[nodiscard]] bool only(std::string_view list) const { return words_.size() == 1 && any(list); }

 private:
  std::vector<std::string> words_;
};

SignalRole::Job control_job(const NameWords& words) {
  using Job = SignalRole::Job;
  if (words.any("en ena enable ce cen clken clkena aclken")) return Job::Enable;
  if (words.any("rst reset rstn resetn nrst nreset arst areset arstn aresetn srst sreset srstn "
                "rstb resetb clr clear aclr sclr clrn irst presetn hresetn")) {
    return Job::Reset;
  }
  if (words.any("clk clock aclk ck iclk pclk hclk sysclk mclk")) return Job::Clock;
  if (words.any("valid vld tvalid ivalid ovalid dv vin vout stb strobe nd")) return Job::Valid;
  if (words.any("ready rdy tready iready oready")) return Job::Ready;
  if (words.any("start go load req")) return Job::Start;
  if (words.any("done finished finish complete ack")) return Job::Done;
  if (words.any("busy stall")) return Job::Busy;
  if (words.any("tlast tuser tkeep tstrb tid tdest last flush")) return Job::Sideband;
  return Job::Unnamed;
}

SignalRole::Side side_of(const NameWords& words) {
  using Side = SignalRole::Side;
  const bool in = words.any("in input inputs din xin ain idata ivalid vin arg operand stimulus");
  const bool out = words.any("out output outputs dout yout odata ovalid vout result res");
  if (in != out) return in ? Side::In : Side::Out;
  if (words.any("y o m got actual")) return Side::Out;
  return words.any("a x i s") ? Side::In : Side::Unknown;
}

}  // namespace

SignalRole role_of(std::string_view name) {
  using Job = SignalRole::Job;
  const NameWords words(leaf_name(name));
  SignalRole role{control_job(words), side_of(words)};
  if (role.job != Job::Unnamed) {
    role.active_low = words.any(
        "n ni b l rstn resetn nrst nreset arstn aresetn srstn rstb resetb "
        "clrn presetn hresetn");
    return role;
  }
  if (words.any("expected expect ref reference golden gold model want ideal true exact err error "
                "errors diff lowest highest ulp ulps")) {
    return {Job::Reference};
  }
  if (words.any("time cycle cycles index idx sample trigger count cnt addr address delta") ||
      words.only("t i n k ns ps us row")) {
    return {Job::Counter};
  }
  const bool of_the_unit = words.any("dut rtl hw got actual observed");
  if (of_the_unit && role.side == SignalRole::Side::Unknown) role.side = SignalRole::Side::Out;
  // "exp" is the unit's function to some and the expected value to others.
  const bool doubtful = words.any("exp") && role.side == SignalRole::Side::Out && !of_the_unit;
  if (role.side == SignalRole::Side::Unknown || doubtful) return {};
  role.job = Job::Data;
  role.plain = of_the_unit || words.only("a x in input din y out output dout result");
  return role;
}

bool name_has(std::string_view name, std::string_view words) {
  return NameWords(leaf_name(name)).any(words);
}

bool name_has_only(std::string_view name, std::string_view words) {
  return NameWords(leaf_name(name)).all(words);
}

bool name_extends(std::string_view name, std::string_view stem) {
  return NameWords(leaf_name(name)).extends(NameWords(leaf_name(stem)));
}

std::string_view leaf_name(std::string_view name) {
  name = without_bounds(name);
  return name.substr(name.find_last_of(kPathMarks) + 1);
}

bool names_signal(std::string_view given, std::string_view name) {
  const auto plain = [](std::string_view path) {
    std::string text = "." + lower_case(path);
    std::erase(text, '\\');  // It starts an escaped name of Verilog's.
    std::ranges::replace_if(
        text, [](char c) { return kPathMarks.find(c) != kPathMarks.npos; }, '.');
    return text.starts_with("..") ? text.substr(1) : text;
  };
  return !given.empty() && plain(name).ends_with(plain(given));
}

}  // namespace expcert
