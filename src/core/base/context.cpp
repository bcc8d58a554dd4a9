#include "core/base/context.h"

#include <array>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <utility>

#ifdef __linux__
#include <sys/mman.h>
#include <unistd.h>
#endif
// AddressSanitizer guards only what comes from the heap.
#if defined(MADV_HUGEPAGE) && !defined(__SANITIZE_ADDRESS__)
#define BARMATCH_HUGE_PAGES
#endif

namespace barmatch {
namespace {

thread_local Context* bound_context = nullptr;
thread_local const char* bound_side = "";
// Small allocations gather here, so that threads rarely touch the shared count.
thread_local std::int64_t unreported_bytes = 0;
constexpr std::int64_t kReportEvery = 1 << 16;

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

// Huge pages save most page faults and address lookups, but only where they fit whole.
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
#endif

}  // namespace

Context::Scope::Scope(Context& context, const char* side)
    : outer_(bound_context), outer_side_(bound_side) {
  bound_context = &context;
  bound_side = side;
}

Context::Scope::~Scope() {
  bound_context->bytes_ += unreported_bytes;
  unreported_bytes = 0;
  bound_context = outer_;
  bound_side = outer_side_;
}

Context& Context::current() {
  if (bound_context == nullptr) throw std::logic_error("no context on this thread");
  return *bound_context;
}

void Context::charge(std::int64_t bytes) {
  if (static_cast<double>(bytes_ + bytes) > limits_.bytes) {
    throw TooLarge("The computation outgrew its memory budget of " +
                   brief(limits_.bytes / 1e9) + " GB.");
  }
  bytes_ += bytes;
}

std::string Context::stage() const {
  const std::lock_guard<std::mutex> lock(mutex_);
  return stage_;
}

std::map<std::string, double> Context::seconds_by_stage() const {
  const std::lock_guard<std::mutex> lock(mutex_);
  return seconds_;
}

Stage::Stage(const std::string& name)
    : context_(Context::current()),
      name_(*bound_side == '\0' ? name : bound_side + (": " + name)),
      start_(std::chrono::steady_clock::now()) {
  report(0, 1);
  const std::lock_guard<std::mutex> lock(context_.mutex_);
  seconds_ = &context_.seconds_[name_];
}

Stage::~Stage() {
  const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start_;
  const std::lock_guard<std::mutex> lock(context_.mutex_);
  *seconds_ += spent.count();
}

void Stage::report(std::size_t done, std::size_t total) const {
  if (context_.cancelled()) throw Cancelled();
  const std::lock_guard<std::mutex> lock(context_.mutex_);
  context_.stage_ = name_;
  context_.fraction_ =
      total == 0 ? 1 : static_cast<double>(done) / static_cast<double>(total);
}

void checkpoint() {
  if (bound_context != nullptr && bound_context->cancelled()) throw Cancelled();
}

void* allocate_bytes(std::size_t bytes) {
  if (bound_context != nullptr) {
    const std::int64_t total = unreported_bytes + static_cast<std::int64_t>(bytes);
    if (total >= kReportEvery) bound_context->charge(total);
    unreported_bytes = total >= kReportEvery ? 0 : total;
  }
#ifdef BARMATCH_HUGE_PAGES
  if (bytes >= kHugePage / 2) return map_huge_pages(mapped_size(bytes));
#endif
  return ::operator new(bytes);
}

void release_bytes(void* block, std::size_t bytes) noexcept {
#ifdef BARMATCH_HUGE_PAGES
  if (bytes >= kHugePage / 2) munmap(std::exchange(block, nullptr), mapped_size(bytes));
#endif
  ::operator delete(block);
  if (bound_context == nullptr) return;
  unreported_bytes -= static_cast<std::int64_t>(bytes);
  if (unreported_bytes < -kReportEvery)
    bound_context->refund(-std::exchange(unreported_bytes, 0));
}

void prefer_huge_pages([[maybe_unused]] void* block, [[maybe_unused]] std::size_t bytes) {
#ifdef BARMATCH_HUGE_PAGES
  const std::size_t skip = to_huge_page(block);
  if (bytes >= skip + kHugePage)
    madvise(static_cast<char*>(block) + skip, (bytes - skip) / kHugePage * kHugePage,
            MADV_HUGEPAGE);
#endif
}

std::string brief(double value, int digits) {
  std::array<char, 40> text{};
  std::snprintf(text.data(), text.size(), "%.*g", digits, value);
  const double rounded = std::strtod(text.data(), nullptr);
  if (rounded >= 10 && rounded < 1e15 && rounded == std::floor(rounded))
    std::snprintf(text.data(), text.size(), "%.0f", rounded);
  return text.data();
}

std::string spoken(double value) {
  const std::array<const char*, 3> names{" million", " billion", " trillion"};
  for (std::size_t k = names.size(); k-- > 0;) {
    const double unit = std::pow(1000.0, static_cast<double>(k + 2));
    if (value >= 0.995 * unit) return spoken(value / unit) + names[k];
  }
  std::string text = brief(value);
  return value >= 995 ? text.insert(text.size() - 3, ",") : text;
}

std::string spoken_above(double value, double limit) {
  return spoken(value < 1.1 * limit ? 1.1 * limit : value);
}

}  // namespace barmatch
