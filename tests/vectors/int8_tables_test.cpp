#include <cmath>

#include "reference/support/file.hpp"
#include "tests/support/harness.hpp"
#include "vectors/folder/folder.hpp"

namespace expcert::int8_tables_test {
namespace {

TEST(Int8Tables, AreIndexedAsTosaAndTfliteIndexThem) {
  const ScratchFolder out;
  const Design unit(Config::parse(
      "architecture = 'external'\nfunction = 'tanh'\nin_int_bits = 7\nin_frac_bits = 0\n"
      "out_int_bits = 7\nin_scale = 0.03\nin_zero_point = -3\nout_scale = '1/128'\n"));
  write_vector_folder(unit, {.inputs = InputSet::Exhaustive, .tables = true}, out.path());
  const std::string tosa = read_file(out / "tables/int8-tosa.bin", 256);
  const std::string tflite = read_file(out / "tables/int8-tflite.bin", 256);
  for (int v = -128; v < 128; ++v) {
    const long expected = std::min(std::lround(std::tanh(0.03 * (v + 3)) * 128), 127L);
    EXPECT_EQ(static_cast<std::int8_t>(tosa.at(static_cast<std::size_t>(v + 128))), expected);
    EXPECT_EQ(static_cast<std::int8_t>(tflite.at(static_cast<std::uint8_t>(v))), expected);
  }
  EXPECT_THAT(read_file(out / "tables/int8-tflite.mem", 999), testing::StartsWith("0b\n0f\n"));
}

TEST(Int8Tables, HoldTheModelsOutputsWithAnUnsignedPortLowered) {
  const ScratchFolder out;
  const Design unit = design_of("sigmoid-8");
  write_vector_folder(unit, {.inputs = InputSet::Exhaustive, .tables = true}, out.path());
  const std::string tosa = read_file(out / "tables/int8-tosa.bin", 256);
  const Evaluator model(unit.graph());
  for (int v = -128; v < 128; ++v) {
    EXPECT_EQ(static_cast<std::int8_t>(tosa.at(static_cast<std::size_t>(v + 128))), model(v) - 128);
  }
}

}  // namespace
}  // namespace expcert::int8_tables_test
