#include <nlohmann/json.hpp>

#include "reference/config/key.hpp"
#include "reference/functions/function.hpp"
#include "reference/support/file.hpp"
#include "reference/support/json.hpp"
#include "tests/support/random_function.hpp"

namespace expcert::config_test {
namespace {

auto parsing(const std::string& toml, const std::vector<std::string>& overrides = {}) {
  return [=] { return Design(Config::parse(toml, overrides, "unit.toml")); };
}

Config loaded(const std::string& bytes) {
  const ScratchFolder folder;
  write_file(folder / "unit.toml", bytes);
  return Config::load(folder / "unit.toml");
}

TEST(Config, HasTheDocumentedDefaults) {
  EXPECT_EQ(
      Config::parse(""),
      Config::parse("", {"architecture=chandra", "function=exp_neg", "in_int_bits=5",
                         "in_frac_bits=16", "out_int_bits=1", "out_frac_bits=16", "ulp_bits=16",
                         "int_lut_bits=4", "frac_lut_bits=3", "mult_bits=17", "lut_bits=17",
                         "cubic_bits=17", "square_bits=17", "complement=ones", "lut_rounding=floor",
                         "product_rounding=floor", "out_rounding=floor"}));
}

TEST(Config, DerivesDefaultsAfterTheOverrides) {
  const Config config = Config::parse("in_frac_bits = 9\nlut_bits = 8", {"in_frac_bits=12"});
  EXPECT_EQ(config.integer("ulp_bits"), 12);
  EXPECT_EQ(config.integer("square_bits"), 13);
  EXPECT_EQ(config.integer("lut_bits"), 8);
  EXPECT_FALSE(config.has("bound_ulps"));
}

TEST(Config, TakesTheLastOverrideHoweverItIsSpelled) {
  const Config config = Config::load("faithful-16", {"mult_bits=3", " Mult_Bits = 0x14 ",
                                                     "complement=\"TWOS\"", "monotonic=True"});
  EXPECT_EQ(config.integer("mult_bits"), 20);
  EXPECT_EQ(config.text("complement"), "twos");
  EXPECT_TRUE(config.boolean("monotonic"));
}

TEST(Config, KeepsDecimalsExactThroughTomlAndJson) {
  for (const char* written : {"1.4955", "0.1000000000000000000000001", "1e-20", "1e30"}) {
    const Config config = Config::parse(std::string("bound_ulps = ") + written + " # ulps");
    EXPECT_EQ(config.decimal("bound_ulps"), Rational::parse(written));
    EXPECT_EQ(Config::parse(config.to_toml()), config);
    EXPECT_EQ(config_from_json(Json::parse(dump_json(config_json(config))), "json"), config);
  }
}

TEST(Config, LoadsAgainFromWhatItWrites) {
  std::vector<Config> configs;
  for (const Preset& preset : presets()) configs.push_back(Config::load(preset.name));
  Random random(1);
  for (int round = 0; round < 50; ++round) configs.push_back(random_function_config(random, 40));
  for (const Config& config : configs) {
    ASSERT_EQ(Config::parse(config.to_toml()), config);
    ASSERT_EQ(config_from_json(config_json(config), "json"), config);
  }
}

TEST(Config, LeavesBehindTheKeysOfAReplacedFunction) {
  const std::string toml = "function = 'gaussian'\nsigma = 2";
  EXPECT_FALSE(Config::parse(toml, {"function=tanh"}).has("sigma"));
  EXPECT_THAT(parsing(toml, {"function=tanh", "sigma=3"}), refuses("belongs to: gaussian"));
  EXPECT_THAT(parsing("sigma = 2", {"function=tanh"}), refuses("unit.toml:1: the function 'tanh'"));
}

TEST(Config, ReadsAFileSavedOnWindows) {
  const Config clean = loaded("mult_bits = 19\nbound_ulps = 1.25\ncomplement = \"twos\"\n");
  const std::string text =
      "# Gr\xF6\xDF"
      "e\r\n\r\nMult_Bits\t= 19\r\nbound_ulps = 1.25\r\ncomplement = \"Twos\"";
  std::string little = "\xFF\xFE";
  std::string big = "\xFE\xFF";
  for (const char c : text) {
    little += {c, '\0'};
    big += {'\0', c};
  }
  for (const std::string& bytes : {text, "\xEF\xBB\xBF" + text, little, big, little.substr(2)}) {
    EXPECT_EQ(loaded(bytes), clean);
  }
  EXPECT_THAT([&] { loaded(little + "x"); }, refuses("inside a UTF-16 character"));
}

TEST(Config, SuggestsTheNearestKeyOrPreset) {
  EXPECT_THAT(parsing("\nmult_bit = 3"),
              refuses("unit.toml:2: unknown key 'mult_bit'; did you mean 'mult_bits'?"));
  EXPECT_THAT(parsing("", {"bound_ulp=1"}), refuses("did you mean 'bound_ulps'?"));
  EXPECT_THAT([] { Config::load("faithful16"); }, refuses("nearest preset is 'faithful-16'"));
  EXPECT_THAT([] { Config::load("no/such.toml"); }, refuses("check the path"));
}

TEST(Config, NamesTheLineAndTheCauseOfABadValue) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"mult_bits = '17'", "mult_bits: it takes an integer, but '17' is a string"},
      {"mult_bits = 17.0", "mult_bits: it takes an integer"},
      {"mult_bits = [17]", "mult_bits: it takes an integer"},
      {"mult_bits = 0", "mult_bits: 0 is outside the limits, 1 to 128"},
      {"in_frac_bits = -1", "in_frac_bits: -1 is outside the limits"},
      {"in_frac_bits = 4294967312", "in_frac_bits: 4294967312 is outside the limits"},
      {"complement = 1", "complement: it takes a string"},
      {"complement = 'one'", "complement: 'one' is not one of: ones, twos"},
      {"monotonic = 1", "monotonic: it takes true or false"},
      {"function = 'relu'", "function: 'relu' is not one of: exp_neg, sigmoid"},
      {"bound_ulps = -0.5", "bound_ulps: it must not be negative"},
      {"bound_ulps = nan", "bound_ulps: 'nan' is not a decimal number"},
      {"bound_ulps = inf", "bound_ulps: 'inf' is not a decimal number"},
      {"bound_ulps = 2024-01-01", "'bound_ulps' has a type that no key takes"},
      {"[unit]", "'unit' is a table, but a configuration is flat"},
      {"schema = 2", "schema '2' is unknown"},
      {"bound_ulps = 1,5", "Error while parsing"},
      {"complement = ones", "Error while parsing"},
      {"lut_bits = 9", "Error while parsing"},
  };
  for (const auto& [line, cause] : cases) {
    EXPECT_THAT(parsing("lut_bits = 8\n" + line), refuses("unit.toml:2: " + cause));
  }
  EXPECT_THAT(parsing("lut_bits = 8\nLUT_BITS = 9"), refuses("'lut_bits' is set twice"));
  EXPECT_THAT(parsing("", {"mult_bits"}), refuses("write key=value"));
  EXPECT_THAT([] { loaded(" \n"); }, refuses("is empty"));
}

TEST(Config, RefusesWidthsThatDescribeNoDatapath) {
  EXPECT_THAT(parsing("in_frac_bits = 2"), refuses("frac_lut_bits = 3 is more than the 2"));
  EXPECT_THAT(parsing("in_frac_bits = 60"), refuses("a port of 65 bits"));
  EXPECT_THAT(parsing("in_frac_bits = 59", {"function=tanh"}), refuses("with the sign"));
  EXPECT_THAT(parsing("out_int_bits = 0\nout_frac_bits = 0"), refuses("a port of 0 bits"));
}

/// A design is built and evaluated, or refused with a message; nothing else may be thrown.
TEST(ConfigSystem, SurvivesEachKeyAtItsLimits) {
  int built = 0;
  const auto attempt = [&](std::vector<std::string> settings, const std::string& setting) {
    settings.push_back(setting);
    SCOPED_TRACE(testing::PrintToString(settings));
    try {
      const Graph graph = Design(Config::parse("", settings)).graph();
      EXPECT_EQ(Evaluator(graph).trace(graph.input().codes().last).wrapped, std::nullopt);
      ++built;
    } catch (const InputError& error) {
      EXPECT_THAT(error.what(), testing::ContainsRegex("_bits|has no model"));
    }
  };
  const auto try_limits = [&](const std::string& architecture, const std::string& function) {
    for (const Key& key : keys_for(architecture, function)) {
      if (key.type != Config::Type::Integer) continue;
      // The largest tables take most of a second each, so one design stands for all.
      const bool slow = key.max <= kMaxTableBits && function != "exp_neg";
      for (const int limit : {key.min, slow ? key.max / 2 : key.max}) {
        attempt({"architecture=" + architecture, "function=" + function},
                key.name + "=" + std::to_string(limit));
      }
    }
  };
  for (const Function& function : core_functions()) try_limits("chandra", function.name);
  for (const Architecture& core : architectures()) try_limits(core.name, "exp");
  EXPECT_GT(built, 250);
}

}  // namespace
}  // namespace expcert::config_test
