#pragma once

#include <expcert/graph.hpp>
#include <string>

namespace expcert {

/// The datapath from top to bottom, as <svg> elements that stack without a seam and each fit a
/// printed page. A cast that the builder made and nobody named is wiring, and is drawn as such.
std::string diagram_svg(const Graph& graph);

}  // namespace expcert
