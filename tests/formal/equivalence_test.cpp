#include "formal/equivalence/equivalence.hpp"

#include <gmock/gmock.h>

#include <cstdlib>
#include <expcert/error.hpp>

#include "formal/equivalence/matching.hpp"
#include "tests/formal/proof_support.hpp"
#include "tests/support/glitch.hpp"

namespace expcert {
namespace {

/// Integer arithmetic as RTL has it.
class HandWritten : public Builder {
 public:
  explicit HandWritten(int width, bool is_signed = false) : Builder({is_signed, width, 0}) {}

  Value bits(Value a, int low, int width) { return scale(slice(a, low, width), -low); }
  Value shifted(Value a, int places) { return scale(quantise(a, places), places); }
  Value inverted(Value a, int width) { return scale(ones_complement(scale(a, -width)), width); }
  Value rom(Value index, std::vector<BigInt> entries) {
    return lookup(index, {std::move(entries), {}}, 0);
  }
  Value equals(Value a, Code code) { return less(abs(sub(a, constant(code))), constant(1)); }
  /// A multiplier as a loop over the bits of `b`.
  Value shift_and_add(Value a, Value b) {
    Value sum = constant(0);
    for (int j = 0; j < b.format.width; ++j) {
      sum = select(bits(b, j, 1), add(sum, shifted(a, j)), sum);
    }
    return sum;
  }
};

std::vector<BigInt> entries_named(const Graph& graph, const std::string& name) {
  return std::ranges::find(graph.nodes(), name, &Node::name)->table->entries;
}

enum class UnitStyle { Plain, MergedRom, SplitRom, Tiled, ShiftAdd, Difference };
enum class UnitFault { None, OneInput, OneResidual, OneOutput, RomBit, Carry, Masked };
constexpr Code kFaultyInput = 0x1'2345'6789;

/// faithful-32, from the paper's equations.
Graph chandra_by_hand(const Graph& model, UnitStyle style, UnitFault fault = UnitFault::None) {
  HandWritten g(37);
  const Value a = g.input();
  const Value x = g.bits(a, 0, 22);
  const std::vector<BigInt> whole = entries_named(model, "int_lut");
  std::vector<BigInt> fraction = entries_named(model, "frac_lut");
  if (fault == UnitFault::RomBit) fraction[777] = fraction[777] + 1;

  Value looked_up = g.rom(g.bits(a, 22, 10), fraction);
  if (style == UnitStyle::SplitRom) {
    const Value index = g.bits(a, 22, 9);
    looked_up = g.select(g.bits(a, 31, 1), g.rom(index, {fraction.begin() + 512, fraction.end()}),
                         g.rom(index, {fraction.begin(), fraction.begin() + 512}));
  }
  Value c = g.bits(g.mul(looked_up, g.rom(g.bits(a, 32, 5), whole)), 35, 36);
  if (style == UnitStyle::MergedRom) {
    std::vector<BigInt> products;
    for (const BigInt& w : whole) {
      for (const BigInt& f : fraction) products.push_back(w * f >> 35);
    }
    c = g.rom(g.bits(a, 22, 15), products);
  }

  const auto times = [&](Value u, Value v) {
    if (style == UnitStyle::ShiftAdd) return g.shift_and_add(u, v);
    if (style != UnitStyle::Tiled) return g.bits(g.mul(v, u), 0, 72);
    return g.add(g.mul(u, g.bits(v, 0, 17)), g.shifted(g.mul(g.bits(v, 17, 18), u), 17));
  };
  const auto times_one_minus = [&](Value u, Value t) {
    if (style != UnitStyle::Difference) return times(u, g.inverted(t, 35));
    return g.sub(g.sub(g.shifted(u, 35), u), g.mul(u, t));
  };
  Value t = g.bits(g.mul(x, g.constant(5)), 1, 24);
  t = g.bits(times_one_minus(x, t), 33, 24);
  t = g.bits(times_one_minus(x, t), 32, 25);
  if (fault == UnitFault::OneResidual) t = g.add(t, g.equals(x, 0x2a'bcde));
  if (fault == UnitFault::Masked) t = g.add(t, g.equals(a, Code{31} << 32 | 12345));
  const Value z = g.bits(times_one_minus(c, t), 35, 35);
  Value y = g.add(g.bits(z, 3, 32), g.bits(z, 2, 1));
  if (fault == UnitFault::Carry) {
    y = g.add(g.shifted(g.bits(z, 19, 16), 16),
              g.bits(g.add(g.bits(z, 3, 16), g.bits(z, 2, 1)), 0, 16));
  }
  if (fault == UnitFault::OneInput) y = g.add(y, g.shifted(g.equals(a, kFaultyInput), 12));
  if (fault == UnitFault::OneOutput) y = g.add(y, g.equals(y, Evaluator(model)(kFaultyInput)));
  return g.finish(g.bits(y, 0, 33));
}

Equivalence without_enumeration(const Graph& model, const Graph& unit) {
  return check_equivalence(model, unit, {.enumeration_limit = 0});
}

void expect_refuted(const Equivalence& found, const Graph& model, const Graph& unit) {
  ASSERT_EQ(found.verdict, Verdict::Refuted) << found.detail;
  const auto [input, expected, actual] = found.counterexample.value();
  EXPECT_EQ(expected, Evaluator(model)(input));
  EXPECT_EQ(actual, Evaluator(unit)(input));
  EXPECT_NE(expected, actual);
}

TEST(EquivalenceSystem, MatchesAUnitHoweverItIsWritten) {
  const Graph model = design_of("faithful-32").graph();
  using enum UnitStyle;
  for (const UnitStyle style : {Plain, MergedRom, SplitRom, Tiled, ShiftAdd, Difference}) {
    const Equivalence found = without_enumeration(model, chandra_by_hand(model, style));
    EXPECT_EQ(found.verdict, Verdict::Proved) << static_cast<int>(style) << ": " << found.detail;
    EXPECT_EQ(found.enumerated, 0);
  }
}

TEST(EquivalenceSystem, FindsEachRareFault) {
  const Graph model = design_of("faithful-32").graph();
  using enum UnitFault;
  for (const UnitFault fault : {OneInput, OneResidual, OneOutput, RomBit, Carry}) {
    SCOPED_TRACE(static_cast<int>(fault));
    const Graph unit = chandra_by_hand(model, UnitStyle::Plain, fault);
    expect_refuted(check_equivalence(model, unit, {.enumeration_limit = 1 << 27}), model, unit);
  }
}

TEST(EquivalenceSystem, ProvesAUnitWhoseInnerDifferenceNeverShows) {
  const Graph model = design_of("faithful-32").graph();
  const Graph unit = chandra_by_hand(model, UnitStyle::Plain, UnitFault::Masked);
  EXPECT_EQ(check_equivalence(model, unit, {.enumeration_limit = 1 << 27}).verdict,
            Verdict::Proved);
}

TEST(EquivalenceSystem, FindsOneWrongInputOf2To54UnlessItIsOutOfRange) {
  const Graph model = design_of("faithful-48").graph();
  const Code input = 0x1234'5678'9abc;
  const Graph unit = with_glitch(model, input, 1);
  EXPECT_EQ(without_enumeration(model, unit).counterexample.value().input, input);
  const CodeRange above{input + 1, model.input().codes().last};
  EXPECT_EQ(check_equivalence(model, unit, {.inputs = above}).verdict, Verdict::Proved);
}

TEST(Equivalence, MatchesASignedProductWithOneOfSignExtendedWords) {
  const auto product = [](int extended) {
    HandWritten g(48);
    const auto operand = [&](int low) {
      const Value a = g.sub(g.bits(g.input(), low, 24), g.constant(1 << 23));
      return extended > 0 ? g.bits(a, 0, extended) : a;
    };
    const Value a = operand(0);
    return g.finish(g.bits(g.mul(a, operand(24)), 20, 30));
  };
  EXPECT_EQ(without_enumeration(product(0), product(50)).verdict, Verdict::Proved);
  EXPECT_EQ(without_enumeration(product(0), product(49)).verdict, Verdict::Refuted);
}

TEST(EquivalenceSystem, MatchesABarrelShifterWithAProductByAPowerOfTwo) {
  HandWritten g(45);
  std::vector<BigInt> powers;
  powers.reserve(32);
  for (int s = 0; s < 32; ++s) powers.push_back(BigInt(1) << (31 - s));
  const Value product = g.mul(g.bits(g.input(), 0, 40), g.rom(g.bits(g.input(), 40, 5), powers));
  Value v = g.bits(g.input(), 0, 40);
  for (int i = 0; i < 5; ++i) v = g.select(g.bits(g.input(), 40 + i, 1), g.bits(v, 1 << i, 40), v);
  EXPECT_EQ(without_enumeration(g.finish(g.bits(product, 31, 40)), g.finish(v)).method, "solver");
}

TEST(Equivalence, MatchesATruncatedMultiplierWithItsRows) {
  HandWritten g(48);
  const Value a = g.bits(g.input(), 0, 24);
  const Value b = g.bits(g.input(), 24, 24);
  Value sum = g.constant(0);
  for (int j = 0; j < 24; ++j) {
    // The multiplexer is wider than the row that is taken from it.
    const int low = std::max(20 - j, 0);
    const Value row = g.bits(g.select(g.bits(b, j, 1), g.input(), g.constant(0)), low, 24 - low);
    sum = g.add(sum, g.shifted(row, std::max(j - 20, 0)));
  }
  const auto high = [&](int columns) { return g.finish(g.mul_high(a, b, -columns)); };
  EXPECT_EQ(without_enumeration(high(20), g.finish(sum)).verdict, Verdict::Proved);
  EXPECT_EQ(without_enumeration(high(21), g.finish(sum)).verdict, Verdict::Refuted);
}

TEST(Equivalence, MatchesQuotientsOfScaledOperands) {
  const auto quotient = [](int extra) {
    HandWritten g(48);
    const Value divisor = g.add(g.bits(g.input(), 24, 24), g.constant(1));
    const Value whole = g.divide(g.shifted(g.bits(g.input(), 0, 24), 20 + extra), divisor, 0);
    return g.finish(g.bits(whole, extra, 44));
  };
  EXPECT_EQ(without_enumeration(quotient(3), quotient(0)).verdict, Verdict::Proved);
}

TEST(Equivalence, EnumeratesWhatItCannotMatchOrSaysThatItDidNot) {
  const auto cube = [](bool square_first) {
    HandWritten g(20);
    const Value a = g.input();
    const Value b = g.add(a, g.constant(12345));
    return g.finish(square_first ? g.mul(g.mul(a, a), b) : g.mul(g.mul(a, b), a));
  };
  const Equivalence patient = check_equivalence(cube(true), cube(false));
  EXPECT_EQ(patient.method, "enumeration");
  EXPECT_EQ(patient.enumerated, 1 << 20);
  EXPECT_EQ(without_enumeration(cube(true), cube(false)).verdict, Verdict::Undecided);
  const Control late{.deadline = Control::Clock::now(), .progress = {}};
  EXPECT_EQ(check_equivalence(cube(true), cube(true), {.control = late}).verdict,
            Verdict::Undecided);
}

TEST(Equivalence, ComparesCodesAndNotTheirBits) {
  HandWritten g(64);
  const Graph plain = g.finish(g.input());
  const Graph negative = g.finish(g.cast(g.input(), {true, 64, 0}));
  expect_refuted(without_enumeration(plain, negative), plain, negative);
  EXPECT_THROW(check_equivalence(plain, design_of("faithful-8").graph()), InputError);
  EXPECT_THROW(check_equivalence(plain, plain, {.inputs = CodeRange{-1, 1}}), InputError);
}

/// `graph` with one inner node's format, amount, constant or operand order changed, if that is
/// legal.
std::optional<Graph> with_random_change(const Graph& graph, Random& random) {
  std::vector<Node> nodes = graph.nodes();
  Node& node = nodes[static_cast<std::size_t>(random.in({1, static_cast<Code>(nodes.size()) - 1}))];
  const int step = random.between(0, 1) == 0 ? -1 : 1;
  switch (random.between(0, 4)) {
    case 0: node.format.width += step; break;
    case 1: node.format.is_signed = !node.format.is_signed; break;
    case 2: node.amount += step; break;
    case 3: node.lo = node.lo + step; break;
    default: std::ranges::reverse(node.operands);
  }
  try {
    return Graph(nodes);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

/// The matcher is asked directly, as samples would find every fault of so small a graph.
TEST(EquivalenceSystem, NeverMatchesRandomGraphsThatDiffer) {
  const char* longer = std::getenv("EXPCERT_EQUIVALENCE_TRIALS");
  const int trials = longer != nullptr ? std::stoi(longer) : 120;
  Solver solver;
  int equal = 0;
  int matched = 0;
  for (int seed = 0; seed < trials; ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    Graph model = random_datapath(random);
    // A wide input keeps truth tables from settling everything.
    if (seed % 2 == 1) {
      model = with_changed(model, "a", [](Node& node) { node.format.width = 18; });
    }
    const auto unit = with_random_change(model, random);
    if (!unit) continue;
    const CodeRange all = model.input().codes();
    const CodeRange range = seed % 3 == 0 ? CodeRange{random.in(all), all.last} : all;
    const bool same = BlockEvaluator(model).outputs(range) == BlockEvaluator(*unit).outputs(range);
    const bool shown =
        match_outputs(Miter(model, *unit), range, MatchingEffort::Bits, solver, {}, [](Code) {
          return false;
        }).equal;
    EXPECT_TRUE(same || !shown) << seed;
    equal += same ? 1 : 0;
    matched += shown ? 1 : 0;
  }
  EXPECT_GT(matched, equal * 9 / 10);
}

}  // namespace
}  // namespace expcert
