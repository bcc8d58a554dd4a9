// A graph as lists of arcs, and the paths through one of its spanning forests.
#ifndef BARMATCH_CORE_ALGEBRA_FOREST_H
#define BARMATCH_CORE_ALGEBRA_FOREST_H

#include <algorithm>

#include "core/base/edge.h"

namespace barmatch {

// For each vertex its edges, earliest first.
class Incidence {
 public:
  struct Arc {
    Vertex to;
    Index edge;
  };

  Incidence(Span<Edge> edges, Span<Index> which, Vertex size)
      : start_(std::size_t{size} + 1, 0), arcs_(2 * which.size()) {
    for (const Index k : which) {
      ++start_[edges[k].low];
      ++start_[edges[k].high];
    }
    std::partial_sum(start_.begin(), start_.end(), start_.begin());
    for (std::size_t i = which.size(); i-- > 0;) {
      checkpoint(i);
      const Edge& edge = edges[which[i]];
      arcs_[--start_[edge.low]] = {edge.high, which[i]};
      arcs_[--start_[edge.high]] = {edge.low, which[i]};
    }
  }
  Span<Arc> operator[](Vertex v) const {
    return {arcs_.data() + start_[v], start_[v + 1] - start_[v]};
  }

 private:
  Vec<std::size_t> start_;
  Vec<Arc> arcs_;
};

// A spanning forest, rooted. Its path between two vertices needs no search.
class RootedForest {
 public:
  // `forest` are positions among the `edges`.
  RootedForest(Span<Edge> edges, Span<Index> forest, Vertex size) : nodes_(size) {
    const Incidence incidence(edges, forest, size);
    Vec<Vertex> stack;
    for (Vertex root = 0; root < size; ++root) {
      if (nodes_[root].parent != kNone) continue;
      nodes_[root].parent = root;
      for (stack.assign(1, root); !stack.empty();) {
        const Vertex u = stack.back();
        stack.pop_back();
        checkpoint(u);
        for (const Incidence::Arc& arc : incidence[u]) {
          if (nodes_[arc.to].parent != kNone) continue;
          nodes_[arc.to] = {u, arc.edge, nodes_[u].depth + 1, edges[arc.edge].high == u};
          stack.push_back(arc.to);
        }
      }
    }
  }

  // Calls visit(edge, forwards) for each edge of the path, in no order. It goes forwards
  // from the edge's `low` to its `high`.
  template <class Visit>
  void for_each_edge(Vertex from, Vertex to, const Visit& visit) const {
    while (from != to) {
      const bool rises = nodes_[from].depth >= nodes_[to].depth;
      const Node& node = nodes_[rises ? from : to];
      visit(node.edge, node.parent_is_high == rises);
      (rises ? from : to) = node.parent;
    }
  }

  Vec<Vertex> path(Vertex from, Vertex to) const {
    Vec<Vertex> up{from};
    Vec<Vertex> down{to};
    while (up.back() != down.back()) {
      Vec<Vertex>& deeper =
          nodes_[up.back()].depth >= nodes_[down.back()].depth ? up : down;
      deeper.push_back(nodes_[deeper.back()].parent);
    }
    up.insert(up.end(), down.rbegin() + 1, down.rend());
    return up;
  }

 private:
  struct Node {
    Vertex parent = kNone;
    Index edge = kNone;  // The one to the parent.
    Index depth = 0;
    bool parent_is_high = false;
  };
  Vec<Node> nodes_;
};

}  // namespace barmatch

#endif
