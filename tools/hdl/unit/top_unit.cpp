#include "tools/hdl/unit/top_unit.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <expcert/error.hpp>
#include <set>

#include "reference/support/text.hpp"

namespace expcert {
namespace {

std::string top_name(const std::string& given, const std::vector<HdlOutline>& outlines,
                     const char* kind) {
  std::set<std::string> names;
  std::set<std::string> used;
  for (const HdlOutline& outline : outlines) {
    names.insert(outline.units.begin(), outline.units.end());
    used.insert(outline.instances.begin(), outline.instances.end());
  }
  const std::vector<std::string> declared(names.begin(), names.end());
  if (declared.empty()) throw InputError(fmt::format("the files declare no {}", kind));
  if (names.contains(given)) return given;
  if (!given.empty()) {
    throw InputError(fmt::format("the files declare no {} {}; did you mean {}?", kind, quote(given),
                                 quote(nearest_word(given, declared))));
  }
  std::erase_if(names, [&](const std::string& name) { return used.contains(name); });
  if (names.size() == 1) return *names.begin();
  throw InputError(
      fmt::format("choose the {} to judge with --top: {}", kind, quote(join(declared, ", "))));
}

TopUnit top_entity(const std::string& given, const std::vector<HdlOutline>& outlines) {
  if (const std::string name = repeated_unit(outlines); !name.empty()) {
    throw InputError("the files declare " + quote(name) + " twice; leave out the wrong one");
  }
  const std::string entity = given.substr(0, given.find('('));
  const std::string name = top_name(entity, outlines, "entity");
  std::vector<std::string> choices;
  for (const HdlOutline& outline : outlines) {
    for (const auto& [owner, architecture] : outline.architectures) {
      TopUnit choice{owner, architecture};
      if (choice.str() == given) return choice;
      if (owner == name) choices.push_back(choice.str());
    }
  }
  if (entity == given && choices.size() <= 1) return {name};
  throw InputError("choose the architecture to judge with --top: " + quote(join(choices, ", ")));
}

}  // namespace

TopUnit choose_top(const std::string& given, const std::vector<HdlOutline>& outlines,
                   bool is_vhdl) {
  return is_vhdl ? top_entity(lower_case(given), outlines)
                 : TopUnit{top_name(given, outlines, "module")};
}

std::string repeated_unit(const std::vector<HdlOutline>& outlines) {
  std::set<std::string> seen;
  for (const HdlOutline& outline : outlines) {
    std::vector<std::string> names = outline.units;
    for (const auto& [entity, architecture] : outline.architectures) {
      names.push_back(TopUnit{entity, architecture}.str());
    }
    for (const std::string& name : names) {
      if (!seen.insert(name).second) return name;
    }
  }
  return "";
}

}  // namespace expcert
