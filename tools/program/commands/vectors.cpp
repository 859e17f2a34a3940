#include "tools/program/commands/vectors.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <expcert/prove.hpp>
#include <limits>
#include <nlohmann/json.hpp>

#include "reference/design/ports.hpp"
#include "reference/support/text.hpp"
#include "tools/program/cli/command.hpp"
#include "tools/program/cli/invocation.hpp"
#include "tools/program/cli/rtl_options.hpp"
#include "tools/support/output/staged_folder.hpp"
#include "tools/support/summary/summary.hpp"
#include "vectors/folder/folder.hpp"
#include "vectors/inputs/directed.hpp"

namespace expcert {
namespace {

constexpr Code kProvedInputs = Code{1} << 38;
constexpr Code kLargestWord = std::numeric_limits<std::uint64_t>::max();

InputSet requested_set(const Invocation& call) {
  const bool drawn = call.has("--count") || call.has("--seed");
  if (!call.has("--inputs")) return drawn ? InputSet::Random : InputSet::Directed;
  const InputSet set = input_set_named(call.text("--inputs"));
  for (const std::string option : {"--count", "--seed"}) {
    if (set != InputSet::Random && call.has(option)) {
      call.note(fmt::format("note: {} does not change the {} set", option, name_of(set)));
    }
  }
  return set;
}

/// Fits the testbenches to imported RTL. False if they cannot drive it: they give one value a cycle
/// to ports of just its width, and know no port but a clock, a reset and a handshake.
bool fit_to_rtl(TestbenchOptions& bench, const ImportedRtl& unit, const Target& target) {
  using Use = UnitPort::Use;
  const Wiring& wiring = unit.wiring.value();
  const auto name = [&](Use use) { return wiring.has(use) ? wiring.find(use)->name : ""; };
  bench.module = unit.top.substr(0, unit.top.find('('));
  bench.input_port = name(Use::Input);
  bench.output_port = name(Use::Output);
  bench.latency = unit.latency;
  bench.clock_port = name(Use::Clock);
  bench.reset_port = name(Use::Reset);
  bench.reset_active_low = wiring.has(Use::Reset) && wiring.find(Use::Reset)->inverted;
  bench.in_valid_port = name(Use::InValid);
  bench.out_valid_port = name(Use::OutValid);
  const bool stream =
      wiring.protocol == Protocol::Stream && wiring.has(Use::InValid) && wiring.has(Use::OutValid);
  bench.in_ready_port = stream ? name(Use::InReady) : "";
  bench.out_ready_port = stream ? name(Use::OutReady) : "";
  return !unit.iterative && std::ranges::all_of(wiring.ports, [&](const UnitPort& port) {
    if (port.use == Use::Open) return true;
    if (port.name != name(port.use)) return false;
    if (port.use == Use::Input) return port.width == target.input().width;
    if (port.use == Use::Output) return port.width == target.output().width;
    return port.use == Use::Reset ||
           (!port.inverted &&
            (port.use == Use::Clock || port.use == Use::InValid || port.use == Use::OutValid ||
             (stream && (port.use == Use::InReady || port.use == Use::OutReady))));
  });
}

TestbenchOptions requested_unit(const Invocation& call) {
  const auto port = [&](const std::string& option) {
    return call.text(option) == "none" ? "" : call.text(option);
  };
  TestbenchOptions unit;
  unit.module = call.text("--top");
  unit.input_port = call.text("--input");
  unit.output_port = call.text("--output");
  unit.latency = static_cast<int>(call.integer("--latency", 0, 4096));
  unit.clock_port = call.text("--clock");
  unit.reset_port = port("--reset");
  unit.reset_active_low = call.text("--reset-active") == "low";
  unit.in_valid_port = port("--in-valid");
  unit.out_valid_port = port("--out-valid");
  unit.in_ready_port = port("--in-ready");
  unit.out_ready_port = port("--out-ready");
  unit.accuracy_only = call.has("--accuracy-only");
  return unit;
}

std::vector<Code> included_inputs(const Invocation& call, const VectorRequest& request) {
  const CodeRange range = request.range.value_or(CodeRange{});
  std::vector<Code> inputs;
  for (const std::string& text : call.list("--also")) {
    if (request.inputs != InputSet::Directed) throw InputError("--also needs --inputs directed");
    const BigInt code = BigInt::parse(text);
    if (code < range.first || code > range.last) {
      throw InputError(fmt::format("--also: {} is outside the input codes, {} to {}", quote(text),
                                   to_string(range.first), to_string(range.last)));
    }
    inputs.push_back(code.to_code());
  }
  return inputs;
}

/// Past what a sweep covers, and as far as a proof is quick, the prover gives the worst input.
void add_proved_worst_input(const Design& design, VectorRequest& request) {
  const CodeRange all = design.target().domain();
  if (request.inputs == InputSet::Directed && design.has_graph() && request.range == all &&
      all.size() > kSweptInputs && all.size() <= kProvedInputs) {
    const Proof proof = prove(design.graph(), design.target(), {.control = request.control});
    request.worst_inputs.push_back(proof.worst.input);
  }
}

VectorRequest requested_vectors(const Invocation& call, const Design& design) {
  VectorRequest request;
  request.inputs = requested_set(call);
  request.format = call.text("--out") == "-" && !call.has("--format")
                       ? VectorFormat::TestFloat
                       : vector_format_named(call.text("--format"));
  request.range = call.range(design.target());
  request.count = call.integer("--count", 1, kLargestWord);
  request.seed = static_cast<std::uint64_t>(call.integer("--seed", 0, kLargestWord));
  request.worst_inputs = included_inputs(call, request);
  request.nodes = call.has("--nodes");
  request.tables = call.has("--tables");
  request.testbench = !call.has("--no-testbench");
  request.unit = requested_unit(call);
  request.force = call.has("--force");
  request.shard = call.shard();
  request.control = call.control();

  const std::optional<Rational> bound = required_bound(design.config());
  // With no model to match, a bound is the only fair test.
  if (!design.has_graph() && bound) request.unit.accuracy_only = true;
  if (call.has("--admissible") || call.has("--bound") || request.unit.accuracy_only) {
    if (!bound) throw InputError("the admissible outputs need a bound; add --bound ULPS");
    request.admissible = bound;
  }
  add_proved_worst_input(design, request);
  return request;
}

std::string vector_set_text(const Manifest& manifest) {
  std::string text = with_commas(manifest.count) + ", " + name_of(manifest.inputs);
  if (manifest.inputs == InputSet::Random) text += fmt::format(" with seed {}", manifest.seed);
  if (manifest.range != manifest.input.codes()) {
    const Scaling scaling = port_meaning(manifest.config, manifest.input).input;
    const auto real = [&](Code code) {
      return real_text(scaling.real(manifest.input.value(code)));
    };
    text += fmt::format(", in [{}, {})", real(manifest.range.first), real(manifest.range.last + 1));
  }
  if (manifest.shard.count > 1) {
    text += fmt::format("; shard {}/{} of {}", manifest.shard.index, manifest.shard.count,
                        with_commas(manifest.total));
  }
  return text;
}

std::string fault_rows(const FaultCoverage& faults) {
  constexpr std::size_t kShown = 5;
  const FaultCounts all = faults.all();
  std::string text =
      summary_row("faults", fmt::format("{} detected, {} shown undetectable, {} undecided",
                                        with_commas(all.detected), with_commas(all.undetectable()),
                                        with_commas(all.undecided)));
  for (std::size_t i = 0; i < std::min(kShown, faults.undecided.size()); ++i) {
    text += summary_row(i == 0 ? "undecided" : "", faults.undecided[i]);
  }
  if (faults.undecided.size() > kShown) text += summary_row("", "and more in the manifest");
  return text;
}

std::string vector_file_names(const Manifest& manifest) {
  std::vector<std::string> names;
  for (const auto& file : manifest.files) {
    const std::size_t slash = file.first.find('/');
    std::string name = slash == std::string::npos ? file.first : file.first.substr(0, slash + 1);
    if (names.empty() || names.back() != name) names.push_back(std::move(name));
  }
  return join(names, ", ");
}

void print_vectors(const Invocation& call, const Manifest& manifest,
                   const std::optional<std::filesystem::path>& folder) {
  Json json = manifest_json(manifest);
  const PortMeaning meaning = port_meaning(manifest.config, manifest.input);
  std::string text = summary_row("input", describe_port(manifest.input, meaning.input)) +
                     summary_row("output", describe_port(manifest.output, meaning.output)) +
                     summary_row("vectors", vector_set_text(manifest));
  if (manifest.graph.empty()) text += summary_row("expected", "correctly rounded, with no model");
  if (manifest.files.contains(kDatapathFile))
    text += summary_row("expected", "the RTL's own outputs");
  if (manifest.admissible) {
    text += summary_row("admissible", "|error| <= " + manifest.admissible->str() + " ulps");
  }
  if (manifest.faults) text += fault_rows(*manifest.faults);
  if (folder) {
    // Only a shard needs it, to be found again by merge.
    if (manifest.shard.count > 1) json["folder"] = std::filesystem::absolute(*folder).string();
    text += summary_row("wrote", fmt::format("{}: {}, {}", folder->string(), kManifestFile,
                                             vector_file_names(manifest)));
    if (manifest.testbench) {
      text += summary_row("simulate", fmt::format("sh {} iverilog|verilator|ghdl FILE...",
                                                  shell_word((*folder / "run.sh").string())));
    }
  }
  call.print(json, text);
}

Exit run_vectors(const Invocation& call) {
  const CommandModel datapath(
      call, {"--accuracy-only", "--top", "--input", "--output", "--latency", "--clock", "--reset",
             "--reset-active", "--in-valid", "--out-valid"});
  const Design& design = datapath.design();
  VectorRequest request = requested_vectors(call, design);
  if (datapath.rtl() && request.testbench && call.text("--out") != "-" &&
      !fit_to_rtl(request.unit, datapath.rtl()->import().unit, design.target())) {
    request.testbench = false;
    call.note("note: no testbenches are written, as they cannot drive these ports; verify-rtl can");
  }
  if (call.text("--out") == "-") {
    if (call.has("--json")) throw InputError("--json and --out - both need standard output");
    stream_vectors(design, request, write_stdout);
    return Exit::Holds;
  }
  StagedFolder out(call.text("--out"), "vectors", {kManifestFile});
  const Manifest manifest = write_vector_folder(design, request, out.path());
  out.commit();
  print_vectors(call, manifest, call.text("--out"));
  return Exit::Holds;
}

std::filesystem::path shard_folder(const std::filesystem::path& path) {
  if (std::filesystem::is_directory(path)) return path;
  const Json json = read_stored_json(path);
  const Manifest given = manifest_from_json(json, path.string());
  std::filesystem::path folder = json.contains("folder")
                                     ? std::filesystem::path(text_at(json, "folder", path.string()))
                                     : std::filesystem::absolute(path).parent_path();
  if (manifest_json(read_manifest(folder)) != manifest_json(given)) {
    throw InputError(
        fmt::format("{} no longer holds the vectors of {}; give each shard its own --out",
                    quote(folder.string()), quote(path.string())));
  }
  return folder;
}

}  // namespace

Exit merge_vector_shards(const Invocation& call, const std::vector<std::filesystem::path>& paths) {
  std::vector<std::filesystem::path> shards;
  shards.reserve(paths.size());
  for (const std::filesystem::path& path : paths) shards.push_back(shard_folder(path));
  if (!call.has("--out")) {
    print_vectors(call, merge_vector_folders(shards, std::nullopt, call.control()), std::nullopt);
    call.note("note: add --out DIR to write the joined folder");
    return Exit::Holds;
  }
  StagedFolder out(call.text("--out"), "vectors", {kManifestFile});
  const Manifest manifest = merge_vector_folders(shards, out.path(), call.control());
  out.commit();
  print_vectors(call, manifest, call.text("--out"));
  return Exit::Holds;
}

Command vectors_command() {
  return {
      "vectors", "Write golden vectors and self-checking testbenches",
      "expcert vectors faithful-16 --inputs directed --format mem --out vectors",
      with_rtl_options(
          {config_argument(),
           {"--inputs", "SET", "Every input, a fault-graded set, or a seeded sample", "directed",
            input_set_names()},
           {"--format", "FORMAT", "Of the vector files", "mem", vector_format_names()},
           out_option("The folder to write; - streams the vectors, as testfloat by default"),
           {"--count", "N", "Vectors of a random set", "10000"},
           {"--seed", "N", "Of a random set", "1"},
           range_option(),
           {.name = "--also",
            .value = "CODE",
            .help = "Add an input to the directed set",
            .repeated = true},
           shard_option(),
           {"--force", "", "Write more than 2^28 vectors"},
           {"--admissible", "", "Add the lowest and the highest output within bound_ulps"},
           {"--bound", "ULPS", "The same, within this bound"},
           {"--nodes", "", "Add every internal node"},
           {"--tables", "",
            "Add each table as a ROM image, and for 8-bit ports the table that TFLite and TOSA "
            "load"},
           {"--no-testbench", "", "Leave out the testbenches"},
           {"--accuracy-only", "", "The testbenches accept any output within the bound"},
           {"--top", "NAME", "The module or entity that the testbenches drive", "exp_unit"},
           {"--input", "NAME", "Its input port", "a"},
           {"--output", "NAME", "Its output port", "y"},
           {"--latency", "N", "Its clock cycles from input to output; 0 is combinational", "0"},
           {"--clock", "NAME", "Its clock, if it has a latency", "clk"},
           {"--reset", "NAME", "Its reset, or none", "rst"},
           {"--reset-active", "LEVEL", "The level that resets", "high", {"high", "low"}},
           {"--in-valid", "NAME", "The port that marks an input as valid, or none", "in_valid"},
           {"--out-valid", "NAME", "The port that marks an output as valid, or none", "out_valid"},
           {"--in-ready", "NAME", "The port by which the unit accepts an input, or none", "none"},
           {"--out-ready", "NAME", "The port by which the testbenches stall it, or none", "none"},
           timeout_option()},
          "Take the expected outputs from this design, in the place of the model"),
      run_vectors};
}

}  // namespace expcert
