#include "tools/studies/explore/explore.hpp"

#include <nlohmann/json.hpp>

#include "reference/support/file.hpp"
#include "reference/sweep/sweep.hpp"
#include "tests/support/browser.hpp"
#include "tests/support/harness.hpp"
#include "tools/studies/explore/area_model.hpp"
#include "tools/studies/explore/presentation.hpp"
#include "tools/studies/explore/result_folder.hpp"
#include "tools/studies/explore/tuning.hpp"

namespace expcert::explore_test {
namespace {

using testing::HasSubstr;
using Words = std::vector<std::string>;

Space space_of(const Words& settings, const Words& fixed = {}) {
  return {Config::parse("bound_ulps = 1", settings), fixed};
}

Terrain terrain_of(const Space& space, std::size_t quick) {
  return {space,
          ReferenceSamples(space.problem(), quick),
          ReferenceSamples(space.problem(), 1 << 16),
          {}};
}

Statistics statistics_of(const Design& design) {
  return sweep(design.graph(), design.target()).statistics;
}

const Synthesis& papers_best() {
  static const Synthesis synthesis =
      synthesise(design_of("paper-variable").graph(), {.mapping = Mapping::Full});
  return synthesis;
}

/// A short search of Chandra's unit at five bits.
Words small_search(const std::filesystem::path& out, const Words& more) {
  Words words{"explore",
              "--set=in_frac_bits=5",
              "--set=in_int_bits=3",
              "--set=architecture=chandra",
              "--effort=3",
              "--out",
              out};
  words.insert(words.end(), more.begin(), more.end());
  return words;
}

/// Checks an offer against the oracle on every input, with no help from the search or the prover.
void expect_meets_its_bound(const Design& design) {
  const Evaluator evaluate(design.graph());
  const CodeRange all = design.target().domain();
  for (Code input = all.first; input <= all.last; ++input) {
    ASSERT_FALSE(
        design.target().exceeds(input, evaluate(input), design.config().decimal("bound_ulps")))
        << design.config().to_toml() << to_string(input);
  }
}

TEST(ExploreSamples, AgreesWithTheSweep) {
  for (const Design& design :
       {design_of("faithful-8", {"monotonic=true", "square_bits=4"}), design_of("tanh-8"),
        design_of("faithful-8", {"out_frac_bits=62", "ulp_bits=8", "mult_bits=63"})}) {
    const ReferenceSamples samples(design, 1 << 13);
    ASSERT_TRUE(samples.is_exhaustive());
    const ErrorSpan seen = samples.measure(samples.outputs(design.graph()));
    const Statistics exact = statistics_of(design);
    EXPECT_NEAR(seen.lo, exact.smallest.error.lo.to_double(), 1e-6);
    EXPECT_NEAR(seen.hi, exact.largest.error.lo.to_double(), 1e-6);
    if (design.config().boolean("monotonic")) {
      EXPECT_EQ(seen.wrong_steps, static_cast<int>(exact.wrong_steps));
    }
  }
}

TEST(ExploreSamples, ASampleLearnsTheInputsThatItMissed) {
  const Space space = space_of({"in_frac_bits=8"});
  const Terrain terrain = terrain_of(space, 8);
  Tester tester(terrain, 0.6);
  Candidate design = tester.attempt(space.datapath_of(Config::load("faithful-8"))).value();
  EXPECT_TRUE(tester.passes(design));
  EXPECT_FALSE(tester.confirm(design));
  tester.measure(design);
  EXPECT_NEAR(design.errors.worst(), 0.671015, 1e-6);
}

TEST(ExploreTuning, BiasAndOffsetsCancelTheErrorOfTruncation) {
  const Space space = space_of({"in_frac_bits=8"});
  const Terrain terrain = terrain_of(space, 1 << 13);
  Tester tester(terrain, 1);
  const Datapath floored{{"architecture", "chandra"}, {"mult_bits", "11"}, {"lut_bits", "9"}};
  const Candidate start = tester.attempt(floored).value();
  const auto key = [&](const char* name) {
    return *std::ranges::find(space.knobs(floored), name, &Key::name);
  };
  const Candidate biased = tester.attempt(centred(start, key("rounding_bias"))).value();
  EXPECT_LT(biased.errors.worst(), start.errors.worst() - 0.3);
  EXPECT_NEAR(biased.errors.lo + biased.errors.hi, 0, 0.25);
  const Candidate tuned =
      tester.attempt(with_tuned_table(start, key("frac_lut_offsets"), tester)).value();
  EXPECT_LT(tuned.errors.worst(), start.errors.worst() - 0.1);
}

TEST(ExploreSpace, FixedKeysStayAndRuleOutArchitecturesWithoutThem) {
  EXPECT_GE(space_of({}).architectures().size(), 8);
  const Space space = space_of({"cubic_bits=5"}, {"cubic_bits", "in_frac_bits"});
  EXPECT_EQ(space.architectures(), Words{"chandra"});
  const Datapath other{{"architecture", "chandra"}, {"cubic_bits", "9"}};
  EXPECT_EQ(space.design(other).value().config().integer("cubic_bits"), 5);
  EXPECT_FALSE(space.design({{"architecture", "chandra"}, {"in_frac_bits", "2"}}));
  const Words direct{"piecewise", "table"};
  EXPECT_EQ(space_of({"architecture=external", "in_signed=true"}).architectures(), direct);
  EXPECT_EQ(space_of({"function=gelu"}).architectures(), direct);
  EXPECT_THAT(
      [] {
        space_of({"architecture=piecewise", "c0=[1]"}, {"c0"});
      },
      refuses("fits c0 itself"));
}

TEST(ExploreSystem, Compact16IsProvedAndAQuarterSmallerThanThePapersBest) {
  const Design compact = design_of("compact-16");
  EXPECT_EQ(compact.config().text("function"), "exp_neg");
  EXPECT_EQ(compact.target().input(), design_of("paper-variable").target().input());
  EXPECT_EQ(compact.target().output().frac_bits, 16);
  EXPECT_EQ(compact.target().ulp_bits(), 16);
  const Proof proof = prove(compact.graph(), compact.target(), {.claim = 1});
  EXPECT_EQ(proof.verdict, Verdict::Proved);
  EXPECT_LT(proof.bound.value(), 1);
  const double area = synthesise(compact.graph(), {.timing = false}).area;
  EXPECT_LE(area / papers_best().area, 0.75);
  EXPECT_NEAR(estimate_area(compact.graph()) / area, 1, 0.15);
}

TEST(ExploreSystem, DirectPresetsHaveTheOldPortsAndKeepTheirLimits) {
  for (const auto& [preset, like, most] : {std::tuple{"direct-exp-16", "compact-16", 0.37},
                                           {"direct-sigmoid-16", "sigmoid-16", 0.36},
                                           {"direct-tanh-16", "tanh-16", 0.40},
                                           {"direct-sigmoid-8", "sigmoid-8", 0.031},
                                           {"direct-tanh-8", "tanh-8", 0.031}}) {
    SCOPED_TRACE(preset);
    const Graph graph = design_of(preset).graph();
    EXPECT_EQ(graph.input(), design_of(like).graph().input());
    EXPECT_EQ(graph.output(), design_of(like).graph().output());
    const Synthesis synthesis = synthesise(graph, {.mapping = Mapping::Full});
    EXPECT_LE(synthesis.area / papers_best().area, most);
    EXPECT_LE(synthesis.timing.value().delay_ns, papers_best().timing.value().delay_ns);
    EXPECT_NEAR(estimate_area(graph) / synthesis.area, 1, 0.2);
    EXPECT_NEAR(estimate_delay(graph) / synthesis.timing.value().delay_ns, 1, 0.4);
  }
}

TEST(ExploreSystem, FitsAFunctionWithNoCoreAndKeepsFixedKeys) {
  const ScratchFolder out;
  const ProcessResult run =
      run_expcert({"explore", "--set=function=silu", "--set=in_frac_bits=6", "--set=in_int_bits=3",
                   "--set=domain=-6:5", "--set=architecture=piecewise", "--set=degree=2",
                   "--set=segmentation=uniform", "--bound=1", "--monotonic", "--effort=2",
                   "--no-synth", "--out", out.path()});
  ASSERT_EQ(run.status, 0) << run.err;
  EXPECT_THAT(run.out, HasSubstr("all 704 inputs"));
  EXPECT_THAT(run.out, HasSubstr("estimated by the delay model"));
  const Design best(Config::load(out / "best.toml"));
  EXPECT_EQ(best.config().integer("degree"), 2);
  EXPECT_EQ(best.config().text("segmentation"), "uniform");
  expect_meets_its_bound(best);
  EXPECT_EQ(static_cast<int>(statistics_of(best).wrong_steps), 0);
}

TEST(ExploreSystem, ALimitOnDelayBuysSpeedWithArea) {
  const ScratchFolder out;
  const auto search = [&](const std::string& limit) {
    return run_expcert({"explore", "--set=function=gelu", "--set=in_frac_bits=5",
                        "--set=in_int_bits=3", "--set=out_frac_bits=7", "--bound=1", "--effort=2",
                        "--finalists=3", "--max-delay=" + limit, "--json", "--out", out / limit});
  };
  const Json slow = Json::parse(search("100").out);
  EXPECT_EQ(slow["config"]["architecture"], "piecewise");
  const double limit = slow["delay_ns"].get<double>() * 0.7;
  const Json fast = Json::parse(search(std::to_string(limit)).out);
  ASSERT_EQ(fast["verdict"], "proved");
  EXPECT_GT(fast["area"], slow["area"]);
  for (const Json& offer : fast["front"]) EXPECT_LE(offer["delay_ns"], limit);
  EXPECT_EQ(search("-1").status, 2);
}

TEST(ExploreSystem, WritesProvedDesignsAndAPage) {
  const ScratchFolder scratch;
  const std::filesystem::path out = scratch / "Zoë's \"designs\"";
  write_file(out / "notes.txt", "mine");
  write_file(scratch / "unit.toml", "mult_bits = 9\nout_rounding = \"nearest\"\nbound_ulps = 1\n");
  const ProcessResult run =
      run_expcert(small_search(out, {scratch / "unit.toml", "--finalists=2", "--json"}));
  ASSERT_EQ(run.status, 0) << run.err;
  EXPECT_THAT(run.err, HasSubstr("best so far"));
  EXPECT_EQ(read_file(out / "notes.txt", 99), "mine");
  const Json result = Json::parse(run.out);
  EXPECT_EQ(result["verdict"], "proved");
  EXPECT_LT(result["area"], 0.6 * result["given_area"].get<double>());
  EXPECT_EQ(result["config"], config_json(Config::load(out / "best.toml")));
  EXPECT_EQ(Config::load(out / "best.toml").text("bound_ulps"), "1");
  const Json& front = result["front"];
  ASSERT_GE(front.size(), 2);
  const std::string dom = browser_dom(out / "explore.html");
  EXPECT_THAT(dom, HasSubstr("<svg"));
  EXPECT_THAT(visible_text(dom), HasSubstr("PROVED"));
  for (std::size_t i = 0; i < front.size(); ++i) {
    const std::string file = front[i]["file"];
    expect_meets_its_bound(Design(Config::load(out / file)));
    EXPECT_THAT(visible_text(dom), HasSubstr(file));
    EXPECT_EQ(front[i]["meets_bound"], front[i]["bound_ulps"] <= 1);
    EXPECT_TRUE(i == 0 || (front[i]["area"] >= front[i - 1]["area"] &&
                           front[i]["bound_ulps"] < front[i - 1]["bound_ulps"]));
  }
}

TEST(ExploreSystem, GivesTheSameBytesOnAnyNumberOfThreads) {
  const ScratchFolder out;
  for (const char* jobs : {"1", "3"}) {
    ASSERT_EQ(
        run_expcert(small_search(out / jobs, {"--bound=1", "--no-synth", "--jobs", jobs})).status,
        0);
  }
  for (const char* file : {"best.toml", "explore.json", "explore.html"}) {
    EXPECT_EQ(read_file(out / "1" / file, 1 << 20), read_file(out / "3" / file, 1 << 20));
  }
}

TEST(ExploreSystem, MonotonicRulesOutTheSmallestDesign) {
  const ScratchFolder out;
  const auto wrong_steps = [&](Words more) {
    more.insert(more.end(),
                {"--bound=2", "--no-synth", "--set=in_frac_bits=8", "--set=frac_lut_bits=2"});
    EXPECT_EQ(run_expcert(small_search(out.path(), more)).status, 0);
    return static_cast<int>(statistics_of(Design(Config::load(out / "best.toml"))).wrong_steps);
  };
  EXPECT_GT(wrong_steps({}), 0);
  EXPECT_EQ(wrong_steps({"--monotonic"}), 0);
  EXPECT_TRUE(Config::load(out / "best.toml").boolean("monotonic"));
}

TEST(ExploreSystem, SearchesEveryArchitectureForAnotherFunction) {
  const Space space =
      space_of({"function=tanh", "in_int_bits=2", "in_frac_bits=4", "symmetric=true"});
  const Exploration result = explore(space, {.search = {.effort = 2}});
  ASSERT_NE(result.best(), nullptr);
  for (const Offer& offer : result.front) expect_meets_its_bound(offer.design);
  for (const auto& [architecture, area, pursued] : result.contenders) {
    EXPECT_GE(area.value_or(0), result.best()->estimated_area) << architecture;
  }
}

TEST(ExploreSystem, RefusesWhatCannotBeDoneAndWritesNothing) {
  const ScratchFolder scratch;
  const auto expect_refusal = [&](const Words& more, const char* reason) {
    const ProcessResult run = run_expcert(small_search(scratch / "out", more));
    EXPECT_EQ(run.status, 2);
    EXPECT_THAT(run.err, HasSubstr(reason));
    EXPECT_FALSE(std::filesystem::exists(scratch / "out"));
  };
  expect_refusal({"--bound=0.4"}, "even the nearest code");
  expect_refusal({"--bound=1.5", "--set=ulp_bits=7"}, "half a step, which is 2 ulps");
  expect_refusal({}, "needs a bound");
  expect_refusal({"--bound=1", "--set=frac_lut_bits=9"}, "frac_lut_bits = 9 is more than");
  const ProcessResult hurried =
      run_expcert(small_search(scratch / "out", {"--bound=1", "--no-synth", "--max-delay=0.01"}));
  EXPECT_EQ(hurried.status, 3);
  EXPECT_THAT(hurried.out, HasSubstr("too slow; the fastest takes"));
  const ProcessResult starved =
      run_expcert(small_search(scratch / "out", {"--bound=1", "--set=mult_bits=2"}));
  EXPECT_EQ(starved.status, 3);
  EXPECT_THAT(starved.out, HasSubstr("no design was found"));
  EXPECT_FALSE(std::filesystem::exists(scratch / "out"));
}

TEST(ExploreSystem, AKilledRunLeavesItsBestDesignAndSaysThatItIsUnfinished) {
  const ScratchFolder out;
  // The wrapper sends the progress notes to standard output, where the first one ends the run.
  Words words = small_search(out.path(), {"--bound=1", "--no-synth", "--effort=10000"});
  std::erase(words, "--effort=3");
  words.insert(words.begin(), {"sh", "-c", R"(exec "$0" "$@" 2>&1)", program_path()});
  const auto kill = [](std::string_view) { throw std::runtime_error("seen a note"); };
  EXPECT_THROW(run_process(words, {.on_output = kill}), std::runtime_error);
  { const ExplorationFolder settled(out.path(), design_of("faithful-8")); }
  expect_meets_its_bound(Design(Config::load(out / "best.toml")));
  EXPECT_EQ(read_stored_json(out / "explore.json")["finished"], false);
  EXPECT_THAT(read_file(out / "explore.html", 1 << 20), HasSubstr("UNFINISHED"));
}

TEST(ExploreSystem, AnUnfinishedRunLeavesAFinishedResultAlone) {
  const ScratchFolder out;
  const Design design = design_of("faithful-8");
  const Offer offer{design, prove(design.graph(), design.target()), true, 100};
  const ExplorationFolder folder(out.path(), design);
  EXPECT_EQ(folder.store({.finished = true, .front = {offer}}), out / "best.toml");
  const std::string finished = read_file(out / "explore.json", 1 << 20);
  EXPECT_EQ(folder.store({.front = {offer}}), out / "best-so-far.toml");
  EXPECT_EQ(Config::load(out / "best-so-far.toml"), design.config());
  EXPECT_EQ(read_file(out / "explore.json", 1 << 20), finished);
  EXPECT_EQ(folder.store({.finished = true, .front = {offer}}), out / "best.toml");
  EXPECT_FALSE(std::filesystem::exists(out / "best-so-far.toml"));
  write_file(out / "best.toml", "# edited");
  EXPECT_THAT([&] { ExplorationFolder(out.path(), design); }, refuses("was changed"));
}

}  // namespace
}  // namespace expcert::explore_test
