#include "core/masks/tunnels.h"

#include <iterator>

#include "core/base/parallel.h"
#include "core/cubical/filtration.h"
#include "core/masks/reach.h"

namespace barmatch {
namespace {

Image image_of(const MaskPair& pair, Span<double> times) {
  return {times,
          {pair.shape.sizes.begin(), pair.shape.sizes.end()},
          pair.pixels_are_cells,
          std::numeric_limits<double>::max(),
          {}};
}

Settings for_tunnels(Settings settings) {
  settings.max_dim = 1;
  settings.tolerance = 0;
  settings.local = false;
  settings.features = Features::tunnels;
  return settings;
}

// A pixel enters at minus the number of erosions that it survives, or at the number of
// dilations that reach it. As many steps as the largest slack make up the whole slack.
Vec<double> signed_distances(const MaskPair& pair, std::size_t side) {
  const std::size_t steps =
      std::max({pair.slack[0], pair.slack[1], pair.slack[2], std::size_t{1}});
  Mask inner = pair.masks[side];
  Mask outer = inner;
  Vec<double> times(inner.size());
  for (std::size_t i = 0; i < times.size(); ++i) times[i] = inner[i] != 0 ? 0 : kNever;
  for (std::size_t step = 1; step <= steps; ++step) {
    Triplet radius{};
    for (std::size_t a = 0; a < 3; ++a)
      radius[a] = step * pair.slack[a] / steps - (step - 1) * pair.slack[a] / steps;
    inner = eroded(std::move(inner), pair.shape, radius);
    outer = dilated(std::move(outer), pair.shape, radius);
    const auto time = static_cast<double>(step);
    for (std::size_t i = 0; i < times.size(); ++i) {
      const double reached = inner[i] != 0 ? -time : outer[i] != 0 ? time : kNever;
      times[i] = std::min(times[i], reached);
    }
  }
  // Within a step, the pixels in a gap enter before those off the corners of the mask.
  // A loop that the step closes is then born in the gap.
  const Vec<Index> depth = steps_to(pair.masks[side], pair.shape);
  for (std::size_t i = 0; i < times.size(); ++i)
    times[i] += depth[i] / (4.0 * static_cast<double>(steps));
  return times;
}

double square_distance(const Triplet& a, const Triplet& b) {
  std::size_t square = 0;
  for (std::size_t k = 0; k < 3; ++k) square += (a[k] - b[k]) * (a[k] - b[k]);
  return static_cast<double>(square);
}

// Pixels from which the nearest to a place can be taken out: a k-d tree in which the
// middle of each range splits it.
class FreePixels {
 public:
  FreePixels(Span<Index> pixels, const Shape& shape) {
    for (const Index pixel : pixels)
      nodes_.push_back({shape.coordinates(pixel), pixel, 0});
    split(0, nodes_.size(), 0);
  }

  // kNone if none is left.
  Index take_nearest(const Triplet& place) {
    std::pair<double, std::size_t> best{kNever, 0};
    search(0, nodes_.size(), 0, place, {0, 0, 0}, best);
    if (best.first == kNever) return kNone;
    for (std::size_t first = 0, last = nodes_.size(); first < last;) {
      const std::size_t middle = (first + last) / 2;
      --nodes_[middle].left;
      if (best.second <= middle) last = middle;
      if (best.second >= middle) first = middle + 1;
    }
    return std::exchange(nodes_[best.second].pixel, kNone);
  }

 private:
  struct Node {
    Triplet at;
    Index pixel;
    std::size_t left;  // How many of its range are still free.
  };

  void split(std::size_t first, std::size_t last, std::size_t axis) {
    if (first == last) return;
    const std::size_t middle = (first + last) / 2;
    std::nth_element(&nodes_[first], &nodes_[middle], nodes_.data() + last,
                     [&](const Node& a, const Node& b) {
                       return std::pair(a.at[axis], a.pixel) <
                              std::pair(b.at[axis], b.pixel);
                     });
    nodes_[middle].left = last - first;
    split(first, middle, (axis + 1) % 3);
    split(middle + 1, last, (axis + 1) % 3);
  }

  // `gaps` are the squares of the distances to the range's box, along each axis.
  void search(std::size_t first, std::size_t last, std::size_t axis, const Triplet& place,
              std::array<double, 3> gaps, std::pair<double, std::size_t>& best) const {
    const std::size_t middle = (first + last) / 2;
    if (first == last || nodes_[middle].left == 0) return;
    const Node& node = nodes_[middle];
    if (node.pixel != kNone)
      best = std::min(best, {square_distance(place, node.at), middle});
    const double gap =
        static_cast<double>(place[axis]) - static_cast<double>(node.at[axis]);
    for (const bool lower : {gap < 0, gap >= 0}) {
      search(lower ? first : middle + 1, lower ? middle : last, (axis + 1) % 3, place,
             gaps, best);
      gaps[axis] = gap * gap;
      if (gaps[0] + gaps[1] + gaps[2] > best.first) return;
    }
  }

  Vec<Node> nodes_;
};

// A loop without a partner.
struct Tunnel {
  Index bar;
  Vec<Index> pixels;  // Those of its cycle.
  bool torn;
  Index at;  // kNone until it is known.
};

// The pixels of a cycle, rising. Its edges come in the order of their lower ends.
Vec<Index> pixels_of(const Chains& cycles, std::size_t k) {
  Vec<Index> pixels;
  Vec<Index> others;
  for (std::size_t i = cycles.start[k]; i < cycles.start[k + 1]; ++i) {
    if (pixels.empty() || pixels.back() != cycles.vertices[2 * i])
      pixels.push_back(cycles.vertices[2 * i]);
    others.push_back(cycles.vertices[2 * i + 1]);
  }
  std::sort(others.begin(), others.end());
  Vec<Index> all;
  std::set_union(pixels.begin(), pixels.end(), others.begin(),
                 std::unique(others.begin(), others.end()), std::back_inserter(all));
  return all;
}

Vec<Tunnel> tunnels_of(const Side& side, Span<Index> bars) {
  Vec<Tunnel> tunnels(bars.size());
  parallel_for(
      bars.size(), 256, [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
        const Chains cycles = side.cycles(1, {&bars[first], last - first});
        for (std::size_t k = 0; k < last - first; ++k) {
          tunnels[first + k] = {bars[first + k], pixels_of(cycles, k), false, kNone};
        }
      });
  return tunnels;
}

// The cycle of a torn loop leaves the other mask at a cut. It may pass several, so those
// with the least choice go first, and each avoids the cuts that are taken.
void place_cuts(const MaskPair& pair, std::size_t side, Vec<Tunnel>& tunnels) {
  const auto is_open = [](const Tunnel& tunnel) {
    return tunnel.torn && tunnel.at == kNone;
  };
  if (std::none_of(tunnels.begin(), tunnels.end(), is_open)) return;
  const Vec<Index> depth = steps_to(pair.masks[1 - side], pair.shape);
  Vec<double> choice;
  for (const Tunnel& tunnel : tunnels) {
    choice.push_back(
        static_cast<double>(std::count_if(tunnel.pixels.begin(), tunnel.pixels.end(),
                                          [&](Index p) { return depth[p] > 0; })));
  }
  Mask taken(depth.size(), 0);
  for (const Index k : order_by(tunnels.size(), [&](Index i) { return choice[i]; })) {
    checkpoint();
    Tunnel& tunnel = tunnels[k];
    if (!is_open(tunnel)) continue;
    const auto merit = [&](Index p) {
      return std::pair(depth[p] > 0 && taken[p] == 0, depth[p]);
    };
    tunnel.at = *std::max_element(tunnel.pixels.begin(), tunnel.pixels.end(),
                                  [&](Index a, Index b) { return merit(a) < merit(b); });
    const std::size_t radius = std::min<std::size_t>(depth[tunnel.at], 16) + 1;
    pair.shape.for_each_in_box(tunnel.at, {radius, radius, radius},
                               [&](Index q, int /*steps*/) { taken[q] = 1; });
  }
}

// Lets a mask grow into the other. The loops that this ends are the filled ones, and each
// ends in the middle of what fills it. Returns up to `count` such pixels, the deepest
// first.
Vec<Index> find_fillings(const MaskPair& pair, const Settings& settings, std::size_t side,
                         std::size_t count) {
  Vec<double> times(pair.shape.pixels());
  {
    const Vec<Index> depth = steps_to(pair.masks[side], pair.shape);
    const Mask other = dilated(pair.masks[1 - side], pair.shape, pair.slack);
    for (std::size_t i = 0; i < times.size(); ++i)
      times[i] = depth[i] == 0 || other[i] != 0 ? depth[i] : kNever;
  }
  const CubicalFiltration growth(image_of(pair, times));
  const Barcode loops = growth.compute(for_tunnels(settings), Detail::bars)->degrees[1];
  Vec<Index> fillings;
  for (const Index k :
       order_by(loops.bars.size(), [&](Index i) { return -loops.bars[i].death; })) {
    if (loops.bars[k].birth == 0 && loops.bars[k].death < kNever &&
        fillings.size() < count)
      fillings.push_back(loops.end_edges[k].death[0]);
  }
  return fillings;
}

// Each filled loop takes the free one of those pixels that is nearest to the centre of
// its cycle. Short cycles choose first, as they are surest of their place.
void place_fillings(const MaskPair& pair, const Settings& settings, std::size_t side,
                    Vec<Tunnel>& tunnels) {
  const auto filled = [](const Tunnel& tunnel) { return !tunnel.torn; };
  const auto count =
      static_cast<std::size_t>(std::count_if(tunnels.begin(), tunnels.end(), filled));
  if (count == 0) return;
  FreePixels fillings(find_fillings(pair, settings, side, count), pair.shape);
  for (const Index k : order_by(tunnels.size(), [&](Index i) {
         return static_cast<double>(tunnels[i].pixels.size());
       })) {
    checkpoint();
    Tunnel& tunnel = tunnels[k];
    if (tunnel.torn) continue;
    Triplet centre{0, 0, 0};
    for (const Index pixel : tunnel.pixels) {
      const Triplet at = pair.shape.coordinates(pixel);
      for (std::size_t a = 0; a < 3; ++a) centre[a] += at[a];
    }
    for (std::size_t& sum : centre) sum /= tunnel.pixels.size();
    const Index nearest = fillings.take_nearest(centre);
    tunnel.at = nearest == kNone ? tunnel.pixels[0] : nearest;
  }
}

void record_tunnels(const MaskPair& pair, const Settings& settings, std::size_t side,
                    Vec<Tunnel>& tunnels, ComparedDegree& loops) {
  const std::size_t count = loops.barcodes[side].bars.size();
  loops.sizes[side].assign(count, 0);
  loops.shared[side].assign(count, {pair.level, kNever, kNone});
  if (tunnels.empty()) return;
  place_cuts(pair, side, tunnels);
  place_fillings(pair, settings, side, tunnels);
  for (const Tunnel& tunnel : tunnels) {
    const double turn = tunnel.torn ? kNever : pair.level;
    loops.shared[side][tunnel.bar] = {turn, turn, tunnel.at};
    loops.sizes[side][tunnel.bar] = static_cast<Index>(tunnel.pixels.size() / pair.zoom);
  }
}

bool alive_at_zero(const Bar& bar) { return bar.birth <= 0 && bar.death > 0; }

// The bars of one signed distance that are loops of its mask.
Vec<Index> bars_at_zero(const Barcode& barcode) {
  Vec<Index> bars;
  for (Index j = 0; j < barcode.bars.size(); ++j) {
    if (alive_at_zero(barcode.bars[j])) bars.push_back(j);
  }
  return bars;
}

// The loops of one mask that the other does not have within the slack. Time 0 is the mask
// as given, so a loop is an error unless its partner is alive at 0. It is torn in these
// cases, and otherwise filled:
//
// - Its partner is born after 0: the other mask has a gap, which thickening closes.
// - It has no partner, and never dies in the union: nothing of the other mask fills it.
// - It has no partner, is alive in the union at 0, and some pixel of its cycle is further
//   than the slack from the other mask. Only thickening filled it, and it has a true gap.
Vec<Tunnel> displaced_errors(const MaskPair& pair, const ComparisonResult& result,
                             std::size_t side) {
  const ComparedDegree& loops = result.degrees[1];
  const Partners partners = loops.partners_of(side, loops.pairs);
  const Barcode& other = loops.barcodes[1 - side];
  const Vec<Index> alive = bars_at_zero(loops.barcodes[side]);
  Vec<Index> errors;
  for (const Index j : alive) {
    if (partners[j] == kNone || !alive_at_zero(other.bars[partners[j]]))
      errors.push_back(j);
  }
  Vec<Tunnel> tunnels = tunnels_of(*result.sides[side], errors);
  const Mask reach = dilated(pair.masks[1 - side], pair.shape, pair.slack);
  const Vec<Index> number = positions_in(alive, partners.size());
  for (Tunnel& tunnel : tunnels) {
    const Index partner = partners[tunnel.bar];
    const double from = loops.shared[side][tunnel.bar].from;
    const bool leaves = std::any_of(tunnel.pixels.begin(), tunnel.pixels.end(),
                                    [&](Index p) { return reach[p] == 0; });
    tunnel.torn = partner == kNone ? from == kNever || (from > 0 && leaves)
                                   : other.bars[partner].birth > 0;
    if (tunnel.torn && partner != kNone) tunnel.at = other.end_edges[partner].birth[0];
    tunnel.bar = number[tunnel.bar];
  }
  return tunnels;
}

std::array<Chains, 2> pair_by_distances(const MaskPair& pair, const Settings& settings,
                                        bool with_cycles, ComparedDegree& loops) {
  std::array<Chains, 2> cycles{Chains(2), Chains(2)};
  std::array<Vec<Tunnel>, 2> tunnels;
  {
    std::array<Vec<double>, 3> times;
    parallel_each(2, 1, [&](Index side) { times[side] = signed_distances(pair, side); });
    times[2] = times[0];
    for (std::size_t i = 0; i < times[2].size(); ++i) {
      if ((times[1][i] < times[0][i]) == pair.through_union) times[2][i] = times[1][i];
    }
    const CubicalFiltration left(image_of(pair, times[0]));
    const CubicalFiltration right(image_of(pair, times[1]));
    const CubicalFiltration middle(image_of(pair, times[2]));
    const ComparisonResult result = compare_through(
        middle, {Operand{left, {}}, Operand{right, {}}},
        pair.through_union ? Middle::codomain : Middle::domain, for_tunnels(settings));
    const ComparedDegree& found = result.degrees[1];
    const std::array<Vec<Index>, 2> alive{bars_at_zero(found.barcodes[0]),
                                          bars_at_zero(found.barcodes[1])};
    const Vec<Index> number = positions_in(alive[1], found.barcodes[1].bars.size());
    loops.pairs.partners = gather(found.pairs.partners, alive[0]);
    for (Index& partner : loops.pairs.partners)
      partner = partner == kNone ? kNone : number[partner];
    parallel_each(2, 1, [&](Index side) {
      loops.pairs.middle[side].assign(alive[side].size(), kNone);
      loops.barcodes[side].bars.assign(alive[side].size(), {pair.level, kNever});
      loops.barcodes[side].end_edges =
          gather(found.barcodes[side].end_edges, alive[side]);
      for (EndEdges& edges : loops.barcodes[side].end_edges) edges.death = kNowhere;
      tunnels[side] = displaced_errors(pair, result, side);
      if (with_cycles) cycles[side] = result.sides[side]->cycles(1, alive[side]);
    });
  }
  parallel_each(2, 1, [&](Index side) {
    record_tunnels(pair, settings, side, tunnels[side], loops);
  });
  return cycles;
}

// The same after the masks have been moved by the `offset` between them, with what is
// left of the slack. A larger grid holds both whole, so that neither loses a loop.
std::array<Chains, 2> pair_aligned(const MaskPair& pair, const Offset& offset,
                                   const Settings& settings, bool with_cycles,
                                   ComparedDegree& loops) {
  MaskPair aligned = pair;
  std::array<Triplet, 2> starts{};
  for (std::size_t a = 0; a < 3; ++a) {
    const auto step = static_cast<std::size_t>(std::abs(offset[a]));
    starts[offset[a] > 0 ? 0 : 1][a] = step;
    aligned.shape.sizes[a] += step;
    aligned.slack[a] -= step;
  }
  for (const std::size_t side : {0, 1}) {
    aligned.masks[side].assign(aligned.shape.pixels(), 0);
    for (std::size_t line = 0; line < pair.shape.pixels(); line += pair.shape.sizes[0]) {
      const Triplet at = pair.shape.coordinates(line);
      std::size_t start = 0;
      for (std::size_t a = 0; a < 3; ++a)
        start += (at[a] + starts[side][a]) * aligned.shape.stride(a);
      std::copy_n(&pair.masks[side][line], pair.shape.sizes[0],
                  &aligned.masks[side][start]);
    }
  }
  std::array<Chains, 2> cycles = pair_by_distances(aligned, settings, with_cycles, loops);
  for (const std::size_t side : {0, 1}) {
    const auto move_back = [&](Index& pixel) {
      if (pixel == kNone) return;
      const Triplet at = aligned.shape.coordinates(std::exchange(pixel, 0));
      for (std::size_t a = 0; a < 3; ++a) {
        const std::size_t own = at[a] - std::min(at[a], starts[side][a]);
        pixel += static_cast<Index>(std::min(own, pair.shape.sizes[a] - 1) *
                                    pair.shape.stride(a));
      }
    };
    for (Vertex& pixel : cycles[side].vertices) move_back(pixel);
    for (SharedPart& part : loops.shared[side]) move_back(part.at);
    for (EndEdges& edges : loops.barcodes[side].end_edges) {
      for (Vertex& pixel : edges.birth) move_back(pixel);
    }
  }
  return cycles;
}

}  // namespace

void place_tunnels(const MaskPair& pair, const Settings& settings,
                   const std::array<std::unique_ptr<Side>, 2>& sides,
                   ComparedDegree& loops) {
  parallel_each(2, 1, [&](Index side) {
    const Partners partners = loops.partners_of(side, loops.pairs);
    Vec<Index> errors;
    for (Index j = 0; j < partners.size(); ++j) {
      if (partners[j] == kNone) errors.push_back(j);
    }
    Vec<Tunnel> tunnels = tunnels_of(*sides[side], errors);
    for (Tunnel& tunnel : tunnels)
      tunnel.torn = loops.shared[side][tunnel.bar].from == kNever;
    record_tunnels(pair, settings, side, tunnels, loops);
  });
}

std::array<Chains, 2> pair_tunnels_with_slack(const MaskPair& pair,
                                              const Settings& settings, bool with_cycles,
                                              ComparedDegree& loops) {
  const Offset offset =
      common_offset(pair.masks[0], pair.masks[1], pair.shape, pair.slack);
  if (offset == Offset{0, 0, 0})
    return pair_by_distances(pair, settings, with_cycles, loops);
  std::array<Chains, 2> cycles = pair_aligned(pair, offset, settings, with_cycles, loops);
  const auto matched = [](const ComparedDegree& degree) {
    const Partners& partners = degree.pairs.partners;
    return partners.size() -
           static_cast<std::size_t>(std::count(partners.begin(), partners.end(), kNone));
  };
  if (matched(loops) ==
      std::min(loops.barcodes[0].bars.size(), loops.barcodes[1].bars.size()))
    return cycles;
  ComparedDegree in_place;
  std::array<Chains, 2> others = pair_by_distances(pair, settings, with_cycles, in_place);
  if (matched(in_place) <= matched(loops)) return cycles;
  loops = std::move(in_place);
  return others;
}

}  // namespace barmatch
