#include "core/algebra/ladder.h"

#include "core/algebra/module.h"

namespace barmatch {
namespace {

void check_squares(const Ladder& ladder, Field field) {
  Column difference;
  for (std::size_t t = 0; t + 1 < ladder.times.size(); ++t) {
    WorkingColumn working(ladder.codomain.dimensions[t + 1], field);
    for (Index j = 0; j < ladder.domain.dimensions[t]; ++j) {
      checkpoint();
      for (const Entry& entry : ladder.domain.steps[t][j]) {
        working.add(ladder.rungs[t + 1][entry.index], entry.value);
      }
      for (const Entry& entry : ladder.rungs[t][j]) {
        working.add(ladder.codomain.steps[t][entry.index], field.negate(entry.value));
      }
      working.drain(0, difference);
      if (difference.empty()) continue;
      const std::string from = std::to_string(t + 1);
      const std::string to = std::to_string(t + 2);
      std::string message = "The square from step ";
      message.append(from).append(" to step ").append(to);
      message.append(" does not commute modulo ").append(std::to_string(field.prime()));
      message.append(": `maps[[").append(to).append("]] %*% domain[[").append(from);
      message.append("]]` and `codomain[[")
          .append(from)
          .append("]] %*% maps[[")
          .append(from);
      message.append("]]` differ in column ").append(std::to_string(j + 1)).append(".");
      throw BadInput(message);
    }
  }
}

// Every unit vector of every space is a generator, equal to its image one step on.
struct Presented {
  Presented(const Rail& rail, const Vec<double>& times, Field field) {
    Vec<double> births;
    for (Index t = 0; t < times.size(); ++t) {
      first.push_back(to_index(births.size()));
      births.resize(births.size() + rail.dimensions[t], times[t]);
      step.resize(births.size(), t);
    }
    module = Module(std::move(births));
    Quotient quotient(module, field);
    Column relation;
    for (std::size_t t = 0; t + 1 < times.size(); ++t) {
      quotient.advance(times[t + 1]);
      for (Index j = 0; j < rail.dimensions[t]; ++j) {
        checkpoint();
        relation.assign(1, {first[t] + j, field.sign(1)});
        for (const Entry& entry : rail.steps[t][j]) {
          relation.push_back({first[t + 1] + entry.index, entry.value});
        }
        quotient.impose(module, relation);
      }
    }
    generators = module.bar_generators();
    for (const Index g : generators)
      barcode.bars.push_back({module.birth[g], module.death[g]});
  }

  Module module;
  Vec<Index> first;  // The first generator of each step.
  Vec<Index> step;   // The step of each generator.
  Vec<Index> generators;
  Barcode barcode;
};

}  // namespace

BarMap ladder_map(const Ladder& ladder, Field field) {
  check_squares(ladder, field);
  const Presented domain(ladder.domain, ladder.times, field);
  const Presented codomain(ladder.codomain, ladder.times, field);
  const Vec<Index> row_of = positions_in(codomain.generators, codomain.module.size());

  Quotient quotient(codomain.module, field);
  SparseMatrix matrix;
  Column image;
  const auto add_image = [&](Index g, Coefficient factor) {
    const Index t = domain.step[g];
    for (const Entry& entry : ladder.rungs[t][g - domain.first[t]]) {
      image.push_back(
          {codomain.first[t] + entry.index, field.multiply(entry.value, factor)});
    }
  };
  for (const Index g : domain.generators) {
    checkpoint();
    image.clear();
    add_image(g, 1);
    for (const Entry& entry : domain.module.tails[g])
      add_image(entry.index, field.negate(entry.value));
    quotient.advance(domain.module.birth[g]);
    quotient.express(image);
    for (Entry& entry : image) entry.index = row_of[entry.index];
    matrix.append(image);
  }
  return {domain.barcode.bars, codomain.barcode.bars, std::move(matrix)};
}

}  // namespace barmatch
