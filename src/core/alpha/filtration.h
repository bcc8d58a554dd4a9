// The alpha filtration of points with two or three coordinates.
#ifndef BARMATCH_CORE_ALPHA_FILTRATION_H
#define BARMATCH_CORE_ALPHA_FILTRATION_H

#include "core/geometry/points.h"
#include "core/map/side.h"

namespace barmatch {

class AlphaFiltration final : public Filtration {
 public:
  explicit AlphaFiltration(const Cloud& cloud) : cloud_(cloud) {}

  std::unique_ptr<Side> compute(const Settings& settings, Detail detail) const override;
  std::unique_ptr<Side> restore(const Settings& settings,
                                Archive& archive) const override;

  Part restricted(Span<Vertex> vertices) const override {
    auto part = std::make_unique<AlphaFiltration>(cloud_);
    part->own_ = CloudPart(cloud_, vertices);
    part->cloud_ = part->own_.view();
    return {std::move(part), vertices};
  }

  double check_map(const Filtration& domain, Span<Vertex> vertex_map,
                   double /*tolerance*/) const override {
    const Cloud& from = dynamic_cast<const AlphaFiltration&>(domain).cloud_;
    bool holds = keeps_coordinates(from, cloud_, vertex_map);
    for (Vertex v = 0; v < from.size; ++v)
      holds = holds && from.radius(v) <= cloud_.radius(vertex_map[v]);
    if (holds) return 0;
    throw BadInput(
        "A map of alpha filtrations must send each point to one with the same "
        "coordinates "
        "and no smaller radius, in the same box and under a threshold that is no lower.\n"
        "For a map that moves the points, use `rips_filtration()`.");
  }

  Spacing spacing() const override { return PairTimes(cloud_); }
  Vec<double> ways(const std::vector<Loop>& loops) const override {
    Vec<double> ways;
    for (std::size_t k = 0; !cloud_.box.empty() && k < loops.size(); ++k) {
      for (const Step& step : loops[k])
        ways.insert(ways.end(), step.way.data(), step.way.data() + cloud_.dimensions);
    }
    return ways;
  }
  bool has_distances() const override { return true; }

 private:
  Cloud cloud_;
  CloudPart own_;
};

}  // namespace barmatch

#endif
