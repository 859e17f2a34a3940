#pragma once

#include "reference/support/resource.hpp"

namespace expcert {

/// Every file in a templates/ folder under tools/.
const Resources& tool_templates();

}  // namespace expcert
