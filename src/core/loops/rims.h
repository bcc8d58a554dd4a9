// The loops of a filtration of the plane need no search. Each is the rim of its hole.
#ifndef BARMATCH_CORE_LOOPS_RIMS_H
#define BARMATCH_CORE_LOOPS_RIMS_H

#include "core/loops/paths.h"

namespace barmatch {

// The cells of the plane are numbered below `size`. time(cell) tells when one enters, and
// walls(cell, visit) calls visit(wall, time, cell across it, or kNone for the outside).
template <class Time, class Walls>
class Rims {
 public:
  Rims(std::size_t size, const Time& time, const Walls& walls)
      : time_(time), walls_(walls), states_(size, State::unseen) {}

  // Calls visit(cell, wall) round the hole that holds `seed` at `scale`. An island in the
  // hole counts as part of it, unless the island has a hole that lasts until `death`.
  template <class Visit>
  void trace(Index seed, double scale, double death, const Visit& visit) {
    mark(seed, State::inside);
    for (std::size_t k = 0; k < seen_.size(); ++k) {
      checkpoint(k);
      walls_(seen_[k], [&](Index /*wall*/, double time, Index other) {
        if (time > scale && other != kNone && states_[other] == State::unseen)
          mark(other, State::inside);
      });
    }
    const std::size_t hole = seen_.size();
    for (std::size_t k = 0; k < hole; ++k) {
      const Index cell = seen_[k];
      walls_(cell, [&](Index wall, double /*time*/, Index other) {
        if (other != kNone && states_[other] == State::unseen) explore(other, death);
        if (other == kNone || states_[other] == State::outside) visit(cell, wall);
      });
    }
    for (const Index cell : seen_) states_[cell] = State::unseen;
    seen_.clear();
  }

 private:
  enum class State : std::uint8_t { unseen, inside, outside };

  void mark(Index cell, State state) {
    states_[cell] = state;
    seen_.push_back(cell);
  }

  // Floods the land beyond a wall, until it proves to be more than an island.
  void explore(Index start, double death) {
    const std::size_t first = seen_.size();
    bool lasts = false;
    mark(start, State::inside);
    for (std::size_t k = first; k < seen_.size() && !lasts; ++k) {
      checkpoint(k);
      lasts = time_(seen_[k]) >= death;
      walls_(seen_[k], [&](Index /*wall*/, double /*time*/, Index other) {
        lasts = lasts || other == kNone || states_[other] == State::outside;
        if (other != kNone && states_[other] == State::unseen) mark(other, State::inside);
      });
    }
    for (std::size_t k = first; lasts && k < seen_.size(); ++k)
      states_[seen_[k]] = State::outside;
  }

  const Time& time_;
  const Walls& walls_;
  Vec<State> states_;
  Vec<Index> seen_;
};

}  // namespace barmatch

#endif
