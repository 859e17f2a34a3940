#include <expcert/prove.hpp>

#include "tools/program/cli/command.hpp"
#include "vectors/judge/judgement.hpp"

namespace expcert {

Exit exit_status(Verdict verdict) {
  if (verdict == Verdict::Proved) return Exit::Holds;
  return verdict == Verdict::Refuted ? Exit::Refuted : Exit::Undecided;
}

Exit exit_status(UnitVerdict verdict) {
  if (verdict == UnitVerdict::Undecided) return Exit::Undecided;
  return verdict == UnitVerdict::Pass ? Exit::Holds : Exit::Refuted;
}

}  // namespace expcert
