#pragma once

#include "vectors/judge/check.hpp"

namespace expcert {

/// check_dump for a file, or "-" for standard input. An FST is first made a VCD by GTKWave's
/// fst2vcd, in a temporary folder; EnvironmentError is thrown if that program is missing.
UnitResult check_dump_file(const Design& design, const std::filesystem::path& dump,
                           const CheckOptions& options, const Control& control);

}  // namespace expcert
