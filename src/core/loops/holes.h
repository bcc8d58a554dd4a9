// A bar of the top degree is a cluster of the empty space. Its hole at some scale is the
// part of that space which holds the place where the bar dies: the top cells that can be
// reached from there through facets that have not entered.
#ifndef BARMATCH_CORE_LOOPS_HOLES_H
#define BARMATCH_CORE_LOOPS_HOLES_H

#include "core/algebra/bar_map.h"
#include "core/loops/paths.h"

namespace barmatch {

// Each adds to the one before.
enum class HoleDetail { measures, lining, wall };

struct Hole {
  // The deepest place. In an image its first coordinate is the number of a pixel.
  std::array<double, 3> centre{};
  // How far the nearest surface of a ball is from there, and from the centre of the facet
  // at which the bar is born.
  double radius = 0;
  double window = 0;
  double volume = 0;
  Index points = 0;  // On the lining. It is 0 for a bar that has no hole.
  Index guests = 0;
  Vec<Vertex> lining;
  // The simplices of the wall by their corners, with a coefficient for each. For points,
  // `places` has three coordinates for each corner, which go on through the box.
  Vec<Vertex> corners;
  Vec<Coefficient> values;
  Vec<double> places;
};

// A quarter into the life of a bar, which ends at `end_time` if it never dies. Later on
// the corners of a hole fill up, and earlier it may still be open to its neighbours.
inline double hole_scale(const Bar& bar, double end_time) {
  const double death = std::min(bar.death, end_time);
  return bar.birth < death && death < kNever ? bar.birth + (death - bar.birth) / 4
                                             : bar.birth;
}

// The distinct items among some below `size`, in the order in which they come.
class IndexSet {
 public:
  explicit IndexSet(std::size_t size) : places_(size, kNone) {}

  bool insert(Index item) {
    if (places_[item] != kNone) return false;
    places_[item] = to_index(items_.size());
    items_.push_back(item);
    return true;
  }
  // The place of an item among the items(), or kNone.
  Index place(Index item) const { return places_[item]; }
  const Vec<Index>& items() const { return items_; }
  void clear() {
    for (const Index item : items_) places_[item] = kNone;
    items_.clear();
  }

 private:
  Vec<Index> places_;
  Vec<Index> items_;
};

}  // namespace barmatch

#endif
