// The one place that knows every kind of filtration.
#ifndef BARMATCH_KINDS_H
#define BARMATCH_KINDS_H

#include "convert.h"
#include "core/geometry/cloud.h"

namespace barmatch {

// From the list that native_filtration() makes in R, which the result views.
std::shared_ptr<Filtration> read_filtration(const Rcpp::List& list);

// The same, where R has made sure of the kind.
template <class Kind>
std::shared_ptr<Kind> read_as(const Rcpp::List& list) {
  auto result = std::dynamic_pointer_cast<Kind>(read_filtration(list));
  if (!result) throw BadInput("This kind of filtration has no meaning here.");
  return result;
}

Cloud read_cloud(const Rcpp::List& list);

// A vertex map between two filtrations. NULL is the identity, and gives an empty map.
Vec<Vertex> read_vertex_map(SEXP map, const Rcpp::List& domain,
                            const Rcpp::List& codomain);

// Distinct vertices of a filtration.
Vec<Vertex> read_subset(SEXP rows, const Rcpp::List& filtration);

}  // namespace barmatch

#endif
