// The graph at the two ends of a stretch of time, as bit rows.
//
// The link of an edge inside the stretch holds all that is common to its ends at the
// start, and only what is common to them at the close. If a connected part of the
// first set is adjacent, at the start, to all of the second, the link is connected
// whenever the edge enters. The same test settles whole groups of edges at once.
#ifndef BARMATCH_CORE_FLAG_SWEEP_WINDOW_H
#define BARMATCH_CORE_FLAG_SWEEP_WINDOW_H

#include <array>

#include "core/flag/graph/graph.h"
#include "core/flag/sweep/cells.h"

namespace barmatch {

class Window {
 public:
  enum class Question { empty, disconnected };

  explicit Window(const Graph& graph);
  static double bytes_for(Vertex size) {
    return size * (8.0 / 3) * 8 * static_cast<double>(words_for(size));
  }

  // Takes the edges from `start` on and before `close`.
  void open(const Edge& start, const Edge& close);

  // Closed neighbourhoods.
  const BitMatrix& rows_at_close() const { return possible_[0]; }

  // Whether some vertex is joined to all the others at the close.
  bool closes_on_cone() const;

  // Lists the edges for which the test leaves the question open. Gives up,
  // returning false, if there are more than `limit`.
  bool find_suspects(Question question, std::size_t limit, Vec<Edge>& suspects);
  // How many links and groups of links it tested.
  std::size_t tests() const { return tests_; }

  // The exact answer: edges with an empty link, or a triangle for each component of a
  // disconnected one.
  Cells settle(Question question, Span<Edge> suspects) const;

 private:
  class Screen;
  class Exact;
  // Level k has one row for each group of 4^k consecutive vertices.
  static constexpr std::size_t kLevels = 4;
  using Pyramid = std::array<BitMatrix, kLevels>;

  // The words of a row from `first` on and before `last` hold all its bits.
  struct Extent {
    std::size_t first;
    std::size_t last;
  };

  std::size_t groups(std::size_t level) const {
    return ((graph_.size() - 1) >> (2 * level)) + 1;
  }
  void summarise(std::size_t block);

  const Graph& graph_;
  RowOps ops_;
  std::size_t tests_ = 0;
  Edge start_ = Edge::closing(kNever);
  Edge close_ = Edge::closing(kNever);
  Pyramid sure_;      // Joined to every member of the group at the start.
  Pyramid possible_;  // Joined to some member of the group at the close.
  std::array<Vec<Extent>, kLevels> extents_;  // Of the rows of possible_.
};

}  // namespace barmatch

#endif
