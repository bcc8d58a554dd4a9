#include "core/cubical/flow.h"

#include "core/base/parallel.h"

namespace barmatch {

// An edge that pairs with a square equals the opposite edge, plus the side that leads to
// that, less the side that leads back. One that pairs with a vertex is zero.
EdgeFlow::EdgeFlow(const Grid& grid, const CubeGradient& gradient, Span<Cube> critical,
                   Span<Index> dropped, Field field)
    : grid_(grid),
      field_(field),
      critical_(to_index(critical.size())),
      values_(std::size_t{3} * grid.sites()),
      blocks_((Index{1} << 31) / kBlock) {
  std::array<Index, 24> first{};
  for (Index step = 0; step < 24; ++step) {
    const Index along = step / 8;
    const Index axis = step % 8 / 2 - 1;
    if (axis == kNone || axis == along) continue;
    const bool forwards = step % 2 == 1;
    const Cube edge = grid.vertex_at(grid.stride(2) + grid.stride(1) + 1) ^ 1U << along;
    const Cube square = grid.step(edge, axis, forwards);
    steps_[step] = {place(grid.step(square, axis, forwards)) - place(edge),
                    place(grid.step(square, along, !forwards)) - place(edge),
                    place(grid.step(square, along, forwards)) - place(edge)};
    first[step] = kOpen + step;
  }
  parallel_each(grid.sites(), 1 << 18, [&](Index site) {
    for (Index along = 0; along < 3; ++along) {
      new (values_.data() + 3 * site + along) std::atomic<Index>(
          first[8 * along + gradient.code(grid.vertex_at(site) ^ 1U << along)]);
    }
  });
  for (Index k = 0; k < critical_; ++k) set(place(critical[k]), 2 * (k + 1));
  for (const Index k : dropped) set(place(critical[k]), 0);
}

inline Span<Entry> EdgeFlow::terms(Index value, Entry& single) const {
  const Index name = value / 2;
  if (name <= critical_) return {&(single = {name - 1, 1}), name == 0 ? 0U : 1U};
  const Index place = name - critical_ - 1;
  const Entry* const head = blocks_[place / kBlock].data() + place % kBlock;
  return {head + 1, head->index};
}

// Takes the sign of `a`, so that its terms can be copied as they are.
Index EdgeFlow::Reader::sum_of(Index a, Index b) {
  if (a / 2 == b / 2 && (a != b || flow_.field_.prime() == 2)) return 0;
  std::array<Entry, 2> singles{};
  const Span<Entry> left = flow_.terms(a, singles[0]);
  const Span<Entry> right = flow_.terms(b, singles[1]);
  const std::size_t room = 1 + left.size() + right.size();
  if (used_ + room > kBlock) {
    block_ = flow_.next_block_++;
    to_index(flow_.critical_ + (std::size_t{block_} + 2) * kBlock);
    flow_.blocks_[block_] = Buffer<Entry>(std::max<std::size_t>(kBlock, room));
    used_ = 0;
  }
  Entry* const head = flow_.blocks_[block_].data() + used_;
  Entry* out = head + 1;
  const Entry* next = left.begin();
  const Entry* other = right.begin();
  const Field field = flow_.field_;
  // Minus a coefficient v is prime + (kNone * v), as the product wraps round.
  const Coefficient offset = (a ^ b) % 2 * field.prime();
  const Coefficient factor = (a ^ b) % 2 == 1 ? kNone : 1;
  // No branch depends on which term is next.
  while (next != left.end() && other != right.end()) {
    const Index from_left = next->index <= other->index ? 1 : 0;
    const Index from_right = other->index <= next->index ? 1 : 0;
    *out = {std::min(next->index, other->index),
            field.add(from_left * next->value,
                      from_right * (offset + factor * other->value))};
    out += out->value != 0 ? 1 : 0;
    next += from_left;
    other += from_right;
  }
  for (; next != left.end(); ++next) *out++ = *next;
  for (; other != right.end(); ++other)
    *out++ = {other->index, offset + factor * other->value};
  const auto size = static_cast<Index>(out - head - 1);
  if (size == 0) return 0;
  if (size == 1 && head[1].value == 1) return 2 * (head[1].index + 1) + a % 2;
  head->index = size;
  const Index name = flow_.critical_ + 1 + block_ * kBlock + static_cast<Index>(used_);
  used_ += size + 1;
  return 2 * name + a % 2;
}

void EdgeFlow::Reader::add_terms(Index place, Coefficient factor, Column& sum) {
  Index value = flow_.value(place);
  if (value >= kOpen) value = evaluate(place, value);
  if (value % 2 == 1) factor = flow_.field_.negate(factor);
  Entry single{};
  for (const Entry& entry : flow_.terms(value, single))
    sum.push_back({entry.index, flow_.field_.multiply(entry.value, factor)});
}

// Goes depth first. The open values are the highest, so one maximum tells whether a side
// is open, and which.
Index EdgeFlow::Reader::evaluate(Index edge, Index open) {
  std::atomic<Index>* const values = flow_.values_.data();
  const std::array<Index, 3>* const steps = flow_.steps_.data();
  Waiting* waiting = waiting_.data();
  for (std::size_t depth = 0, room = waiting_.size();;) {
    const auto [across, there, back] = steps[open - kOpen];
    const Index a = values[edge + across].load(std::memory_order_acquire);
    const Index b = values[edge + there].load(std::memory_order_acquire);
    const Index c = values[edge + back].load(std::memory_order_acquire);
    Index value = std::max(a, std::max(b, c));
    if (value >= kOpen) {
      if (depth == room) {
        waiting_.resize(room = 2 * room + 64);
        waiting = waiting_.data();
      }
      waiting[depth++] = {edge, std::exchange(open, value)};
      edge += b == value ? there : c == value ? back : across;
      continue;
    }
    const auto plus = [&](Index p, Index q) {
      return p < 2 || q < 2 ? std::max(p, q) : sum_of(p, q);
    };
    // Mostly one side at most is not zero, and then that is the sum.
    const int terms = (a >= 2 ? 1 : 0) + (b >= 2 ? 1 : 0) + (c >= 2 ? 1 : 0);
    value = terms < 2 ? std::max(a, std::max(b, c ^ 1)) : plus(plus(a, c ^ 1), b);
    values[edge].store(value, std::memory_order_release);
    if (depth == 0) return value;
    checkpoint(++evaluated_);
    edge = waiting[--depth].edge;
    open = waiting[depth].open;
  }
}

}  // namespace barmatch
