#include "tools/studies/explore/descent.hpp"

#include <bit>

namespace expcert {
namespace {

constexpr int kMaxSplitBits = 14;
/// A split is passed over if its outline is this many times the size of the best one.
constexpr double kSplitMargin = 1.6;

/// The defaults, with `guard` more bits in each word and every choice at its most accurate.
std::optional<Datapath> generous(Datapath datapath, int guard, const Space& space) {
  const std::optional<Design> plain = space.design(datapath);
  if (!plain) return std::nullopt;
  const Config& config = plain->config();
  const int word = (config.has("mult_bits") ? config.integer("mult_bits") : 0) + guard;
  for (const Key& key : space.knobs(datapath)) {
    const auto set = [&](int value) {
      datapath[key.name] = std::to_string(std::clamp(value, key.min, key.max));
    };
    if (role_of(key) == Role::Word) {
      set(config.has(key.name) ? config.integer(key.name) + guard : word + 4);
    } else if (key.name == "int_lut_bits") {
      set(static_cast<int>(std::bit_width(static_cast<unsigned>(word))));  // e^-(2^K) < 2^-word
    } else if (key.name == "series_degree") {
      set(word / std::max(config.integer("frac_lut_bits"), 1));
    } else if (role_of(key) == Role::Order) {
      set(config.integer(key.name) + guard / 4);
    } else if (role_of(key) == Role::Choice) {
      datapath[key.name] = key.choices.back();
    }
  }
  return datapath;
}

/// Takes `datapath` if it is no larger and keeps within `load`.
bool take_if_within(Candidate& current, const Datapath& datapath, double load, Tester& tester) {
  if (tester.expired()) return false;
  std::optional<Candidate> candidate = tester.build(datapath);
  if (!candidate || candidate->area > current.area) return false;
  tester.measure(*candidate);
  if (tester.load(*candidate) > std::max(load, tester.load(current)) ||
      candidate->errors.wrong_steps > current.errors.wrong_steps) {
    return false;
  }
  current = *std::move(candidate);
  return true;
}

bool shorten(Candidate& current, const Key& key, int step, double load, Tester& tester) {
  Datapath datapath = current.datapath;
  return datapath.contains(key.name) && move_by(datapath, key, -step) &&
         take_if_within(current, datapath, load, tester);
}

std::optional<Candidate> outline(const Datapath& shape, Tester& tester) {
  std::optional<Candidate> best;
  for (const int guard : {4, 8, 16, 32}) {
    const std::optional<Datapath> datapath = generous(shape, guard, tester.space());
    std::optional<Candidate> candidate = datapath ? tester.attempt(*datapath) : std::nullopt;
    if (!candidate || tester.expired()) break;
    if (!tester.passes(*candidate)) continue;
    const bool stalled = best && tester.load(*candidate) > tester.load(*best) / 2;
    if (!stalled) best = candidate;
    if (stalled || tester.load(*candidate) < 0.25) break;
  }
  if (!best) return std::nullopt;
  for (const Key& key : tester.space().knobs(shape)) {
    while (role_of(key) == Role::Order && shorten(*best, key, 1, 0.75, tester)) {
    }
  }
  return best;
}

}  // namespace

std::vector<Candidate> outlines(const std::string& architecture, Tester& tester) {
  Datapath shape{{"architecture", architecture}};
  const Keys& knobs = tester.space().knobs(shape);
  // A split with no default divides the argument between two tables, and evenly is best.
  const auto split = std::ranges::find_if(
      knobs, [](const Key& key) { return role_of(key) == Role::Split && key.fallback; });
  std::vector<Candidate> found;
  double least = 0;
  for (int bits = 0; bits <= (split == knobs.end() ? 0 : kMaxSplitBits); ++bits) {
    if (split != knobs.end()) shape[split->name] = std::to_string(bits);
    std::optional<Candidate> candidate = outline(shape, tester);
    if (!candidate) continue;
    least = found.empty() ? candidate->area : std::min(least, candidate->area);
    if (candidate->area > least * kSplitMargin) break;
    found.push_back(*std::move(candidate));
  }
  std::erase_if(found,
                [&](const Candidate& candidate) { return candidate.area > least * kSplitMargin; });
  return found;
}

Candidate descend(Candidate start, Tester& tester) {
  const Keys& knobs = tester.space().knobs(start.datapath);
  const double spent = std::min(tester.load(start), 0.9);
  for (const double share : {0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.7, 0.85, 1.0}) {
    const double load = spent + (0.95 - spent) * share;
    for (const Key& key : knobs) {
      if (role_of(key) == Role::Word) {
        // The first round takes long strides, to pass over bits that do nothing.
        while (share < 0.03 && shorten(start, key, 3, load, tester)) {
        }
        while (shorten(start, key, 1, load, tester) && share == 1.0) {
        }
      } else if (role_of(key) == Role::Choice && start.datapath[key.name] != key.choices.front()) {
        Datapath datapath = start.datapath;
        datapath[key.name] = key.choices.front();
        take_if_within(start, datapath, load, tester);
      }
    }
  }
  return start;
}

}  // namespace expcert
