#pragma once

#include <expcert/config.hpp>
#include <expcert/error.hpp>
#include <expcert/graph.hpp>
#include <expcert/target.hpp>
#include <optional>

namespace expcert {

/// A configuration with its datapath and the function that the datapath should compute.
class Design {
 public:
  /// Throws InputError if the keys describe no datapath.
  explicit Design(Config config);
  /// With `graph` in the place of the configuration's own datapath, such as one read from RTL.
  /// Throws InputError unless it has the configuration's ports.
  Design(Config config, Graph graph);

  [[nodiscard]] const Config& config() const { return config_; }
  [[nodiscard]] const Target& target() const { return target_; }
  /// False for the architecture "external", which has ports but no model.
  [[nodiscard]] bool has_graph() const { return graph_.has_value(); }
  /// Throws InputError if there is no model.
  [[nodiscard]] const Graph& graph() const;
  /// Whether the graph was given, so that the configuration alone does not make it again.
  [[nodiscard]] bool graph_is_given() const { return graph_is_given_; }

 private:
  Config config_;
  Target target_;
  std::optional<Graph> graph_;
  bool graph_is_given_ = false;
};

}  // namespace expcert
