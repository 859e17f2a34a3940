#pragma once

// The designs that solve one problem: a function, its ports and its requirements. The space is
// read from the table of keys, so a new architecture or key is searched as soon as it exists.

#include <expcert/design.hpp>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "reference/config/key.hpp"

namespace expcert {

/// A point of the space: the architecture and values for its keys.
using Datapath = std::map<std::string, std::string>;

/// What a key does to a design, which decides how the search moves it.
enum class Role {
  Word,     ///< a word length: more is larger and more accurate
  Order,    ///< a number of terms, or the reach of a table: likewise, in coarse steps
  Split,    ///< the share of the argument that a table takes
  Choice,   ///< a rounding or a form
  Bias,     ///< a constant added to the result
  Offsets,  ///< constants added to the entries of a table
  Other,
};
Role role_of(const Key& key);

class Space {
 public:
  /// The keys in `fixed` keep the values that `config` gives them.
  Space(const Config& config, const std::vector<std::string>& fixed);

  /// The problem alone, with no datapath.
  [[nodiscard]] const Design& problem() const { return problem_; }
  /// Those that serve the problem and have every fixed key.
  [[nodiscard]] std::vector<std::string> architectures() const;
  [[nodiscard]] bool has(const std::string& architecture) const {
    return knobs_.contains(architecture);
  }
  [[nodiscard]] const Datapath& fixed() const { return fixed_; }
  /// The keys that the search may set.
  [[nodiscard]] const Keys& knobs(const Datapath& datapath) const;

  /// Nothing if the keys contradict. `requirements` replace the problem's.
  [[nodiscard]] std::optional<Design> design(const Datapath& datapath,
                                             const Datapath& requirements = {}) const;
  [[nodiscard]] Datapath datapath_of(const Config& config) const;
  /// The same graph from as few keys as possible.
  [[nodiscard]] Datapath simplified(Datapath datapath) const;

 private:
  Design problem_;
  /// The problem as "key=value", in the keys that each architecture has.
  std::map<std::string, std::vector<std::string>> settings_;
  Datapath fixed_;
  std::map<std::string, Keys> knobs_;
};

/// Whether it is `table` or `piecewise`, whose contents are fitted and not searched key by key.
bool is_direct(const std::string& architecture);
/// The value of an integer key; 0 if it is not set.
int number_at(const Datapath& datapath, const std::string& key);
/// Adds `step` to an integer key. False, and no change, if that passes the key's limits.
bool move_by(Datapath& datapath, const Key& key, int step);

}  // namespace expcert
