// A collapsed filtration for users to keep, and the projection onto it.
#ifndef BARMATCH_CORE_FLAG_BACKWARD_COLLAPSED_H
#define BARMATCH_CORE_FLAG_BACKWARD_COLLAPSED_H

#include "core/flag/backward/backward.h"
#include "core/flag/backward/sieve.h"
#include "core/flag/filtration.h"

namespace barmatch {

// As collapse_backward(), but where a sieve pays, it is the first pass.
Collapsed collapse_edges(const FlagFiltration& filtration, const Settings& settings,
                         std::size_t passes, Sieve& sieve);

// The edges that are left, and the way to them from the original: through the sieve,
// then along the log. Maps into it are given on the original.
class CollapsedFiltration final : public ListedFiltration {
 public:
  CollapsedFiltration(const FlagData& data,
                      std::shared_ptr<const FlagFiltration> original, Sieve sieve,
                      CollapseLog log)
      : ListedFiltration(data, original->route()),
        original_(std::move(original)),
        sieve_(std::move(sieve)),
        log_(std::move(log)) {}

  std::unique_ptr<Projection> projection(const Settings& settings) const override {
    return projection_over(settings.field.prime());
  }
  // Modulus 0 stands for the integers.
  std::unique_ptr<Projection> projection_over(std::int64_t modulus) const;
  Spacing spacing() const override { return original_->spacing(); }
  Vec<double> ways(const std::vector<Loop>& loops) const override {
    return original_->ways(loops);
  }
  bool has_distances() const override { return original_->has_distances(); }

 private:
  std::shared_ptr<const FlagFiltration> original_;
  Sieve sieve_;
  CollapseLog log_;
};

}  // namespace barmatch

#endif
