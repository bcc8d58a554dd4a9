// Finds the bar that has taken a cluster over by the time at which a pixel enters.
#ifndef BARMATCH_CORE_CUBICAL_ANCESTORS_H
#define BARMATCH_CORE_CUBICAL_ANCESTORS_H

#include "core/algebra/bar_map.h"
#include "core/cubical/grid.h"

namespace barmatch {

// Most pixels enter while their own bar lives, or after its cluster has joined one that
// never dies. For the others, each bar has a jump to a far ancestor, as in Myers'
// skew-binary lists (1983), so that a search takes logarithmic time.
class Ancestors {
 public:
  // Each bar comes before its parent, and one without a parent never dies.
  Ancestors(Span<Bar> bars, Span<Index> parents)
      : steps_(bars.size()), to_roots_(bars.size()) {
    Vec<Index> depth(bars.size(), 0);
    for (auto bar = static_cast<Index>(bars.size()); bar-- > 0;) {
      checkpoint(bar);
      const Index parent = parents[bar];
      steps_[bar] = to_roots_[bar] = {kNever, kNever, {bar, bar}};
      if (parent == kNone) continue;
      const Index far = steps_[parent].to[1];
      const Index further = steps_[far].to[1];
      const Index jump =
          depth[parent] + depth[further] == 2 * depth[far] ? further : parent;
      const double death = bars[bar].death;
      depth[bar] = depth[parent] + 1;
      steps_[bar] = {death, steps_[jump].death, {parent, jump}};
      const Step& up = to_roots_[parent];
      to_roots_[bar] = {death, depth[bar] == 1 ? death : up.far_from, {bar, up.to[1]}};
    }
  }

  // Replaces the bars of some pixels by their ancestors that are alive when the pixels
  // enter, or by kNone if they never do.
  void advance(const Image& image, std::size_t first, std::size_t last,
               Index* all_bars) const {
    const double threshold = image.threshold;
    const Step* const to_roots = to_roots_.data();
    for (std::size_t start = first; start < last; start += kWordBits) {
      const double* const times = &image.values[start];
      Index* const bars = all_bars + start;
      Word open = 0;
      const std::size_t count = std::min<std::size_t>(kWordBits, last - start);
      for (std::size_t k = 0; k < count; ++k) {
        const double time = times[k];
        if (time > threshold || bars[k] == kNone) {
          bars[k] = kNone;
          continue;
        }
        const Step& step = to_roots[bars[k]];
        const auto at_root = static_cast<Word>(time >= step.far_from);
        open |= (static_cast<Word>(time >= step.death) - at_root) << k;
        bars[k] = step.to[at_root];
      }
      for_each_bit(open, 0, [&](Index k) { bars[k] = alive_at(bars[k], times[k]); });
    }
  }

 private:
  // A near and a far bar to go to. The far one applies from `far_from` on.
  struct Step {
    double death;
    double far_from;
    std::array<Index, 2> to;
  };

  Index alive_at(Index bar, double time) const {
    while (steps_[bar].death <= time)
      bar = steps_[bar].to[static_cast<std::size_t>(steps_[bar].far_from <= time)];
    return bar;
  }

  Vec<Step> steps_;     // To the parent, or along the jump.
  Vec<Step> to_roots_;  // To the bar itself, or to its root.
};

}  // namespace barmatch

#endif
