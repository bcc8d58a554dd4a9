#include "core/flag/tree/paths.h"

namespace barmatch {

void add_class(const PointTree& tree, const Pairing& pairing, Index from, Index to,
               Column& sum) {
  const Edge edge = tree.edge(from, to);
  if (edge.time == kNever) return;
  const Index simplex =
      pairing.flow.follow({std::array<Vertex, 2>{edge.low, edge.high}.data(), 2})[0];
  pairing.classes.add(
      simplex, pairing.flow.field().sign(edge.low == tree.vertex(from) ? 0 : 1), sum);
}

ClassName name_of(Column& normal, Field field) {
  std::sort(normal.begin(), normal.end());
  ClassName name;
  for (const Entry& entry : normal)
    name.emplace_back(entry.index,
                      field.multiply(entry.value, field.inverse(normal[0].value)));
  return name;
}

Paths::Stop Paths::stop_at(Node node) const {
  Node coarse = node;
  while (!(coarse == tree_.root()) && tree_.width(coarse.parent()) < resolution())
    coarse = coarse.parent();
  return {node, coarse};
}

bool Paths::add_leg(const Stop& from, const Stop& to, Column& sum) {
  steps += 4;
  if (add_if_sure(from.coarse, to.coarse, from.node, to.node, sum)) return true;
  if (!add_if_sure(from.node, to.node, from.node, to.node, sum)) return false;
  const auto add_way = [&](Index start, Index end) {
    if (start != end) add_path(path(start, end), start < end, sum);
  };
  add_way(from.coarse.first(), from.node.first());
  add_way(to.node.first(), to.coarse.first());
  return true;
}

// Either all points of `start` and `end` are joined, or the path's middle is joined to
// its ends and to all of `from` and `to`.
bool Paths::add_if_sure(Node start, Node end, Node from, Node to, Column& sum) {
  const bool joined = farthest(tree_.box(start), tree_.box(end)) < limit_;
  if (start.first() == end.first()) return joined;
  const Index number = path(start.first(), end.first());
  if (!joined) {
    if (paths_[number].middle == kNone) return false;
    const Bounds middle = tree_.box({0, paths_[number].middle});
    if (std::max({farthest(middle, tree_.box(from)), farthest(middle, tree_.box(to)),
                  farthest(middle, tree_.box({0, start.first()})),
                  farthest(middle, tree_.box({0, end.first()}))}) >= limit_)
      return false;
  }
  add_path(number, start.first() < end.first(), sum);
  return true;
}

// Both halves of a path are shorter than it, by a factor that makes the halving end.
Index Paths::path(Index from, Index to) {
  const std::array<Index, 2> ends{std::min(from, to), std::max(from, to)};
  const Index number = table_.number(ends.data());
  if (number < paths_.size()) return number;
  const Bounds a = tree_.box({0, from});
  const Bounds b = tree_.box({0, to});
  const auto cost = [&](const Bounds& box) {
    ++steps;
    return std::max(nearest(box, a), nearest(box, b));
  };
  paths_.push_back(
      {tree_.cheap_point(0.95 * nearest(a, b), cost, resolution()), {kNone, 0}});
  return number;
}

void Paths::add_path(Index number, bool forwards, Column& sum) {
  const Field field = pairing_.flow.field();
  if (paths_[number].value.index == kNone) {
    const Index low = table_[number][0];
    const Index high = table_[number][1];
    const Index middle = paths_[number].middle;
    Column parts;
    if (middle != kNone) {
      add_path(path(low, middle), low < middle, parts);
      add_path(path(middle, high), middle < high, parts);
    } else {
      BARMATCH_INVARIANT(tree_.edge(low, high).time <=
                         tree_.time_at(surely_above(limit_)));
      const Index known = pairing_.flow.size();
      add_class(tree_, pairing_, low, high, parts);
      steps += 100 * std::uint64_t{pairing_.flow.size() - known};
    }
    pairing_.classes.quotient.normalize(parts);
    paths_[number].value = pairing_.classes.quotient.abbreviate(parts);
  }
  const Entry value = paths_[number].value;
  if (value.value != 0)
    sum.push_back({value.index, forwards ? value.value : field.negate(value.value)});
}

}  // namespace barmatch
