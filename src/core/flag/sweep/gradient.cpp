#include "core/flag/sweep/gradient.h"

namespace barmatch {

void LinkView::open(const Edge& edge) {
  edge_ = edge;
  graph_.link(edge, vertices_);
  ops_.resize(vertices_.size());
  rows_.reshape(vertices_.size(), vertices_.size());
  loaded_.assign(ops_.words(), 0);
}

void LinkView::fill(Word* set) const {
  for (std::size_t k = 0; k < ops_.words(); ++k) {
    set[k] = k * kWordBits < vertices_.size()
                 ? bits_below(vertices_.size() - k * kWordBits)
                 : 0;
  }
}

const Word* LinkView::operator()(Index w) {
  Word* const row = rows_(w);
  if (!has_bit(loaded_.data(), w)) {
    set_bit(loaded_.data(), w);
    std::fill_n(row, ops_.words(), 0);
    graph_.adjacent(vertices_[w], vertices_, edge_, row);
    set_bit(row, w);
  }
  return row;
}

Gradient::Step Gradient::operator()(Span<Vertex> simplex, const Edge& edge) {
  // On a connected link, any common neighbour projects the edge. The nearest to both
  // ends about halves it, which keeps the chains of replacements short.
  if (rule_ == Rule::connected) return {graph_.waypoint(edge), bits_below(2)};

  // Most simplices lie in the star of the first apex, and then need no link.
  const Vertex apex = graph_.noted_apex(edge);
  bool in_star = apex != kNone;
  bool holds_apex = false;
  Word pinned = 0;
  for (Index i = 0; i < simplex.size(); ++i) {
    if (simplex[i] == edge.low || simplex[i] == edge.high) {
      pinned |= bit(i);
    } else if (simplex[i] == apex) {
      holds_apex = true;
    } else {
      in_star = in_star && graph_.edge(apex, simplex[i]) < edge;
    }
  }
  return in_star ? Step{holds_apex ? kNone : apex, pinned}
                 : by_link(simplex, edge, pinned);
}

// Repeats the sweep's choices. At first only the ends of the edge are `pinned`.
Gradient::Step Gradient::by_link(Span<Vertex> simplex, const Edge& edge, Word pinned) {
  if (!(edge == link_.edge())) {
    link_.open(edge);
    scratch_.reshape(2, link_.vertices().size());
    first_apex_ = kNone;
  }
  const Vec<Vertex>& members = link_.vertices();
  if (members.empty()) return {kNone, 0};
  const RowOps& ops = link_.ops();
  Word* const set = scratch_(0);
  link_.fill(set);
  if (first_apex_ == kNone)
    first_apex_ = choose_apex(rule_, ops, set, link_, scratch_(1)).vertex;

  local_.resize(simplex.size());
  for (Index i = 0; i < simplex.size(); ++i) {
    local_[i] = static_cast<Index>(
        std::lower_bound(members.begin(), members.end(), simplex[i]) - members.begin());
  }
  for (Index x = first_apex_;;
       x = choose_apex(rule_, ops, set, link_, scratch_(1)).vertex) {
    const Word* const star = link_(x);
    Index outside = kNone;
    bool holds_apex = false;
    for_each_bit(~pinned & bits_below(simplex.size()), 0, [&](Index i) {
      if (!has_bit(star, local_[i])) outside = i;
      holds_apex = holds_apex || local_[i] == x;
    });
    if (outside == kNone) return {holds_apex ? kNone : members[x], pinned};
    // The sweep had added the outside vertices below w to the star when it met w.
    const Index w = local_[outside];
    pinned |= bit(outside);
    set[w / kWordBits] &= star[w / kWordBits] | bits_below(w % kWordBits);
    for (std::size_t k = w / kWordBits + 1; k < ops.words(); ++k) set[k] &= star[k];
    if (!ops.intersect(set, set, link_(w))) return {kNone, 0};
  }
}

}  // namespace barmatch
