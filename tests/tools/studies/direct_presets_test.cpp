#include "reference/graph/fingerprint.hpp"
#include "tests/support/harness.hpp"
#include "tools/signoff/results/proof_result.hpp"

namespace expcert::direct_presets_test {
namespace {

struct Frozen {
  const char* preset;
  const char* graph;  ///< the start of its fingerprint, which no release may change
};

void PrintTo(const Frozen& frozen, std::ostream* out) { *out << frozen.preset; }

class DirectPresetSystem : public testing::TestWithParam<Frozen> {};

TEST_P(DirectPresetSystem, KeepsItsGraphAndIsProvedFaithfulAndMonotonic) {
  const Design design = design_of(GetParam().preset);
  EXPECT_THAT(fingerprint(design.graph()), testing::StartsWith(GetParam().graph));
  EXPECT_TRUE(design.config().boolean("monotonic"));
  const Assessment assessment = assess(design, {});
  EXPECT_EQ(assessment.verdict(), Verdict::Proved);
  EXPECT_LT(assessment.proof.bound.value(), 1);
}

INSTANTIATE_TEST_SUITE_P(Presets, DirectPresetSystem,
                         testing::Values(Frozen{"direct-exp-16", "8130d546d1176c332fe115da"},
                                         Frozen{"direct-sigmoid-16", "a9629dac7792d7d4947265fa"},
                                         Frozen{"direct-tanh-16", "9be548ab56423278d8edd2aa"},
                                         Frozen{"direct-sigmoid-8", "af57551f93d92f5a7a897686"},
                                         Frozen{"direct-tanh-8", "d4a3c41164a188bda76ce92b"},
                                         Frozen{"gelu-16", "7f4ab3c80082ce015b58abac"},
                                         Frozen{"silu-16", "f0d5b971dd5bb5f5d54cd0ba"},
                                         Frozen{"exp2-16", "2c18747177a1ee3128ed93b3"},
                                         Frozen{"gelu-int8", "5172be6fd5449a9e8f10fd38"}));

}  // namespace
}  // namespace expcert::direct_presets_test
