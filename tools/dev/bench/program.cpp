#include "tools/dev/bench/program.hpp"

#include "reference/support/file.hpp"
#include "reference/support/text.hpp"
#include "tools/support/process/process.hpp"

namespace expcert::bench {

ProgramRun run_program(const std::vector<std::string>& arguments) {
  const ScratchFolder scratch;
  std::vector<std::string> words{
      require_tool("time", "time"), "--quiet",      "--format=%M", "--output",
      scratch / "kilobytes",        EXPCERT_PROGRAM};
  words.insert(words.end(), arguments.begin(), arguments.end());
  words.insert(words.end(), {"--json", "--quiet"});
  ProcessResult process;
  const double seconds = seconds_of([&] { process = run_process(words); });
  if (process.out.empty()) throw EnvironmentError("no result: " + std::string(trim(process.err)));
  const double kilobytes = std::stod(read_file(scratch / "kilobytes", 100));
  return {{seconds, kilobytes * 1024 / 1e6}, Json::parse(process.out)};
}

}  // namespace expcert::bench
