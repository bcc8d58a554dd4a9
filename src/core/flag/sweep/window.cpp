#include "core/flag/sweep/window.h"

#include "core/flag/sweep/link.h"

namespace barmatch {

Window::Window(const Graph& graph) : graph_(graph), ops_(graph.size()) {
  for (std::size_t level = 0; level < kLevels; ++level) {
    sure_[level] = BitMatrix(groups(level), graph.size());
    possible_[level] = BitMatrix(groups(level), graph.size());
    extents_[level].resize(groups(level));
  }
}

void Window::summarise(std::size_t block) {
  const std::size_t end = std::min<std::size_t>(graph_.size(), (block + 1) * kWordBits);
  for (std::size_t u = block * kWordBits; u < end; ++u) {
    const auto any = [row = possible_[0](u)](std::size_t k) {
      return (row[k] | row[k + 1] | row[k + 2] | row[k + 3]) != 0;
    };
    // A vertex is its own neighbour, so both searches end.
    Extent extent{0, ops_.words()};
    while (!any(extent.first)) extent.first += 4;
    while (!any(extent.last - 4)) extent.last -= 4;
    extents_[0][u] = extent;
  }
  for (std::size_t level = 1; level < kLevels; ++level) {
    const std::size_t count = kWordBits >> (2 * level);
    for (std::size_t group = block * count;
         group < std::min(groups(level), (block + 1) * count); ++group) {
      std::array<const Word*, 4> all{};
      std::array<const Word*, 4> any{};
      Extent& extent = extents_[level][group] = extents_[level - 1][4 * group];
      for (std::size_t i = 0; i < 4; ++i) {
        const std::size_t member = std::min(4 * group + i, groups(level - 1) - 1);
        extent.first = std::min(extent.first, extents_[level - 1][member].first);
        extent.last = std::max(extent.last, extents_[level - 1][member].last);
        all[i] = sure_[level - 1](member);
        any[i] = possible_[level - 1](member);
      }
      Word* const sure = sure_[level](group);
      Word* const possible = possible_[level](group);
      for (std::size_t k = 0, words = ops_.words(); k < words; ++k) {
        sure[k] = all[0][k] & all[1][k] & all[2][k] & all[3][k];
        possible[k] = any[0][k] | any[1][k] | any[2][k] | any[3][k];
      }
    }
  }
}

void Window::open(const Edge& start, const Edge& close) {
  if (start == close_) {
    std::swap(sure_[0], possible_[0]);
    start_ = start;
  }
  run_tasks(blocks_for(graph_.size()), [&](std::size_t block, std::size_t /*worker*/) {
    if (!(start == start_)) graph_.fill_rows(block, start, sure_[0]);
    graph_.fill_rows(block, close, possible_[0]);
  });
  sure_[0].add_diagonal(graph_.size());
  possible_[0].add_diagonal(graph_.size());
  start_ = start;
  close_ = close;
}

bool Window::closes_on_cone() const {
  Vec<Word> everyone(ops_.words(), 0);
  for (Vertex v = 0; v < graph_.size(); ++v) set_bit(everyone.data(), v);
  for (Vertex v = 0; v < graph_.size(); ++v) {
    if (ops_.last_missing(everyone.data(), possible_[0](v)) == kNone) return true;
  }
  return false;
}

// One thread's descent through pairs of groups.
class Window::Screen {
 public:
  explicit Screen(const Window& window)
      : window_(window), ops_(window.ops_), scratch_(3, window.graph_.size()) {}

  // For empty links. A common neighbour clears all the other edges at u that it sees.
  void visit_row(Vertex u) {
    const BitMatrix& rows = window_.sure_[0];
    Word* const rest = scratch_(0);
    ops_.subtract(rest, window_.possible_[0](u), rows(u));
    for (Vertex v = ops_.next(rest, u); v != kNone; v = ops_.next(rest, v + 1)) {
      const Vertex witness = ops_.first_common(rows(u), rows(v));
      if (witness == kNone) {
        suspects.push_back(window_.graph_.edge(u, v));
      } else {
        ops_.subtract(rest, rest, rows(witness));
      }
    }
  }

  void visit(std::size_t level, Index a, Index b) {
    const std::size_t size = std::size_t{1} << (2 * level);
    const std::size_t word = b * size / kWordBits;
    const Word entering = window_.possible_[level](a)[word] &
                          ~window_.sure_[level](a)[word] &
                          bits_below(size) << (b * size % kWordBits);
    if (entering == 0 || (a != b && cleared(level, a, b))) return;
    const auto last =
        static_cast<Index>(std::min<std::size_t>(4 * a + 4, window_.groups(level - 1)));
    for (Index u = 4 * a; u < last; ++u) {
      if (level == 1) {
        const Word own =
            entering & window_.possible_[0](u)[word] & ~window_.sure_[0](u)[word];
        for_each_bit(own, word, [&](Vertex v) {
          if (u < v && !cleared(0, u, v)) suspects.push_back(window_.graph_.edge(u, v));
        });
        continue;
      }
      for (Index v = std::max(u, 4 * b); v < 4 * b + 4 && v < window_.groups(level - 1);
           ++v) {
        visit(level - 1, u, v);
      }
    }
  }

  Vec<Edge> suspects;
  std::size_t tests = 0;

 private:
  // Works only on the words in which both groups have neighbours, and numbers the
  // vertices from the first of them.
  bool cleared(std::size_t level, Index a, Index b) {
    ++tests;
    const Vec<Extent>& extents = window_.extents_[level];
    const std::size_t first = std::max(extents[a].first, extents[b].first);
    const std::size_t last = std::min(extents[a].last, extents[b].last);
    if (first >= last) return false;
    ops_.resize((last - first) * kWordBits);
    const auto origin = static_cast<Index>(first * kWordBits);
    const auto rows = [&](Index v) { return window_.sure_[0](origin + v) + first; };
    const BitMatrix& sure = window_.sure_[level];
    const BitMatrix& possible = window_.possible_[level];
    Word* const core = scratch_(0);
    Word* const rest = scratch_(1);
    Word* const reached = scratch_(2);
    if (!ops_.intersect(core, sure(a) + first, sure(b) + first)) return false;
    ops_.intersect(rest, possible(a) + first, possible(b) + first);
    if (hint_ < origin || hint_ >= last * kWordBits || !has_bit(core, hint_ - origin))
      hint_ = origin + ops_.first(core);
    if (!ops_.subtract(rest, rest, rows(hint_ - origin))) return true;
    ops_.intersect(reached, core, rows(hint_ - origin));
    // A vertex out of reach may come within it later, so a few misses are allowed.
    Index from = 0;
    for (int misses = 0; misses < 4;) {
      Index y = ops_.next(rest, from);
      if (y == kNone) y = ops_.first(rest);
      from = y + 1;
      const Index bridge = ops_.first_common(reached, rows(y));
      if (bridge == kNone) {
        ++misses;
        continue;
      }
      if (!ops_.subtract(rest, rest, rows(bridge))) {
        hint_ = origin + bridge;
        return true;
      }
      ops_.add_common(reached, core, rows(bridge));
    }
    return false;
  }

  const Window& window_;
  RowOps ops_;
  BitMatrix scratch_;
  Index hint_ = 0;
};

bool Window::find_suspects(Question question, std::size_t limit, Vec<Edge>& suspects) {
  if (question == Question::disconnected)
    parallel_each(blocks_for(graph_.size()), 48,
                  [this](Index block) { summarise(block); });
  const std::size_t blocks = blocks_for(graph_.size());
  std::vector<Vec<Edge>> found(blocks);
  std::atomic<std::size_t> total{0};
  std::atomic<std::size_t> tests{0};
  run_tasks(blocks, [&](std::size_t a, std::size_t /*worker*/) {
    Screen screen(*this);
    const bool by_rows = question == Question::empty;
    const std::size_t end =
        by_rows ? std::min<std::size_t>(graph_.size(), (a + 1) * kWordBits) : blocks;
    for (auto k = static_cast<Index>(by_rows ? a * kWordBits : a);
         k < end && total <= limit; ++k) {
      checkpoint();
      const std::size_t before = screen.suspects.size();
      by_rows ? screen.visit_row(k) : screen.visit(kLevels - 1, static_cast<Index>(a), k);
      if (screen.suspects.size() > before) total += screen.suspects.size() - before;
    }
    tests += screen.tests;
    found[a] = std::move(screen.suspects);
  });
  tests_ = tests;
  suspects.clear();
  if (total > limit) return false;
  for (const Vec<Edge>& part : found)
    suspects.insert(suspects.end(), part.begin(), part.end());
  return true;
}

// One thread's exact links: only the pairs that enter inside the window are measured.
class Window::Exact {
 public:
  explicit Exact(const Window& window)
      : window_(window), ops_(window.ops_), scratch_(5, window.graph_.size()) {}

  bool link_is_empty(const Edge& edge) {
    Word* const link = open(edge);
    for (Index x = ops_.first(link); x != kNone; x = ops_.next(link, x + 1)) {
      if (joined(edge.low, x) && joined(edge.high, x)) return false;
    }
    return true;
  }

  const Vec<Index>& components(const Edge& edge) {
    Word* const link = open(edge);
    drop_late(edge.low, link);
    drop_late(edge.high, link);
    find_components(ops_, link, window_.sure_[0], scratch_(1), scratch_(2), firsts_);
    if (firsts_.size() > 1)
      find_components(ops_, link, *this, scratch_(1), scratch_(2), firsts_);
    return firsts_;
  }

  // The neighbours of w in the link, valid until the next call.
  const Word* operator()(Index w) {
    ops_.intersect(scratch_(3), scratch_(0), window_.possible_[0](w));
    drop_late(w, scratch_(3));
    return scratch_(3);
  }

 private:
  Word* open(const Edge& edge) {
    edge_ = edge;
    ops_.intersect(scratch_(0), window_.possible_[0](edge.low),
                   window_.possible_[0](edge.high));
    clear_bit(scratch_(0), edge.low);
    clear_bit(scratch_(0), edge.high);
    return scratch_(0);
  }

  bool joined(Vertex u, Vertex v) const {
    return has_bit(window_.sure_[0](u), v) || window_.graph_.edge(u, v) < edge_;
  }

  void drop_late(Vertex u, Word* set) {
    if (ops_.subtract(scratch_(4), set, window_.sure_[0](u)))
      window_.graph_.drop_late(u, scratch_(4), edge_, set);
  }

  const Window& window_;
  RowOps ops_;
  BitMatrix scratch_;
  Edge edge_{};
  Vec<Index> firsts_;
};

Cells Window::settle(Question question, Span<Edge> suspects) const {
  constexpr std::size_t kSliceSize = 128;
  Cells cells(question == Question::empty ? 1 : 2);
  std::vector<Cells> found(suspects.size() / kSliceSize + 1, cells);
  parallel_for(suspects.size(), kSliceSize,
               [&](std::size_t first, std::size_t last, std::size_t /*worker*/) {
                 Exact exact(*this);
                 Cells& part = found[first / kSliceSize];
                 for (std::size_t k = first; k < last; ++k) {
                   checkpoint();
                   if (question == Question::empty) {
                     if (exact.link_is_empty(suspects[k])) part.add(suspects[k]);
                     continue;
                   }
                   const Vec<Index>& firsts = exact.components(suspects[k]);
                   if (firsts.size() < 2) continue;
                   for (const Vertex& x : firsts) part.add(suspects[k], &x);
                 }
               });
  for (const Cells& part : found) cells.append(part);
  return cells;
}

}  // namespace barmatch
