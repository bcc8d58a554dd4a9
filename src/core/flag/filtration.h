// Flag filtrations: a clique enters with its last edge. The edges are either listed, or
// are all pairs of a cloud.
#ifndef BARMATCH_CORE_FLAG_FILTRATION_H
#define BARMATCH_CORE_FLAG_FILTRATION_H

#include "core/flag/plan.h"
#include "core/flag/projection.h"

namespace barmatch {

class FlagFiltration : public Filtration {
 public:
  FlagFiltration(const FlagData& data, const Route& route) : data_(data), route_(route) {}
  const FlagData& data() const { return data_; }
  const Route& route() const { return route_; }

  std::unique_ptr<Side> compute(const Settings& settings, Detail detail) const override;
  std::unique_ptr<Side> restore(const Settings& settings,
                                Archive& archive) const override;
  double check_map(const Filtration& domain, Span<Vertex> vertex_map,
                   double tolerance) const override;

  virtual Plan plan(const Settings& settings) const = 0;
  virtual std::unique_ptr<Graph> graph(Storage storage, Span<Vertex> order) const = 0;
  // Unsorted edges, in the plan's numbering, among which a minimum spanning forest lies.
  virtual Vec<Edge> spanning_edges(const Plan& plan) const = 0;

  // Visits the edges in the order in which the caller would list them.
  virtual void for_each_edge(const std::function<void(const Edge&)>& visit) const = 0;
  // The same as a list. Refuses if that, at so many bytes each, would exceed the budget.
  virtual Vec<Edge> list_edges(double bytes_per_edge) const;
  // The time at which any pair of the caller's vertices is joined, or kNever.
  virtual Spacing time_lookup() const = 0;
  Spacing spacing() const override { return time_lookup(); }
  Detail detail_for_loops() const override { return Detail::classes; }

  // If this filtration is a collapse, the projection of cycles onto it.
  virtual std::unique_ptr<Projection> projection(const Settings& /*settings*/) const {
    return nullptr;
  }

 protected:
  FlagData data_;

 private:
  Route route_;
};

class RipsFiltration final : public FlagFiltration {
 public:
  RipsFiltration(const Cloud& cloud, const Route& route)
      : FlagFiltration({cloud, {}, {}}, route) {}

  Part restricted(Span<Vertex> vertices) const override;
  Plan plan(const Settings& settings) const override;
  std::unique_ptr<Graph> graph(Storage storage, Span<Vertex> order) const override;
  Vec<Edge> spanning_edges(const Plan& plan) const override;
  void for_each_edge(const std::function<void(const Edge&)>& visit) const override;
  Vec<Edge> list_edges(double bytes_per_edge) const override;
  Vec<double> ways(const std::vector<Loop>& loops) const override;
  Spacing time_lookup() const override;
  Spacing spacing() const override;
  bool has_distances() const override { return true; }

 private:
  CloudPart own_;
};

class ListedFiltration : public FlagFiltration {
 public:
  using FlagFiltration::FlagFiltration;

  Part restricted(Span<Vertex> vertices) const override;
  Plan plan(const Settings& settings) const override;
  std::unique_ptr<Graph> graph(Storage storage, Span<Vertex> order) const override;
  Vec<Edge> spanning_edges(const Plan& plan) const override;
  void for_each_edge(const std::function<void(const Edge&)>& visit) const override;
  Spacing time_lookup() const override;

 private:
  CloudPart own_;
  Vec<std::int32_t> from_;
  Vec<std::int32_t> to_;
};

// For each pair of positive numbers, the first pair equal to it.
Vec<Index> first_copies(Span<std::int32_t> from, Span<std::int32_t> to);

}  // namespace barmatch

#endif
