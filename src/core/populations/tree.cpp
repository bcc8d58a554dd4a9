#include "core/populations/tree.h"

#include <cmath>

#include "core/base/edge.h"
#include "core/base/parallel.h"

namespace barmatch {
namespace {

// For each of the points in this order, the position of the first that equals it.
Vec<Index> first_copies(const PairTimes& times, Span<Vertex> order) {
  Vec<Index> first = identity_order(order.size());
  const Points* const points = times.points();
  if (points == nullptr) {
    for (Index i = 0; i < order.size(); ++i) {
      checkpoint();
      for (Index j = 0; j < i && first[i] == i; ++j) {
        if (first[j] == j && times(order[i], order[j]) == 0) first[i] = j;
      }
    }
    return first;
  }
  const auto row = [&](Index i) { return (*points)[order[i]]; };
  const auto before = [&](Index i, Index j) {
    const auto [a, b] = std::mismatch(row(i), row(i) + points->dimensions(), row(j));
    return a == row(i) + points->dimensions() ? i < j : *a < *b;
  };
  Vec<Index> sorted = first;
  parallel_sort(sorted, before);
  for (std::size_t k = 1; k < sorted.size(); ++k) {
    const double* const own = row(sorted[k]);
    if (std::equal(own, own + points->dimensions(), row(sorted[k - 1])))
      first[sorted[k]] = first[sorted[k - 1]];
  }
  return first;
}

// The mean is summed in an order of the points' own, so that it always rounds alike.
Vec<Vertex> from_the_mean(const Points& points, Vertex size) {
  const std::size_t dimensions = points.dimensions();
  Vec<Vertex> sorted = identity_order(size);
  parallel_sort(sorted, [&](Vertex u, Vertex v) {
    return std::lexicographical_compare(points[u], points[u] + dimensions, points[v],
                                        points[v] + dimensions);
  });
  Vec<double> mean(dimensions, 0);
  for (const Vertex v : sorted) {
    for (std::size_t k = 0; k < dimensions; ++k) mean[k] += points[v][k] / size;
  }
  Vec<double> squares(size, 0);
  for (Index i = 0; i < size; ++i) {
    for (std::size_t k = 0; k < dimensions; ++k)
      squares[i] += std::pow(points[sorted[i]][k] - mean[k], 2);
  }
  return gather(sorted, order_by(size, [&](Index i) { return squares[i]; }));
}

// The squares are rounded to whole numbers, whose sum is the same in any order. Their
// last bits are scrambled, to part points whose distances differ but have one sum.
Vec<Vertex> by_squared_distances(const PairTimes& times, Vertex size) {
  double longest = std::numeric_limits<double>::min();
  for (const double time : times.cloud().values)
    longest = std::max(longest, time < kNever ? time : 0);
  Vec<std::uint64_t> sums(size, 0);
  for (Vertex u = 0; u < size; ++u) {
    checkpoint();
    for (Vertex v = u + 1; v < size; ++v) {
      const double share = std::min(1.0, times(u, v) / longest);
      const auto square = static_cast<std::uint64_t>(share * share * 0x1p40);
      sums[u] += square + scramble(square) % 256;
      sums[v] += square + scramble(square) % 256;
    }
  }
  return order_by_comparing(size, [&](Index v) { return sums[v]; });
}

// A scrambled order that depends on the points alone, and not on how they are listed.
// It starts from each point's sum of squared distances, which for coordinates rises with
// the distance from their mean.
Vec<Vertex> order_of_ties(const PairTimes& times, Vertex size) {
  const Vec<Vertex> sorted = times.points() != nullptr
                                 ? from_the_mean(*times.points(), size)
                                 : by_squared_distances(times, size);
  return gather(sorted, order_by(size, [](Index k) {
                  return static_cast<double>(scramble(k) >> 11);
                }));
}

constexpr double kUnknown = -1;

// A group as the tree grows: a point with its copies, or two earlier groups.
struct Group {
  Index size = 0;
  Index parent = kNone;
  Vertex point = kNone;  // Any one of its points.
  double leak = kUnknown;
};

// Joins groups along the links between one point of each, until no link is left.
class Linkage {
 public:
  Linkage(Vec<Group>& groups, Vec<Index> open, const Vec<NeighbourList>& lists)
      : groups_(groups),
        open_(std::move(open)),
        sets_(lists.size()),
        links_(lists.size()),
        volumes_(lists.size(), 0),
        places_(lists.size(), kNone) {
    Vec<Index> degrees(lists.size(), 0);
    each_link(lists, [&](Index u, const Link& /*link*/) { ++degrees[u]; });
    for (Index u = 0; u < lists.size(); ++u) links_[u].reserve(degrees[u]);
    each_link(lists, [&](Index u, const Link& link) {
      links_[u].push_back(link);
      volumes_[u] += link.weight;
    });
  }

  // Follows a chain of best neighbours until two are each other's, and joins those. A
  // joined group is never more attractive than both its parts, so this gives the same
  // tree as always joining the best pair of all. Returns the groups that are left.
  Vec<Index> run() && {
    const Stage stage("populations");
    Vec<Index> chain;
    Vec<std::uint8_t> in_chain(open_.size(), 0);
    Vec<Index> left;
    std::size_t joined = 0;
    for (Index start = 0; start < open_.size(); ++start) {
      while (!chain.empty() || open_[sets_.find(start)] != kNone) {
        if (chain.empty()) chain.push_back(sets_.find(start));
        const Index top = chain.back();
        in_chain[top] = 1;
        const Index best = best_neighbour(top);
        if (best != kNone && in_chain[best] == 0) {
          chain.push_back(best);
          continue;
        }
        // Only rounding can make `best` an earlier link of the chain than the last.
        while (in_chain[best == kNone ? top : best] != 0) {
          in_chain[chain.back()] = 0;
          chain.pop_back();
        }
        if (best == kNone) {
          left.push_back(std::exchange(open_[top], kNone));
        } else {
          join(top, best);
          if (++joined % 1024 == 0) stage.report(joined, open_.size());
        }
      }
    }
    return left;
  }

 private:
  // Weights are small whole numbers, so their sums are exact.
  struct Link {
    Index to;
    Index weight;
  };

  template <class Visit>
  static void each_link(const Vec<NeighbourList>& lists, const Visit& visit) {
    for (Index u = 0; u < lists.size(); ++u) {
      checkpoint(u);
      for (Index rank = 0; rank < kNearest && lists[u][rank] != kNone; ++rank) {
        const Index weight = 48 / (rank + 3);
        visit(u, Link{lists[u][rank], weight});
        visit(lists[u][rank], Link{u, weight});
      }
    }
  }

  // Also sums the links to each neighbour, which may have joined others since.
  Index best_neighbour(Index u) {
    Vec<Link>& links = links_[u];
    if (links.size() > 4096) checkpoint();
    Index count = 0;
    double leaving = 0;
    for (const Link link : links) {
      const Index v = sets_.find(link.to);
      if (v == u) continue;
      leaving += link.weight;
      if (places_[v] == kNone) {
        links[places_[v] = count++] = {v, link.weight};
      } else {
        links[places_[v]].weight += link.weight;
      }
    }
    links.resize(count);
    Group& group = groups_[open_[u]];
    // A group from an earlier round had no link out, and these only serve to join it.
    if (group.leak == kUnknown) group.leak = leaving > 0 ? leaving / volumes_[u] : 0;
    std::pair<double, Index> best{0, kNone};
    for (const Link& link : links) {
      places_[link.to] = kNone;
      best = std::max(best, {link.weight / (volumes_[u] * volumes_[link.to]), link.to});
    }
    return best.second;
  }

  void join(Index a, Index b) {
    if (links_[a].size() < links_[b].size()) std::swap(a, b);
    links_[a].insert(links_[a].end(), links_[b].begin(), links_[b].end());
    Vec<Link>().swap(links_[b]);
    volumes_[a] += volumes_[b];
    sets_.attach(b, a);
    Group& first = groups_[open_[a]];
    Group& second = groups_[open_[b]];
    open_[a] = first.parent = second.parent = to_index(groups_.size());
    const bool apart = first.leak == 0 && second.leak == 0;
    groups_.push_back(
        {first.size + second.size, kNone, first.point, apart ? 0 : kUnknown});
  }

  Vec<Group>& groups_;
  Vec<Index> open_;  // For each root of `sets_`, its group, or kNone once that is final.
  DisjointSets sets_;
  Vec<Vec<Link>> links_;
  Vec<double> volumes_;  // The weight of all links of a group's points.
  Vec<Index> places_;    // Scratch space, all kNone between calls.
};

// Lays the groups out as ranges. `leaves` has the group of each of the `points`.
void lay_out(const Vec<Group>& groups, Span<Vertex> points, Span<Index> leaves,
             PopulationTree& tree) {
  Vec<Index> first(groups.size(), 0);
  Vec<Index> next(groups.size(), 0);
  for (std::size_t g = groups.size() - 1; g-- > 0;) {
    next[g] = first[g] = next[groups[g].parent];
    next[groups[g].parent] += groups[g].size;
  }
  tree.order.resize(points.size());
  for (std::size_t i = 0; i < points.size(); ++i)
    tree.order[next[leaves[i]]++] = points[i];
  Vec<Index> listed;
  for (Index g = 0; g < groups.size(); ++g) {
    if (groups[g].size >= kLeastBranch) listed.push_back(g);
  }
  const Vec<Index> number = positions_in(listed, groups.size());
  for (const Index g : listed) {
    const Index parent = groups[g].parent;
    tree.branches.push_back({first[g], groups[g].size,
                             parent == kNone ? kNone : number[parent], groups[g].leak});
  }
}

// The neighbours of all `points`, from those of the distinct ones, which are the
// `leaves`.
Vec<NeighbourList> with_copies(const Neighbours& distinct, const Vec<Group>& groups,
                               Span<Vertex> points, Span<Index> leaves) {
  Vec<Vertex> next_copy = identity_order(points.size());  // Copies form a ring.
  for (std::size_t i = 0; i < points.size(); ++i)
    std::swap(next_copy[points[i]], next_copy[groups[leaves[i]].point]);
  const Vec<Index> list_of = positions_in(distinct.order, distinct.order.size());
  Vec<NeighbourList> result(points.size());
  parallel_each(points.size(), 4096, [&](Index i) {
    NeighbourList& list = result[points[i]];
    std::size_t count = 0;
    for (Vertex v = next_copy[points[i]]; v != points[i] && count < kNearest;
         v = next_copy[v])
      list[count++] = v;
    for (const Vertex v : distinct.lists[list_of[leaves[i]]]) {
      if (count < kNearest)
        list[count++] = v == kNone ? kNone : groups[distinct.order[v]].point;
    }
  });
  return result;
}

}  // namespace

PopulationTree population_tree(const Cloud& cloud, bool with_neighbours) {
  const PairTimes times(cloud);
  const Vec<Vertex> points = order_of_ties(times, cloud.size);
  Vec<Index> leaves = first_copies(times, points);
  Vec<Group> groups;
  for (Index i = 0; i < leaves.size(); ++i) {
    const bool is_new = leaves[i] == i;
    leaves[i] = is_new ? to_index(groups.size()) : leaves[leaves[i]];
    if (is_new) groups.push_back({0, kNone, points[i], kUnknown});
    ++groups[leaves[i]].size;
  }
  // Pieces without a link between them are the points of the next round.
  Vec<Index> open = identity_order(groups.size());
  PopulationTree tree;
  for (std::size_t before = 0; open.size() != before;) {
    before = open.size();
    Vec<Vertex> vertices;
    for (const Index g : open) vertices.push_back(groups[g].point);
    const Neighbours neighbours = near_neighbours(times, vertices);
    tree.exact = tree.exact && neighbours.exact;
    if (with_neighbours && tree.neighbours.empty())
      tree.neighbours = with_copies(neighbours, groups, points, leaves);
    open = Linkage(groups, gather(open, neighbours.order), neighbours.lists).run();
  }
  if (open.size() != 1) {  // They are infinitely far apart.
    for (const Index g : open) groups[g].parent = to_index(groups.size());
    groups.push_back({cloud.size, kNone, kNone, 0});
  }
  lay_out(groups, points, leaves, tree);
  return tree;
}

}  // namespace barmatch
