#include <atomic>
#include <nlohmann/json.hpp>

#include "reference/support/encoding.hpp"
#include "reference/support/file.hpp"
#include "reference/support/json.hpp"
#include "reference/support/parallel.hpp"
#include "reference/support/sha256.hpp"
#include "reference/support/text.hpp"
#include "tests/support/harness.hpp"

namespace expcert::support_test {
namespace {

using namespace std::string_literals;

TEST(Text, IsMadeSafeForMessages) {
  EXPECT_EQ(quote("a\x1b[2J\n"), "'a\\x1b[2J\\x0a'");
  EXPECT_EQ(quote(std::string(1000, 'x')), "'" + std::string(200, 'x') + "...'");
  EXPECT_EQ(with_commas(-123456), "-123,456");
  EXPECT_EQ(with_commas(Code{1} << 21), "2,097,152");
}

TEST(TextDecoder, GivesTheSameTextWhereverBlocksEnd) {
  // In UTF-16, with a character outside the basic plane.
  const std::string bytes =
      "\xFF\xFE"
      "a\0\r\0\n\0\x35\xD8\x52\xDC\r\0z\0"s;
  for (std::size_t cut = 4; cut <= bytes.size(); ++cut) {
    TextDecoder decoder;
    const std::string head = decoder.decode(bytes.substr(0, cut));
    EXPECT_EQ(head + decoder.decode(bytes.substr(cut)), "a\n\xF0\x9D\x91\x92\nz") << cut;
    EXPECT_FALSE(decoder.incomplete());
  }
  EXPECT_THAT([] { decode_text("\xFF\xFE\x52\xDCz\0"s, "f"); }, refuses("not valid UTF-16"));
}

TEST(AtomicFile, LeavesTheOldFileUntilItIsCommitted) {
  const ScratchFolder folder;
  write_file(folder / "file", "old");
  AtomicFile(folder / "file").write("new");
  EXPECT_EQ(read_file(folder / "file", 3), "old");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 1);
  EXPECT_THROW(write_file(folder / "file/below", ""), EnvironmentError);
  EXPECT_THAT([&] { read_file(folder / "file", 2); }, refuses("past the limit of 2 bytes"));
  EXPECT_THAT([&] { read_file(folder.path(), 2); }, refuses("Is a directory"));
}

TEST(Sha256, GivesTheStandardsExample) {
  EXPECT_EQ(sha256("abc"), "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
}

TEST(StoredJson, NeedsAKnownSchema) {
  const auto parsing = [](const char* text) { return [=] { parse_stored_json(text, "f"); }; };
  EXPECT_NO_THROW(parsing(R"({"schema": 1, "text": "\"[[[:"})")());
  EXPECT_THAT(parsing(R"({"schema": 2})"), refuses("use a newer expcert"));
  EXPECT_THAT(parsing("[]"), refuses("\"schema\" is missing"));
  EXPECT_THAT(parsing(R"(]:{"schema": 1)"), refuses("not valid JSON"));
}

TEST(StoredJson, RefusesARepeatedKey) {
  const auto parsing = [](const char* text) { return [=] { parse_stored_json(text, "f"); }; };
  EXPECT_NO_THROW(parsing(R"({"schema": 1, "a": [{"a": 1}, {"a": ":"}]})")());
  EXPECT_THAT(parsing(R"({"schema": 1, "a": [{"b": 1, "b": 2}]})"), refuses("repeats a key"));
}

TEST(StoredJson, NeverRoundsABoundDown) {
  Random random(1);
  for (int round = 0; round < 300; ++round) {
    const Rational bound = Rational(random.next(), 999'999'937).scaled(random.between(-60, 30));
    const Json written = bound_json(bound);
    ASSERT_GE(Rational::parse(written.dump()), bound);
    ASSERT_GE(Rational::from_double(written.get<double>()), bound);
  }
}

TEST(Parallel, DoesEachItemOnceAndPassesOnAnException) {
  Control control;
  control.jobs = 3;
  std::vector<std::atomic<int>> visits(1000);
  parallel_for(visits.size(), control, [&](std::size_t item, unsigned) { ++visits[item]; });
  EXPECT_EQ(std::ranges::count(visits, 1, [](const auto& n) { return n.load(); }), 1000);
  const auto failing = [](std::size_t item, unsigned) {
    if (item == 500) throw InputError("item 500");
  };
  EXPECT_THAT([&] { parallel_for(1000, control, failing); }, refuses("item 500"));
}

}  // namespace
}  // namespace expcert::support_test
