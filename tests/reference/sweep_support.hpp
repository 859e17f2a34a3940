#pragma once

// What the tests of the block evaluator, the fast reference and the sweep share.

#include <hwy/targets.h>

#include <string>
#include <vector>

#include "tests/support/harness.hpp"

namespace expcert {

/// Runs `check` once on each instruction set that this processor has.
template <class Check>
void on_each_instruction_set(const Check& check) {
  struct Restore {
    ~Restore() { hwy::SetSupportedTargetsForTest(0); }
  };
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    SCOPED_TRACE(hwy::TargetName(target));
    const Restore restore;
    hwy::SetSupportedTargetsForTest(target);
    check();
  }
}

/// A range of at most `size` codes: at an end of `all`, or around a power of two, or anywhere.
inline CodeRange random_window(Random& random, const CodeRange& all, Code size) {
  const Code power = (Code{1} << random.between(0, 63)) * random.between(-1, 1);
  const std::vector<Code> starts{all.first, all.last - size + 1, power - size / 2, random.in(all),
                                 random.in(all) >> random.between(0, 8)};
  const Code start = starts[static_cast<std::size_t>(random.between(0, 4))];
  const Code first = std::clamp(start, all.first, std::max(all.first, all.last - size + 1));
  return {first, std::min(all.last, first + size - 1)};
}

/// The same near a random branch's start, end or inside.
inline CodeRange random_window(Random& random, const Target& target, Code size) {
  const std::vector<Branch>& branches = target.branches();
  const int last = static_cast<int>(branches.size()) - 1;
  const CodeRange branch = branches[static_cast<std::size_t>(random.between(0, last))].inputs;
  const CodeRange port = target.domain();
  return random_window(
      random, {std::max(port.first, branch.first - 9), std::min(port.last, branch.last + 9)}, size);
}

struct MeasuredUnit {
  std::string name;
  Graph graph;
  Target target;
};

/// Every function, with narrow and wide ports, long tails, exact ties and large errors.
inline std::vector<MeasuredUnit> measured_units() {
  const std::vector<std::pair<std::string, std::vector<std::string>>> designs{
      {"faithful-8", {}},
      {"faithful-8", {"in_int_bits=10"}},
      {"faithful-8", {"in_frac_bits=20", "out_frac_bits=3", "ulp_bits=12"}},
      {"paper-variable", {}},
      {"paper-fixed", {"in_frac_bits=10", "out_frac_bits=60", "mult_bits=62", "ulp_bits=60"}},
      {"faithful-24", {"mult_bits=12"}},
      {"faithful-32", {}},
      {"faithful-48", {}},
      {"faithful-48", {"in_frac_bits=58", "out_frac_bits=63", "mult_bits=66", "frac_lut_bits=8"}},
      {"sigmoid-8", {}},
      {"sigmoid-16", {"in_int_bits=9"}},
      {"sigmoid-32", {}},
      {"tanh-16", {}},
      {"gaussian-16", {"mu=0.3", "sigma=0.7", "scale=-2.5"}},
      {"elu-16", {"alpha=1.3"}},
      {"elu-16", {"out_frac_bits=13"}},
      {"decay-16", {"rate=0.37", "scale=5"}},
      {"decay-16", {"rate=0", "scale=0.3"}},
      {"exp-16", {}},
  };
  std::vector<MeasuredUnit> units;
  for (const auto& [preset, keys] : designs) {
    const Design design = design_of(preset, keys);
    const std::string name = preset + " " + testing::PrintToString(keys);
    units.push_back({name, design.graph(), design.target()});
    if (design.target().output().value(design.target().output().max()) > 2) {
      units.push_back({name + " relative", design.graph(), design.target().relative()});
    }
  }
  return units;
}

}  // namespace expcert
