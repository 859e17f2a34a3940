#pragma once

#include <vector>

#include "reference/support/file.hpp"
#include "tools/support/process/process.hpp"
#include "vectors/testbench/testbench.hpp"

namespace expcert {

/// A scratch folder with an awkward name, which holds the testbenches and a graph's vectors.
class BenchFolder {
 public:
  /// The ports and the count of `options` are taken from the graph and the inputs.
  BenchFolder(const Graph& graph, const std::vector<Code>& inputs, TestbenchOptions options);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  void write(const std::string& name, const std::string& text) const {
    write_file(path_ / name, text);
  }
  /// run.sh, from another folder, on a unit with this source.
  [[nodiscard]] ProcessResult run(const std::string& simulator, const std::string& source) const;

 private:
  ScratchFolder scratch_;
  std::filesystem::path path_ = scratch_ / "Zoë's \"test\" $folder";
};

}  // namespace expcert
