#include <algorithm>
#include <expcert/error.hpp>

#include "reference/architectures/architecture.hpp"
#include "reference/support/text.hpp"

namespace expcert {

const std::vector<Architecture>& architectures() {
  static const std::vector<Architecture> registry{
      chandra_architecture(),   partzsch_architecture(),  partzsch_modified_architecture(),
      nilsson_architecture(),   seco_architecture(),      ts_efa_architecture(),
      cordic_architecture(),    parabolic_architecture(), table_architecture(),
      piecewise_architecture(), external_architecture(),
  };
  return registry;
}

const Architecture& find_architecture(const std::string& name) {
  const auto found = std::ranges::find(architectures(), name, &Architecture::name);
  if (found == architectures().end()) throw InputError("unknown architecture " + quote(name));
  return *found;
}

}  // namespace expcert
