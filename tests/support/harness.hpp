#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <expcert/design.hpp>
#include <filesystem>
#include <ostream>
#include <string>
#include <vector>

#include "reference/support/random.hpp"
#include "tools/support/process/process.hpp"

namespace expcert {

void PrintTo(const BigInt& value, std::ostream* out);
void PrintTo(const Rational& value, std::ostream* out);

Design design_of(const std::string& preset, const std::vector<std::string>& overrides = {});
/// Chandra's unit with every key of the paper's datapath drawn at random, and at most
/// `max_frac_bits` fraction bits in the input.
Config random_config(Random& random, int max_frac_bits);

std::filesystem::path program_path();
/// A path from the top of the source tree.
std::filesystem::path source_path(const std::string& relative);
ProcessResult run_expcert(std::vector<std::string> arguments, const ProcessOptions& options = {});

/// Matches a callable that throws InputError with `text` in its message.
inline auto refuses(const std::string& text) {
  return testing::ThrowsMessage<InputError>(testing::HasSubstr(text));
}

}  // namespace expcert
