#include "core/map/tight_loop.h"

#include <cmath>
#include <map>
#include <utility>

namespace barmatch {
namespace {

using Path = Vec<Vertex>;

// Walks along unused edges, and cuts off a closed path wherever the walk meets itself.
std::vector<Path> closed_paths(Span<Vertex> edges) {
  std::map<Vertex, Vec<Vertex>> unused;
  for (std::size_t k = 0; k < edges.size(); ++k) unused[edges[k]].push_back(edges[k ^ 1]);
  std::vector<Path> paths;
  for (const Vertex start : edges) {
    for (Path walk{start}; !walk.empty();) {
      checkpoint();
      Vec<Vertex>& ahead = unused[walk.back()];
      if (ahead.empty()) {
        walk.pop_back();
        continue;
      }
      const Vertex next = ahead.back();
      ahead.pop_back();
      Vec<Vertex>& behind = unused[next];
      behind.erase(std::find(behind.begin(), behind.end(), walk.back()));
      const auto again = std::find(walk.begin(), walk.end(), next);
      if (again != walk.end()) paths.emplace_back(again, walk.end());
      walk.erase(again, walk.end());
      walk.push_back(next);
    }
  }
  return paths;
}

class Tightener {
 public:
  Tightener(const PairTimes& times, Span<Vertex> allowed, double time)
      : times_(times), allowed_(allowed), time_(time) {}

  // Cuts corners, and moves each of the others inwards, until neither shortens the path.
  void shrink(Path& path) const {
    bool may_move = false;
    for (std::size_t k = 0, idle = 0; path.size() > 2; k = (k + 1) % path.size()) {
      checkpoint();
      if (idle++ >= path.size()) {
        if (std::exchange(may_move, true)) return;
        idle = 0;
      }
      const Vertex a = path[(k + path.size() - 1) % path.size()];
      const Vertex b = path[(k + 1) % path.size()];
      if (a == b || times_(a, b) <= time_) {
        path.erase(path.begin() + static_cast<std::ptrdiff_t>(k));
        idle = 0;
      } else if (may_move && move_inwards(a, path[k], b)) {
        idle = 0;
      }
    }
    path.clear();
  }

  // Appends the way from a to b, without b. A point is taken in if it lies in the ball on
  // the edge, since its two edges are then shorter. Short edges stay as they are.
  void follow_rim(Vertex a, Vertex b, Path& out) const {
    checkpoint();
    const double length = times_(a, b);
    std::pair<double, Vertex> best{0.99 * length, kNone};
    for (std::size_t k = 0; k < allowed_.size() && length > time_ / 12; ++k) {
      const double first = times_(a, allowed_[k]);
      if (first < best.first)
        best = std::min(best, {std::hypot(first, times_(allowed_[k], b)), allowed_[k]});
    }
    if (best.second == kNone) return out.push_back(a);
    follow_rim(a, best.second, out);
    follow_rim(best.second, b, out);
  }

 private:
  bool move_inwards(Vertex a, Vertex& corner, Vertex b) const {
    const Vertex start = corner;
    double best = 0.999 * (times_(a, start) + times_(start, b));
    for (const Vertex v : allowed_) {
      const double first = times_(a, v);
      if (first > time_) continue;
      const double second = times_(v, b);
      if (second > time_ || first + second >= best || times_(start, v) > time_) continue;
      best = first + second;
      corner = v;
    }
    return corner != start;
  }

  const PairTimes& times_;
  Span<Vertex> allowed_;
  double time_;
};

// Of several closed paths that are left at this time, the longest.
Path tight_at(const PairTimes& times, Span<Vertex> edges, Span<Vertex> allowed,
              double time) {
  const Tightener tightener(times, allowed, time);
  std::pair<double, Path> longest{0, {}};
  for (Path& chords : closed_paths(edges)) {
    // Chords get caught on single points. Cutting the rim into other chords frees them.
    Path rim = std::move(chords);
    for (std::size_t round = 0; round < 6 && !rim.empty(); ++round) {
      std::rotate(rim.data(), rim.data() + rim.size() / 3, rim.data() + rim.size());
      chords = std::exchange(rim, {});
      tightener.shrink(chords);
      for (std::size_t k = 0; k < chords.size(); ++k)
        tightener.follow_rim(chords[k], chords[(k + 1) % chords.size()], rim);
    }
    Vec<Vertex> ends;
    for (std::size_t k = 0; k < rim.size(); ++k)
      ends.insert(ends.end(), {rim[k], rim[(k + 1) % rim.size()]});
    // The ways along two chords may overlap.
    for (Path& path : closed_paths(ends)) {
      double length = 0;
      for (std::size_t k = 0; k < path.size(); ++k)
        length += times(path[k], path[(k + 1) % path.size()]);
      if (path.size() > 2 && length > longest.first) longest = {length, std::move(path)};
    }
  }
  return longest.second;
}

}  // namespace

Vec<Vertex> tight_loop(const PairTimes& times, Span<Vertex> edges, Span<Vertex> allowed,
                       double birth, double last, double rim) {
  std::pair<double, Path> best{kNever, {}};
  for (const double share : {1.0, 0.6, 0.3, 0.0}) {
    Path path = tight_at(times, edges, allowed, birth + share * (last - birth));
    double cost = 0;
    for (std::size_t k = 0; k < path.size(); ++k) {
      const double length = times(path[k], path[(k + 1) % path.size()]);
      cost += length / last * std::pow(std::max(length, rim) / last, 3);
    }
    if (!path.empty() && cost < best.first) best = {cost, std::move(path)};
  }
  return best.second;
}

}  // namespace barmatch
