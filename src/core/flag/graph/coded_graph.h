// A Rips graph that stores two bytes for every pair, in place of its time.
//
// The code of a pair never falls as its time rises. So two different codes settle which
// edge comes first, and only a pair with the very code in question is measured again.
#ifndef BARMATCH_CORE_FLAG_GRAPH_CODED_GRAPH_H
#define BARMATCH_CORE_FLAG_GRAPH_CODED_GRAPH_H

#include "core/flag/graph/graph.h"
#include "core/geometry/points.h"

namespace barmatch {

class CodedGraph final : public Graph {
 public:
  // What the cloud of `times` refers to must outlive the graph.
  CodedGraph(const PairTimes& times, Span<Vertex> order);

  double time(Vertex u, Vertex v) const override;
  void drop_late(Vertex w, const Word* doubtful, const Edge& moment,
                 Word* set) const override;
  Vertex waypoint(const Edge& edge) const override;
  void fill_rows(std::size_t block, const Edge& moment, BitMatrix& rows) const override;
  double fill_cost() const override { return Graph::fill_cost() / 16384; }

 private:
  using Code = std::int16_t;
  static constexpr Code kLastCode = std::numeric_limits<Code>::max();

  void choose_codes();
  Code code(double time) const;
  const Code* row(Vertex u) const { return codes_.data() + u * blocks_ * kWordBits; }
  // Those of the `tied` vertices of a block that are joined to w before the moment.
  Word settle(Vertex w, std::size_t block, Word tied, const Edge& moment) const;

  PairTimes times_;
  Vec<Vertex> order_;
  std::size_t blocks_;
  // Codes are evenly spread over the bit patterns of the times, from `first_` on.
  std::uint64_t first_ = 0;
  unsigned shift_ = 0;
  Buffer<Code> codes_;
  // The extremes of the codes from each vertex to each block.
  Buffer<Code> least_;
  Buffer<Code> most_;
};

}  // namespace barmatch

#endif
