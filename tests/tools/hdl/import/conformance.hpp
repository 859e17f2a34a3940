#pragma once

// Holds the import of a combinational unit against a real simulator, bit by bit.

#include <expcert/number.hpp>
#include <set>
#include <string>
#include <vector>

namespace expcert {

/// A unit whose outputs y0, y1, ... are functions of its input x.
struct Specimen {
  std::string file;
  std::string text;
  int input_width = 0;
  std::vector<std::string> meanings{};  ///< of each output, for a failure's message
  std::string netlist{};                ///< Yosys's JSON, if it is not to be made from the text
};

/// The graph must give every bit that the simulator defines. Where that leaves one undefined, so
/// must the import. Returns the types of the cells.
std::set<std::string> expect_conformance(const Specimen& unit, const std::vector<Code>& inputs);

}  // namespace expcert
