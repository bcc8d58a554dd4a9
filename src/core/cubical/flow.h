// Carries the edges of a volume down the gradient, onto sums of critical edges.
#ifndef BARMATCH_CORE_CUBICAL_FLOW_H
#define BARMATCH_CORE_CUBICAL_FLOW_H

#include "core/cubical/gradient.h"

namespace barmatch {

// Each edge is worked out when it is first needed. Threads that race to it find one sum.
class EdgeFlow {
 public:
  // The critical edges at the positions `dropped` count as zero.
  EdgeFlow(const Grid& grid, const CubeGradient& gradient, Span<Cube> critical,
           Span<Index> dropped, Field field);

  [[gnu::always_inline]] void read_ahead(Cube from, Cube to) const {
    grid_.read_ahead(values_.data(), 3, from, to);
  }

  // One for each thread.
  class Reader {
   public:
    explicit Reader(EdgeFlow& flow) : flow_(flow) {}
    void add(Cube edge, Coefficient factor, Column& sum) {
      const Index place = flow_.place(edge);
      if (flow_.value(place) >= 2) add_terms(place, factor, sum);
    }

   private:
    // An edge whose sides are being worked out, with its open value.
    struct Waiting {
      Index edge;
      Index open;
    };

    void add_terms(Index place, Coefficient factor, Column& sum);
    Index sum_of(Index a, Index b);
    Index evaluate(Index edge, Index open);

    EdgeFlow& flow_;
    Index block_ = 0;
    std::size_t used_ = kBlock;
    std::size_t evaluated_ = 0;
    Vec<Waiting> waiting_;
  };

 private:
  static constexpr Index kBlock = 1 << 18;
  // From here on, a value is the number of the step that has yet to be taken.
  static constexpr Index kOpen = kNone - 23;

  Index place(Cube edge) const { return 3 * grid_.site(edge) + grid_.extent(edge) / 2; }
  Index value(Index place) const {
    return values_.data()[place].load(std::memory_order_acquire);
  }
  void set(Index place, Index value) {
    values_.data()[place].store(value, std::memory_order_release);
  }
  // A sorted sum. A single edge is written to `single`.
  Span<Entry> terms(Index value, Entry& single) const;

  const Grid& grid_;
  Field field_;
  Index critical_;
  // Twice a name, plus one for a minus sign. Name 0 is zero, the next are the critical
  // edges, and the others are places in the blocks.
  Buffer<std::atomic<Index>> values_;
  std::array<std::array<Index, 3>, 24> steps_{};
  std::vector<Buffer<Entry>> blocks_;  // Each sum follows an entry with its size.
  std::atomic<Index> next_block_{0};
};

}  // namespace barmatch

#endif
