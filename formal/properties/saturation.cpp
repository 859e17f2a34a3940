// An output saturates in two ways. Where the true value is past the port, it must be the port's
// last code. Where the function has flattened out, the datapath settles on one code up to the end
// of the input's range, and that code must be one of the two beside the true value there. A code
// within the error bound passes too: an approximation may reach its limit a few inputs late.

#include <fmt/core.h>

#include <algorithm>

#include "formal/properties/checks.hpp"
#include "reference/support/text.hpp"

namespace expcert {
namespace {

class SaturationCheck {
 public:
  SaturationCheck(GraphQueries& queries, const Target& target, const std::optional<Rational>& bound)
      : queries_(queries), target_(target), bound_(bound), evaluate_(queries.graph()) {}

  Property run() {
    const std::vector<Branch>& branches = target_.branches();
    check_settling(branches.front(), -1);
    for (const Branch& branch : branches) {
      if (branch.saturated) check_clamped(branch);
    }
    check_settling(branches.back(), 1);
    // Both ends may have the same excuse.
    notes_.erase(std::unique(notes_.begin(), notes_.end()), notes_.end());
    Property property{.id = "saturation",
                      .statement =
                          "where the function flattens or leaves the port, the output "
                          "saturates, within the error bound",
                      .verdict = finished_ ? Verdict::Proved : Verdict::Undecided,
                      .method = methods_.str(),
                      .detail = notes_.empty() ? "nothing saturates" : join(notes_, "; "),
                      .counterexample = counterexample_};
    if (counterexample_) property.verdict = Verdict::Refuted;
    return property;
  }

 private:
  [[nodiscard]] std::string place_text(const CodeRange& inputs) const {
    const CodeRange& all = target_.domain();
    if (inputs == all) return "for every input";
    const std::string first = input_text(target_, inputs.first);
    if (inputs.last == all.last) return "from input " + first + " up";
    const std::string last = input_text(target_, inputs.last);
    if (inputs.first == all.first) return "from input " + last + " down";
    return "from input " + first + " to " + last;
  }

  /// The codes beside the true value, and those within the bound of it.
  [[nodiscard]] CodeRange allowed_at(Code input) const {
    const CodeRange beside{target_.rounded(input, Toward::Down),
                           target_.rounded(input, Toward::Up)};
    const CodeRange near = bound_ ? target_.admissible(input, *bound_).value_or(beside) : beside;
    return {std::min(beside.first, near.first), std::max(beside.last, near.last)};
  }

  void check_clamped(const Branch& branch) {
    const Code limit = target_.rounded(branch.inputs.first, Toward::Nearest);
    OutputEscape escape = find_outside(queries_, branch.inputs, {limit, limit}, false, methods_);
    const bool exact = escape.cleared == branch.inputs.size();
    if (!exact) {
      const CodeRange allowed = allowed_at(branch.inputs.first);
      escape = find_outside(queries_, branch.inputs, allowed, false, methods_);
    }
    std::string note = "the true value is past the port " + place_text(branch.inputs);
    if (escape.input) {
      counterexample_ = escape.input;
      note += fmt::format(", but input {} gives {} and not {}", to_hex(*escape.input),
                          to_string(evaluate_(*escape.input)), to_string(limit));
    } else if (escape.cleared == branch.inputs.size()) {
      note += fmt::format(", where the output is {}{}", exact ? "" : "within the bound of ",
                          to_string(limit));
    } else {
      finished_ = false;
      note += ", but " + queries_.excuse();
    }
    notes_.push_back(note);
  }

  void check_settling(const Branch& branch, int side) {
    const Code end = side > 0 ? branch.inputs.last : branch.inputs.first;
    if (!target_.flattens(side)) return;
    const Code held = evaluate_(end);
    const OutputEscape escape =
        find_outside(queries_, branch.inputs, {held, held}, side > 0, methods_);
    const bool found_start = escape.input || escape.cleared == branch.inputs.size();
    if (escape.cleared < 2) {
      if (!found_start) notes_.push_back(queries_.excuse());
      finished_ = finished_ && found_start;
      return;
    }
    const Code start = end - side * (escape.cleared - 1);
    std::string note = fmt::format("the output is {} {}{}", to_string(held),
                                   place_text({std::min(start, end), std::max(start, end)}),
                                   found_start ? "" : ", at least");
    if (!allowed_at(end).contains(held)) counterexample_ = end;
    if (const Code nearest = target_.rounded(end, Toward::Nearest);
        counterexample_ == end || held < nearest - 1 || held > nearest + 1) {
      note += fmt::format(", but the true value at {} is nearest to {}", to_hex(end),
                          to_string(nearest));
    }
    notes_.push_back(note);
  }

  GraphQueries& queries_;
  const Target& target_;
  const std::optional<Rational>& bound_;
  Evaluator evaluate_;
  Methods methods_;
  std::vector<std::string> notes_;
  std::optional<Code> counterexample_;
  bool finished_ = true;
};

}  // namespace

Property check_saturation(GraphQueries& queries, const Design& design,
                          const std::optional<Rational>& bound) {
  return SaturationCheck(queries, design.target(), bound).run();
}

}  // namespace expcert
