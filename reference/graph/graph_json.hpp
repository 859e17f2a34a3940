#pragma once

#include <expcert/graph.hpp>
#include <string>

#include "reference/support/json.hpp"

namespace expcert {

/// The list of nodes, with their names and tables.
Json graph_json(const Graph& graph);
/// The inverse. Throws InputError, naming `origin`, also for a key that it does not know.
Graph graph_from_json(const Json& json, const std::string& origin);

}  // namespace expcert
