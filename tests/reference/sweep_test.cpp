#include "reference/sweep/sweep.hpp"

#include <expcert/builder.hpp>

#include "reference/sweep/pair_judge.hpp"
#include "reference/sweep/worst_case.hpp"
#include "tests/reference/sweep_support.hpp"

namespace expcert {
namespace {

/// The statistics of one input, by the scalar evaluator and MPFR alone. Enclosures of 600 bits
/// never straddle an edge here, and on a far tail they end at one.
Statistics oracle_statistics(const MeasuredUnit& unit, Code input, Code output) {
  const Target& target = unit.target;
  const Sample sample = target.measure(input, output, 600);
  const Rational error = sample.error.middle();
  const double rounded = error.to_double();
  Statistics one{1,
                 sample,
                 sample,
                 output,
                 Rational::from_double(rounded),
                 Rational::from_double(rounded * rounded)};
  one.correctly_rounded = output == target.rounded(input, Toward::Nearest) ? 1 : 0;
  one.faithful = abs(error) < 1 ? 1 : 0;
  int exponent = target.ulp_bits() - target.output().frac_bits - 6;
  while (abs(error).scaled(-exponent) > 1000) ++exponent;
  const Code bin = error.scaled(-exponent).round(Toward::Down).to_code();
  one.histogram.add({exponent, static_cast<int>(bin), {1}});
  return one;
}

Statistics oracle_statistics(const MeasuredUnit& unit, const CodeRange& inputs) {
  const Evaluator evaluate(unit.graph);
  Statistics all;
  for (Code input = inputs.first; input <= inputs.last; ++input) {
    const Code output = evaluate(input);
    Statistics one = oracle_statistics(unit, input, output);
    if (input < inputs.last && evaluate(input + 1) != output) {
      const Interval rise = unit.target.value(input + 1, 600) - unit.target.value(input, 600);
      const Code fall = output - evaluate(input + 1);
      const bool is_flat = unit.target.step(input) == 0;
      const Code size = is_flat ? std::max(fall, -fall) : fall * rise.middle().sign();
      if (size > 0) one.largest_wrong_step = {input, size};
      one.wrong_steps = size > 0 ? 1 : 0;
    }
    all.add(one, unit.target);
  }
  return all;
}

auto exact_figures(const Statistics& s) {
  const WrongStep step = s.largest_wrong_step.value_or(WrongStep{});
  std::vector<BigInt> figures{
      s.count,      s.smallest.input,     s.smallest.output, s.largest.input, s.largest.output,
      s.output_sum, s.correctly_rounded,  s.faithful,        s.wrong_steps,   step.input,
      step.size,    s.histogram.exponent, s.histogram.first};
  figures.insert(figures.end(), s.histogram.counts.begin(), s.histogram.counts.end());
  return figures;
}

void expect_identical(const Statistics& a, const Statistics& b) {
  EXPECT_EQ(exact_figures(a), exact_figures(b));
  EXPECT_EQ(a.error_sum, b.error_sum);
  EXPECT_EQ(a.square_sum, b.square_sum);
  EXPECT_TRUE(a.envelope == b.envelope);
}

void expect_as_the_oracle(const MeasuredUnit& unit, const CodeRange& inputs) {
  SCOPED_TRACE(unit.name + " from " + to_hex(inputs.first));
  const Statistics expected = oracle_statistics(unit, inputs);
  const Statistics found = sweep(unit.graph, unit.target, {inputs}).statistics;
  EXPECT_EQ(exact_figures(found), exact_figures(expected));
  const double code = std::ldexp(1.0, unit.target.ulp_bits() - unit.target.output().frac_bits);
  const double slack = 2e-5 * code + 1e-12 * expected.rms();
  EXPECT_NEAR(found.mean(), expected.mean(), slack);
  EXPECT_NEAR(found.rms(), expected.rms(), slack);

  const Code worst = expected.worst(unit.target).input;
  const WorstCaseFinder finder(unit.graph, unit.target);
  on_each_instruction_set([&] {
    expect_identical(sweep(unit.graph, unit.target, {inputs}).statistics, found);
    EXPECT_EQ(BigInt(finder.find(inputs, {}).value_or(Sample{-1, 0, {}}).input), worst);
  });
}

TEST(SweepSystem, MatchesTheOracleOnEveryFunction) {
  Random random(1);
  for (const MeasuredUnit& unit : measured_units()) {
    for (const Code size : {1, 37, 150, 150, 300, 2200}) {
      expect_as_the_oracle(unit, random_window(random, unit.target, size));
    }
  }
}

TEST(Sweep, MatchesTheOracleOnSmallConfigurations) {
  Random random(2);
  for (int i = 0; i < 8; ++i) {
    const Design design(random_config(random, 5));
    expect_as_the_oracle({design.config().to_toml(), design.graph(), design.target()},
                         random_window(random, design.target(), 160));
  }
}

/// Its output flickers between 0 and 1, on a target that is far too small for any double.
MeasuredUnit flickering_unit() {
  Builder g({false, 12, 0});
  const Graph graph = g.finish(g.slice(g.input(), 0, 1));
  return {"flicker", graph, Target(graph.input(), graph.output(), 0, {{std::nullopt, {.q1 = -1}}})};
}

TEST(Sweep, OrdersErrorsThatDifferByLessThanAnyPrecision) {
  const MeasuredUnit unit = flickering_unit();
  const Statistics s = sweep(unit.graph, unit.target, {CodeRange{2000, 4095}}).statistics;
  EXPECT_EQ(BigInt(s.smallest.input), 2000);
  EXPECT_EQ(BigInt(s.largest.input), 4095);
  EXPECT_EQ(BigInt(s.faithful), 2096);
  EXPECT_EQ(BigInt(s.correctly_rounded), 1048);
  EXPECT_EQ(BigInt(s.wrong_steps), 1048);
  EXPECT_EQ(s.histogram.edge(1), 0);
  EXPECT_EQ(s.histogram.edge(s.histogram.counts.size()), 1);
}

TEST(Sweep, CountsExactTiesAsTheirDefinitionsSay) {
  // y = floor(x) against x, for x in quarters: the errors are 0, -1/4, -1/2 and -3/4 of a code.
  Builder g({false, 13, 2});
  const Graph graph = g.finish(g.cast(g.quantise(g.input(), 0), {false, 12, 0}));
  const Target target(graph.input(), graph.output(), 1, {{std::nullopt, {.n1 = 0, .slope = 1}}});
  const Statistics s = sweep(graph, target).statistics;
  EXPECT_EQ(BigInt(s.correctly_rounded), 4096);
  EXPECT_EQ(BigInt(s.faithful), 4096);
  EXPECT_EQ(BigInt(s.smallest.input), 3);
  EXPECT_EQ(BigInt(s.largest.input), 0);
  EXPECT_EQ(s.mean(), -0.75);
}

TEST(Sweep, ShardsAndThreadsChangeNothing) {
  const Design design = design_of("gaussian-16");
  SweepOptions options{.inputs = CodeRange{-400'001, 270'000}, .buckets = 100};
  options.control.jobs = 1;
  const Statistics whole = sweep(design.graph(), design.target(), options).statistics;
  EXPECT_LE(whole.envelope.size(), 100U);
  EXPECT_TRUE(whole.envelope.front().inputs.first == -400'001);
  EXPECT_TRUE(whole.envelope.back().inputs.last == 270'000);
  options.control.jobs = 3;
  for (const unsigned count : {1U, 7U}) {
    Statistics sum;
    for (unsigned index = count; index-- > 0;) {
      options.shard = {index, count};
      const Sweep part = sweep(design.graph(), design.target(), options);
      EXPECT_TRUE(part.complete());
      sum.add(part.statistics, design.target());
    }
    expect_identical(sum, whole);
  }
}

TEST(Sweep, SharesCoverTheRangeOnceEvenWhenSomeAreEmpty) {
  for (const CodeRange inputs : {CodeRange{5, 9}, {-5000, 5000}, {0, (Code{1} << 64) - 1}}) {
    Code next = inputs.first;
    for (unsigned index = 0; index < 11; ++index) {
      const CodeRange share = sweep_share(inputs, {index, 11});
      EXPECT_TRUE(share.first == next && share.size() >= 0);
      next = share.last + 1;
    }
    EXPECT_TRUE(next == inputs.last + 1);
  }
}

TEST(Sweep, TheEnvelopeSpansTheErrorsOfEachBucket) {
  const Design design = design_of("faithful-8");
  const Statistics s = sweep(design.graph(), design.target(), {.buckets = 64}).statistics;
  ASSERT_EQ(s.envelope.size(), 64U);
  for (const Bucket& bucket : {s.envelope[0], s.envelope[5]}) {
    const Statistics part = sweep(design.graph(), design.target(), {bucket.inputs}).statistics;
    EXPECT_NEAR(bucket.lo, part.smallest.error.lo.to_double(), 1e-8);
    EXPECT_NEAR(bucket.hi, part.largest.error.lo.to_double(), 1e-8);
  }
}

TEST(Sweep, StopsAtTheDeadlineAndRefusesOtherPorts) {
  const Design design = design_of("faithful-8");
  Control late;
  late.deadline = Control::Clock::now();
  const WorstCaseFinder finder(design.graph(), design.target());
  EXPECT_FALSE(sweep(design.graph(), design.target(), {.control = late}).complete());
  EXPECT_FALSE(finder.find({0, 100}, late));
  EXPECT_THAT([&] { return finder.find({0, 1 << 13}, {}); }, refuses("outside the input port"));
  const Target other = design_of("faithful-12").target();
  EXPECT_THAT([&] { return sweep(design.graph(), other); }, refuses("different ports"));
  EXPECT_THAT([&] { return WorstCaseFinder(design.graph(), other); }, refuses("different ports"));
}

TEST(WorstCaseFinderSystem, FindsTheWorstInputOfThe32BitPreset) {
  const Design design = design_of("faithful-32");
  const WorstCaseFinder finder(design.graph(), design.target());
  const Sample worst = finder.find({0x118000001, 0x120000005}, {}).value_or(Sample{});
  EXPECT_EQ(to_hex(worst.input), "0x11cc0b4d2");
  EXPECT_EQ(BigInt(worst.output), 1412171337);
}

void expect_judged_as_the_oracle(const MeasuredUnit& unit, Random& random) {
  const Target& target = unit.target;
  const CodeRange port = target.output().codes();
  std::vector<Word> inputs;
  std::vector<Word> outputs;
  std::optional<Sample> worst;
  const CodeRange run = random_window(random, target, 30);
  for (int i = 0; i < 60; ++i) {
    // The second half is consecutive, as far as the port reaches.
    const Code input = i < 30 ? random_window(random, target, random.between(1, 40)).last
                              : std::min(run.last, run.first + i - 30);
    const Code near = target.rounded(input, Toward::Nearest) + random.between(-2, 2);
    const Sample sample = target.measure(input, std::clamp(near, port.first, port.last));
    inputs.push_back(word_of(input));
    outputs.push_back(word_of(sample.output));
    worst = worst ? target.worse(*worst, sample) : sample;
  }
  const PairJudge judge(target);
  const Sample found = judge.worst(inputs, outputs).value_or(Sample{});
  const Interval expected = worst.value_or(Sample{}).error;
  EXPECT_LE(abs(found.error.magnitude() - expected.magnitude()), Rational(1).scaled(-60));

  for (const Rational& bound : {Rational(0), Rational(1, 2), Rational(1), Rational(17, 10)}) {
    const auto admissible = judge.admissible(inputs, bound);
    std::vector<std::size_t> exceeding;
    for (std::size_t i = 0; i < inputs.size(); ++i) {
      const Code input = code_of(inputs[i], target.input());
      if (target.exceeds(input, code_of(outputs[i], target.output()), bound))
        exceeding.push_back(i);
      EXPECT_TRUE(admissible[i] == target.admissible(input, bound)) << to_hex(input);
    }
    EXPECT_EQ(judge.exceeding(inputs, outputs, bound), exceeding);
  }
}

TEST(PairJudgeSystem, MatchesTheOracleOnEveryFunction) {
  Random random(3);
  for (const MeasuredUnit& unit : measured_units()) {
    SCOPED_TRACE(unit.name);
    expect_judged_as_the_oracle(unit, random);
  }
}

TEST(PairJudge, SplitsBoundsCloserThanADoubleCanTell) {
  const Target target = design_of("paper-fixed").target();
  const PairJudge judge(target);
  const std::vector<Word> input{0x14401};
  const std::vector<Word> output{36967};
  const Interval error = target.measure(0x14401, 36967, 200).error;
  EXPECT_EQ(judge.exceeding(input, output, error.least_magnitude()).size(), 1U);
  EXPECT_EQ(judge.exceeding(input, output, error.magnitude()).size(), 0U);
  EXPECT_FALSE(judge.worst({}, {}));
  const std::vector<Word> too_large{1 << 18};
  EXPECT_THAT([&] { return judge.worst(input, too_large); }, refuses("outside the output port"));
  EXPECT_THAT([&] { return judge.worst(input, {}); }, refuses("one output"));
}

}  // namespace
}  // namespace expcert
