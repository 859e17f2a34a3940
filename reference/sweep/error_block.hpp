#pragma once

#include <memory>
#include <span>

#include "reference/sweep/error_kernels.hpp"
#include "reference/sweep/fast_reference.hpp"

namespace expcert {

/// The inputs from the start of `inputs` to the end of their branch or of their aligned block.
CodeRange leading_block(const FastReference& reference, const CodeRange& inputs);

/// Throws InputError if the graph's ports are not the target's.
void require_same_ports(const Graph& graph, const Target& target);

/// The errors, in output codes, of a block of inputs that leading_block gave.
class ErrorBlock {
 public:
  /// For blocks of at most `size` inputs. It keeps `reference` by reference.
  ErrorBlock(const FastReference& reference, std::size_t size);

  /// `outputs` must stay as it is while the results are read.
  void measure(Code first, std::span<const Word> outputs);

  [[nodiscard]] std::span<const double> errors() const { return {errors_.get(), outputs_.size()}; }
  [[nodiscard]] const Extent& extent() const { return extent_; }
  /// Of every error in the block; see Estimate.
  [[nodiscard]] double tolerance() const { return tolerance_; }
  [[nodiscard]] Code input(std::size_t i) const { return first_ + static_cast<Code>(i); }
  [[nodiscard]] Code output(std::size_t i) const { return code_of(outputs_[i], port_); }

  /// The exact sign of error i less `level`.
  [[nodiscard]] int side(std::size_t i, double level) const;
  /// The exact number of errors below `level`, or with `inclusive` not above it.
  [[nodiscard]] std::size_t count_below(double level, bool inclusive) const;

 private:
  /// The side of `level` that all errors within the tolerance of it are on, if that is known.
  [[nodiscard]] std::optional<int> side_near(double level) const {
    return asymptote_ != nullptr ? asymptote_->side_near(level, tolerance_) : std::nullopt;
  }
  void measure_run(const Polynomial& p, std::size_t start, std::size_t count);

  const FastReference& reference_;
  Format port_;
  std::unique_ptr<double[]> errors_;
  std::span<const Word> outputs_;
  Code first_ = 0;
  const Asymptote* asymptote_ = nullptr;
  Extent extent_;
  double tolerance_ = 0;
};

}  // namespace expcert
