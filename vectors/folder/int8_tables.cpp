#include "vectors/folder/int8_tables.hpp"

#include <algorithm>

namespace expcert {

bool has_int8_ports(const Design& design) {
  return design.target().input().width == 8 && design.target().output().width == 8;
}

std::vector<Int8Table> int8_tables(const Design& design) {
  const Target& target = design.target();
  const CodeRange inputs = target.input().codes();
  std::optional<Evaluator> model;
  if (design.has_graph()) model.emplace(design.graph());
  Int8Table tosa{"int8-tosa", {}};
  for (Code input = inputs.first; input <= inputs.last; ++input) {
    const Code inside = std::clamp(input, target.domain().first, target.domain().last);
    const Code output = model ? (*model)(input) : target.rounded(inside, Toward::Nearest);
    tosa.entries.push_back(
        static_cast<std::int8_t>(output - (target.output().is_signed ? 0 : 128)));
  }
  Int8Table tflite{"int8-tflite", tosa.entries};
  std::rotate(tflite.entries.begin(), tflite.entries.begin() + 128, tflite.entries.end());
  return {tosa, tflite};
}

}  // namespace expcert
