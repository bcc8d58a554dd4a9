#include "core/flag/persistence/pairing.h"

namespace barmatch {

Deaths pair_cells(const Cells& generators, CellSource& source, Flow& flow,
                  Module& module) {
  const std::size_t width = flow.width() + 1;
  Deaths deaths{{}, Cells(flow.width()), {}, {}};
  Classes classes(flow, module);
  source.attach({generators, module, flow, classes});
  Column boundary;
  std::size_t born = 0;
  std::size_t oldest = 0;
  std::size_t floor = 0;
  const auto none_alive = [&] { return born == deaths.generators.size(); };
  while (deaths.generators.size() < generators.size()) {
    // The cycle of the oldest living bar will be evaluated at its birth, so the flow must
    // reach down to the oldest generator that was alive then.
    while (module.death[oldest] < kNever) ++oldest;
    while (module.death[floor] < module.birth[oldest]) ++floor;
    flow.set_floor(module.birth[floor]);
    const auto [cells, first, last] =
        source.next(none_alive() ? generators.edge(born) : Edge::opening(-kNever));
    if (cells == nullptr) break;
    const Stage stage("cohomology in degree " + std::to_string(flow.width() - 1));
    stage.report(static_cast<std::size_t>(1000 * source.progress()), 1000);
    const Vec<Index> facets = flow.follow_facets(
        {cells->vertices().data() + first * width, (last - first) * width});
    for (std::size_t i = first; i < last; ++i) {
      checkpoint();
      while (born < generators.size() && !(cells->edge(i) < generators.edge(born)))
        ++born;
      if (none_alive()) continue;
      const Index* own = facets.data() + (i - first) * width;
      classes.quotient.advance(cells->edge(i).time);
      boundary.clear();
      for (std::size_t k = 0; k < width; ++k)
        classes.add(own[k], flow.field().sign(k), boundary);
      const Index victim = classes.quotient.impose(module, boundary);
      if (victim == kNone) continue;
      deaths.generators.push_back(victim);
      deaths.killers.add_copy(*cells, i);
      deaths.facets.insert(deaths.facets.end(), own, own + width);
      deaths.positions.push_back(to_index(i));
    }
  }
  return deaths;
}

}  // namespace barmatch
