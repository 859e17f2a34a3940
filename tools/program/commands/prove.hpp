#pragma once

#include <functional>

#include "tools/program/cli/command.hpp"
#include "tools/program/cli/invocation.hpp"
#include "tools/signoff/results/proof_result.hpp"

namespace expcert {

/// What `prove` and `merge` do with a proof: print it, and write --certificate and --out. The
/// certificate's folder is claimed before `make` starts its work.
Exit report_assessment(const Invocation& call, const Design& design,
                       const std::function<Assessment()>& make);

}  // namespace expcert
