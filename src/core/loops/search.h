// A short loop for a bar, among the candidates of Horton (1987): two shortest paths from
// a root, and the edge that closes them.
//
// A loop belongs to the last bar of its class, in the order of the cells that end them.
// Bars that die at one place, or never, go by birth and then by number. Loops of
// different bars are thus independent. The shortest one is NP-hard to find (Dey, Hou and
// Mandal 2019), so only roots near the bar's cocycle are tried.
#ifndef BARMATCH_CORE_LOOPS_SEARCH_H
#define BARMATCH_CORE_LOOPS_SEARCH_H

#include <functional>
#include <memory>

#include "core/algebra/bar_map.h"
#include "core/algebra/module.h"
#include "core/loops/paths.h"

namespace barmatch {

// The edges of a side with their classes, in the side's own numbers. One for each thread.
class LoopGraph {
 public:
  struct Arc {
    Vertex to;
    Index edge;
    bool forwards;
    double length;
  };

  LoopGraph() = default;
  virtual ~LoopGraph() = default;
  LoopGraph(const LoopGraph&) = delete;
  LoopGraph& operator=(const LoopGraph&) = delete;

  virtual Vertex size() const = 0;
  virtual Vertex inner(Vertex callers) const = 0;
  // Appends edges that are present at `scale`: enough of them to carry every class.
  virtual void arcs(Vertex from, double scale, Vec<Arc>& out) = 0;
  // The values on an edge of the cocycles that live at `scale`, by rising bar. The scale
  // never falls from one call to the next.
  virtual void classify(Index edge, double scale, Column& out) = 0;
  virtual void append_step(Vertex from, const Arc& arc, Loop& out) const = 0;
};

// Rewrites sums of generators as sums of bars, at a time that only moves forward.
class BarReader {
 public:
  explicit BarReader(const Module& module)
      : row_of_(positions_in(module.bar_generators(), module.size())) {}

  void express(Quotient& quotient, Column& column) const {
    quotient.express(column);
    std::size_t kept = 0;
    for (const Entry& entry : column) {
      if (row_of_[entry.index] != kNone)
        column[kept++] = {row_of_[entry.index], entry.value};
    }
    column.resize(kept);
  }

 private:
  Vec<Index> row_of_;
};

// A loop is empty where none was found. With `apart`, that of a bar that never dies has
// no other such bar in its class.
std::vector<Loop> search_loops(const Barcode& barcode, Span<LoopTask> tasks, Field field,
                               bool apart,
                               const std::function<std::unique_ptr<LoopGraph>()>& make);

}  // namespace barmatch

#endif
