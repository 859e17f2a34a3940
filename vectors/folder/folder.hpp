#pragma once

// A vector folder: golden vectors in one format, testbenches, and manifest.json.

#include <cstdint>
#include <expcert/control.hpp>
#include <expcert/design.hpp>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "reference/support/json.hpp"
#include "reference/support/shard.hpp"
#include "vectors/faults/coverage.hpp"
#include "vectors/formats/column.hpp"
#include "vectors/formats/vector_format.hpp"
#include "vectors/testbench/testbench.hpp"

namespace expcert {

inline constexpr const char* kManifestFile = "manifest.json";
/// Only a folder whose model is a given graph, such as one read from RTL, has this file of it.
inline constexpr const char* kDatapathFile = "datapath.json";
/// More vectors than this need VectorRequest::force.
inline constexpr Code kMaxUnforcedVectors = Code{1} << 28;

enum class InputSet { Exhaustive, Directed, Random };
/// "exhaustive", "directed" and "random", in the order of the enumeration.
const std::vector<std::string>& input_set_names();
const std::string& name_of(InputSet set);
/// Throws InputError if there is none of that name.
InputSet input_set_named(std::string_view name);

struct VectorRequest {
  InputSet inputs = InputSet::Directed;
  VectorFormat format = VectorFormat::Mem;
  std::optional<CodeRange> range{};  ///< every input by default
  Code count = 10'000;               ///< of a random set
  std::uint64_t seed = 1;            ///< of a random set
  std::vector<Code> worst_inputs{};  ///< they join a directed set
  /// Adds the lowest and the highest output with |error| within this many ulps.
  std::optional<Rational> admissible{};
  bool nodes = false;       ///< adds every internal node
  bool tables = false;      ///< adds each table as a ROM image
  bool testbench = true;    ///< adds the testbenches, and the .mem files that they read
  TestbenchOptions unit{};  ///< its formats and its count are filled in
  bool force = false;
  Shard shard{};
  Control control{};
};

struct Manifest {
  Config config;
  Format input{};
  Format output{};
  /// The graph's fingerprint. Empty for a design with none, whose expected outputs are the
  /// correctly rounded ones.
  std::string graph{};
  InputSet inputs = InputSet::Directed;
  VectorFormat format = VectorFormat::Mem;
  CodeRange range{};
  Code count = 0;  ///< vectors in this folder
  Code total = 0;  ///< vectors in all shards together
  std::uint64_t seed = 0;
  Shard shard{};
  std::optional<Rational> admissible{};
  std::vector<Column> columns{};  ///< "input", "output", then any others
  bool tables = false;
  std::optional<TestbenchOptions> testbench{};
  std::string selection{};  ///< the SHA-256 of a whole directed set, which its shards share
  std::optional<FaultCoverage> faults{};
  std::map<std::string, std::string> files{};  ///< SHA-256 by path within the folder
};

/// Writes the vectors into `folder`, and the manifest last.
Manifest write_vector_folder(const Design& design, const VectorRequest& request,
                             const std::filesystem::path& folder);

/// Passes the one file of a format to `sink`, a piece at a time, and writes nothing else. Throws
/// InputError if the format has a file for each column.
Manifest stream_vectors(const Design& design, const VectorRequest& request,
                        const std::function<void(std::string_view)>& sink);

/// Joins the folders of all shards, in any order, into the one that a single run would have
/// written. With no `folder` it gives the manifest alone. Throws InputError if a shard is missing,
/// repeated, damaged or from another run.
Manifest merge_vector_folders(const std::vector<std::filesystem::path>& shards,
                              const std::optional<std::filesystem::path>& folder,
                              const Control& control = {});

/// What manifest.json holds.
Json manifest_json(const Manifest& manifest);

// These throw InputError, naming the file or `origin`.

Manifest manifest_from_json(const Json& json, const std::string& origin);
/// Reads the manifest of a folder, and none of the other files.
Manifest read_manifest(const std::filesystem::path& folder);
/// One line for each listed file that is missing or changed; none if the folder is whole.
std::vector<std::string> damaged_files(const std::filesystem::path& folder,
                                       const Manifest& manifest);
/// Whether the folder's outputs are this design's: the same ports and the same graph.
bool describes(const Manifest& manifest, const Design& design);

/// Streams a folder's vectors back, whatever its format.
class VectorReader {
 public:
  /// Refuses a folder whose inputs or expected outputs differ from their hashes, other than by
  /// their line ends or encoding.
  explicit VectorReader(const std::filesystem::path& folder);
  VectorReader(const VectorReader&) = delete;
  VectorReader& operator=(const VectorReader&) = delete;
  ~VectorReader();

  [[nodiscard]] const Manifest& manifest() const;
  /// Fills two spans of one size with the next vectors, and returns how many: fewer only at the
  /// end. Throws InputError if the files hold another count than the manifest's.
  std::size_t read(std::span<Code> inputs, std::span<Code> expected);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace expcert
