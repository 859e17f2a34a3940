#include "vectors/judge/driven_inputs.hpp"

#include <fmt/core.h>

#include <utility>

#include "reference/support/sha256.hpp"
#include "reference/support/text.hpp"

namespace expcert {
namespace {

constexpr std::size_t kDrivenBlock = 4096;

}  // namespace

DrivenInputs::DrivenInputs(std::filesystem::path path, const Design& design, bool accuracy_only,
                           DumpHints hints)
    : path_(std::move(path)) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path_, ignored) || !std::filesystem::exists(path_, ignored)) {
    const Manifest& manifest = folder_.emplace(path_).manifest();
    // Only the inputs are taken, and those of an RTL's own vectors suit any model of its ports.
    const bool any_model = accuracy_only || manifest.files.contains(kDatapathFile);
    if (any_model ? manifest.input != design.target().input() : !describes(manifest, design)) {
      throw InputError(fmt::format(
          "the vectors in {} were written for another design; give the configuration in its {}",
          quote(path_.string()), kManifestFile));
    }
    expected_.resize(kDrivenBlock);
  } else {
    hints.inputs_alone = true;
    hints.output = hints.valid = hints.reset = "none";
    Lines& lines = lines_.emplace(Lines::of_file(path_));
    file_.emplace(*open_dump(lines, hints, false), lines, design.target(), hints);
  }
  refill();
  if (done()) throw InputError(quote(path_.string()) + " has no inputs");
}

void DrivenInputs::refill() {
  next_ = 0;
  inputs_.resize(folder_ ? kDrivenBlock : 0);
  if (folder_) inputs_.resize(folder_->read(inputs_, expected_));
  while (file_ && lines_ && inputs_.size() < kDrivenBlock) {
    const Cycle* cycle = file_->next();
    if (cycle == nullptr) break;
    if (cycle->input && unset_)
      throw InputError(lines_->at(cycle->line) + "an X stands before this input");
    unset_ = !cycle->input;
    if (cycle->input) inputs_.push_back(*cycle->input);
  }
  read_ += inputs_.size();
}

void DrivenInputs::pop() {
  ++taken_;
  if (++next_ == inputs_.size()) refill();
}

Code DrivenInputs::count() {
  if (folder_) return folder_->manifest().count;
  while (!done()) refill();
  return read_;
}

bool DrivenInputs::is_csv_folder() const {
  return folder_ && folder_->manifest().format == VectorFormat::Csv;
}

void DrivenInputs::describe(UnitResult& result) {
  const std::filesystem::path manifest = path_ / kManifestFile;
  result.facts.push_back(
      {"vectors", fmt::format("{} in {}{}", with_commas(count()), quote(path_.string()),
                              file_ ? ", read as " + file_->reading() : "")});
  result.files.push_back(lines_ ? JudgedFile{path_.string(), lines_->sha256()}
                                : JudgedFile{manifest.string(), sha256_of_file(manifest)});
}

}  // namespace expcert
