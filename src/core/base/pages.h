// The memory of large arrays. On Linux each has a mapping of its own, in huge pages,
// which save most page faults and address lookups.
#ifndef BARMATCH_CORE_BASE_PAGES_H
#define BARMATCH_CORE_BASE_PAGES_H

#include <array>
#include <cstddef>
#include <mutex>

namespace barmatch {

// Huge pages of freed arrays, which later arrays take over. The system clears each fresh
// page, and that takes as long as a pass over the array.
class SparePages {
 public:
  SparePages() = default;
  ~SparePages();
  SparePages(const SparePages&) = delete;
  SparePages& operator=(const SparePages&) = delete;

  // Returns false if there is no room for the page.
  bool keep(void* page);
  // The page that was kept last, or null.
  void* take();

 private:
  std::mutex mutex_;
  // At most 256 MB, as these pages do not count against the memory budget.
  std::array<void*, 128> pages_{};
  std::size_t count_ = 0;
};

// `spare` may be null.
void* allocate_block(std::size_t bytes, SparePages* spare);
void release_block(void* block, std::size_t bytes, SparePages* spare) noexcept;

// A hint that a large block, which someone else has allocated, will be filled whole.
void prefer_huge_pages(void* block, std::size_t bytes);

}  // namespace barmatch

#endif
