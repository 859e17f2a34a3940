#include "tools/studies/explore/annealing.hpp"

#include <cmath>

#include "reference/graph/fingerprint.hpp"
#include "reference/support/random.hpp"
#include "tools/studies/explore/tuning.hpp"

namespace expcert {
namespace {

/// One more bit in every word halves the load for about a tenth more area, a rate of 0.14 in
/// logarithms. A steeper price than that puts the least energy at the limit, not beyond it.
constexpr double kOverloadPrice = 0.3;
/// The price of failing at all rises to this, so that a walk ends among designs that pass.
constexpr double kFailurePrice = 0.05;
constexpr double kWrongStepPrice = 0.02;
/// Tuning seldom takes more than this factor off the load.
constexpr double kTuningReach = 1.8;

class Annealer {
 public:
  Annealer(Candidate start, const Schedule& schedule, Tester& tester)
      : tester_(tester),
        first_heat_(schedule.heat),
        random_(schedule.seed),
        current_(std::move(start)) {
    for (const Key& key : tester.space().knobs(current_.datapath)) {
      const Role role = role_of(key);
      if (role == Role::Bias) bias_ = &key;
      if (role == Role::Offsets && schedule.tune_tables) tables_.push_back(&key);
      if (role == Role::Word && current_.datapath.contains(key.name) && matters(key)) {
        words_.push_back(&key);
      }
      if (role == Role::Choice || role == Role::Order) others_.push_back(&key);
    }
    tester_.measure(current_);
    keep_if_best(current_);
  }

  /// `progress` runs from 0 to 1.
  void step(double progress) {
    const double heat = first_heat_ * std::pow(0.15, progress);
    failure_price_ = kFailurePrice * progress;
    // Metropolis's rule, with the draw first, so that most designs are refused on area alone.
    const double draw = static_cast<double>(random_.next() >> 11) * 0x1p-53;
    const double ceiling = energy(current_) - heat * std::log1p(-draw);
    const Datapath datapath = neighbour();
    if (datapath == current_.datapath) return;
    std::optional<Candidate> candidate = tester_.build(datapath);
    if (!candidate || std::log(candidate->area) > ceiling) return;
    tester_.measure(*candidate);
    if (!tester_.passes(*candidate)) repair(*candidate);
    if (energy(*candidate) > ceiling) return;
    keep_if_best(*candidate);
    if (energy(*candidate) <= ceiling) {
      current_ = *std::move(candidate);
    } else {
      tester_.measure(current_);  // The sample set has just grown.
    }
  }

  /// The best design, without the terms that the walk added while they were too short to cost area.
  std::optional<Candidate> finish() {
    for (const Key* key : others_) {
      while (best_ && role_of(*key) == Role::Order && !tester_.expired()) {
        Datapath fewer = best_->datapath;
        if (!move_by(fewer, *key, -1)) break;
        std::optional<Candidate> other = tester_.attempt(fewer);
        if (!other || other->area > best_->area) break;
        if (!tester_.passes(*other) || !tester_.confirm(*other)) break;
        best_ = other;
      }
    }
    return best_;
  }

 private:
  /// False for a word that this datapath does not have, such as that of a term past its degree.
  bool matters(const Key& key) {
    const auto graph_with = [&](int bits) {
      Datapath datapath = current_.datapath;
      datapath[key.name] = std::to_string(bits);
      const std::optional<Design> design = tester_.space().design(datapath);
      return design ? fingerprint(design->graph()) : "";
    };
    return graph_with(key.min) != graph_with(key.max / 2);
  }

  [[nodiscard]] double energy(const Candidate& candidate) const {
    return std::log(candidate.area) +
           kOverloadPrice * std::log(std::max(tester_.load(candidate), 1.0)) +
           kWrongStepPrice * std::log1p(candidate.errors.wrong_steps) +
           (tester_.passes(candidate) ? 0 : failure_price_);
  }

  void keep_if_best(Candidate& candidate) {
    if (!tester_.passes(candidate) || (best_ && best_->area <= candidate.area)) return;
    if (tester_.confirm(candidate)) best_ = candidate;
  }

  const Key& one_of(const std::vector<const Key*>& keys) {
    return *keys[static_cast<std::size_t>(random_.between(0, static_cast<int>(keys.size()) - 1))];
  }
  int either_way() { return random_.between(0, 1) * 2 - 1; }

  void change(Datapath& datapath, const Key& key) {
    if (role_of(key) != Role::Choice) {
      move_by(datapath, key, either_way());
      return;
    }
    const auto now = std::ranges::find(key.choices, current_.design.config().text(key.name));
    datapath[key.name] = key.choices.end() - now <= 1 ? key.choices.front() : *(now + 1);
  }

  Datapath neighbour() {
    Datapath datapath = current_.datapath;
    const int kind = random_.between(0, 19);
    if (kind < 2 && !tables_.empty()) {
      datapath = with_first_entry_toggled(current_, one_of(tables_));
    } else if (kind == 2 && bias_ != nullptr) {
      const int to_zero = -number_at(datapath, bias_->name);
      move_by(datapath, *bias_, random_.between(0, 1) == 0 ? to_zero : either_way());
    } else if (kind < 7 && !others_.empty()) {
      change(datapath, one_of(others_));
    }
    if (words_.empty()) return datapath;
    if (kind == 19) {
      const int step = either_way();
      for (const Key* key : words_) move_by(datapath, *key, step * random_.between(0, 1));
    } else if (kind >= 13) {  // Trade one word against another.
      move_by(datapath, one_of(words_), -1);
      move_by(datapath, one_of(words_), 1);
    } else if (kind >= 7 || random_.between(0, 1) == 0) {
      move_by(datapath, one_of(words_), either_way());
    }
    return datapath;
  }

  void take_if_better(Candidate& candidate, const Datapath& datapath) {
    if (datapath == candidate.datapath) return;
    std::optional<Candidate> other = tester_.attempt(datapath);
    if (other && energy(*other) < energy(candidate)) candidate = *std::move(other);
  }

  /// Cancels what bias it can in a design that fails.
  void repair(Candidate& candidate) {
    const double if_centred = tester_.load((candidate.errors.hi - candidate.errors.lo) / 2);
    if (if_centred > kTuningReach) return;
    if (bias_ != nullptr && if_centred < tester_.load(candidate) * 0.9) {
      take_if_better(candidate, centred(candidate, *bias_));
    }
    for (const Key* table : tables_) {
      if (!tester_.passes(candidate))
        take_if_better(candidate, with_tuned_table(candidate, *table, tester_));
    }
  }

  Tester& tester_;
  double first_heat_;
  double failure_price_ = 0;
  Random random_;
  Candidate current_;
  std::optional<Candidate> best_;
  const Key* bias_ = nullptr;
  std::vector<const Key*> tables_;
  std::vector<const Key*> words_;
  std::vector<const Key*> others_;
};

}  // namespace

std::optional<Candidate> anneal(Candidate start, const Schedule& schedule, Tester& tester,
                                const std::function<void()>& on_step) {
  Annealer annealer(std::move(start), schedule, tester);
  for (int step = 0; step < schedule.steps && !tester.expired(); ++step) {
    annealer.step(static_cast<double>(step) / schedule.steps);
    on_step();
  }
  return annealer.finish();
}

}  // namespace expcert
