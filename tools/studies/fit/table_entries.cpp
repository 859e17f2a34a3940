#include "tools/studies/fit/table_entries.hpp"

#include <algorithm>
#include <numeric>

#include "reference/functions/function.hpp"

namespace expcert {
namespace {

/// On each side of the true value, for each power of two.
constexpr int kMostGrids = 6;

/// `start`, and the codes of `range` beside it that end in a run of zeros or of ones.
std::vector<Code> entry_codes(const CodeRange& range, Code start) {
  std::vector<Code> codes{start};
  const int reach = BigInt(range.size()).bit_length();
  for (int bits = std::max(reach - kMostGrids, 0); bits <= reach; ++bits) {
    const Code below = start >> bits << bits;
    for (const Code code :
         {below - 1, below, below + (Code{1} << bits) - 1, below + (Code{1} << bits)}) {
      if (range.contains(code) && std::ranges::count(codes, code) == 0) codes.push_back(code);
    }
  }
  return codes;
}

/// The input -x and what the two outputs add up to, if the problem is to be symmetric.
struct Mirror {
  Code inputs = 0;
  Code outputs = 0;
};

std::optional<Mirror> mirror_of(const Design& problem) {
  if (!problem.config().boolean("symmetric")) return std::nullopt;
  const Target& target = problem.target();
  const int sum = find_function(problem.config().text("function")).symmetry.value().sum;
  const Rational outputs = target.output_position(sum) + target.output_position(0);
  return Mirror{(target.input_position(0) * 2).round(Toward::Nearest).to_code(),
                outputs.round(Toward::Nearest).to_code()};
}

}  // namespace

std::optional<std::vector<Code>> fit_table_entries(const ReferenceSamples& samples, double limit,
                                                   const LogicAnnealing& annealing) {
  const Target& target = samples.problem().target();
  const CodeRange& domain = target.domain();
  const std::size_t size = std::size_t{1} << std::max(BigInt(domain.size() - 1).bit_length(), 1);
  const auto address = [&](Code input) { return static_cast<std::size_t>(input) % size; };
  const auto admissible = [&](Code input) {
    return samples.true_value(input).within(limit, target.output().codes());
  };
  const std::optional<Mirror> mirror = mirror_of(samples.problem());

  std::vector<std::vector<Code>> codes(size, {samples.true_value(domain.last).nearest});
  EntryOptions entries{.bits = std::vector(size, 0), .mirrors = std::vector<std::size_t>(size)};
  std::iota(entries.mirrors.begin(), entries.mirrors.end(), 0);
  for (Code input = domain.first; input <= domain.last; ++input) {
    CodeRange range = admissible(input);
    const bool paired = mirror && domain.contains(mirror->inputs - input);
    if (paired) {
      const Code image = mirror->inputs - input;
      const Code sum = mirror->outputs;
      entries.mirrors[address(input)] = address(image);
      if (image < input) {
        codes[address(input)] = codes[address(image)];
        for (Code& code : codes[address(input)]) code = sum - code;
        continue;
      }
      const CodeRange other =
          image == input ? CodeRange{(sum + 1) >> 1, sum >> 1} : admissible(image);
      range = {std::max(range.first, sum - other.last), std::min(range.last, sum - other.first)};
      if (range.size() < 1) return std::nullopt;
    }
    const Code start = std::clamp(samples.true_value(input).nearest, range.first, range.last);
    codes[address(input)] = entry_codes(range, start);
  }
  for (const std::vector<Code>& options : codes) {
    entries.options.emplace_back();
    for (const Code code : options) entries.options.back().push_back({word_of(code)});
  }
  const auto entry = [&](Code input, const std::vector<std::size_t>& choice) {
    return codes[address(input)][choice[address(input)]];
  };
  entries.allows = [&](std::size_t i, const std::vector<std::size_t>& choice) {
    const Code input = domain.first + address(Code{i} - domain.first);
    const auto steps_right = [&](Code from) {
      return samples.allows(from, entry(from + 1, choice) - entry(from, choice));
    };
    return steps_right(input - 1) && steps_right(input);
  };
  const std::vector<std::size_t> choice = least_logic(entries, annealing);
  std::vector<Code> chosen;
  for (Code input = domain.first; input <= domain.last; ++input)
    chosen.push_back(entry(input, choice));
  return chosen;
}

}  // namespace expcert
