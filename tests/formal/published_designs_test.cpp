#include "tests/support/published_designs.hpp"

#include <expcert/prove.hpp>

#include "tests/support/harness.hpp"

namespace expcert::published_designs_test {
namespace {

class PublishedProofSystem : public testing::TestWithParam<PublishedWorstCase> {};

TEST_P(PublishedProofSystem, ProvesTheExactWorstCase) {
  const Design design = design_of(GetParam().preset);
  const Proof proof = prove(design.graph(), design.target());
  EXPECT_EQ(proof.verdict, Verdict::Proved) << proof.reason;
  EXPECT_TRUE(proof.exact);
  EXPECT_EQ(to_hex(proof.worst.input), to_hex(GetParam().input));
  EXPECT_EQ(to_string(proof.worst.output), to_string(GetParam().output));
  ASSERT_TRUE(proof.bound);
  EXPECT_NEAR(proof.bound->to_double(), std::abs(GetParam().ulps), 2e-6);
}

INSTANTIATE_TEST_SUITE_P(Architectures, PublishedProofSystem,
                         testing::ValuesIn(kPublishedWorstCases));

}  // namespace
}  // namespace expcert::published_designs_test
