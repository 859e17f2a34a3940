#include "tools/hdl/simulate/stimulus.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <expcert/error.hpp>
#include <set>

#include "reference/support/random.hpp"
#include "reference/support/text.hpp"
#include "vectors/inputs/corners.hpp"
#include "vectors/inputs/directed.hpp"

namespace expcert {
namespace {

/// Every other draw is uniform. The rest are spread over magnitudes, since in a wide port nearly
/// all uniform inputs saturate.
Code random_input(const CodeRange& range, std::uint64_t seed, Code number) {
  Random random(seed, static_cast<std::uint64_t>(number) * 2);
  const Code uniform = random.in(range);
  const Code shrunk = uniform >> random.between(0, BigInt(range.size()).bit_length() - 1);
  return number % 2 == 1 && range.contains(shrunk) ? shrunk : uniform;
}

/// A permutation of 0 .. size - 1 that takes no memory. Each round is a bijection on the words of
/// just enough bits, and a word past the end is mapped again until it is inside.
class Shuffle {
 public:
  Shuffle(Code size, std::uint64_t key)
      : size_(static_cast<std::uint64_t>(size)), bits_(BigInt(size - 1).bit_length()) {
    Random random(key);
    for (auto& [factor, offset] : rounds_) {
      factor = random.next() | 1;
      offset = random.next();
    }
  }

  Code operator()(Code number) const {
    auto word = static_cast<std::uint64_t>(number);
    do {
      for (const auto& [factor, offset] : rounds_) {
        word = (word * factor + offset) & ((std::uint64_t{1} << bits_) - 1);
        word ^= word >> (bits_ / 2 + 1);
      }
    } while (word >= size_);
    return word;
  }

 private:
  std::uint64_t size_;
  int bits_;
  std::array<std::pair<std::uint64_t, std::uint64_t>, 4> rounds_{};
};

/// Strings short runs of related inputs together.
class SequenceWriter {
 public:
  SequenceWriter(const CodeRange& range, int width, const std::vector<Code>& corners,
                 std::uint64_t key)
      : range_(range), width_(width), corners_(corners), random_(key) {}

  /// Each ordered pair of `count` corners, among them the ends, zero and its neighbours.
  void add_corner_pairs(std::size_t count) {
    std::set<Code> chosen{range_.first, range_.last};
    for (const Code input : {Code{-1}, Code{0}, Code{1}, range_.first + 1, range_.last - 1}) {
      if (range_.contains(input)) chosen.insert(input);
    }
    for (std::size_t tries = 0; chosen.size() < count && tries < 4 * count; ++tries)
      chosen.insert(corner());
    for (auto first = chosen.begin(); first != chosen.end(); ++first) {
      for (auto second = first; second != chosen.end(); ++second)
        inputs_.insert(inputs_.end(), {*first, *second, *first});
    }
  }

  void add_ramp(Code from, Code step, Code length) {
    for (Code i = 0; i < length; ++i) add(from + i * step);
  }

  std::vector<Code> fill_to(Code count) {
    while (std::ssize(inputs_) < count) add_motif();
    inputs_.resize(static_cast<std::size_t>(count));
    return std::move(inputs_);
  }

 private:
  Code corner() { return corners_[random_.next() % corners_.size()]; }
  Code start() {
    return random_.next() % 3 == 0 ? corner() : random_input(range_, random_.next(), draws_++);
  }
  void add(Code input) {
    if (range_.contains(input)) inputs_.push_back(input);
  }
  /// The top bit of a signed port weighs negative.
  [[nodiscard]] Code flipped(Code input, int bit) const {
    const Code weight = Code{1} << bit;
    if (bit == width_ - 1 && range_.first < 0) return input < 0 ? input + weight : input - weight;
    return input ^ weight;
  }

  void add_motif() {
    const Code first = start();
    const Code direction = random_.next() % 2 == 0 ? 1 : -1;
    const int length = random_.between(2, 12);
    switch (random_.between(0, 5)) {
      case 0: return add_ramp(first - direction * length, direction, Code{2} * length);
      case 1:
        return add_ramp(first, direction * (Code{1} << random_.between(0, width_ - 1)), length);
      case 2: return add_ramp(first, 0, length / 3 + 2);
      case 3:  // There and back, by each bit alone.
        for (int bit = 0; bit < width_; ++bit) {
          add(first);
          add(flipped(first, bit));
        }
        return add(first);
      case 4: {  // A walk, by one bit at a time.
        Code input = first;
        for (int i = 0; i < length; ++i, input = flipped(input, random_.between(0, width_ - 1)))
          add(input);
        return;
      }
      default: {  // Two in turn, such as a value and its mirror image.
        const Code second =
            std::array{-first, range_.first + range_.last - first, start()}.at(random_.next() % 3);
        for (int i = 0; i < length / 2 + 2; ++i) add(i % 2 == 0 ? first : second);
      }
    }
  }

  CodeRange range_;
  int width_;
  const std::vector<Code>& corners_;
  Random random_;
  Code draws_ = 0;
  std::vector<Code> inputs_;
};

}  // namespace

CodeRange driven_range(const Target& target, const VerifyOptions& options) {
  const CodeRange domain = target.domain();
  const CodeRange asked = options.range.value_or(domain);
  const CodeRange both{std::max(asked.first, domain.first), std::min(asked.last, domain.last)};
  if (both.size() <= 0) throw InputError("--range holds no input of the domain");
  return both;
}

Stimulus::Stimulus(const Design& design, const VerifyOptions& options)
    : range_(driven_range(design.target(), options)),
      where_(range_ == design.target().input().codes() ? ""
             : range_ == design.target().domain()      ? " of the domain"
                                                       : " of the range"),
      width_(design.target().input().width),
      seed_(options.seed) {}

Stimulus Stimulus::planned(const Design& design, const VerifyOptions& options,
                           const Control& control) {
  if (options.spot_check) return spot_check(design, options, *options.spot_check);
  Stimulus stimulus(design, options);
  if (stimulus.size_ <= Code{1} << options.exhaustive_bits) return stimulus;
  stimulus.kind_ = Kind::Sample;
  stimulus.directed_ =
      directed_inputs(design, {.range = stimulus.range_, .control = control}).inputs;
  stimulus.size_ = std::ssize(stimulus.directed_) + options.samples;
  return stimulus;
}

Stimulus Stimulus::spot_check(const Design& design, const VerifyOptions& options, Code count) {
  Stimulus stimulus(design, options);
  if (stimulus.size_ <= count) return stimulus;
  stimulus.kind_ = Kind::Sample;
  stimulus.directed_ = directed_inputs(design, {.range = stimulus.range_, .grade = false}).inputs;
  stimulus.size_ = std::ssize(stimulus.directed_) + count;
  return stimulus;
}

Stimulus Stimulus::sequences(const Design& design, const VerifyOptions& options, Code count) {
  Stimulus stimulus(design, options);
  stimulus.kind_ = Kind::Sequences;
  stimulus.directed_ = corner_inputs(design, stimulus.range_);
  stimulus.directed_.push_back(stimulus.range_.first);
  stimulus.size_ = count;
  return stimulus;
}

std::vector<Code> Stimulus::lane_part(Code first, Code count, std::uint64_t key) const {
  if (kind_ == Kind::Sequences) {
    SequenceWriter writer(range_, width_, directed_,
                          Random(key, static_cast<std::uint64_t>(first)).next());
    if (first == 0) {
      writer.add_corner_pairs(count < 16'384 ? 16 : 48);
      // Past the wrap of a counter of eight bits.
      writer.add_ramp(random_input(range_, key, 1), 0, 260);
      if (range_.size() <= count / 8) {
        writer.add_ramp(range_.first, 1, range_.size());
        writer.add_ramp(range_.last, -1, range_.size());
      }
    }
    return writer.fill_to(count);
  }
  const Shuffle shuffle(size_, key);
  const Code listed = std::ssize(directed_);
  std::vector<Code> inputs;
  for (Code place = first; place < first + count; ++place) {
    const Code number = shuffle(place);
    inputs.push_back(kind_ == Kind::Every ? range_.first + number
                     : number < listed    ? directed_[static_cast<std::size_t>(number)]
                                          : random_input(range_, seed_, number - listed));
  }
  return inputs;
}

std::vector<Code> Stimulus::part(Code first, Code count, std::size_t lanes) const {
  count = std::min(count, size_ - first);
  std::vector<Code> inputs(static_cast<std::size_t>(count) * lanes);
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    const std::vector<Code> own = lane_part(first, count, Random(seed_, lane).next());
    for (std::size_t i = 0; i < own.size(); ++i) inputs[i * lanes + lane] = own[i];
  }
  return inputs;
}

std::string Stimulus::describe() const {
  if (kind_ == Kind::Sequences) {
    return fmt::format("{} inputs in ramps, repeats, single-bit changes and pairs of corners",
                       with_commas(size_));
  }
  if (kind_ == Kind::Every) return fmt::format("every input{}, shuffled (seed {})", where_, seed_);
  return fmt::format("{} directed and {} random inputs{} (seed {})",
                     with_commas(std::ssize(directed_)), with_commas(size_ - std::ssize(directed_)),
                     where_, seed_);
}

std::vector<Code> lively_inputs(const Target& target) {
  const CodeRange codes = target.domain();
  const auto true_output = [&](Code input) { return target.rounded(input, Toward::Nearest); };
  std::set<Code> outputs{true_output(codes.first), true_output(codes.last)};
  std::vector<Code> inputs{codes.last, codes.first};
  for (Code number = 0; number < 1000 && inputs.size() < 16; ++number) {
    const Code input = random_input(codes, 0, number);
    if (outputs.insert(true_output(input)).second) inputs.push_back(input);
  }
  return inputs;
}

}  // namespace expcert
