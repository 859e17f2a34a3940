#pragma once

#include <atomic>
#include <expcert/target.hpp>
#include <memory>

#include "reference/sweep/polynomial.hpp"

namespace expcert {

/// Any true function in floating point, on inputs of one branch. They are halved until the oracle
/// encloses each part by a polynomial, which is then moved to the centre of every run in doubles.
/// A part is fitted when it is first needed. Safe to share between threads.
class SeriesTree {
 public:
  SeriesTree(std::shared_ptr<const Target> target, const CodeRange& inputs);
  SeriesTree(const SeriesTree&) = delete;
  SeriesTree& operator=(const SeriesTree&) = delete;
  ~SeriesTree();

  /// Fills `p`, whose centre is `half` inputs into the run, and says whether it could.
  bool fill(Polynomial& p, const CodeRange& run, int half, double wanted) const;

 private:
  struct Part;
  void settle(Part& part) const;

  std::shared_ptr<const Target> target_;
  std::unique_ptr<Part> root_;
  mutable std::atomic<std::size_t> splits_ = 0;
};

}  // namespace expcert
