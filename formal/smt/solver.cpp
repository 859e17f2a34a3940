#include "formal/smt/solver.hpp"

#include <fmt/core.h>
#include <z3++.h>

#include <algorithm>
#include <expcert/error.hpp>

namespace expcert {
namespace {

/// A constant that the model leaves open can have any value, and is read as zero.
std::vector<BigInt> model_values(const z3::model& model, const std::vector<std::string>& names) {
  std::vector<BigInt> values(names.size());
  for (unsigned i = 0; i < model.num_consts(); ++i) {
    const z3::func_decl constant = model.get_const_decl(i);
    const auto found = std::ranges::find(names, constant.name().str());
    if (found == names.end()) continue;
    const z3::expr value = model.eval(constant(), true);
    values[static_cast<std::size_t>(found - names.begin())] =
        BigInt::parse(Z3_get_numeral_string(model.ctx(), value));
  }
  return values;
}

}  // namespace

struct Solver::Context {
  z3::context z3;
};

Solver::Solver() = default;
Solver::~Solver() = default;

Solution Solver::solve(const Query& query, const Control& control) {
  if (control.expired()) return {};
  if (!context_) context_ = std::make_unique<Context>();
  z3::context& context = context_->z3;
  try {
    z3::solver solver = query.hard        ? z3::tactic(context, "qfbv").mk_solver()
                        : query.nonlinear ? z3::tactic(context, "qfnra-nlsat").mk_solver()
                                          : z3::solver(context, z3::solver::simple());
    z3::params parameters(context);
    parameters.set("ctrl_c", false);
    parameters.set("rlimit", query.effort);
    if (control.deadline) {
      const auto left =
          std::chrono::ceil<std::chrono::milliseconds>(*control.deadline - Control::Clock::now());
      parameters.set("timeout",
                     static_cast<unsigned>(std::clamp<long>(left.count(), 1, 4'000'000'000)));
    }
    solver.set(parameters);
    const z3::expr_vector assertions = context.parse_string(query.script.c_str());
    const int count = static_cast<int>(assertions.size());
    for (int i = 0; i < count; ++i) {
      if (query.guarded && i + 1 == count && solver.check() != z3::sat) return {};
      solver.add(assertions[i]);
    }
    switch (solver.check()) {
      case z3::unsat: return {Answer::Unsat, {}};
      case z3::sat:
        return {Answer::Sat, query.wanted.empty() ? std::vector<BigInt>()
                                                  : model_values(solver.get_model(), query.wanted)};
      default: return {};
    }
  } catch (const z3::exception& error) {
    if (control.expired()) return {};
    throw EnvironmentError(fmt::format("Z3 failed: {}", error.msg()));
  }
}

std::string z3_version() {
  unsigned major = 0;
  unsigned minor = 0;
  unsigned build = 0;
  unsigned revision = 0;
  Z3_get_version(&major, &minor, &build, &revision);
  return fmt::format("{}.{}.{}", major, minor, build);
}

}  // namespace expcert
