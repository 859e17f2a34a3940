#include <algorithm>

#include "reference/architectures/architecture.hpp"
#include "reference/config/key.hpp"
#include "reference/functions/function.hpp"

namespace expcert {
namespace {

Keys port_keys() {
  return {
      int_bits_key("in", fixed_default("5")),
      integer_key("in_frac_bits", 0, kMaxPortWidth, fixed_default("16"),
                  "P: fraction bits of the input"),
      int_bits_key("out", fixed_default("1")),
      integer_key("out_frac_bits", 0, kMaxPortWidth, same_as("in_frac_bits"),
                  "Q: fraction bits of the output"),
      integer_key("ulp_bits", 0, kMaxWordBits, same_as("out_frac_bits"), "one ulp is 2^-ulp_bits"),
  };
}

/// All are unset by default, so that a configuration without them reads as it always has.
Keys meaning_keys() {
  Keys keys;
  for (const std::string side : {"in", "out"}) {
    keys.push_back(decimal_key(side + "_scale", 1, {},
                               "the " + side +
                                   "put means scale * (value - zero point); a decimal, "
                                   "or a fraction such as \"6/127\""));
    keys.back().takes_fraction = true;
    keys.push_back(decimal_key(side + "_zero_point", -1, {},
                               "the value of the " + side + "put that stands for 0"));
  }
  keys.push_back(text_key("domain", "\"LO:HI\": the requirements are about LO <= x < HI alone"));
  return keys;
}

Keys requirement_keys() {
  return {
      decimal_key("bound_ulps", 0, {}, "the requirement: |error| <= this on every input"),
      boolean_key("monotonic", {}, "require that the output never steps the wrong way"),
  };
}

void merge_keys(Keys& keys, const Keys& more) {
  for (const Key& key : more) {
    const auto same = std::ranges::find(keys, key.name, &Key::name);
    if (same == keys.end()) {
      keys.push_back(key);
    } else {
      *same = key;
    }
  }
}

template <class Registry>
std::vector<std::string> names_in(const Registry& registry) {
  std::vector<std::string> names;
  names.reserve(registry.size());
  for (const auto& entry : registry) names.push_back(entry.name);
  return names;
}

}  // namespace

Key int_bits_key(const std::string& side, Default fallback) {
  return integer_key(side + "_int_bits", -kMaxPortWidth, kMaxPortWidth, std::move(fallback),
                     "integer bits of the " + side + "put, without a sign bit");
}

Keys selector_keys() {
  return {choice_key("architecture", names_in(architectures()), "the datapath"),
          choice_key("function", names_in(functions()), "the function that it computes")};
}

Keys keys_for(const std::string& architecture, const std::string& function) {
  const Architecture& core = find_architecture(architecture);
  const Function& outer = find_function(function);
  Keys keys = selector_keys();
  merge_keys(keys, outer.parameters);
  merge_keys(keys, port_keys());
  merge_keys(keys, core.keys);
  merge_keys(keys, outer.port_keys);
  if (core.has_core()) {
    if (core.exp == nullptr) merge_keys(keys, outer.reciprocal_keys);
    merge_keys(keys, outer.datapath_keys);
  }
  merge_keys(keys, meaning_keys());
  merge_keys(keys, requirement_keys());
  merge_keys(keys, outer.requirements);
  return keys;
}

}  // namespace expcert
