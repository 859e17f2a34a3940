#pragma once

// The inputs that drove a unit, in their order: a vector folder, or a file of the user's own.

#include <expcert/design.hpp>
#include <filesystem>
#include <memory>
#include <optional>
#include <vector>

#include "vectors/dump/cycles.hpp"
#include "vectors/folder/folder.hpp"
#include "vectors/judge/judgement.hpp"

namespace expcert {

class DrivenInputs {
 public:
  /// `hints` say how to read a file. Throws InputError if that is unreadable or empty, or if the
  /// folder is another design's.
  DrivenInputs(std::filesystem::path path, const Design& design, bool accuracy_only,
               DumpHints hints);

  /// The first few thousand, until pop() is called.
  [[nodiscard]] const std::vector<Code>& block() const { return inputs_; }
  [[nodiscard]] Code taken() const { return taken_; }
  [[nodiscard]] bool done() const { return inputs_.empty(); }
  [[nodiscard]] Code front() const { return inputs_[next_]; }
  void pop();

  /// How many there are. It reads a file to its end, so no input may be asked for afterwards.
  Code count();
  [[nodiscard]] bool is_csv_folder() const;
  /// Adds where they came from. To be called once, after count().
  void describe(UnitResult& result);

 private:
  void refill();

  std::filesystem::path path_;
  std::optional<VectorReader> folder_;
  std::optional<Lines> lines_;
  std::optional<Cycles> file_;
  std::vector<Code> inputs_;
  std::vector<Code> expected_;
  std::size_t next_ = 0;
  Code taken_ = 0;
  Code read_ = 0;
  bool unset_ = false;  ///< the file has had an X, as the unused words at the end of a memory are
};

}  // namespace expcert
