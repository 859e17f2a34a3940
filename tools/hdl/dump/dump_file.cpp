#include "tools/hdl/dump/dump_file.hpp"

#include <array>
#include <fstream>

#include "reference/support/file.hpp"
#include "reference/support/sha256.hpp"
#include "reference/support/text.hpp"
#include "tools/support/process/process.hpp"
#include "vectors/dump/lines.hpp"

namespace expcert {
namespace {

bool is_fst_file(const std::filesystem::path& path) {
  std::error_code ignored;
  if (path == "-" || !std::filesystem::is_regular_file(path, ignored)) return false;
  std::array<char, 16> start{};
  return std::ifstream(path, std::ios::binary).read(start.data(), start.size()) &&
         starts_as_fst({start.data(), start.size()});
}

}  // namespace

UnitResult check_dump_file(const Design& design, const std::filesystem::path& dump,
                           const CheckOptions& options, const Control& control) {
  if (!is_fst_file(dump)) {
    Lines lines = Lines::of_file(dump);
    return check_dump(design, lines, options, control);
  }
  // fst2vcd keeps files of its own beside the one that it reads. Its output comes through us, as
  // it would not notice a full disk.
  const ScratchFolder scratch;
  std::filesystem::create_symlink(std::filesystem::absolute(dump), scratch / "wave.fst");
  AtomicFile vcd(scratch / "wave.vcd");
  const ProcessResult converted =
      run_process({require_tool("fst2vcd", "gtkwave"), "-f", "wave.fst"},
                  {.folder = scratch.path(),
                   .deadline = control.deadline,
                   .on_output = [&](std::string_view text) { vcd.write(text); }});
  if (converted.timed_out) throw EnvironmentError("the time ran out while fst2vcd read the dump");
  if (!converted.succeeded()) {
    throw InputError("fst2vcd cannot read the FST " + quote(dump.string()) +
                     "; did the simulation end and close it?");
  }
  vcd.commit();
  Lines lines = Lines::of_file(scratch / "wave.vcd", dump.string());
  UnitResult result = check_dump(design, lines, options, control);
  result.facts.insert(result.facts.begin(),
                      {"converted", "from FST by fst2vcd; lines are those of its output"});
  if (!result.files.empty() && result.files[0].path == dump)
    result.files[0].sha256 = sha256_of_file(dump);
  return result;
}

}  // namespace expcert
