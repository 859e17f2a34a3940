#include <array>

#include "tests/fuzz/fuzz.hpp"
#include "vectors/judge/check.hpp"

namespace expcert {

/// The length picks the design and the options, so that a seed is a plain dump.
void fuzz(std::string_view bytes) {
  static const std::array designs{Design(Config::load("faithful-8")),
                                  Design(Config::load("tanh-8"))};
  static const std::array<CheckOptions, 9> options{{{},
                                                    {.radix = "hex"},
                                                    {.accuracy_only = true},
                                                    {.radix = "real", .skip = 1},
                                                    {.input = "a", .output = "y", .latency = 1},
                                                    {.pattern = "a={input} y={output}"},
                                                    {.lanes = 2},
                                                    {.output = "y[7:4],y[3:0]"},
                                                    {.input = "a[7:0]", .output = "t[1]"}}};
  const Judgement judged = check_dump_bytes(designs.at(bytes.size() % designs.size()), bytes,
                                            options.at(bytes.size() % options.size()))
                               .judgement;
  must_hold(judged.verdict != UnitVerdict::Pass || (judged.checked > 0 && judged.mismatches == 0));
}

}  // namespace expcert
