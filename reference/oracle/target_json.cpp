#include "reference/oracle/target_json.hpp"

#include <nlohmann/json.hpp>

#include "reference/support/text.hpp"

namespace expcert {
namespace {

constexpr std::size_t kMaxClauses = 1024;
constexpr std::array<std::pair<const char*, Rational Formula::*>, 8> kFormulaParts{{
    {"q0", &Formula::q0},
    {"q1", &Formula::q1},
    {"q2", &Formula::q2},
    {"n0", &Formula::n0},
    {"n1", &Formula::n1},
    {"d0", &Formula::d0},
    {"d1", &Formula::d1},
    {"slope", &Formula::slope},
}};

Json port_json(const Format& format, const Scaling& scaling) {
  Json json = format_json(format);
  json["scale"] = scaling.scale.str();
  json["zero_point"] = scaling.zero_point.str();
  return json;
}

Rational fraction_at(const Json& object, const char* key) {
  return parse_fraction(object.at(key).get<std::string>());
}

Format port_at(const Json& port) {
  return {port.at("signed").get<bool>(), port.at("width").get<int>(),
          port.at("frac_bits").get<int>()};
}

Scaling scaling_at(const Json& port) {
  return {fraction_at(port, "scale"), fraction_at(port, "zero_point")};
}

std::vector<Clause> clauses_at(const Json& list) {
  if (list.size() > kMaxClauses) throw InputError("past the limit of 1,024 clauses");
  std::vector<Clause> clauses;
  for (const Json& item : list) {
    Clause& clause = clauses.emplace_back();
    if (!item.at("start").is_null()) clause.start = fraction_at(item, "start");
    for (const auto& [key, part] : kFormulaParts) clause.formula.*part = fraction_at(item, key);
  }
  return clauses;
}

Target read_target(const Json& json) {
  const Json& input = json.at("input");
  const Json& output = json.at("output");
  const int ulp_bits = json.at("ulp_bits").get<int>();
  if (ulp_bits < -kMaxNodeWidth || ulp_bits > kMaxNodeWidth) {
    throw InputError("\"ulp_bits\" is too large");
  }
  const Json& domain = json.at("domain");
  const PortMeaning meaning{
      scaling_at(input), scaling_at(output),
      CodeRange{code_at(domain, "first", "domain"), code_at(domain, "last", "domain")}};
  const Target target = json.contains("expression")
                            ? Target::of_expression(port_at(input), port_at(output), ulp_bits,
                                                    json["expression"].get<std::string>(), meaning)
                            : Target(port_at(input), port_at(output), ulp_bits,
                                     clauses_at(json.at("clauses")), meaning);
  return json.at("relative").get<bool>() ? target.relative() : target;
}

/// Whether the two say the same, in whatever order.
bool is_same_json(const Json& a, const Json& b) {
  if (!a.is_structured() || a.type() != b.type() || a.size() != b.size()) return a == b;
  if (a.is_array()) return std::equal(a.begin(), a.end(), b.begin(), is_same_json);
  for (const auto& item : a.items()) {
    if (!b.contains(item.key()) || !is_same_json(item.value(), b[item.key()])) return false;
  }
  return true;
}

}  // namespace

Json target_json(const Target& target) {
  Json json{
      {"input", port_json(target.input(), target.input_scaling())},
      {"output", port_json(target.output(), target.output_scaling())},
      {"ulp_bits", target.ulp_bits()},
      {"relative", target.is_relative()},
      {"domain",
       {{"first", to_string(target.domain().first)}, {"last", to_string(target.domain().last)}}}};
  if (target.clauses().empty()) json["expression"] = target.expression();
  for (const Clause& clause : target.clauses()) {
    Json item{{"start", clause.start ? Json(clause.start->str()) : Json()}};
    for (const auto& [key, part] : kFormulaParts) item[key] = (clause.formula.*part).str();
    json["clauses"].push_back(std::move(item));
  }
  return json;
}

Target target_from_json(const Json& json, const std::string& origin) {
  try {
    Target target = read_target(json);
    if (!is_same_json(json, target_json(target))) {
      throw InputError("it has an unknown key, or a number that is not in its shortest form");
    }
    return target;
  } catch (const InputError& error) {
    throw InputError(origin + ": the target: " + error.what());
  } catch (const Json::exception& error) {
    throw InputError(origin + ": the target: " + error.what());
  }
}

}  // namespace expcert
