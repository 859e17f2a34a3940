#include "tools/studies/explore/space.hpp"

#include <algorithm>

#include "reference/architectures/architecture.hpp"
#include "reference/functions/function.hpp"
#include "reference/graph/fingerprint.hpp"
#include "reference/support/text.hpp"

namespace expcert {
namespace {

bool lists_key(const Keys& keys, const std::string& name) {
  return std::ranges::find(keys, name, &Key::name) != keys.end();
}

void refuse_fitted_keys(const Datapath& fixed) {
  const std::vector<std::string> free{"degree", "segmentation", "fold", "fold_complement",
                                      "saturate"};
  for (const auto& [key, value] : fixed) {
    if (std::ranges::count(free, key) > 0) continue;
    throw InputError(
        "explore fits " + key +
        " itself, so it cannot be fixed; these keys of 'piecewise' can: " + join(free, ", "));
  }
}

}  // namespace

Role role_of(const Key& key) {
  if (key.type == Config::Type::Choice) return Role::Choice;
  if (key.type == Config::Type::IntegerList && key.name.ends_with("_offsets")) return Role::Offsets;
  if (key.type != Config::Type::Integer) return Role::Other;
  if (key.min < 0) return Role::Bias;
  if (key.name == "frac_lut_bits" || key.name == "template_bits") return Role::Split;
  return key.max >= kMaxWordBits ? Role::Word : Role::Order;
}

bool is_direct(const std::string& architecture) {
  return find_architecture(architecture).direct != nullptr;
}

Space::Space(const Config& config, const std::vector<std::string>& fixed)
    : problem_(Config::parse(config.to_toml(), {"architecture=external"})) {
  const std::string& function = config.text("function");
  const Keys of_problem = keys_for("external", function);
  for (const std::string& name : fixed) {
    if (config.has(name) && !lists_key(of_problem, name)) fixed_[name] = config.text(name);
  }
  const std::string& given = config.text("architecture");
  if (is_direct(given)) refuse_fitted_keys(fixed_);
  const bool only_given = std::ranges::count(fixed, "architecture") > 0 && given != "external";
  for (const Architecture& core : expcert::architectures()) {
    if (!core.has_model() || (only_given && core.name != given)) continue;
    Keys keys = keys_for(core.name, function);
    if (!std::ranges::all_of(fixed_, [&](const auto& set) { return lists_key(keys, set.first); })) {
      continue;
    }
    std::vector<std::string> settings;
    for (const Config::Entry& entry : problem_.config().entries()) {
      if (lists_key(keys, entry.key)) settings.push_back(entry.key + "=" + entry.text);
    }
    // The ports of a core have the signs of its function, where other units may choose.
    if (Config::parse("", settings) != problem_.config()) continue;
    if (core.has_core() && find_function(function).build == nullptr) continue;
    std::erase_if(keys, [&](const Key& key) {
      return lists_key(of_problem, key.name) || fixed_.contains(key.name);
    });
    // The roundings past these two cost more gates, and are no more accurate.
    for (Key& key : keys) {
      if (key.name.ends_with("rounding")) key.choices.resize(2);
    }
    settings_[core.name] = settings;
    knobs_[core.name] = keys;
  }
}

std::vector<std::string> Space::architectures() const {
  std::vector<std::string> names;
  names.reserve(knobs_.size());
  for (const auto& entry : knobs_) names.push_back(entry.first);
  return names;
}

const Keys& Space::knobs(const Datapath& datapath) const {
  return knobs_.at(datapath.at("architecture"));
}

std::optional<Design> Space::design(const Datapath& datapath, const Datapath& requirements) const {
  std::vector<std::string> settings = settings_.at(datapath.at("architecture"));
  for (const Datapath* part : {&datapath, &fixed_, &requirements}) {
    for (const auto& [key, value] : *part) settings.push_back(join({key, value}, "="));
  }
  try {
    return Design(Config::parse("", settings));
  } catch (const InputError&) {
    return std::nullopt;
  }
}

Datapath Space::datapath_of(const Config& config) const {
  Datapath datapath{{"architecture", config.text("architecture")}};
  for (const Key& key : knobs(datapath)) {
    if (config.has(key.name)) datapath[key.name] = config.text(key.name);
  }
  return datapath;
}

Datapath Space::simplified(Datapath datapath) const {
  if (is_direct(datapath.at("architecture"))) return datapath;
  const std::string graph = fingerprint(design(datapath).value().graph());
  const auto take_if_same = [&](const Datapath& other) {
    const std::optional<Design> built = design(other);
    const bool same = built && fingerprint(built->graph()) == graph;
    if (same) datapath = other;
    return same;
  };
  for (const Key& key : knobs(datapath)) {
    Datapath shorter = datapath;
    if (shorter.erase(key.name) == 0 || take_if_same(shorter)) continue;
    Datapath lower = datapath;
    while (role_of(key) == Role::Order && move_by(lower, key, -1) && take_if_same(lower)) {
    }
  }
  return datapath;
}

int number_at(const Datapath& datapath, const std::string& key) {
  const auto found = datapath.find(key);
  return found == datapath.end() ? 0 : std::stoi(found->second);
}

bool move_by(Datapath& datapath, const Key& key, int step) {
  const int value = number_at(datapath, key.name) + step;
  if (value < key.min || value > key.max) return false;
  datapath[key.name] = std::to_string(value);
  return true;
}

}  // namespace expcert
