#include "core/flag/graph/point_graph.h"

namespace barmatch {

PointGraph::PointGraph(const Points& points, Span<Vertex> order, double threshold)
    : Graph(static_cast<Vertex>(order.size())),
      points_(points, order),
      blocks_(points_),
      threshold_(threshold) {
  const std::size_t dimensions = points_.dimensions();
  const auto add_level = [&](std::size_t parts, std::size_t fan, const auto& part) {
    Vec<double> boxes(2 * dimensions * ((parts + fan - 1) / fan));
    for (std::size_t i = 0; i < parts; ++i) {
      checkpoint(i);
      const Box inner = part(i);
      double* low = boxes.data() + 2 * dimensions * (i / fan);
      double* high = low + dimensions;
      for (std::size_t k = 0; k < dimensions; ++k) {
        low[k] = i % fan == 0 ? inner.low[k] : std::min(low[k], inner.low[k]);
        high[k] = i % fan == 0 ? inner.high[k] : std::max(high[k], inner.high[k]);
      }
    }
    boxes_.push_back(std::move(boxes));
  };
  if (size() == 0) return;
  add_level(size(), kWordBits,
            [&](std::size_t v) { return points_.box(static_cast<Vertex>(v)); });
  for (std::size_t level = 0; nodes(level) > 1; ++level) {
    add_level(nodes(level), 2, [&](std::size_t node) { return box(level, node); });
  }
  for (std::size_t block = 0; block < nodes(0); ++block) {
    for (std::size_t level = 0; level < levels(); ++level) {
      const std::size_t sibling = std::min((block >> level) ^ 1U, nodes(level) - 1);
      gaps_.push_back(points_.nearest(box(0, block), box(level, sibling)));
    }
  }
}

double PointGraph::time(Vertex u, Vertex v) const {
  const double distance = points_.distance(u, v);
  return u != v && distance <= threshold_ ? distance : kNever;
}

void PointGraph::neighbours_at(Vertex u, double scale, Neighbours& out) const {
  const double last = std::min(scale, threshold_);
  Lanes times;
  search(
      u / kWordBits,
      [&](std::size_t level, std::size_t node) {
        return points_.nearest(points_.box(u), box(level, node));
      },
      [&](double lower, Vertex /*first*/) { return lower <= last; },
      [&](std::size_t block) {
        blocks_.distances(u, block, times.data());
        for_each_bit(ops_.at_most(times.data(), last), block, [&](Vertex v) {
          if (v != u && v < size()) out.emplace_back(times[v % kWordBits], v);
        });
      });
}

void PointGraph::drop_late(Vertex w, const Word* doubtful, const Edge& moment,
                           Word* set) const {
  // From so many edges on, measuring their whole block is quicker.
  constexpr Index kFewLanes = 8;
  const Before before(ops_, std::min(moment, Edge::closing(threshold_)));
  Lanes times;
  for (std::size_t block = 0; block < nodes(0); ++block) {
    if (doubtful[block] == 0) continue;
    if (count_bits(doubtful[block]) < kFewLanes) {
      for_each_bit(doubtful[block], block, [&](Vertex v) {
        if (!(edge(w, v) < moment)) clear_bit(set, v);
      });
      continue;
    }
    blocks_.distances(w, block, times.data());
    times[w % kWordBits] = block == w / kWordBits ? kNever : times[w % kWordBits];
    set[block] &= ~doubtful[block] | before(w, block, times.data());
  }
}

Vertex PointGraph::waypoint(const Edge& edge) const {
  std::pair<double, Vertex> best{edge.time, kNone};
  Lanes from_low;
  Lanes from_high;
  const auto bound = [&](std::size_t level, std::size_t node) {
    const double near_low = points_.nearest(points_.box(edge.low), box(level, node));
    if (near_low > best.first) return near_low;
    return std::max(near_low, points_.nearest(points_.box(edge.high), box(level, node)));
  };
  const auto wanted = [&](double lower, Vertex first) {
    return std::pair(lower, first) < best;
  };
  search(edge.low / kWordBits, bound, wanted, [&](std::size_t block) {
    blocks_.distances(edge.low, block, from_low.data());
    blocks_.distances(edge.high, block, from_high.data());
    const double least = ops_.least_larger(from_low.data(), from_high.data());
    if (least > best.first) return;
    const Word tied =
        ops_.at_most(from_low.data(), least) & ops_.at_most(from_high.data(), least);
    for_each_bit(tied, block, [&](Vertex x) {
      if (x != edge.low && x != edge.high &&
          Edge::between(edge.low, x, from_low[x % kWordBits]) < edge &&
          Edge::between(edge.high, x, from_high[x % kWordBits]) < edge) {
        best = std::min(best, {least, x});
      }
    });
  });
  return best.second;
}

void PointGraph::fill_rows(std::size_t block, const Edge& moment, BitMatrix& rows) const {
  const Edge last = std::min(moment, Edge::closing(threshold_));
  const Before before(ops_, last);
  const auto first = static_cast<Vertex>(block * kWordBits);
  Lanes times;
  for (std::size_t other = 0; other < nodes(0); ++other) {
    const Word all = bits_below(size() - other * kWordBits);
    const Box far = box(0, other);
    const bool none = points_.nearest(box(0, block), far) > last.time;
    if (none || points_.farthest(box(0, block), far) < last.time) {
      for (Vertex u = first; u < block_end(block); ++u) rows(u)[other] = none ? 0 : all;
      continue;
    }
    // The earlier of two blocks measures their tile, and mirrors it.
    if (other < block) continue;
    checkpoint();
    for (Vertex u = first; u < block_end(block); ++u) {
      Word word = 0;
      if (points_.farthest(points_.box(u), far) < last.time) {
        word = all;
      } else if (points_.nearest(points_.box(u), far) <= last.time) {
        blocks_.distances(u, other, times.data());
        word = before(u, other, times.data());
      }
      rows(u)[other] = word;
    }
    if (other > block) rows.mirror(size(), block, other);
  }
}

double PointGraph::fill_cost() const {
  // Boxes spare most of the distances in few dimensions, and none in many.
  const auto dimensions = static_cast<double>(points_.dimensions());
  return Graph::fill_cost() * (dimensions <= 4 ? 1 : 8 * dimensions) / 8192;
}

Vec<Index> PointGraph::blocks_near(std::size_t block) const {
  Vec<Index> near;
  search(
      block,
      [&](std::size_t level, std::size_t node) {
        return points_.nearest(box(0, block), box(level, node));
      },
      [&](double lower, Vertex /*first*/) { return lower <= threshold_; },
      [&](std::size_t other) { near.push_back(static_cast<Index>(other)); });
  std::sort(near.begin(), near.end());
  return near;
}

}  // namespace barmatch
