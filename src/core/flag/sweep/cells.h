// The simplices that the collapses leave: the critical cells.
#ifndef BARMATCH_CORE_FLAG_SWEEP_CELLS_H
#define BARMATCH_CORE_FLAG_SWEEP_CELLS_H

#include "core/base/parallel.h"
#include "core/flag/graph/data.h"

namespace barmatch {

// Simplices of one dimension, each with its last edge, at which it enters.
class Cells {
 public:
  explicit Cells(std::size_t dimension) : width_(dimension + 1) {}

  std::size_t width() const { return width_; }
  std::size_t size() const { return edges_.size(); }
  const Edge& edge(std::size_t i) const { return edges_[i]; }
  // The vertices, in rising order.
  Span<Vertex> operator[](std::size_t i) const {
    return {vertices_.data() + i * width_, width_};
  }
  const Vec<Edge>& edges() const { return edges_; }
  const Vec<Vertex>& vertices() const { return vertices_; }

  // The first cell that does not enter before the moment, in a sorted list.
  std::size_t first_from(const Edge& moment) const {
    return static_cast<std::size_t>(
        std::lower_bound(edges_.begin(), edges_.end(), moment) - edges_.begin());
  }

  // For dimension 1.
  void add(const Edge& edge) {
    edges_.push_back(edge);
    vertices_.push_back(edge.low);
    vertices_.push_back(edge.high);
  }

  // Adds the join of an edge with width() - 2 other vertices.
  void add(const Edge& edge, const Vertex* others) {
    add(edge);
    for (std::size_t k = 2; k < width_; ++k) vertices_.push_back(others[k - 2]);
    if (width_ > 2)
      std::sort(vertices_.end() - static_cast<std::ptrdiff_t>(width_), vertices_.end());
  }

  void add_copy(const Cells& other, std::size_t i) {
    edges_.push_back(other.edge(i));
    vertices_.insert(vertices_.end(), other[i].begin(), other[i].end());
  }

  void append(const Cells& other) {
    edges_.insert(edges_.end(), other.edges_.begin(), other.edges_.end());
    vertices_.insert(vertices_.end(), other.vertices_.begin(), other.vertices_.end());
  }

  // By last edge. The cells of one edge keep their order.
  void sort() {
    const Vec<Index> order = order_by(size(), [&](Index i) { return edges_[i]; });
    Vec<Edge> edges(size());
    Vec<Vertex> vertices(vertices_.size());
    parallel_for(size(), 1 << 16,
                 [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
                   for (std::size_t i = first; i < last; ++i) {
                     edges[i] = edges_[order[i]];
                     for (std::size_t k = 0; k < width_; ++k)
                       vertices[i * width_ + k] = (*this)[order[i]][k];
                   }
                 });
    edges_.swap(edges);
    vertices_.swap(vertices);
  }

 private:
  std::size_t width_;
  Vec<Edge> edges_;
  Vec<Vertex> vertices_;
};

class Classes;
class Flow;
struct Module;

// The state of the cohomology that takes the cells.
struct Pairing {
  const Cells& generators;
  const Module& module;
  Flow& flow;
  Classes& classes;
};

// Hands out, in order, the cells whose boundaries may end a bar.
class CellSource {
 public:
  struct Batch {
    const Cells* cells;
    std::size_t first;
    std::size_t last;
  };

  CellSource() = default;
  virtual ~CellSource() = default;
  CellSource(const CellSource&) = delete;
  CellSource& operator=(const CellSource&) = delete;

  // A source may use it to leave out cells whose boundaries are zero already.
  virtual void attach(const Pairing& /*pairing*/) {}
  // The next cells, skipping those before `from`; `cells` is null after the last.
  virtual Batch next(const Edge& from) = 0;
  // The share already handed out.
  virtual double progress() const = 0;
};

class ListedCells final : public CellSource {
 public:
  ListedCells(const Cells& cells, std::size_t batch) : cells_(cells), batch_(batch) {}

  Batch next(const Edge& from) override {
    const std::size_t first = std::max(done_, cells_.first_from(from));
    done_ = std::min(cells_.size(), first + batch_);
    return {first < done_ ? &cells_ : nullptr, first, done_};
  }
  double progress() const override {
    return static_cast<double>(done_) / static_cast<double>(cells_.size() + 1);
  }

 private:
  const Cells& cells_;
  std::size_t batch_;
  std::size_t done_ = 0;
};

}  // namespace barmatch

#endif
