#include "core/map/objects.h"

#include <map>

#include "core/base/parallel.h"

namespace barmatch {
namespace {

// Which clusters are objects, if all are born at one time. A few vertices must lie
// further out than many, since the halo of any cluster has such stragglers. In a sparse
// cluster, a gap must also be wide beside the spacing on either side.
Vec<std::uint8_t> far_from_others(Span<Bar> bars, const Clusters& tree) {
  const auto finite = static_cast<std::size_t>(std::count_if(
      bars.begin(), bars.end(), [](const Bar& bar) { return bar.death < kNever; }));
  const auto length = [&](std::size_t bar) { return bars[bar].death - bars[bar].birth; };
  Vec<std::uint8_t> apart(bars.size(), 1);
  if (finite == 0) return apart;
  // Bars come by rising death.
  const double median = length(finite / 2);
  const double spread =
      std::max(length(3 * finite / 4) - length(finite / 4), median / 10);
  Vec<double> places(bars.size(), 1);
  Vec<double> lengths(bars.size(), 0);
  for (std::size_t bar = 0; bar < finite; ++bar) {
    const double usual = median + spread * (4 + 16 / places[bar]);
    const auto spacing = [&](std::size_t k) {
      return lengths[k] / std::max(1.0, places[k] - 1);
    };
    apart[bar] =
        length(bar) > std::max({usual, 4 * spacing(bar), 4 * spacing(tree.parent[bar])})
            ? 1
            : 0;
    if (apart[bar] != 0) continue;
    places[tree.parent[bar]] += places[bar];
    lengths[tree.parent[bar]] += lengths[bar] + length(bar);
  }
  return apart;
}

// For each bar of the union, the object of one side that it is first connected to, and
// when. Every point starts a bar, and the edges that end those form a spanning forest.
Vec<std::pair<Index, double>> first_contacts(const Objects& objects, Span<Vertex> map,
                                             const ComparisonResult& compared) {
  const Barcode& middle = compared.degrees[0].barcodes[2];
  const Vec<Index>& owners = compared.middle_owners;
  Vec<std::pair<Index, double>> contacts(middle.bars.size(), {kNone, kNever});
  for (Vertex v = 0; v < map.size(); ++v) {
    if (owners[map[v]] != kNone) contacts[owners[map[v]]] = {objects.of_vertex[v], 0};
  }
  Vec<Index> next = identity_order(contacts.size());  // Waiting bars form rings.
  for (std::size_t k = 0; k < contacts.size(); ++k) {
    checkpoint(k);
    const auto [u, v] = middle.end_edges[k].death;
    if (u == kNone) continue;
    Index waiting = owners[u];
    Index other = owners[v];
    if (contacts[waiting].first != kNone) std::swap(waiting, other);
    if (contacts[other].first == kNone) {
      std::swap(next[waiting], next[other]);
      continue;
    }
    for (; contacts[waiting].first == kNone; waiting = next[waiting])
      contacts[waiting] = {contacts[other].first, middle.bars[k].death};
  }
  return contacts;
}

class Tally {
 public:
  void add(const std::array<Index, 2>& objects, double kept) {
    if (objects[0] == kNone || objects[1] == kNone) return;
    if (last_ == nullptr || last_->objects != objects)
      last_ = &found_.try_emplace(objects, Overlap{objects, 0, 0}).first->second;
    last_->vertices += 1;
    last_->kept = std::max(last_->kept, kept);
  }

  Vec<Overlap> sorted() const {
    Vec<Overlap> all;
    for (const auto& entry : found_) all.push_back(entry.second);
    return gather(all, order_by(all.size(), [&](Index k) { return -all[k].vertices; }));
  }

 private:
  std::map<std::array<Index, 2>, Overlap> found_;
  Overlap* last_ = nullptr;
};

}  // namespace

Objects::Objects(const Side& side, const Filtration& filtration)
    : holders(side.holders()) {
  const Vec<Bar>& bars = side.degrees[0].bars;
  const Clusters& tree = side.clusters;
  double first = kNever;
  for (const Bar& bar : bars) {
    first = std::min(first, bar.birth);
    born_together = born_together && bar.birth == bars[0].birth;
  }
  const Spacing entry = filtration.has_distances() ? Spacing() : filtration.spacing();
  entries.assign(entry ? holders.size() : 0, first);
  last = first;
  for (Vertex v = 0; v < entries.size(); ++v) {
    checkpoint(v);
    if (holders[v] != kNone) last = std::max(last, entries[v] = entry(v, v));
  }
  born_together = born_together && last == first;
  const Vec<std::uint8_t> apart =
      born_together ? far_from_others(bars, tree) : Vec<std::uint8_t>();
  of_bar.resize(bars.size());
  for (auto bar = static_cast<Index>(bars.size()); bar-- > 0;) {
    const bool own = born_together
                         ? apart[bar] != 0
                         : 4 * (bars[bar].death - bars[bar].birth) >= last - first;
    of_bar[bar] = own ? bar : of_bar[tree.parent[bar]];
    count += own ? 1 : 0;
  }
  of_vertex.assign(holders.size(), kNone);
  size.assign(bars.size(), 0);
  for (Vertex v = 0; v < of_vertex.size(); ++v) {
    if (holders[v] == kNone) continue;
    const Index object = of_bar[holders[v]];
    if (entry && entries[v] > midlife(bars[object])) continue;
    ++size[of_vertex[v] = object];
  }
  room.assign(bars.size(), kNever);
  for (Index bar = 0; bar < bars.size(); ++bar) {
    if (!is_object(bar) || tree.parent[bar] == kNone) continue;
    const Index joined = of_bar[tree.parent[bar]];
    room[bar] = std::min(room[bar], bars[bar].death);
    if (size[bar] >= size[joined] / 10)
      room[joined] = std::min(room[joined], bars[bar].death);
  }
}

Vec<Overlap> overlaps(const Objects& earlier, const Objects& later,
                      const ComparisonResult& compared,
                      const std::array<Span<Vertex>, 2>& maps, Middle role) {
  const std::array<const Objects*, 2> frames{&earlier, &later};
  Tally tally;
  if (role == Middle::codomain && !maps[0].empty() && !maps[1].empty()) {
    for (const std::size_t side : {0, 1}) {
      const auto contacts =
          first_contacts(*frames.at(1 - side), maps.at(1 - side), compared);
      for (Vertex v = 0; v < maps.at(side).size(); ++v) {
        const Index own = frames.at(side)->of_vertex[v];
        if (own == kNone) continue;
        const auto [other, time] = contacts[compared.middle_owners[maps.at(side)[v]]];
        if (other == kNone) continue;
        const double kept = 1 - time / std::min(frames.at(side)->room[own],
                                                frames.at(1 - side)->room[other]);
        if (kept >= 0.25)
          tally.add(side == 0 ? std::array{own, other} : std::array{other, own}, kept);
      }
    }
    return tally.sorted();
  }
  const bool same = maps[0].empty() && maps[1].empty();
  const std::size_t shared =
      same ? std::min(earlier.of_vertex.size(), later.of_vertex.size())
           : std::min(maps[0].size(), maps[1].size());
  for (Vertex v = 0; v < shared; ++v) {
    checkpoint(v);
    tally.add({earlier.of_vertex[same ? v : maps[0][v]],
               later.of_vertex[same ? v : maps[1][v]]},
              0);
  }
  Vec<Overlap> result = tally.sorted();
  for (Overlap& overlap : result) {
    overlap.kept = overlap.vertices / std::min(earlier.size[overlap.objects[0]],
                                               later.size[overlap.objects[1]]);
  }
  return result;
}

}  // namespace barmatch
