// Somebody else's unit: ports and a function, with no model.

#include "reference/architectures/architecture.hpp"
#include "reference/functions/function.hpp"

namespace expcert {

Keys port_sign_keys() {
  const auto as_the_function = [](bool Function::*is_signed) -> Default {
    return [is_signed](const Config& config) {
      return find_function(config.text("function")).*is_signed ? "true" : "false";
    };
  };
  return {boolean_key("in_signed", as_the_function(&Function::signed_input),
                      "whether the input has a sign bit"),
          boolean_key("out_signed", as_the_function(&Function::signed_output),
                      "whether the output has a sign bit")};
}

Architecture external_architecture() { return {"external", port_sign_keys()}; }

}  // namespace expcert
