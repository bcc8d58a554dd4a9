#include "core/flag/graph/coded_graph.h"

#include <cstring>

#include "core/base/parallel.h"
#include "core/flag/graph/lanes.h"

namespace barmatch {
namespace {

// Positive numbers are in the order of their bit patterns.
std::uint64_t pattern_of(double time) {
  std::uint64_t bits = 0;
  if (time > 0) std::memcpy(&bits, &time, sizeof bits);
  return bits;
}

// One bit for each of a block's codes. The first loop is one that compilers vectorise,
// and the product gathers the lowest bit of each of eight bytes.
template <class Test>
Word codes_that(const std::int16_t* codes, const Test& test) {
  std::array<std::uint8_t, kWordBits> passed;
  for (Index i = 0; i < kWordBits; ++i) passed[i] = test(codes[i]) ? 1 : 0;
  const std::uint16_t one = 1;
  std::uint8_t little_endian = 0;
  std::memcpy(&little_endian, &one, 1);
  const Word gatherer = little_endian != 0 ? 0x0102040810204080 : 0x8040201008040201;
  Word word = 0;
  for (Index i = 0; i < kWordBits; i += 8) {
    Word bytes = 0;
    std::memcpy(&bytes, passed.data() + i, 8);
    word |= (bytes * gatherer) >> 56U << i;
  }
  return word;
}

}  // namespace

CodedGraph::CodedGraph(const PairTimes& times, Span<Vertex> order)
    : Graph(static_cast<Vertex>(order.size())),
      times_(times),
      order_(order.begin(), order.end()),
      blocks_(blocks_for(size())),
      codes_(blocks_ * kWordBits * size()),
      least_(blocks_ * size()),
      most_(blocks_ * size()) {
  choose_codes();
  std::optional<Points> points;
  std::optional<PointBlocks> blocks;
  if (times.points() != nullptr) blocks.emplace(points.emplace(*times.points(), order));
  using Line = std::array<Code, kWordBits>;
  const auto store = [&](Vertex u, std::size_t block, const Line& line) {
    const std::size_t place = u * blocks_ + block;
    std::copy(line.begin(), line.end(), codes_.data() + place * kWordBits);
    Code least = kLastCode;
    Code most = -kLastCode;
    for (const Code value : line) {
      least = std::min(least, value);
      most = std::max(most, value);
    }
    least_.data()[place] = least;
    most_.data()[place] = most;
  };
  // Each task measures the tiles right of the diagonal and mirrors them below it.
  run_tasks(blocks_, [&](std::size_t block, std::size_t /*worker*/) {
    const auto first = static_cast<Vertex>(block * kWordBits);
    const double threshold = times.cloud().threshold;
    Vec<Line> mirrored(kWordBits);
    for (Line& line : mirrored) line.fill(kLastCode);
    for (std::size_t other = block; other < blocks_; ++other) {
      checkpoint();
      const auto start = static_cast<Vertex>(other * kWordBits);
      for (Vertex u = first; u < block_end(block); ++u) {
        Lanes lanes;
        if (blocks) blocks->distances(u, other, lanes.data());
        Line line;
        line.fill(kLastCode);
        for (Index i = 0, count = block_end(other) - start; i < count; ++i) {
          const double value = blocks ? lanes[i] : times(order[u], order[start + i]);
          if (value <= threshold && start + i != u) line[i] = code(value);
          mirrored[i][u - first] = line[i];
        }
        store(u, other, line);
      }
      for (Vertex v = start; other > block && v < block_end(other); ++v)
        store(v, block, mirrored[v - start]);
    }
  });
}

// Any choice is right. This one covers a sample of the times, and some way below it.
void CodedGraph::choose_codes() {
  double least = kNever;
  double most = 0;
  for (std::uint64_t k = 0; k < 4 * std::uint64_t{size()}; ++k) {
    const auto u = static_cast<Vertex>(k / 4);
    const double value =
        time(u, static_cast<Vertex>((k % 4 == 0 ? u + 1 : scramble(k)) % size()));
    if (value == 0 || value == kNever) continue;
    least = std::min(least, value);
    most = std::max(most, value);
  }
  first_ = pattern_of(std::min(least, most) / 2);
  while ((pattern_of(most) - first_) >> shift_ > 60000) ++shift_;
}

CodedGraph::Code CodedGraph::code(double time) const {
  const std::uint64_t steps = (std::max(pattern_of(time), first_) - first_) >> shift_;
  return static_cast<Code>(
      static_cast<int>(std::min(steps, std::uint64_t{2} * kLastCode - 1)) - kLastCode);
}

double CodedGraph::time(Vertex u, Vertex v) const {
  const double value = times_(order_[u], order_[v]);
  return u != v && value <= times_.cloud().threshold ? value : kNever;
}

Word CodedGraph::settle(Vertex w, std::size_t block, Word tied,
                        const Edge& moment) const {
  Word joined = 0;
  for_each_bit(tied, block, [&](Vertex x) {
    if (edge(w, x) < moment) joined |= bit(x);
  });
  return joined;
}

void CodedGraph::drop_late(Vertex w, const Word* doubtful, const Edge& moment,
                           Word* set) const {
  const Code now = code(moment.time);
  for (std::size_t block = 0; block < blocks_; ++block) {
    if (doubtful[block] == 0) continue;
    const Code* const codes = row(w) + block * kWordBits;
    Word late = 0;
    Word tied = 0;
    for_each_bit(doubtful[block], 0, [&](Index i) {
      late |= static_cast<Word>(codes[i] >= now) << i;
      tied |= static_cast<Word>(codes[i] == now) << i;
    });
    set[block] &= ~late | settle(w, block, tied, moment);
  }
}

Vertex CodedGraph::waypoint(const Edge& edge) const {
  const Code* const near_low = least_.data() + edge.low * blocks_;
  const Code* const near_high = least_.data() + edge.high * blocks_;
  std::pair<double, Vertex> best{kNever, kNone};
  // No vertex whose later edge has a code above the bound can be the waypoint.
  Code bound = code(edge.time);
  const auto visit = [&](std::size_t block) {
    const Code* const low = row(edge.low) + block * kWordBits;
    const Code* const high = row(edge.high) + block * kWordBits;
    std::array<Code, kWordBits> later;
    Code least = kLastCode;
    for (Index i = 0; i < kWordBits; ++i) later[i] = std::max(low[i], high[i]);
    for (const Code value : later) least = std::min(least, value);
    if (least > bound) return;
    // A code below the edge's own proves that its vertex is in the link.
    bound = least;
    const Word tied = codes_that(later.data(), [least](Code c) { return c == least; });
    for_each_bit(tied, block, [&](Vertex x) {
      const Edge last = std::max(this->edge(edge.low, x), this->edge(edge.high, x));
      if (last < edge) best = std::min(best, {last.time, x});
    });
  };
  const std::size_t home = edge.low / kWordBits;
  visit(home);
  for (std::size_t block = 0; block < blocks_; ++block) {
    if (std::max(near_low[block], near_high[block]) <= bound && block != home)
      visit(block);
  }
  return best.second;
}

void CodedGraph::fill_rows(std::size_t block, const Edge& moment, BitMatrix& rows) const {
  const Code now = code(moment.time);
  for (auto u = static_cast<Vertex>(block * kWordBits); u < block_end(block); ++u) {
    const Code* const least = least_.data() + u * blocks_;
    const Code* const most = most_.data() + u * blocks_;
    for (std::size_t other = block; other < blocks_; ++other) {
      Word word = most[other] < now ? ~Word{0} : 0;
      if (word == 0 && least[other] <= now) {
        const Code* const codes = row(u) + other * kWordBits;
        word = codes_that(codes, [now](Code c) { return c < now; }) |
               settle(u, other, codes_that(codes, [now](Code c) { return c == now; }),
                      moment);
      }
      rows(u)[other] = word;
    }
  }
  for (std::size_t other = block + 1; other < blocks_; ++other)
    rows.mirror(size(), block, other);
}

}  // namespace barmatch
