// A Rips graph that stores no edge: a k-d tree over blocks of 64 points.
#ifndef BARMATCH_CORE_FLAG_GRAPH_POINT_GRAPH_H
#define BARMATCH_CORE_FLAG_GRAPH_POINT_GRAPH_H

#include "core/flag/graph/graph.h"
#include "core/flag/graph/lanes.h"
#include "core/geometry/points.h"

namespace barmatch {

class PointGraph final : public Graph {
 public:
  // Any order gives right answers; coordinate_order() gives fast ones.
  PointGraph(const Points& points, Span<Vertex> order, double threshold);

  double time(Vertex u, Vertex v) const override;
  void neighbours_at(Vertex u, double scale, Neighbours& out) const override;
  void drop_late(Vertex w, const Word* doubtful, const Edge& moment,
                 Word* set) const override;
  Vertex waypoint(const Edge& edge) const override;
  void fill_rows(std::size_t block, const Edge& moment, BitMatrix& rows) const override;
  double fill_cost() const override;

  const Points& points() const { return points_; }
  const PointBlocks& blocks() const { return blocks_; }
  const LaneOps& lane_ops() const { return ops_; }
  double threshold() const { return threshold_; }

  // Node i of a level covers the 2^level blocks from i * 2^level on.
  std::size_t levels() const { return boxes_.size(); }
  std::size_t nodes(std::size_t level) const {
    return ((blocks_for(size()) - 1) >> level) + 1;
  }
  Box box(std::size_t level, std::size_t node) const {
    const double* low = boxes_[level].data() + 2 * node * points_.dimensions();
    return {low, low + points_.dimensions()};
  }

  // Visits the blocks that matter, starting at `home` and then nearest first.
  // bound(level, node) is a lower bound for a node, at least its distance from `home`,
  // and wanted(bound, first vertex) tells whether such a node can still improve the
  // result.
  template <class Bound, class Wanted, class Visit>
  void search(std::size_t home, const Bound& bound, const Wanted& wanted,
              const Visit& visit) const {
    visit(home);
    for (std::size_t level = 0; level + 1 < levels(); ++level) {
      const std::size_t sibling = (home >> level) ^ 1U;
      if (sibling < nodes(level) && wanted(gaps_[home * levels() + level], 0))
        descend(level, sibling, bound(level, sibling), bound, wanted, visit);
    }
  }

  // The blocks whose boxes come within the threshold of one block's, in rising order.
  Vec<Index> blocks_near(std::size_t block) const;

 private:
  template <class Bound, class Wanted, class Visit>
  void descend(std::size_t level, std::size_t node, double lower, const Bound& bound,
               const Wanted& wanted, const Visit& visit) const {
    if (!wanted(lower, static_cast<Vertex>((node << level) * kWordBits))) return;
    if (level == 0) return visit(node);
    const std::size_t left = 2 * node;
    if (left + 1 == nodes(level - 1))
      return descend(level - 1, left, lower, bound, wanted, visit);
    const std::array<double, 2> bounds{bound(level - 1, left),
                                       bound(level - 1, left + 1)};
    const std::size_t first = bounds[1] < bounds[0] ? 1 : 0;
    descend(level - 1, left + first, bounds[first], bound, wanted, visit);
    descend(level - 1, left + 1 - first, bounds[1 - first], bound, wanted, visit);
  }

  Points points_;
  PointBlocks blocks_;
  double threshold_;
  LaneOps ops_;
  std::vector<Vec<double>> boxes_;
  // For each block and level, the distance to the sibling of the block's node there.
  Vec<double> gaps_;
};

}  // namespace barmatch

#endif
