#include "reference/graph/graph_json.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "reference/support/text.hpp"

namespace expcert {
namespace {

constexpr std::size_t kEntriesInRow = 16;
constexpr std::size_t kMaxStoredDigits = 1000;

Json node_json(const Node& node) {
  Json json{{"name", node.name}, {"op", name_of(node.op)}};
  json.update(format_json(node.format));
  if (!node.operands.empty()) json["operands"] = node.operands;
  if (node.amount != 0) json["amount"] = node.amount;
  if (node.lo != 0) json["lo"] = node.lo.str();
  if (node.hi != 0) json["hi"] = node.hi.str();
  if (!node.table) return json;
  std::vector<std::string> rows;
  for (std::size_t i = 0; i < node.table->entries.size(); ++i) {
    if (i % kEntriesInRow == 0) rows.emplace_back();
    rows.back() += (i % kEntriesInRow == 0 ? "" : " ") + node.table->entries[i].str();
  }
  json["table"] = rows;
  if (const auto& curve = node.table->curve) {
    json["curve"] = {{"scale", curve->scale.str()}, {"rate", curve->rate.str()}};
  }
  return json;
}

BigInt stored_integer(std::string_view text) {
  if (text.size() > kMaxStoredDigits) throw InputError("a number is too long");
  return BigInt::parse(text);
}

Op op_named(const std::string& name) {
  for (int op = 0; op <= static_cast<int>(Op::Select); ++op) {
    if (name == name_of(static_cast<Op>(op))) return static_cast<Op>(op);
  }
  throw InputError("there is no operation " + quote(name));
}

Node node_from(const Json& json) {
  const auto small = [](const Json& value) {
    if (!value.is_number_integer() || value > 1 << 30 || value < -(1 << 30)) {
      throw InputError(quote(value.dump()) + " is not a small integer");
    }
    return value.get<int>();
  };
  Node node;
  node.name = json.at("name");
  node.op = op_named(json.at("op"));
  node.format = {json.at("signed"), small(json.at("width")), small(json.at("frac_bits"))};
  for (const Json& operand : json.value("operands", Json::array())) {
    node.operands.push_back(static_cast<std::size_t>(small(operand)));
  }
  node.amount = small(json.value("amount", Json(0)));
  node.lo = stored_integer(json.value("lo", "0"));
  node.hi = stored_integer(json.value("hi", "0"));
  if (json.contains("table")) {
    Table table;
    for (const Json& row : json.at("table")) {
      for (const std::string_view entry : split(row.get_ref<const std::string&>(), ' ')) {
        table.entries.push_back(stored_integer(entry));
      }
    }
    if (json.contains("curve")) {
      table.curve = {rational_at(json.at("curve"), "scale", "curve"),
                     rational_at(json.at("curve"), "rate", "curve")};
    }
    node.table = std::make_shared<const Table>(std::move(table));
  }
  if (const Json changes = Json::diff(json, node_json(node)); !changes.empty()) {
    throw InputError(quote(changes[0].at("path").get<std::string>()) + " is not part of a node");
  }
  return node;
}

}  // namespace

Json graph_json(const Graph& graph) {
  Json nodes = Json::array();
  for (const Node& node : graph.nodes()) nodes.push_back(node_json(node));
  return nodes;
}

Graph graph_from_json(const Json& json, const std::string& origin) {
  if (!json.is_array()) throw InputError(origin + ": a graph must be a list of nodes");
  std::vector<Node> nodes;
  const auto failure = [&](const char* cause) {
    return InputError(fmt::format("{}: node {} of the graph: {}", origin, nodes.size(), cause));
  };
  try {
    for (const Json& node : json) nodes.push_back(node_from(node));
  } catch (const Json::exception& error) {
    throw failure(error.what());
  } catch (const InputError& error) {
    throw failure(error.what());
  }
  try {
    return Graph(std::move(nodes));
  } catch (const InputError& error) {
    throw InputError(origin + ": " + error.what());
  }
}

}  // namespace expcert
