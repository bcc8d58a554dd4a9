// The chain contraction in one degree, written out for the simplices that are needed.
#ifndef BARMATCH_CORE_FLAG_SWEEP_FLOW_H
#define BARMATCH_CORE_FLAG_SWEEP_FLOW_H

#include "core/algebra/module.h"
#include "core/algebra/simplex_table.h"
#include "core/flag/sweep/cells.h"
#include "core/flag/sweep/gradient.h"

namespace barmatch {

// A simplex is a generator, projects to zero, or is replaced by earlier ones that
// differ from it by a boundary. The generators have the first numbers.
class Flow {
 public:
  // A replacement has terms that project to zero. Cycles need those, and classes do not.
  enum class Terms { all, nonzero };

  Flow(const Graph& graph, Rule rule, Field field, std::size_t degree,
       Span<Vertex> generators, Terms kept);

  std::size_t width() const { return table_.width(); }
  Index size() const { return table_.size(); }
  Field field() const { return field_; }
  Span<Vertex> simplex(Index i) const { return table_[i]; }
  Index find(const Vertex* simplex) const { return table_.find(simplex); }
  const Edge& edge(Index i) const { return nodes_[i].edge; }
  bool is_generator(Index i) const { return i < generators_; }
  bool is_replaced(Index i) const { return nodes_[i].apex != kNone; }
  Vertex apex(Index i) const { return nodes_[i].apex; }

  // Leaves alone the simplices that enter before this time. They count as zero, which is
  // right whenever every living generator is younger. Lowering it takes them up again.
  void set_floor(double time);

  // Numbers consecutive simplices, and works out all that they lead to.
  Vec<Index> follow(Span<Vertex> simplices);
  // The same for the facets of consecutive simplices one dimension up; facet k lacks
  // vertex k and has the sign (-1)^k.
  Vec<Index> follow_facets(Span<Vertex> cofacets);

  // Calls visit(number, sign) for the terms that replace a simplex.
  template <class Visit>
  void for_each_replacement(Index i, const Visit& visit) const {
    const Index* terms = terms_.data() + nodes_[i].first_term;
    for (std::size_t k = 0; k < width(); ++k) {
      if (terms[k] != kNone) visit(terms[k] / 2, field_.sign(terms[k]));
    }
  }

 private:
  struct Node {
    Edge edge{};
    Vertex apex = kNone;
    Index first_term = kNone;
  };

  void find_edges(Index first);
  void open(Index simplex) {
    (edge(simplex).time < floor_ ? below_floor_ : open_).push_back(simplex);
  }
  void expand();
  void replace(Span<Index> simplices, Span<Gradient::Step> steps);

  const Graph& graph_;
  Rule rule_;
  Field field_;
  Terms kept_;
  SimplexTable table_;
  Index generators_;
  Vec<Node> nodes_;
  Vec<Index> terms_;  // Twice the number, plus one for a minus sign; or kNone.
  Vec<Index> open_;   // Numbered, but not yet classified.
  Vec<Index> below_floor_;
  double floor_ = -kNever;
};

// The homology classes of a flow's simplices, which is to say the values of all the
// cocycles on them, worked out on demand at a time that only moves forward.
class Classes {
 public:
  Classes(const Flow& flow, const Module& module)
      : quotient(module, flow.field()), flow_(flow) {}

  // Appends the class of a simplex, times a factor.
  void add(Index simplex, Coefficient factor, Column& sum);

  Quotient quotient;

 private:
  void evaluate(Index root);

  const Flow& flow_;
  Column values_;
  Vec<Index> stack_;
  Column sum_;
};

}  // namespace barmatch

#endif
