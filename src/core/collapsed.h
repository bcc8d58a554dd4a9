// A collapsed filtration for users to keep, and the projection onto it.
#ifndef BARMATCH_CORE_COLLAPSED_H
#define BARMATCH_CORE_COLLAPSED_H

#include "core/collapse/backward.h"
#include "core/collapse/sieve.h"
#include "core/plan.h"

namespace barmatch {

// The way from a filtration to its collapse: through the sieve, then along the log.
struct History {
  Filtration original;
  Sieve sieve;
  CollapseLog log;
};

// As collapse_backward(), but where a sieve pays, it is the first pass.
Collapsed collapse_edges(const Filtration& filtration, const Settings& settings,
                         std::size_t passes, Sieve& sieve);

Projection projection_along(const History& history, Settings settings,
                            std::int64_t modulus);

}  // namespace barmatch

#endif
