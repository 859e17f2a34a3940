#include "tools/studies/explore/tester.hpp"

#include <cmath>

#include "tools/studies/explore/area_model.hpp"

namespace expcert {

double Terrain::cost(const Graph& graph) const {
  constexpr int kLatenessPower = 12;
  // A design of wires alone still needs an area whose logarithm exists.
  const double area = std::max(estimate_area(graph), 1.0);
  if (!max_delay) return area;
  return area * std::pow(std::max(estimate_delay(graph) / *max_delay, 1.0), kLatenessPower);
}

std::optional<Candidate> Tester::build(const Datapath& datapath) {
  std::optional<Design> design = space().design(datapath);
  if (!design) return std::nullopt;
  ++tried_;
  const double area = terrain_.cost(design->graph());
  return Candidate{datapath, *std::move(design), area};
}

void Tester::measure(Candidate& candidate) const {
  candidate.errors = samples_.measure(samples_.outputs(candidate.design.graph()));
}

std::optional<Candidate> Tester::attempt(const Datapath& datapath) {
  std::optional<Candidate> candidate = build(datapath);
  if (candidate) measure(*candidate);
  return candidate;
}

bool Tester::confirm(Candidate& candidate) {
  const std::vector<Word> outputs = terrain_.full.outputs(candidate.design.graph());
  candidate.errors = terrain_.full.measure(outputs);
  if (!passes(candidate)) samples_.learn(terrain_.full, outputs, limit_);
  return passes(candidate);
}

double Tester::load(double error) const {
  constexpr double kLeastAllowance = 1e-7;
  const double least = terrain_.full.least_error();
  return (std::max(error - least, 0.0) + kLeastAllowance) /
         (std::max(limit_ - least, 0.0) + kLeastAllowance);
}

}  // namespace expcert
