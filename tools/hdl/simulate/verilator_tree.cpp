// Both formats have one node of the tree on each line, indented by its depth, so one reader serves.
// A tree can be hundreds of megabytes, of which only the first module and the types matter.

#include "tools/hdl/simulate/verilator_tree.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <expcert/error.hpp>
#include <map>

#include "reference/support/text.hpp"

namespace expcert {
namespace {

/// The value of ` KEY="..."` or of `"KEY":"..."`; or empty.
std::string tree_attribute(std::string_view line, std::string_view in_xml,
                           std::string_view in_json) {
  const bool is_xml = trim(line).starts_with('<');
  const std::string lead =
      is_xml ? fmt::format(" {}=\"", in_xml) : fmt::format("\"{}\":\"", in_json);
  const std::size_t place = line.find(lead);
  if (place == line.npos) return "";
  line.remove_prefix(place + lead.size());
  return std::string(line.substr(0, line.find('"')));
}

std::string tree_node_kind(std::string_view line) {
  line = trim(line);
  if (line.starts_with('<')) return std::string(line.substr(1, line.find_first_of(" >") - 1));
  return lower_case(tree_attribute(line, "", "type"));
}

class VerilatorTree {
 public:
  explicit VerilatorTree(std::string_view text) {
    int modules = 0;
    std::size_t port_depth = 0;
    Type* last = nullptr;  // The last type that is no member.
    int bounds_left = 0;   // In XML, an array's bounds are the next two constants.
    for (const std::string_view line : split(text, '\n')) {
      const std::string kind = tree_node_kind(line);
      const std::size_t depth = line.find_first_not_of(' ');
      if (kind == "module" && ++modules == 1) port_depth = depth + 2;
      if (kind == "var" && modules == 1 && depth == port_depth) add_port(line);
      if (kind == "memberdtype" && last != nullptr) {
        last->parts.push_back(tree_attribute(line, "sub_dtype_id", "refDTypep"));
      } else if (kind.ends_with("dtype") && kind[0] != '/') {
        last = &add_type(line, kind);
        bounds_left = kind.ends_with("arraydtype") && !last->range ? 2 : 0;
      } else if (kind == "const" && bounds_left > 0 && last != nullptr) {
        const std::string literal = tree_attribute(line, "name", "name");
        const auto bound =
            static_cast<int>(std::strtoll(literal.c_str() + literal.find('h') + 1, nullptr, 16));
        last->range = IndexRange{last->range ? last->range->left : bound, bound};
        --bounds_left;
      }
    }
  }

  [[nodiscard]] std::vector<UnitPort> ports() const {
    std::vector<UnitPort> ports;
    for (const auto& [declared, id] : declared_) {
      UnitPort& port = ports.emplace_back(declared);
      const Type* word = &type(id);
      port.width = width(*word);
      if (word->kind.ends_with("arraydtype")) {
        port.is_unpacked = word->kind == "unpackarraydtype";
        port.elements = word->range;
        word = &type(word->parts.at(0));
      }
      if (word->kind == "unpackarraydtype") {
        throw InputError(fmt::format(
            "the port {} is an array of arrays; wrap the unit in a module with plainer ports",
            quote(port.name)));
      }
      if (word->kind == "basicdtype") port.bits = word->range;
    }
    return ports;
  }

 private:
  struct Type {
    std::string kind;
    std::optional<IndexRange> range{};
    std::vector<std::string> parts{};  ///< its members' types, or the one that it is made from
  };

  void add_port(std::string_view line) {
    const std::string direction = lower_case(tree_attribute(line, "dir", "direction"));
    if (direction.empty() || direction == "none") return;
    declared_.emplace_back(
        UnitPort{.name = tree_attribute(line, "name", "name"), .is_input = direction == "input"},
        tree_attribute(line, "dtype_id", "dtypep"));
  }

  Type& add_type(std::string_view line, const std::string& kind) {
    Type& added = types_[tree_attribute(line, "id", "addr")] = {kind};
    if (std::string part = tree_attribute(line, "sub_dtype_id", "refDTypep"); !part.empty())
      added.parts.push_back(std::move(part));
    std::string bounds =
        tree_attribute(line, "left", kind == "basicdtype" ? "range" : "declRange") + ":" +
        tree_attribute(line, "right", "right");
    std::erase(bounds, '[');
    IndexRange range;
    if (std::sscanf(bounds.c_str(), "%9d:%9d", &range.left, &range.right) == 2) added.range = range;
    return added;
  }

  /// With names for other types seen through.
  [[nodiscard]] const Type& type(const std::string& id) const {
    const auto found = types_.find(id);
    if (found == types_.end())
      throw EnvironmentError("this Verilator describes ports in an unknown form");
    const Type& named = found->second;
    const bool is_alias =
        named.kind == "refdtype" || named.kind == "enumdtype" || named.kind == "paramtypedtype";
    return is_alias && !named.parts.empty() && named.parts[0] != id ? type(named.parts[0]) : named;
  }

  [[nodiscard]] int width(const Type& whole) const {
    int bits = whole.kind == "basicdtype" ? 1 : 0;
    for (const std::string& part : whole.parts)
      bits =
          whole.kind == "uniondtype" ? std::max(bits, width(type(part))) : bits + width(type(part));
    return bits * (whole.range ? whole.range->size() : 1);
  }

  std::vector<std::pair<UnitPort, std::string>> declared_;  ///< with its type
  std::map<std::string, Type> types_;
};

}  // namespace

std::vector<UnitPort> ports_in_verilator_tree(std::string_view text) {
  return VerilatorTree(text).ports();
}

}  // namespace expcert
