#pragma once

// The search of the architectures `table` and `piecewise`, whose contents are fitted to a limit.

#include "tools/studies/explore/search.hpp"
#include "tools/studies/explore/shape_search.hpp"

namespace expcert {

class DirectSearch {
 public:
  DirectSearch(const Terrain& terrain, const SearchOptions& options)
      : terrain_(terrain), options_(options) {}

  /// Comes first, and gives one polynomial design within `limit` ulps if it can, with words to
  /// spare.
  std::vector<Datapath> outline(double limit);
  /// Small designs within that limit, of each kind that comes near the smallest.
  std::vector<Datapath> search(double limit);
  /// After search(): a design of the winning kind for another limit, found briefly. Threads may
  /// call this together.
  [[nodiscard]] std::vector<Datapath> follow(double limit) const;
  /// Shapes that were fitted and not returned.
  [[nodiscard]] std::size_t tried() const { return tried_; }

 private:
  [[nodiscard]] bool allows(const Datapath& keys) const;
  [[nodiscard]] std::vector<Framing> framings(double limit) const;
  [[nodiscard]] ShapeSearch started(const Windows& windows, PolynomialShape shape) const;
  [[nodiscard]] std::vector<ShapeSearch> outlines(const Windows& windows) const;
  [[nodiscard]] std::vector<ShapeSearch> leaders();
  [[nodiscard]] std::vector<Datapath> polished(const Windows& windows, const PolynomialShape& shape,
                                               std::size_t count) const;
  [[nodiscard]] std::optional<Datapath> annealed_table(double limit, std::size_t number) const;
  [[nodiscard]] LogicAnnealing annealing(std::size_t rounds, std::size_t number) const;

  const Terrain& terrain_;
  SearchOptions options_;
  std::vector<std::optional<Windows>> windows_;
  std::vector<ShapeSearch> outlines_;
  std::optional<ShapeSearch> winner_;
  bool table_competes_ = false;
  std::size_t tried_ = 0;
};

}  // namespace expcert
