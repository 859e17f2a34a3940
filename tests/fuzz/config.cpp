#include <expcert/design.hpp>

#include "reference/support/encoding.hpp"
#include "tests/fuzz/fuzz.hpp"

namespace expcert {

void fuzz(std::string_view bytes) {
  const Config config = Config::parse(decode_text(bytes, "input"));
  must_hold(must_read([&] { return Config::parse(config.to_toml()); }) == config);
  const Design design(config);
  if (!design.has_graph()) return;
  const Evaluator evaluate(design.graph());
  const CodeRange inputs = design.target().domain();
  for (const Code input : {inputs.first, inputs.first + inputs.size() / 2, inputs.last}) {
    must_hold(design.target().measure(input, evaluate(input)).input == input);
  }
}

}  // namespace expcert
