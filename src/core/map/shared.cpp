#include "core/map/shared.h"

#include <iterator>

#include "core/base/parallel.h"

namespace barmatch {
namespace {

// The bars with the longest unshared parts get a search for the best place. The others
// are placed at an edge that starts or ends a bar, which is on the feature too.
constexpr std::size_t kSearchedBars = 5;
// Among so many points, even a small tear is worth that.
constexpr std::size_t kFewPoints = 1000;
// A search compares at most this many candidates with at most this many other points.
constexpr std::size_t kCandidates = 128;
constexpr std::size_t kNeighbours = 2048;

// A cluster of points stands apart if the part of its bar that is not shared is at least
// so many times as long as the mean edge of its own spanning tree.
constexpr double kApart = 3;

// A cluster, with the summed lengths of the edges that hold it together.
struct Extent {
  Index points = 0;
  double length = 0;

  bool stands_apart(double unshared) const {
    return points <= 1 || unshared * (points - 1) >= kApart * length;
  }
};

// Calls visit(bar, own, elder) as each bar ends, with its cluster and the one that it
// joins.
template <class Visit>
void for_each_merge(const Side& side, Span<Index> holders, const Visit& visit) {
  const Vec<Bar>& bars = side.degrees[0].bars;
  Vec<Extent> extents(bars.size());
  for (const Index bar : holders) {
    if (bar != kNone) ++extents[bar].points;
  }
  for (Index bar = 0; bar < bars.size(); ++bar) {
    const Index parent = side.clusters.parent[bar];
    visit(bar, extents[bar], parent == kNone ? Extent() : extents[parent]);
    if (parent == kNone) continue;
    extents[parent].points += extents[bar].points;
    extents[parent].length += extents[bar].length + bars[bar].death - bars[bar].birth;
  }
}

double length_between(double start, double end, double end_time) {
  end = std::min(end, end_time);
  return start < end ? end - start : 0;
}

bool is_whole(const Bar& bar, const SharedPart& part) {
  return bar.birth >= bar.death || (part.from == bar.birth && part.until == bar.death);
}

Vertex mapped(Span<Vertex> map, Vertex v) {
  return map.empty() || v == kNone ? v : map[v];
}

const EndEdges& end_edges_of(const SideInDegree& member, std::size_t degree, Index bar) {
  return member.side.degrees[degree].end_edges[bar];
}

bool has_all_vertices(const SideInDegree& member, std::size_t count) {
  for (Vertex v = 0; v < member.map.size(); ++v) {
    if (member.map[v] != v) return false;
  }
  return member.vertices == count;
}

// At most `count` of the vertices, spread evenly over the list.
Vec<Vertex> thinned(Vec<Vertex> vertices, std::size_t count) {
  if (vertices.size() <= count) return vertices;
  for (std::size_t k = 0; k < count; ++k)
    vertices[k] = vertices[k * vertices.size() / count];
  vertices.resize(count);
  return vertices;
}

// Finds the vertex of the union at which a bar of `own` parts from the other side.
class PlaceFinder {
 public:
  PlaceFinder(const SideInDegree& own, const SideInDegree& other,
              const SideInDegree& middle, std::size_t degree, const Ties& ties)
      : own_(own), other_(other), middle_(middle), degree_(degree), ties_(ties) {
    same_vertices_ = has_all_vertices(own, middle.vertices) &&
                     has_all_vertices(other, middle.vertices);
    if (same_vertices_) return;
    holders_.assign(middle.vertices, 0);
    for (Vertex v = 0; v < own.vertices; ++v) holders_[mapped(own.map, v)] |= kOwn;
    for (Vertex v = 0; v < other.vertices; ++v) holders_[mapped(other.map, v)] |= kOther;
    if (degree == 0) mark_reached_clusters();
  }

  // A tear is at the edge that closes the partner; a missed cluster at its eldest vertex.
  Vertex lacking_place(Index bar) const {
    const Index partner = ties_.partners[bar];
    if (degree_ > 0 && partner != kNone)
      return mapped(other_.map, end_edges_of(other_, degree_, partner).birth[0]);
    const Vertex lone = degree_ == 0 && partner == kNone ? unreached_seed(bar) : kNone;
    return lone != kNone ? lone
                         : mapped(own_.map, end_edges_of(own_, degree_, bar).birth[0]);
  }

  // Of the two clusters that merge in the union, one has no vertex of the other side.
  // Where several merge at times that differ only by rounding, it may be neither of these
  // two.
  Vertex unreached_seed(Index bar) const {
    if (same_vertices_) return kNone;
    const Clusters& tree = middle_.side.clusters;
    const Index cluster = ties_.middle[bar];
    if (reached_[cluster] == 0) return tree.seed[cluster];
    return unreached_[cluster].points > 0 ? tree.seed[tree.parent[cluster]] : kNone;
  }

  Extent unreached(Index bar) const { return unreached_[ties_.middle[bar]]; }

  // A merge or a filling is at the edge that ends the union's bar.
  Vertex covered_place(Index bar) const {
    if (ties_.middle[bar] != kNone) {
      const auto [u, v] = end_edges_of(middle_, degree_, ties_.middle[bar]).death;
      if (u != kNone) return !same_vertices_ && holders_[v] == kOther ? v : u;
    }
    const EndEdges& edges = end_edges_of(own_, degree_, bar);
    return mapped(own_.map, (edges.death[0] == kNone ? edges.birth : edges.death)[0]);
  }

  bool among_points() const {
    return !same_vertices_ && middle_.filtration.has_distances();
  }

  bool can_search(Index bar, bool lacking) const {
    if (degree_ == 0) {
      return lacking && among_points() && ties_.partners[bar] == kNone &&
             own_.bars[bar].death < kNever && unreached_seed(bar) == kNone;
    }
    // In an image, the edge that closes the partner is the gap itself. Among points, the
    // partner may close far from the cut, by a chord.
    if (lacking && ties_.partners[bar] != kNone)
      return own_.has_cycles && middle_.filtration.has_distances();
    return (lacking && own_.has_cycles) ||
           (among_points() && own_.bars[bar].death < kNever);
  }

  // Improves the places of some bars of which can_search() holds.
  void search(Span<Index> bars, Vec<SharedPart>& shared, double end_time) const {
    const auto lacks = [&](Index j) {
      return is_lacking(own_.bars[j], shared[j], end_time);
    };
    Vec<Index> torn;
    std::copy_if(bars.begin(), bars.end(), std::back_inserter(torn), lacks);
    if (!own_.has_cycles || degree_ == 0) torn.clear();
    const Chains cycles = torn.empty() ? Chains() : own_.side.cycles(degree_, torn);
    const Spacing spacing = (same_vertices_ ? other_ : middle_).filtration.spacing();
    parallel_each(bars.size(), 1, [&](Index k) {
      const Index bar = bars[k];
      const auto cycle =
          static_cast<Index>(std::find(torn.begin(), torn.end(), bar) - torn.begin());
      const Vertex found = cycle < torn.size() ? gap_on(cycles, cycle, spacing)
                                               : search_hole(bar, lacks(bar), spacing);
      if (found != kNone) shared[bar].at = found;
    });
  }

 private:
  static constexpr std::uint8_t kOwn = 1;
  static constexpr std::uint8_t kOther = 2;

  // Each bar comes before its parent, so one pass carries the marks up the tree.
  void mark_reached_clusters() {
    const Clusters& tree = middle_.side.clusters;
    reached_.assign(tree.parent.size(), 0);
    for (Vertex v = 0; v < holders_.size(); ++v) {
      if ((holders_[v] & kOther) != 0 && tree.owner[v] != kNone)
        reached_[tree.owner[v]] = 1;
    }
    unreached_.resize(reached_.size());
    for_each_merge(middle_.side, tree.owner, [&](Index bar, Extent own, Extent elder) {
      const Index parent = tree.parent[bar];
      if (reached_[bar] == 0) unreached_[bar] = own;
      if (parent == kNone) return;
      if (reached_[bar] > reached_[parent]) unreached_[bar] = elder;
      reached_[parent] |= reached_[bar];
    });
  }

  // The vertex of a cycle that the other side is furthest from having.
  Vertex gap_on(const Chains& cycles, Index cycle, const Spacing& spacing) const {
    Vec<Vertex> missing;
    std::pair<double, Vertex> latest{-kNever, kNone};
    std::pair<double, std::array<Vertex, 2>> stretched{-kNever, kNowhere};
    for (Index term = cycles.start[cycle]; term < cycles.start[cycle + 1]; ++term) {
      const Span<Vertex> simplex = cycles.simplex(term);
      for (const Vertex v : simplex) {
        if (same_vertices_) {
          if (v == simplex[0]) continue;
          // A pixel or vertex that is late itself goes before its neighbours.
          const Vertex u =
              spacing(v, v) >= spacing(simplex[0], simplex[0]) ? v : simplex[0];
          latest = std::max(latest, {spacing(simplex[0], v), u});
          stretched = std::max(stretched, {spacing(simplex[0], v), {simplex[0], v}});
        } else if (holders_[mapped(own_.map, v)] == kOwn) {
          missing.push_back(mapped(own_.map, v));
        }
      }
    }
    if (latest.second != kNone && own_.filtration.has_distances())
      return narrowest_cut(stretched.second, spacing);
    if (missing.empty()) return latest.second;
    if (!among_points()) return missing[missing.size() / 2];
    missing = thinned(std::move(missing), kCandidates);
    double radius = 0;
    for (const Vertex v : missing) radius = std::max(radius, spacing(missing[0], v));
    return loneliest(missing, kOther, within(missing[0], 2 * radius, spacing), spacing);
  }

  // An edge that the other side stretches may skip some points. Its ends move towards
  // each other for as long as it stays at least half as stretched.
  Vertex narrowest_cut(std::array<Vertex, 2> ends, const Spacing& other) const {
    const Spacing own = own_.filtration.spacing();
    const double wide = other(ends[0], ends[1]) / 2;
    for (const std::size_t moving : {0, 1, 0}) {
      const Vertex fixed = ends.at(1 - moving);
      Vertex& end = ends.at(moving);
      for (Vertex v = 0; v < own_.vertices; ++v) {
        if (own(fixed, v) < own(fixed, end) && other(fixed, v) > wide) end = v;
      }
    }
    // The tear is named after the smaller of the two parts that were pulled apart.
    std::array<Index, 2> near{0, 0};
    for (Vertex v = 0; v < own_.vertices; ++v) {
      for (const std::size_t k : {0, 1})
        near.at(k) += other(ends.at(k), v) <= wide ? 1 : 0;
    }
    return near[1] < near[0] ? ends[1] : ends[0];
  }

  // The edge that ends a loop or void spans its hole. The ball on that edge holds the
  // centre of the hole, and one that is about twice as wide holds a round feature whole.
  // The edge that ends a cluster has one end in what the other side lacks.
  Vertex search_hole(Index bar, bool lacking, const Spacing& spacing) const {
    const EndEdges& edges = end_edges_of(own_, degree_, bar);
    const Vertex p = mapped(own_.map, edges.death[0]);
    const Vertex q = mapped(own_.map, edges.death[1]);
    const double unit = spacing(p, q);
    const Vec<Vertex> around = within(p, (lacking ? 3 : 2) * unit, spacing);
    if (degree_ == 0) return loneliest({p, q}, kOther, around, spacing);
    Vec<Vertex> candidates;
    for (const Vertex v : around) {
      if (holders_[v] == (lacking ? kOwn : kOther) &&
          std::hypot(spacing(v, p), spacing(v, q)) <= (lacking ? 1.5 : 1) * unit)
        candidates.push_back(v);
    }
    return loneliest(thinned(std::move(candidates), kCandidates), lacking ? kOther : kOwn,
                     around, spacing);
  }

  Vec<Vertex> within(Vertex centre, double radius, const Spacing& spacing) const {
    Vec<Vertex> found;
    for (Vertex v = 0; v < holders_.size(); ++v) {
      checkpoint(v);
      if (spacing(centre, v) <= radius) found.push_back(v);
    }
    return found;
  }

  // The candidate that is furthest from those vertices `around` it that one side has.
  Vertex loneliest(const Vec<Vertex>& candidates, std::uint8_t side, Span<Vertex> around,
                   const Spacing& spacing) const {
    Vec<Vertex> neighbours;
    std::copy_if(around.begin(), around.end(), std::back_inserter(neighbours),
                 [&](Vertex v) { return (holders_[v] & side) != 0; });
    neighbours = thinned(std::move(neighbours), kNeighbours);
    std::pair<double, Vertex> best{-1, kNone};
    for (const Vertex v : candidates) {
      double nearest = kNever;
      for (std::size_t k = 0; k < neighbours.size() && nearest > best.first; ++k)
        nearest = std::min(nearest, spacing(v, neighbours[k]));
      if (nearest > best.first) best = {nearest, v};
    }
    return best.second;
  }

  const SideInDegree& own_;
  const SideInDegree& other_;
  const SideInDegree& middle_;
  std::size_t degree_;
  const Ties& ties_;
  bool same_vertices_;
  Vec<std::uint8_t> holders_;  // For each vertex of the union, the sides that have it.
  Vec<std::uint8_t> reached_;  // Whether each of its clusters holds one of the other's.
  // For each of its bars, the one of the two merging clusters that holds none, if any.
  Vec<Extent> unreached_;
};

// Sets the `points` of the clusters of `own`. Of two that join, the smaller ends, but the
// other side may lack either. lacked(j) is then that cluster, and otherwise empty.
template <class Lacked>
void count_points(const SideInDegree& own, Vec<SharedPart>& shared, double end_time,
                  const Lacked& lacked) {
  const bool of_points = own.filtration.has_distances();
  for_each_merge(
      own.side, own.side.holders(), [&](Index j, Extent cluster, Extent /*elder*/) {
        if (own.side.clusters.parent[j] != kNone && lacked(j).points > 0)
          cluster = lacked(j);
        const double unshared =
            std::max(length_between(own.bars[j].birth, shared[j].from, end_time),
                     length_between(shared[j].until, own.bars[j].death, end_time));
        shared[j].points =
            !of_points || cluster.stands_apart(unshared) ? cluster.points : 0;
      });
}

}  // namespace

SharedPart shared_in_union(const Bar& bar, Index j, Span<Bar> other, Span<Bar> middle,
                           const Ties& ties) {
  const double until =
      std::clamp(ties.middle[j] == kNone ? bar.birth : middle[ties.middle[j]].death,
                 bar.birth, bar.death);
  const double from = ties.partners[j] == kNone ? until : other[ties.partners[j]].birth;
  return {std::clamp(from, bar.birth, until), until, kNone};
}

SharedPart shared_in_intersection(const Bar& bar, Index j, Span<Bar> other,
                                  Span<Bar> middle, const Ties& ties) {
  const double from =
      std::clamp(ties.middle[j] == kNone ? bar.death : middle[ties.middle[j]].birth,
                 bar.birth, bar.death);
  const double until = ties.partners[j] == kNone ? from : other[ties.partners[j]].death;
  return {from, std::max(from, std::min(until, bar.death)), kNone};
}

bool is_lacking(const Bar& bar, const SharedPart& part, double end_time) {
  // Parts that differ only by rounding tie, so that the answer is the same in any unit.
  constexpr double kTie = 1 - 1e-9;
  return part.from > bar.birth &&
         length_between(bar.birth, part.from, end_time) >=
             kTie * length_between(part.until, bar.death, end_time);
}

double kept_share(const Bar& bar, const SharedPart& part, double end_time) {
  const double length = length_between(bar.birth, bar.death, end_time);
  if (length > 0 && length < kNever)
    return length_between(part.from, part.until, end_time) / length;
  return part.from < part.until && part.until == bar.death ? 1 : 0;
}

std::array<double, 2> longest_parts(Span<Bar> own, Span<Bar> other, Span<Bar> middle,
                                    const Ties& ties, double end_time) {
  std::array<double, 2> longest{0, 0};
  for (Index j = 0; j < own.size(); ++j) {
    const SharedPart part = shared_in_union(own[j], j, other, middle, ties);
    if (part.from > own[j].birth) {
      const double start = std::min(own[j].birth, middle[ties.middle[j]].birth);
      longest[0] = std::max(longest[0], length_between(start, part.from, end_time));
    }
    longest[1] = std::max(longest[1], length_between(part.until, own[j].death, end_time));
  }
  return longest;
}

Vec<SharedPart> shared_parts_in_union(const SideInDegree& own, const SideInDegree& other,
                                      const SideInDegree& middle, std::size_t degree,
                                      const Ties& ties, double end_time) {
  Vec<SharedPart> shared(own.bars.size());
  if (shared.empty()) return shared;
  const PlaceFinder finder(own, other, middle, degree, ties);
  Vec<std::pair<double, Index>> searched;  // By their negated unshared lengths.
  double longest = 0;
  for (Index j = 0; j < shared.size(); ++j) {
    checkpoint(j);
    const Bar& bar = own.bars[j];
    SharedPart& part = shared[j] = shared_in_union(bar, j, other.bars, middle.bars, ties);
    // The union lacks nothing of a side, even where a local partner is born later.
    if (&other.side == &middle.side) part.from = bar.birth;
    if (bar.death < kNever) longest = std::max(longest, bar.death - bar.birth);
    if (is_whole(bar, part)) continue;
    const bool lacking = is_lacking(bar, part, end_time);
    part.at = lacking ? finder.lacking_place(j) : finder.covered_place(j);
    if (finder.can_search(j, lacking)) {
      searched.emplace_back(-length_between(bar.birth, part.from, end_time) -
                                length_between(part.until, bar.death, end_time),
                            j);
    }
  }
  const auto count =
      static_cast<std::ptrdiff_t>(std::min(kSearchedBars, searched.size()));
  std::partial_sort(searched.begin(), searched.begin() + count, searched.end());
  Vec<Index> bars;
  std::for_each(searched.begin(), searched.begin() + count, [&](const auto& entry) {
    // The cycles of an image or a large cloud cost a pass over it, which noise does not
    // merit.
    const bool torn_pair =
        ties.partners[entry.second] != kNone &&
        is_lacking(own.bars[entry.second], shared[entry.second], end_time);
    const bool few = middle.filtration.has_distances() && middle.vertices <= kFewPoints;
    if (few || (finder.among_points() && !torn_pair) || -4 * entry.first >= longest)
      bars.push_back(entry.second);
  });
  if (!bars.empty()) finder.search(bars, shared, end_time);
  if (degree > 0) return shared;
  count_points(own, shared, end_time, [&](Index j) {
    if (!finder.among_points() || ties.partners[j] != kNone ||
        !is_lacking(own.bars[j], shared[j], end_time))
      return Extent();
    return finder.unreached(j);
  });
  return shared;
}

Vec<SharedPart> shared_parts_in_intersection(const SideInDegree& own,
                                             const SideInDegree& other,
                                             const SideInDegree& middle,
                                             std::size_t degree, const Ties& ties,
                                             double end_time) {
  Vec<SharedPart> shared(own.bars.size());
  for (Index j = 0; j < shared.size(); ++j) {
    checkpoint(j);
    const Bar& bar = own.bars[j];
    const Index partner = ties.partners[j];
    const Index source = ties.middle[j];
    SharedPart& part = shared[j] =
        shared_in_intersection(bar, j, other.bars, middle.bars, ties);
    if (is_whole(bar, part)) continue;
    const EndEdges& edges = end_edges_of(own, degree, j);
    if (is_lacking(bar, part, end_time)) {
      part.at = source == kNone || degree == 0
                    ? edges.birth[0]
                    : mapped(own.map, end_edges_of(middle, degree, source).birth[0]);
    } else if (partner != kNone && own.map.empty() && other.map.empty()) {
      part.at = end_edges_of(other, degree, partner).death[0];
    } else {
      part.at = (edges.death[0] == kNone ? edges.birth : edges.death)[0];
    }
  }
  if (degree == 0 && !shared.empty())
    count_points(own, shared, end_time, [](Index /*j*/) { return Extent(); });
  return shared;
}

}  // namespace barmatch
