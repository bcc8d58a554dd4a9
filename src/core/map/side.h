// What the pipeline asks of any kind of filtration: its bars, the cycle of a bar, the
// class of a cycle at a time, and where a cell goes under a map.
#ifndef BARMATCH_CORE_MAP_SIDE_H
#define BARMATCH_CORE_MAP_SIDE_H

#include <cmath>
#include <functional>
#include <memory>

#include "core/loops/holes.h"
#include "core/map/clusters.h"

namespace barmatch {

// Which barcodes of a volume are wanted: those of its components and cavities, or that of
// its loops. The others are left empty.
enum class Features { all, regions, tunnels };

struct Settings {
  std::size_t max_dim = 1;
  Field field{2};
  bool collapse = true;
  double tolerance = 0;
  double end_time = kNever;   // Where a bar that never dies is taken to end, if anywhere.
  bool place_regions = true;  // Whether the errors of masks get their places.
  bool follow_cycles = true;  // Whether a comparison looks along cycles for their tears.
  bool keep_maps = false;     // Whether it keeps both matrices, and the middle's cycles.
  Features features = Features::all;
  // The matchings that are wanted. Places are named by the local one, if that is.
  bool additive = true;
  bool local = true;
};

// What a side will be asked: its bars alone, also the cycles of a domain, also the
// classes of a codomain, or all of that.
enum class Detail { bars, cycles, classes, all };

// A map into a side with up to about this many bars comes with F and the cycles. Beyond
// that they can dwarf the data, and wait until they are asked for.
constexpr std::size_t kFewBars = 8192;

class Side;

// One of the sides of a disjoint union of subsets.
struct Summand {
  Index bars_in(std::size_t degree) const;

  const Side* side;
  Span<Vertex> vertex_map;  // Its inclusion in the whole.
  Vertex first_vertex;
};

// The cycles of some bars of the domain, as the map carries them into the codomain.
struct Images {
  Chains operator()(Span<Index> bars) const;

  const Side& domain;
  std::size_t degree;
  Span<Vertex> vertex_map;  // Empty for the identity.
  Field field;
};

// The top degree of a filtration of a ball. By Alexander duality its bars are those of
// the clusters of the complement, with time reversed, and a map acts on them backwards.
struct Voids {
  std::size_t degree = 0;  // 0 if the filtration fills no ball.
  Clusters tree;           // Its root, kNone, is the outside.
  Vec<double> marks;       // A point in each void, in the form that voids_at() takes.
  // On a torus, the parents in the tree whose outside is the space that wraps round. The
  // deepest hole is a bar of that tree.
  Vec<Index> torus_parents;

  void transfer(Archive& archive) { archive.each(degree, tree, marks, torus_parents); }
};

// The persistent homology of one filtration. Its methods may run on several threads.
class Side {
 public:
  Side() = default;
  virtual ~Side() = default;
  Side(const Side&) = delete;
  Side& operator=(const Side&) = delete;

  // May stop early, where no higher degree has a bar. Except in degree 0 and for voids,
  // bars come by rising birth.
  std::vector<Barcode> degrees;
  Clusters clusters;
  Voids voids;
  std::vector<Summand> summands;  // Empty unless this is such a union.
  // Whether a map into this side should come with F and the cycles.
  bool complete = false;
  bool needs_cycles(Detail detail) const {
    return detail == Detail::cycles || (detail != Detail::bars && complete);
  }

  // For a degree above 0 that the side has, as simplices on the caller's vertices. Each
  // cycle is born with its bar, and bounds from its death on.
  virtual Chains cycles(std::size_t degree, Span<Index> bars) const = 0;

  // Writes a cycle for each of the rising `times` in the basis of this side's bars.
  // A column may hold bars that are dead at its time.
  virtual SparseMatrix express(std::size_t degree, const Images& images,
                               Span<double> times) const = 0;

  // A short cycle for each task, or none where the search fails.
  virtual std::vector<Loop> tight_loops(Span<LoopTask> tasks) const {
    return std::vector<Loop>(tasks.size());
  }

  // The degree whose bars are holes, if the side has it; or 0.
  virtual std::size_t hole_degree() const { return 0; }
  // For a side with cycles. The `guests` are counted in each hole.
  virtual std::vector<Hole> holes(Span<LoopTask> tasks, Span<double> /*guests*/,
                                  HoleDetail /*detail*/) const {
    return std::vector<Hole>(tasks.size());
  }

  // For each mark of a codomain's voids, the void of this side that holds it.
  virtual Vec<Index> voids_at(Span<double> /*marks*/) const { return {}; }

  // For each vertex, the bar whose cluster it joins when it enters, or kNone if it never
  // does.
  virtual Vec<Index> holders() const { return clusters.owner; }

  // The lower triangle of the distances, if storing them paid.
  virtual Vec<double> stored_distances() const { return {}; }

  // All that a prepared codomain keeps.
  virtual void transfer(Archive& archive) {
    archive.each(degrees, clusters, voids, complete);
  }
};

inline Index Summand::bars_in(std::size_t degree) const {
  return degree < side->degrees.size() ? to_index(side->degrees[degree].bars.size()) : 0;
}

// The time at which two vertices are joined, or would be if they were neighbours.
using Spacing = std::function<double(Vertex, Vertex)>;

// A filtration, as a view of the caller's memory, which must outlive it and its sides.
class Filtration {
 public:
  Filtration() = default;
  virtual ~Filtration() = default;
  Filtration(const Filtration&) = delete;
  Filtration& operator=(const Filtration&) = delete;

  virtual std::unique_ptr<Side> compute(const Settings& settings,
                                        Detail detail) const = 0;

  // The side that compute() gave for Detail::classes, from its archive.
  virtual std::unique_ptr<Side> restore(const Settings& settings,
                                        Archive& archive) const = 0;

  struct Part {
    std::unique_ptr<Filtration> filtration;
    Span<Vertex> vertex_map;  // Its inclusion.
  };
  // The filtration on some distinct vertices. It may view this one, and `vertices`.
  virtual Part restricted(Span<Vertex> vertices) const = 0;

  // Throws BadInput unless `vertex_map` is a map from `domain` into this filtration, up
  // to rounding. Returns the longest delay of a cell that it let pass.
  virtual double check_map(const Filtration& domain, Span<Vertex> vertex_map,
                           double tolerance) const = 0;

  // These serve only to say where two filtrations differ. With distances, the spacing of
  // any two vertices tells how far apart they lie.
  virtual Spacing spacing() const = 0;
  virtual bool has_distances() const { return false; }

  // In a periodic box, the displacement of each step of the `loops`, one after another.
  virtual Vec<double> ways(const std::vector<Loop>& /*loops*/) const { return {}; }

  // What a side needs for tight_loops().
  virtual Detail detail_for_loops() const { return Detail::all; }
};

// Those of the rising `times` at which one of the `bars`, by rising birth, is alive.
Vec<Index> times_with_bars(Span<Bar> bars, Span<double> times);

// The judge of a map: whether an image enters too late, by more than rounding explains.
class Lateness {
 public:
  explicit Lateness(double tolerance) : tolerance_(tolerance) {}

  bool operator()(double time, double image_time, double roundoff = 0) {
    if (image_time <= time) return false;
    longest = std::max(longest, image_time - time);
    return image_time - time >
           (tolerance_ == 0 ? 0 : tolerance_ * std::abs(time) + roundoff);
  }

  [[noreturn]] static void refuse(const std::string& source, double time,
                                  const std::string& image, double image_time,
                                  const std::string& advice);

  double longest = 0;

 private:
  double tolerance_;
};

// "vertex 3", "edge (1, 2)" or "simplex (1, 2, 5)", counting from 1.
std::string simplex_name(Span<Vertex> vertices);

// F from its `wanted` columns; the rest of the `count` are zero. columns(some) gives
// those of a stretch of them. Many are split in two, as each stretch is serial.
SparseMatrix columns_in_halves(std::size_t count, Span<Index> wanted,
                               const std::function<SparseMatrix(Span<Index>)>& columns);

}  // namespace barmatch

#endif
