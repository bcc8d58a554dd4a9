// Where the gradient leads from each vertex of an image, or from each top cube.
#ifndef BARMATCH_CORE_CUBICAL_BASINS_H
#define BARMATCH_CORE_CUBICAL_BASINS_H

#include "core/base/archive.h"
#include "core/cubical/gradient.h"

namespace barmatch {

// The basin of a site is the position of the critical cube among `ends` at which its way
// stops, or kNone for the outside. The gradient must outlive this, unless all are stored.
class Basins {
 public:
  Basins() = default;
  Basins(const Grid& grid, const CubeGradient& gradient, Span<Critical> ends,
         bool of_vertices);

  // Those of some sites. A smooth image needs few, and only their ways are followed.
  Vec<Index> of(Vec<Index> sites) const;
  // Whether so many sites are quicker looked up than followed.
  bool are_many(std::size_t count) const { return count * kUsualSteps > budget(); }

  void store_all() {
    if (stored_.empty()) stored_ = find_all();
  }
  Vec<Index> all() const { return stored_.empty() ? find_all() : stored_; }
  const Vec<Index>& stored() const { return stored_; }

  void transfer(Archive& archive) { archive.each(stored_); }

 private:
  static constexpr std::size_t kUsualSteps = 12;
  // This many steps take about as long as find_all().
  std::size_t budget() const { return sites_; }

  Vec<Index> find_all() const;

  const std::uint8_t* codes_ = nullptr;
  Index axes_ = 0;
  Index sites_ = 0;
  bool of_vertices_ = false;
  std::array<Index, 8> moves_{};  // For each code, the step to the next site.
  Vec<Index> ends_;
  Vec<Index> stored_;
};

}  // namespace barmatch

#endif
