// Hints in JSON. Integers that may be long are decimal strings; a span is "lo:hi" or one integer;
// a fraction is "n/d"; and a polynomial is [exponent, degrees, units, degrees, units, ...], where
// `degrees` has a byte for each variable.

#include "formal/checker/hints.hpp"

#include <algorithm>
#include <expcert/error.hpp>
#include <nlohmann/json.hpp>

namespace expcert {
namespace {

using HintJson = nlohmann::ordered_json;

// Far above what a proof needs, and low enough that a hostile file cannot take all memory.
constexpr std::size_t kMaxHintDigits = 4096;
constexpr long kMaxHintExponent = 1 << 14;
constexpr std::size_t kMaxHintTerms = 1024;
constexpr std::size_t kMaxCurveCoefficients = 32;
constexpr long kMaxHintStep = 1L << 30;

std::string fraction_text(const Rational& value) {
  return value.numerator().str() + "/" + value.denominator().str();
}

HintJson polynomial_json(const Chebyshev& polynomial) {
  HintJson list = HintJson::array({polynomial.exponent()});
  for (const auto& [degrees, units] : polynomial.terms()) {
    list.push_back(degrees);
    list.push_back(units.str());
  }
  return list;
}

HintJson expansion_json(std::size_t step, const Expansion& expansion) {
  HintJson json{{"step", step}, {"polynomial", polynomial_json(expansion.polynomial)}};
  for (const Rational& gain : expansion.gains) json["gains"].push_back(fraction_text(gain));
  if (const TableCurve& curve = expansion.curve; !curve.coefficients.empty()) {
    json["curve"] = {{"centre", curve.centre.str()}, {"scale", curve.scale}, {"bits", curve.bits}};
    for (const BigInt& c : curve.coefficients) json["curve"]["coefficients"].push_back(c.str());
  }
  return json;
}

HintJson case_json(const Case& one) {
  HintJson json = HintJson::object();
  for (const auto& [step, at_least, border] : one.assumptions) {
    json["assumptions"].push_back(
        {{"step", step}, {"at_least", at_least}, {"border", border.str()}});
  }
  if (one.is_empty) json["empty"] = true;
  for (const Span& span : one.spans) {
    json["spans"].push_back(span.is_point() ? span.lo.str() : span.lo.str() + ":" + span.hi.str());
  }
  if (one.variables != Case().variables) json["variables"] = one.variables;
  if (!one.opaque.empty()) json["opaque"] = one.opaque;
  for (const auto& [step, expansion] : one.expansions) {
    json["expansions"].push_back(expansion_json(step, expansion));
  }
  for (const auto& [step, model] : one.models) {
    json["models"].push_back({{"step", step},
                              {"polynomial", polynomial_json(model.polynomial)},
                              {"limit", fraction_text(model.limit)}});
  }
  if (one.truth) json["truth"] = polynomial_json(*one.truth);
  return json;
}

void require_hint(bool holds, const char* otherwise) {
  if (!holds) throw InputError(otherwise);
}

void require_hint_keys(const HintJson& json, std::initializer_list<const char*> keys) {
  require_hint(json.is_object(), "an object is expected");
  const auto known = std::ranges::count_if(keys, [&](const char* k) { return json.contains(k); });
  require_hint(static_cast<std::size_t>(known) == json.size(), "a key is unknown");
}

/// The list under `key`, which may be left out if it is empty.
const HintJson& list_at(const HintJson& json, const char* key) {
  static const HintJson none = HintJson::array();
  if (!json.contains(key)) return none;
  require_hint(json.at(key).is_array(), "a list is expected");
  return json.at(key);
}

int small_from(const HintJson& json, long least, long most) {
  require_hint(json.is_number_integer() && json >= least && json <= most,
               "a count is out of range");
  return json.get<int>();
}

std::size_t step_from(const HintJson& json) {
  return static_cast<std::size_t>(small_from(json, 0, kMaxHintStep));
}

BigInt integer_from(const std::string& text) {
  require_hint(text.size() <= kMaxHintDigits, "a number is too long");
  return BigInt::parse(text);
}

/// The integers on either side of a mark, or the only one twice.
Span pair_from(const std::string& text, char mark) {
  const std::size_t at = text.find(mark);
  return {integer_from(text.substr(0, at)),
          integer_from(at == std::string::npos ? text : text.substr(at + 1))};
}

Rational fraction_from(const std::string& text) {
  const auto [numerator, denominator] = pair_from(text, '/');
  require_hint(text.find('/') != std::string::npos && denominator.sign() > 0, "a fraction is n/d");
  return {numerator, denominator};
}

Chebyshev polynomial_from(const HintJson& list) {
  require_hint(list.is_array() && list.size() % 2 == 1 && list.size() / 2 <= kMaxHintTerms,
               "a polynomial is malformed or too long");
  std::vector<Chebyshev::Term> terms;
  for (std::size_t i = 1; i < list.size(); i += 2) {
    require_hint(list[i].is_number_unsigned(), "degrees are not negative");
    terms.push_back({list[i].get<std::uint64_t>(), integer_from(list[i + 1])});
  }
  return {std::move(terms), small_from(list[0], -kMaxHintExponent, kMaxHintExponent)};
}

Expansion expansion_from(const HintJson& json) {
  require_hint_keys(json, {"step", "polynomial", "gains", "curve"});
  Expansion expansion{polynomial_from(json.at("polynomial")), {}};
  for (const HintJson& gain : list_at(json, "gains"))
    expansion.gains.push_back(fraction_from(gain));
  if (!json.contains("curve")) return expansion;
  const HintJson& curve = json.at("curve");
  require_hint_keys(curve, {"centre", "scale", "bits", "coefficients"});
  expansion.curve = {integer_from(curve.at("centre")),
                     small_from(curve.at("scale"), 0, 64),
                     small_from(curve.at("bits"), 0, kMaxHintExponent),
                     {}};
  require_hint(list_at(curve, "coefficients").size() <= kMaxCurveCoefficients,
               "a curve is too long");
  for (const HintJson& coefficient : list_at(curve, "coefficients")) {
    expansion.curve.coefficients.push_back(integer_from(coefficient));
  }
  return expansion;
}

Case case_from(const HintJson& json) {
  require_hint_keys(json, {"assumptions", "empty", "spans", "variables", "opaque", "expansions",
                           "models", "truth"});
  Case one;
  for (const HintJson& entry : list_at(json, "assumptions")) {
    require_hint_keys(entry, {"step", "at_least", "border"});
    one.assumptions.push_back({step_from(entry.at("step")), entry.at("at_least").get<bool>(),
                               integer_from(entry.at("border"))});
  }
  one.is_empty = json.value("empty", false);
  for (const HintJson& span : list_at(json, "spans")) one.spans.push_back(pair_from(span, ':'));
  if (json.contains("variables")) one.variables.clear();
  for (const HintJson& step : list_at(json, "variables")) one.variables.push_back(step_from(step));
  for (const HintJson& step : list_at(json, "opaque")) one.opaque.insert(step_from(step));
  for (const HintJson& entry : list_at(json, "expansions")) {
    one.expansions[step_from(entry.at("step"))] = expansion_from(entry);
  }
  for (const HintJson& entry : list_at(json, "models")) {
    require_hint_keys(entry, {"step", "polynomial", "limit"});
    one.models[step_from(entry.at("step"))] = {polynomial_from(entry.at("polynomial")),
                                               fraction_from(entry.at("limit"))};
  }
  if (json.contains("truth")) one.truth = polynomial_from(json.at("truth"));
  return one;
}

}  // namespace

HintJson hints_json(const Hints& hints) {
  HintJson cases = HintJson::array();
  for (const Case& one : hints.cases) cases.push_back(case_json(one));
  return {{"cases", std::move(cases)}};
}

Hints hints_from_json(const HintJson& json, const std::string& origin) {
  const auto refusal = [&](const std::exception& error) {
    return InputError(origin + " has unreadable hints: " + error.what());
  };
  try {
    require_hint_keys(json, {"cases"});
    Hints hints;
    for (const HintJson& one : list_at(json, "cases")) hints.cases.push_back(case_from(one));
    return hints;
  } catch (const HintJson::exception& error) {
    throw refusal(error);
  } catch (const InputError& error) {
    throw refusal(error);
  }
}

}  // namespace expcert
