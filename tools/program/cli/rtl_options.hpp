#pragma once

// --rtl, for the commands that read the user's RTL as a datapath.

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "tools/program/cli/command.hpp"
#include "tools/program/cli/invocation.hpp"
#include "tools/signoff/rtl/rtl_proof.hpp"

namespace expcert {

/// `options`, then --rtl with `help`, then those that say how to drive the unit.
std::vector<Option> with_rtl_options(std::vector<Option> options, std::string help);

/// None without --rtl. Throws InputError for an option that needs it, unless that is in `shared`.
std::optional<VerifyOptions> rtl_options(const Invocation& call,
                                         const std::vector<std::string>& shared = {});

/// What a command evaluates: the configuration's model, or the RTL of --rtl in its place.
class CommandModel {
 public:
  explicit CommandModel(const Invocation& call, const std::vector<std::string>& shared = {});

  [[nodiscard]] const Design& design() const { return rtl_ ? rtl_->design() : configured_; }
  [[nodiscard]] const std::optional<RtlModel>& rtl() const { return rtl_; }

  /// Of RTL: has a simulator confirm the outputs of `inputs`, which the result names.
  void replay(std::span<const Code> inputs) const;
  /// Of RTL: adds to a result how the unit was read.
  void describe(Json& json, std::string& text) const;

 private:
  Design configured_;
  std::optional<RtlModel> rtl_;
};

}  // namespace expcert
