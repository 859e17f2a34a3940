// manifest.json: writing it, reading it back, and checking a folder against it.

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "reference/graph/fingerprint.hpp"
#include "reference/support/sha256.hpp"
#include "reference/support/text.hpp"
#include "vectors/folder/contents.hpp"

namespace expcert {
namespace {

constexpr Code kMaxShards = 65536;
constexpr Code kMaxVectors = Code{1} << 64;
constexpr std::size_t kMaxColumns = 65536;

Json counts_json(const FaultCounts& counts) {
  return {{"total", counts.total()},
          {"detected", counts.detected},
          {"undetectable", counts.undetectable()},
          {"by_structure", counts.by_structure},
          {"by_exhaustion", counts.by_exhaustion},
          {"by_solver", counts.by_solver},
          {"undecided", counts.undecided}};
}

Json coverage_json(const FaultCoverage& faults) {
  Json json = counts_json(faults.all());
  json["stuck_at"] = counts_json(faults.stuck_at);
  json["table_bits"] = counts_json(faults.table_bits);
  json["undecided_faults"] = faults.undecided;
  return json;
}

Json testbench_json(const TestbenchOptions& unit) {
  Json json{{"module", unit.module},
            {"input", unit.input_port},
            {"output", unit.output_port},
            {"latency", unit.latency},
            {"clock", unit.clock_port},
            {"reset", unit.reset_port},
            {"reset_active_low", unit.reset_active_low},
            {"in_valid", unit.in_valid_port},
            {"out_valid", unit.out_valid_port},
            {"accuracy_only", unit.accuracy_only}};
  if (!unit.in_ready_port.empty()) json["in_ready"] = unit.in_ready_port;
  if (!unit.out_ready_port.empty()) json["out_ready"] = unit.out_ready_port;
  return json;
}

/// A number while a double holds it exactly, and a decimal string beyond.
Json count_json(Code count) {
  return count <= Code{1} << 53 ? Json(static_cast<std::uint64_t>(count)) : Json(to_string(count));
}

/// The checked members of a JSON object.
class Members {
 public:
  Members(const Json& json, std::string origin) : json_(json), origin_(std::move(origin)) {}

  [[nodiscard]] bool has(const std::string& key) const { return json_.contains(key); }
  [[nodiscard]] std::string text(const std::string& key) const {
    return text_at(json_, key, origin_);
  }
  [[nodiscard]] const Json& at(const std::string& key, Json::value_t type) const {
    const auto found = json_.find(key);
    require(found != json_.end() && found->type() == type, key, "is missing or of the wrong type");
    return *found;
  }
  [[nodiscard]] Members object(const std::string& key) const {
    return within(at(key, Json::value_t::object));
  }
  [[nodiscard]] Members within(const Json& member) const { return {member, origin_}; }
  [[nodiscard]] bool flag(const std::string& key) const {
    return at(key, Json::value_t::boolean).get<bool>();
  }
  template <class T = Code>
  [[nodiscard]] T number(const std::string& key, const CodeRange& limits) const {
    const Code value = code_at(json_, key, origin_);
    require(limits.contains(value), key,
            "must be from " + to_string(limits.first) + " to " + to_string(limits.last));
    return static_cast<T>(value);
  }
  /// The text under `key` as `parse` reads it.
  template <class Parse>
  [[nodiscard]] auto parsed(const std::string& key, const Parse& parse) const {
    const std::string written = text(key);
    try {
      return parse(written);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: \"{}\": {}", origin_, key, error.what()));
    }
  }
  void require(bool holds, const std::string& key, const std::string& rule) const {
    if (!holds) throw InputError(fmt::format("{}: \"{}\" {}", origin_, key, rule));
  }

 private:
  const Json& json_;
  std::string origin_;
};

Format format_from(const Members& format, int max_width) {
  return {format.flag("signed"), format.number<int>("width", {1, max_width}),
          format.number<int>("frac_bits", {-kMaxNodeWidth, kMaxNodeWidth})};
}

FaultCounts counts_from(const Members& counts) {
  const auto count = [&](const char* key) {
    return counts.number<std::size_t>(key, {0, Code{1} << 48});
  };
  return {count("detected"), count("by_structure"), count("by_exhaustion"), count("by_solver"),
          count("undecided")};
}

FaultCoverage coverage_from(const Members& faults) {
  FaultCoverage coverage{
      counts_from(faults.object("stuck_at")), counts_from(faults.object("table_bits")), {}};
  for (const Json& line : faults.at("undecided_faults", Json::value_t::array)) {
    faults.require(line.is_string(), "undecided_faults", "must be a list of texts");
    coverage.undecided.push_back(line.get<std::string>());
  }
  return coverage;
}

TestbenchOptions testbench_from(const Members& unit, const Manifest& manifest) {
  return {.input = manifest.input,
          .output = manifest.output,
          .count = manifest.count,
          .module = unit.text("module"),
          .input_port = unit.text("input"),
          .output_port = unit.text("output"),
          .latency = unit.number<int>("latency", {0, 1 << 20}),
          .clock_port = unit.text("clock"),
          .reset_port = unit.text("reset"),
          .reset_active_low = unit.flag("reset_active_low"),
          .in_valid_port = unit.text("in_valid"),
          .out_valid_port = unit.text("out_valid"),
          .accuracy_only = unit.flag("accuracy_only"),
          .in_ready_port = unit.has("in_ready") ? unit.text("in_ready") : "",
          .out_ready_port = unit.has("out_ready") ? unit.text("out_ready") : ""};
}

std::vector<Column> columns_from(const Members& top, const Manifest& manifest) {
  std::vector<Column> columns = port_columns(manifest);
  const std::size_t ports = columns.size();
  const Json& listed = top.at("columns", Json::value_t::array);
  top.require(listed.size() >= ports && listed.size() <= kMaxColumns, "columns",
              "has too few or too many entries");
  for (std::size_t i = 0; i < listed.size(); ++i) {
    const Members column = top.within(listed[i]);
    const std::string name = column.text("name");
    const Format format = format_from(column, kMaxNodeWidth);
    top.require(
        i < ports ? name == columns[i].name && format == columns[i].format : is_identifier(name),
        "columns", "has a wrong entry, " + quote(name));
    if (i >= ports) columns.push_back(node_column(name, format));
  }
  return columns;
}

/// A manifest may not send a reader to files outside its folder.
bool is_plain_path(std::string_view name) {
  return name.find('\0') == std::string_view::npos &&
         std::ranges::none_of(split(name, '/'), [](std::string_view step) {
           return step.empty() || step == "." || step == "..";
         });
}

std::map<std::string, std::string> files_from(const Members& top) {
  std::map<std::string, std::string> files;
  for (const auto& item : top.at("files", Json::value_t::object).items()) {
    top.require(is_plain_path(item.key()) && item.value().is_string(), "files",
                "must give a hash for paths within the folder, unlike " + quote(item.key()));
    files[item.key()] = item.value().get<std::string>();
  }
  return files;
}

void read_extent(const Members& top, Manifest& manifest) {
  const Members range = top.object("range");
  manifest.range.first = range.number("first", manifest.input.codes());
  manifest.range.last = range.number("last", {manifest.range.first, manifest.input.codes().last});
  const Members shard = top.object("shard");
  manifest.shard.count = shard.number<unsigned>("count", {1, kMaxShards});
  manifest.shard.index = shard.number<unsigned>("index", {0, manifest.shard.count - 1});
  manifest.total = top.number("total", {1, kMaxVectors});
  manifest.count = top.number("count", {1, manifest.total});
  top.require(manifest.count == even_share({0, manifest.total - 1}, manifest.shard).size(), "count",
              "is not this shard's part of \"total\"");
  top.require(manifest.inputs != InputSet::Exhaustive || manifest.total == manifest.range.size(),
              "total", "is not the size of \"range\"");
}

}  // namespace

const std::vector<std::string>& input_set_names() {
  static const std::vector<std::string> names{"exhaustive", "directed", "random"};
  return names;
}

const std::string& name_of(InputSet set) {
  return input_set_names().at(static_cast<std::size_t>(set));
}

InputSet input_set_named(std::string_view name) {
  for (const InputSet set : {InputSet::Exhaustive, InputSet::Directed, InputSet::Random}) {
    if (name_of(set) == lower_case(name)) return set;
  }
  throw InputError(quote(name) + " is no input set; use one of " + join(input_set_names(), ", "));
}

Json manifest_json(const Manifest& manifest) {
  Json json{
      {"schema", kSchema},
      {"command", "vectors"},
      {"config", config_json(manifest.config)},
      {"input", format_json(manifest.input)},
      {"output", format_json(manifest.output)},
      {"graph", manifest.graph},
      {"inputs", name_of(manifest.inputs)},
      {"format", name_of(manifest.format)},
      {"range",
       {{"first", to_string(manifest.range.first)}, {"last", to_string(manifest.range.last)}}},
      {"count", count_json(manifest.count)},
      {"total", count_json(manifest.total)},
      {"seed", count_json(manifest.seed)},
      {"shard", {{"index", manifest.shard.index}, {"count", manifest.shard.count}}}};
  if (!manifest.selection.empty()) json["selection"] = manifest.selection;
  if (manifest.admissible) json["admissible_ulps"] = manifest.admissible->str();
  for (const Column& column : manifest.columns) {
    Json entry{{"name", column.name}};
    entry.update(format_json(column.format));
    json["columns"].push_back(std::move(entry));
  }
  json["tables"] = manifest.tables;
  if (manifest.testbench) json["testbench"] = testbench_json(*manifest.testbench);
  if (manifest.faults) json["faults"] = coverage_json(*manifest.faults);
  json["files"] = manifest.files;
  return json;
}

Manifest manifest_from_json(const Json& json, const std::string& origin) {
  const Members top(json, origin);
  top.require(top.has("command") && top.text("command") == "vectors", "command",
              "is not \"vectors\", so this is no manifest of a vector folder");
  Manifest manifest{config_from_json(top.at("config", Json::value_t::object), origin)};
  manifest.input = format_from(top.object("input"), kMaxPortWidth);
  manifest.output = format_from(top.object("output"), kMaxPortWidth);
  manifest.graph = top.text("graph");
  manifest.inputs = top.parsed("inputs", input_set_named);
  manifest.format = top.parsed("format", vector_format_named);
  read_extent(top, manifest);
  manifest.seed = top.number<std::uint64_t>("seed", {0, kMaxVectors - 1});
  if (top.has("selection")) manifest.selection = top.text("selection");
  if (top.has("admissible_ulps")) {
    manifest.admissible = top.parsed("admissible_ulps", Rational::parse);
  }
  manifest.columns = columns_from(top, manifest);
  manifest.tables = top.flag("tables");
  if (top.has("testbench")) manifest.testbench = testbench_from(top.object("testbench"), manifest);
  if (top.has("faults")) manifest.faults = coverage_from(top.object("faults"));
  manifest.files = files_from(top);
  return manifest;
}

Manifest read_manifest(const std::filesystem::path& folder) {
  const std::filesystem::path path = folder / kManifestFile;
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) {
    throw InputError(fmt::format("{} holds no {}; give a folder that `expcert vectors` wrote",
                                 quote(folder.string()), kManifestFile));
  }
  return manifest_from_json(read_stored_json(path), path.string());
}

std::vector<std::string> damaged_files(const std::filesystem::path& folder,
                                       const Manifest& manifest) {
  std::vector<std::string> lines;
  for (const auto& [name, hash] : manifest.files) {
    std::error_code ignored;
    if (!std::filesystem::is_regular_file(folder / name, ignored)) {
      lines.push_back(quote(name) + " is missing");
    } else if (sha256_of_file(folder / name) != hash) {
      lines.push_back(quote(name) + " has changed");
    }
  }
  return lines;
}

bool describes(const Manifest& manifest, const Design& design) {
  if (manifest.input != design.target().input() || manifest.output != design.target().output()) {
    return false;
  }
  return manifest.graph == (design.has_graph() ? fingerprint(design.graph()) : "");
}

}  // namespace expcert
