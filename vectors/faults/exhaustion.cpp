#include "vectors/faults/exhaustion.hpp"

#include <algorithm>
#include <numeric>

#include "reference/support/random.hpp"
#include "vectors/faults/structure.hpp"

namespace expcert {
namespace {

constexpr Code kSimulatedPart = 4096;
constexpr std::size_t kMaxExhaustedFaults = 1 << 16;
constexpr Work kWorkPerSpan = 300;
constexpr std::size_t kTrials = 32;

/// The codes that a fault's node takes where the fault is active.
Span faulty_span(const Node& node, const Fault& fault, const Span& good) {
  const BigInt weight = BigInt(1) << fault.site.bit;
  const Span before = fault.in_table() ? Span{node.table->entries[fault.entry()],
                                              node.table->entries[fault.entry()]}
                                       : good;
  const bool sets = fault.in_table() ? (before.lo & weight) == 0 : fault.variant == 1;
  const bool is_sign = node.format.is_signed && fault.site.bit + 1 == node.format.width;
  const BigInt step = sets != is_sign ? weight : -weight;
  return {std::max(before.lo + step, node.format.min()),
          std::min(before.hi + step, node.format.max())};
}

class Exhaustion {
 public:
  Exhaustion(const Graph& graph, const CodeRange& range, const Allowance& allowance,
             FaultGrader& grader, const Control& control)
      : graph_(graph),
        range_(range),
        grader_(grader),
        control_(control),
        each_(allowance.each),
        budget_(grader.work() + allowance.total) {}

  void run() {
    std::vector<Suspect> suspects;
    for (const Fault& fault : grader_.faults().open_faults(kMaxExhaustedFaults)) {
      suspects.push_back({fault});
    }
    std::vector<Suspect*> all;
    all.reserve(suspects.size());
    for (Suspect& suspect : suspects) all.push_back(&suspect);
    visit(range_, all);
    for (const Suspect& suspect : suspects) {
      if (!suspect.given_up) grader_.faults().settle(suspect.fault, FaultState::ByExhaustion);
    }
  }

 private:
  struct Suspect {
    Fault fault;
    Work spent = 0;
    bool given_up = false;
  };

  /// A node is as in the good machine if its operands are, or if both have one and the same code.
  bool may_show(const Fault& fault, const std::vector<Span>& good) {
    if (!may_activate(graph_, fault, good)) return false;
    const std::size_t site = fault.site.node;
    faulty_ = good;
    faulty_[site] = faulty_span(graph_[site], fault, good[site]);
    std::vector<bool> differs(graph_.size());
    differs[site] = true;
    for (std::size_t n = site + 1; n < graph_.size(); ++n) {
      const Node& node = graph_[n];
      const auto reaches = [&](std::size_t operand) -> bool { return differs[operand]; };
      if (std::ranges::none_of(node.operands, reaches)) continue;
      span_work_ += kWorkPerSpan;
      Span& span = faulty_[n] = exact_span(node, faulty_);
      if (!span.fits(node.format)) span = {node.format.min(), node.format.max()};
      differs[n] = !span.is_point() || !good[n].is_point() || span.lo != good[n].lo;
      if (node.op == Op::Select && !differs[node.operands[0]]) {
        const Span& condition = good[node.operands[0]];
        if (condition.is_point() && !differs[node.operands[condition.lo == 1 ? 1 : 2]]) {
          differs[n] = false;
        }
      }
    }
    return differs.back();
  }

  void narrow(const CodeRange& part, std::vector<Suspect*>& suspects) {
    std::erase_if(suspects,
                  [&](Suspect* s) { return s->given_up || !grader_.faults().is_open(s->fault); });
    if (suspects.empty()) return;
    const std::vector<Span> good = analyse_ranges(graph_, part).spans;
    span_work_ += kWorkPerSpan * graph_.size();
    const bool spent = grader_.work() + span_work_ > budget_ || control_.expired();
    std::erase_if(suspects, [&](Suspect* s) {
      const Work before = span_work_;
      if (!may_show(s->fault, good)) return true;
      s->spent += span_work_ - before;
      s->given_up = spent || s->spent > each_;
      return s->given_up;
    });
  }

  void simulate(const std::vector<Word>& inputs, const std::vector<Suspect*>& suspects) {
    std::vector<Site> sites;
    for (const Suspect* suspect : suspects) {
      if (sites.empty() || sites.back() != suspect->fault.site)
        sites.push_back(suspect->fault.site);
    }
    const Work before = grader_.work();
    grader_.grade(inputs, sites);
    for (Suspect* suspect : suspects) suspect->spent += (grader_.work() - before) / suspects.size();
  }

  void visit(const CodeRange& part, std::vector<Suspect*> suspects) {
    narrow(part, suspects);
    if (suspects.empty()) return;
    if (part.size() <= kSimulatedPart) {
      std::vector<Word> inputs(static_cast<std::size_t>(part.size()));
      std::iota(inputs.begin(), inputs.end(), word_of(part.first));
      simulate(inputs, suspects);
      control_.report("grading faults", static_cast<double>(part.last - range_.first) /
                                            static_cast<double>(range_.size()));
      return;
    }
    std::vector<Word> trials(kTrials);
    for (Word& trial : trials) trial = word_of(random_.in(part));
    simulate(trials, suspects);

    // Cut at the roundest code, since tables are indexed by high bits.
    const int bit = (BigInt(part.first ^ part.last)).bit_length() - 1;
    const Code cut = part.first < 0 && part.last >= 0 ? 0 : part.last >> bit << bit;
    visit({part.first, cut - 1}, suspects);
    visit({cut, part.last}, std::move(suspects));
  }

  const Graph& graph_;
  CodeRange range_;
  FaultGrader& grader_;
  const Control& control_;
  Work each_;
  Work budget_;
  Work span_work_ = 0;
  Random random_{2};
  std::vector<Span> faulty_;
};

}  // namespace

void exhaust_faults(const Graph& graph, const CodeRange& range, const Allowance& allowance,
                    FaultGrader& grader, const Control& control) {
  Exhaustion(graph, range, allowance, grader, control).run();
}

}  // namespace expcert
