#include "core/map/tracks.h"

#include "core/base/parallel.h"
#include "core/map/rows.h"

namespace barmatch {
namespace {

// Cycles cost time, so only so many finite bars of each degree are measured on theirs.
constexpr std::size_t kMeasuredCycles = 12;

// Sums of the rows of a table of values, for each of some bars.
struct Sums {
  Sums(Span<double> table, std::size_t vertices, std::size_t bars)
      : values(table),
        rows(vertices),
        columns(vertices == 0 ? 0 : table.size() / vertices),
        sums(bars * columns, 0),
        squares(bars, 0) {}

  void add(Index bar, Vertex v) {
    for (std::size_t k = 0; k < columns; ++k) {
      const double value = values[k * rows + v];
      sums[bar * columns + k] += value;
      if (k > 0) squares[bar] += value * value;
    }
  }

  Span<double> values;
  std::size_t rows;
  std::size_t columns;
  Vec<double> sums;
  Vec<double> squares;
};

void measure_clusters(const Side& side, const Objects& objects, Span<double> values,
                      LinkedBars& linked) {
  const Clusters& tree = side.clusters;
  Sums all(values, objects.holders.size(), tree.parent.size());
  const Vec<Bar>& bars = side.degrees[0].bars;
  const bool by_values = !objects.born_together && !objects.entries.empty();
  for (Vertex v = 0; v < objects.holders.size(); ++v) {
    checkpoint(v);
    if (objects.of_vertex[v] != kNone) all.add(objects.of_vertex[v], v);
    const Index bar = objects.holders[v];
    if (bar == kNone || objects.is_object(bar)) continue;
    if (!by_values || objects.entries[v] <= objects.midlife(bars[bar])) {
      all.add(bar, v);
      continue;
    }
    const Index parent = tree.parent[bar];
    // The vertex is late for its own bar, but may be in time for the next.
    if (!objects.is_object(parent) && bars[bar].death <= objects.midlife(bars[parent]))
      all.add(parent, v);
  }
  for (Index bar = 0; bar < tree.parent.size(); ++bar) {
    const Index parent = tree.parent[bar];
    if (objects.is_object(bar) || objects.is_object(parent)) continue;
    if (by_values && bars[bar].death > objects.midlife(bars[parent])) continue;
    for (std::size_t k = 0; k < all.columns; ++k)
      all.sums[parent * all.columns + k] += all.sums[bar * all.columns + k];
    all.squares[parent] += all.squares[bar];
  }
  for (const Index bar : linked.source) {
    const double* const own = all.sums.data() + bar * all.columns;
    linked.sums.insert(linked.sums.end(), own, own + all.columns);
  }
  linked.squares = gather(all.squares, linked.source);
  linked.whole.assign(linked.source.size(), 1);
}

// Returns the bars that are not holes.
Vec<Index> measure_holes(const Side& side, std::size_t degree, double end_time,
                         LinkedBars& linked, Sums& all) {
  if (degree != side.hole_degree()) return identity_order(linked.bars.size());
  Vec<LoopTask> tasks;
  for (const Index bar : linked.source)
    tasks.push_back({bar, hole_scale(side.degrees[degree].bars[bar], end_time)});
  const std::vector<Hole> holes = side.holes(tasks, {}, HoleDetail::lining);
  Vec<Index> rest;
  for (Index k = 0; k < holes.size(); ++k) {
    for (const Vertex v : holes[k].lining) all.add(k, v);
    linked.whole[k] = holes[k].lining.empty() ? 0 : 1;
    if (holes[k].lining.empty()) rest.push_back(k);
  }
  return rest;
}

void measure_cycles(const Side& side, std::size_t degree, Span<double> values,
                    double end_time, LinkedBars& linked) {
  const Vec<Bar>& bars = linked.bars;
  Sums all(values, side.clusters.owner.size(), bars.size());
  linked.whole.assign(bars.size(), 0);
  const Vec<Index> rest = measure_holes(side, degree, end_time, linked, all);
  Vec<Index> longest = gather(rest, order_by(rest.size(), [&](Index k) {
                                return bars[rest[k]].birth - bars[rest[k]].death;
                              }));
  const auto endless = static_cast<std::size_t>(std::count_if(
      rest.begin(), rest.end(), [&](Index k) { return bars[k].death == kNever; }));
  longest.resize(std::min(longest.size(), endless + kMeasuredCycles));
  std::sort(longest.begin(), longest.end());
  const Chains cycles =
      longest.empty() ? Chains() : side.cycles(degree, gather(linked.source, longest));
  Vec<Index> seen_in(longest.empty() ? 0 : all.rows, kNone);
  for (Index k = 0; k < longest.size(); ++k) {
    linked.whole[longest[k]] = 1;
    for (Index term = cycles.start[k]; term < cycles.start[k + 1]; ++term) {
      for (const Vertex v : cycles.simplex(term)) {
        if (std::exchange(seen_in[v], k) != k) all.add(longest[k], v);
      }
    }
  }
  for (Index k = 0; k < bars.size(); ++k) {
    if (linked.whole[k] != 0) continue;
    for (const Vertex v : side.degrees[degree].end_edges[linked.source[k]].death)
      all.add(k, v);
  }
  linked.sums = std::move(all.sums);
  linked.squares = std::move(all.squares);
}

// How far apart the centres of two bars lie, and the root mean square radius of each.
struct Separation {
  double distance = 0;
  std::array<double, 2> radii{};
};

// All is 0 if the bars have no places.
Separation separation(const LinkedBars& earlier, Index from, const LinkedBars& later,
                      Index to) {
  const std::size_t columns = later.sums.size() / later.bars.size();
  if (columns < 2 || earlier.sums.size() != columns * earlier.bars.size()) return {};
  const double* const a = &earlier.sums[from * columns];
  const double* const b = &later.sums[to * columns];
  if (a[0] == 0 || b[0] == 0) return {};
  Separation result{0, {earlier.squares[from] / a[0], later.squares[to] / b[0]}};
  for (std::size_t k = 1; k < columns; ++k) {
    result.distance += std::pow(a[k] / a[0] - b[k] / b[0], 2);
    result.radii[0] -= std::pow(a[k] / a[0], 2);
    result.radii[1] -= std::pow(b[k] / b[0], 2);
  }
  for (double* value : {&result.distance, &result.radii[0], &result.radii[1]})
    *value = std::sqrt(std::max(0.0, *value));
  return result;
}

// Gives the bars of one degree the bars before them. Both are named by their sides'
// numbers.
class Linker {
 public:
  Linker(const LinkedBars& earlier, LinkedBars& later, const ComparedDegree& compared)
      : earlier_(earlier),
        later_(later),
        compared_(compared),
        end_time_(compared.end_time),
        numbers_{positions_in(earlier.source, compared.barcodes[0].bars.size()),
                 positions_in(later.source, compared.barcodes[1].bars.size())},
        taken_(earlier.source.size(), 0) {}

  void link(Index j, Index i, double kept) {
    const Index from = numbers_[0][j];
    const Index to = numbers_[1][i];
    if (from == kNone || to == kNone || taken_[from] != 0 || later_.before[to] != kNone)
      return;
    const Bar& x = compared_.barcodes[0].bars[j];
    const Bar& y = compared_.barcodes[1].bars[i];
    const bool partners = compared_.pairs.partners[j] == i;
    const Index middle = partners ? compared_.pairs.middle[0][j] : kNone;
    taken_[from] = 1;
    later_.before[to] = from;
    later_.affinity[to] = affinity(
        x, y, middle == kNone ? Bar{-kNever, kNever} : compared_.barcodes[2].bars[middle],
        end_time_);
    later_.kept[to] =
        !partners
            ? kept
            : std::max(kept, std::min(kept_share(x, compared_.shared[0][j], end_time_),
                                      kept_share(y, compared_.shared[1][i], end_time_)));
  }

  template <class Allowed>
  void link_partners(const Allowed& allowed) {
    for (Index j = 0; j < compared_.pairs.partners.size(); ++j) {
      const Index i = compared_.pairs.partners[j];
      if (i != kNone && allowed(j, i)) link(j, i, 0);
    }
  }

  // A track never jumps: two loops or voids must overlap in space. A cluster that does
  // not stand apart has its centre within half its radius of the other's, plus a quarter
  // of the gap at which it ends. One of pixels may move by a pixel more than its radius.
  bool are_near(Index j, Index i, std::size_t degree, bool of_points) const {
    const Index from = numbers_[0][j];
    const Index to = numbers_[1][i];
    if (from == kNone || to == kNone) return false;
    const auto [distance, radii] = separation(earlier_, from, later_, to);
    const double death = std::min(earlier_.bars[from].death, later_.bars[to].death);
    const double least = std::min(radii[0], radii[1]);
    if (degree > 0)
      return distance <= radii[0] + radii[1] || least == 0 || death == kNever;
    return distance <= (of_points ? least / 2 + death / 4 : radii[0] + radii[1] + 1.5);
  }

  // An object without a link has split from the one that it overlaps most.
  void link_objects(Span<Overlap> shared) {
    for (const Overlap& overlap : shared)
      link(overlap.objects[0], overlap.objects[1], overlap.kept);
    for (const Overlap& overlap : shared) {
      const Index to = numbers_[1][overlap.objects[1]];
      if (to != kNone && later_.before[to] == kNone && later_.origin[to] == kNone)
        later_.origin[to] = numbers_[0][overlap.objects[0]];
    }
  }

 private:
  const LinkedBars& earlier_;
  LinkedBars& later_;
  const ComparedDegree& compared_;
  double end_time_;
  std::array<Vec<Index>, 2> numbers_;
  Vec<std::uint8_t> taken_;
};

}  // namespace

TrackedFrame::TrackedFrame(const Side& side, const Filtration& filtration,
                           Span<double> values, const Settings& settings)
    : of_points(filtration.has_distances()) {
  std::vector<Barcode> barcodes = side.degrees;
  const std::vector<Vec<Index>> numbering = number_bars(barcodes, settings.tolerance);
  degrees.resize(numbering.size());
  parallel_each(degrees.size(), 1, [&](Index d) {
    LinkedBars& linked = degrees[d];
    linked.source = numbering[d];
    linked.bars = gather(barcodes[d].bars, linked.source);
    linked.deepest = barcodes[d].has_deepest(linked.source);
    linked.origin = linked.before = Vec<Index>(linked.source.size(), kNone);
    linked.kept = linked.affinity = Vec<double>(linked.source.size(), 0);
    for (const Index bar : linked.source)
      linked.born_at.push_back(barcodes[d].end_edges[bar].birth[0]);
    if (d > 0) return measure_cycles(side, d, values, settings.end_time, linked);
    objects = Objects(side, filtration);
    measure_clusters(side, objects, values, linked);
  });
}

void TrackedFrame::follow(const TrackedFrame& earlier, const ComparisonResult& compared,
                          Span<Overlap> shared, bool of_masks) {
  for (std::size_t d = 0; d < std::min(degrees.size(), earlier.degrees.size()); ++d) {
    const ComparedDegree& degree = compared.degrees[d];
    Linker linker(earlier.degrees[d], degrees[d], degree);
    if (d > 0 || of_masks) {
      linker.link_partners([&](Index j, Index i) {
        return of_masks || linker.are_near(j, i, d, of_points);
      });
    }
    if (d > 0) continue;
    linker.link_objects(shared);
    // Two objects that share nothing may be partners only by the convention of who is the
    // elder. That is sure to be harmless for finite bars of values, and for lone objects.
    linker.link_partners([&](Index j, Index i) {
      const bool finite = degree.barcodes[0].bars[j].death < kNever &&
                          degree.barcodes[1].bars[i].death < kNever;
      const bool harmless = !earlier.objects.is_object(j) || !objects.is_object(i) ||
                            (finite && !objects.born_together) ||
                            (earlier.objects.count == 1 && objects.count == 1);
      return harmless && linker.are_near(j, i, 0, of_points);
    });
  }
}

}  // namespace barmatch
