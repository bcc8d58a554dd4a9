// A persistence module given by generators and relations.
#ifndef BARMATCH_CORE_ALGEBRA_MODULE_H
#define BARMATCH_CORE_ALGEBRA_MODULE_H

#include <optional>

#include "core/algebra/column.h"

namespace barmatch {

// Generators are numbered by rising birth. The tail of g involves lower numbers
// only, and g - tail(g) is zero from death[g] on. Those differences, for the
// generators that outlive their birth, are a persistence basis.
struct Module {
  Module() = default;
  explicit Module(Vec<double> births)
      : birth(std::move(births)), death(birth.size(), kNever), tails(birth.size()) {}

  Index size() const { return static_cast<Index>(birth.size()); }
  // The generators of the bars that are not empty.
  Vec<Index> bar_generators() const;
  void transfer(Archive& archive) { archive.each(birth, death, tails); }

  Vec<double> birth;
  Vec<double> death;
  ColumnStore tails;
};

// The module's vector space at a time that only moves forward.
//
// The normal form of a vector involves living generators only. Its coefficient
// on g is the value of the cocycle dual to g, so this is the persistent
// cohomology algorithm of de Silva, Morozov and Vejdemo-Johansson (2011), run
// lazily: a stored vector catches up with the deaths only when it is read.
class Quotient {
 public:
  Quotient(const Module& module, Field field);

  void advance(double time);
  void normalize(Column& vector);

  // One entry that stands for a normal form, or a single term, from now on.
  Entry abbreviate(const Column& normal);

  // Sets a vector to zero from now on. Returns the generator that dies of it (the
  // youngest), or kNone if it was zero already. `module` is the one being viewed.
  Index impose(Module& module, Column& vector);

  // The same for a sorted vector. If its last generator lives, that is the one to die,
  // and nothing needs normalising: an apparent pair.
  Index impose_sorted(Module& module, Column& vector);

  // Makes a normal form the basis element of its youngest generator. It is scaled
  // to be g - tail(g).
  void adopt(Module& module, Column& normal);

  // Rewrites a vector in the persistence basis, in rising order of generators.
  void express(Column& vector);

 private:
  // A generator with its tail, or an abbreviation, which counts as always dead.
  struct Slot {
    double death = -kNever;
    Entry* tail = nullptr;
    Index size = 0;
    Index capacity = 0;
    Index epoch = 0;  // When the tail was last normal; 0 before it is loaded.
    Coefficient sum = 0;
  };

  bool dead(Index slot) const { return slots_[slot].death <= time_; }
  Index end_youngest(Module& module, Column& vector);
  void refresh(Index root);
  void substitute(Span<Entry> vector);
  void store(Slot& slot, Span<Entry> vector);

  const Module& module_;
  Field field_;
  double time_ = -kNever;
  Index epoch_ = 2;
  Vec<Slot> slots_;
  std::vector<Column> arena_;
  Vec<Index> stack_;
  Column result_;
  std::optional<WorkingColumn> working_;
};

}  // namespace barmatch

#endif
