#pragma once

#include <expcert/builder.hpp>
#include <expcert/config.hpp>
#include <expcert/target.hpp>
#include <string>
#include <vector>

#include "reference/config/key.hpp"

namespace expcert {

/// A way to compute an exponential, or any function directly. A core works at its own word length,
/// and the function around it rounds the result to the output port. It throws InputError for keys
/// that contradict.
struct Architecture {
  using Core = Value (*)(Builder&, Value, const Config&);

  std::string name;
  Keys keys;
  Core exp_neg = nullptr;  ///< e^-a, unsigned, for an unsigned a of any format
  Core exp = nullptr;      ///< e^x, for a design that has it without a reciprocal
  /// The output port from the input port, for a design that has no core.
  Value (*direct)(Builder&, const Target&, const Config&) = nullptr;

  [[nodiscard]] bool has_core() const { return exp_neg != nullptr || exp != nullptr; }
  [[nodiscard]] bool has_model() const { return has_core() || direct != nullptr; }
};

/// The first is the default.
const std::vector<Architecture>& architectures();
const Architecture& find_architecture(const std::string& name);

Architecture chandra_architecture();
Architecture partzsch_architecture();
Architecture partzsch_modified_architecture();
Architecture nilsson_architecture();
Architecture seco_architecture();
Architecture ts_efa_architecture();
Architecture cordic_architecture();
Architecture parabolic_architecture();
Architecture table_architecture();
Architecture piecewise_architecture();
Architecture external_architecture();

/// in_signed and out_signed, for a design whose ports need not follow its function.
Keys port_sign_keys();

}  // namespace expcert
