#include "core/base/pages.h"

#include <cstdint>
#include <new>

#ifdef __linux__
#include <sys/mman.h>
#include <unistd.h>
#endif
// AddressSanitizer guards only what comes from the heap.
#if defined(MADV_HUGEPAGE) && defined(MREMAP_FIXED) && !defined(__SANITIZE_ADDRESS__)
#define BARMATCH_HUGE_PAGES
#endif

namespace barmatch {
namespace {

#ifdef BARMATCH_HUGE_PAGES
constexpr std::size_t kHugePage = std::size_t{2} << 20;

std::size_t to_huge_page(const void* address) {
  return (kHugePage - reinterpret_cast<std::uintptr_t>(address) % kHugePage) % kHugePage;
}

// A last huge page that would be at least half full is taken whole.
std::size_t mapped_size(std::size_t bytes) {
  const auto unit = bytes % kHugePage < kHugePage / 2
                        ? static_cast<std::size_t>(sysconf(_SC_PAGESIZE))
                        : kHugePage;
  return (bytes + unit - 1) / unit * unit;
}

// The block starts where a huge page does.
char* map_huge_pages(std::size_t bytes) {
  const std::size_t span = (bytes / kHugePage + 2) * kHugePage;
  void* const mapped =
      mmap(nullptr, span, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) throw std::bad_alloc();  // NOLINT(performance-no-int-to-ptr)
  char* const first = static_cast<char*>(mapped);
  const std::size_t skip = to_huge_page(first);
  const std::size_t end = skip + bytes;
  if (skip > 0) munmap(first, skip);
  munmap(first + end, span - end);
  madvise(first + skip, bytes, MADV_HUGEPAGE);
  return first + skip;
}

// Moves spare pages into a block that has none yet.
void adopt_pages(char* block, std::size_t bytes, SparePages& spare) {
  for (std::size_t done = 0; done + kHugePage <= bytes; done += kHugePage) {
    void* const page = spare.take();
    if (page == nullptr) return;
    if (mremap(page, kHugePage, kHugePage, MREMAP_MAYMOVE | MREMAP_FIXED, block + done) !=
        block + done) {
      munmap(page, kHugePage);
      munmap(block, bytes);
      throw std::bad_alloc();
    }
  }
}
#endif

}  // namespace

SparePages::~SparePages() {
#ifdef BARMATCH_HUGE_PAGES
  while (count_ > 0) munmap(pages_[--count_], kHugePage);
#endif
}

bool SparePages::keep(void* page) {
  const std::lock_guard<std::mutex> lock(mutex_);
  if (count_ == pages_.size()) return false;
  pages_[count_++] = page;
  return true;
}

void* SparePages::take() {
  const std::lock_guard<std::mutex> lock(mutex_);
  return count_ == 0 ? nullptr : pages_[--count_];
}

void* allocate_block(std::size_t bytes, [[maybe_unused]] SparePages* spare) {
#ifdef BARMATCH_HUGE_PAGES
  if (bytes >= kHugePage / 2) {
    char* const block = map_huge_pages(mapped_size(bytes));
    if (spare != nullptr) adopt_pages(block, mapped_size(bytes), *spare);
    return block;
  }
#endif
  return ::operator new(bytes);
}

void release_block(void* block, [[maybe_unused]] std::size_t bytes,
                   [[maybe_unused]] SparePages* spare) noexcept {
#ifdef BARMATCH_HUGE_PAGES
  if (bytes >= kHugePage / 2) {
    char* rest = static_cast<char*>(block);
    std::size_t left = mapped_size(bytes);
    for (; spare != nullptr && left >= kHugePage && spare->keep(rest); left -= kHugePage)
      rest += kHugePage;
    if (left > 0) munmap(rest, left);
    return;
  }
#endif
  ::operator delete(block);
}

void prefer_huge_pages([[maybe_unused]] void* block, [[maybe_unused]] std::size_t bytes) {
#ifdef BARMATCH_HUGE_PAGES
  const std::size_t skip = to_huge_page(block);
  if (bytes >= skip + kHugePage)
    madvise(static_cast<char*>(block) + skip, (bytes - skip) / kHugePage * kHugePage,
            MADV_HUGEPAGE);
#endif
}

}  // namespace barmatch
