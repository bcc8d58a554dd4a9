// The record of a backward collapse, and the projection of chains that it defines.
#ifndef BARMATCH_CORE_FLAG_PROJECTION_H
#define BARMATCH_CORE_FLAG_PROJECTION_H

#include <functional>
#include <map>

#include "core/algebra/chains.h"

namespace barmatch {

// From time `from` up to `until` the edge is gone, collapsed towards the apex.
struct Collapse {
  Vertex low;
  Vertex high;
  Vertex apex;
  double from;
  double until;
};

// In the order in which the collapses were made.
using CollapseLog = Vec<Collapse>;

class Projection {
 public:
  // Rising vertices, and an integer coefficient.
  using Chain = std::map<std::vector<Vertex>, std::int64_t>;

  // The collapses that came before the log, as far as they touch a chain.
  using Prelude = std::function<CollapseLog(const Chain&)>;

  // With modulus 0, coefficients are integers.
  Projection(const CollapseLog& log, std::int64_t modulus, Prelude prelude = nullptr);

  // The paper's cycle collapse, for a chain that is present at the given time.
  Chain operator()(const Chain& chain, double time) const;
  Chains operator()(const Chains& chains, Span<double> times) const;

 private:
  Chain replay(const Chain& chain, double time) const;
  Index first_collapse(const std::vector<Vertex>& simplex, double time) const;

  const CollapseLog& log_;
  std::int64_t modulus_;
  Prelude prelude_;
  Vec<Index> by_edge_;
};

}  // namespace barmatch

#endif
