#include "tools/hdl/simulate/simulator.hpp"

#include <fmt/core.h>

#include "reference/support/text.hpp"

namespace expcert {

std::string Simulator::version(const std::vector<std::string>& command) const {
  const std::string text = run_process(command).out;
  std::vector<std::string> words;
  for (const std::string_view word : split(split(text, '\n')[0], ' ')) {
    if (word != "version") words.emplace_back(word);
    if (word.find_first_of("0123456789") == 0) break;
  }
  return join(words, " ");
}

void Simulator::refuse(std::string_view messages) const {
  throw InputError(
      fmt::format("{} cannot compile the design:\n  {}", name(), workspace_.excerpt(messages)));
}

}  // namespace expcert
