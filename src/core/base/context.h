// The one interface through which a host reaches a running computation:
// cancelling, progress, the number of threads and the limits on its size.
#ifndef BARMATCH_CORE_BASE_CONTEXT_H
#define BARMATCH_CORE_BASE_CONTEXT_H

#include <atomic>
#include <chrono>
#include <cstdint>
#include <exception>
#include <limits>
#include <map>
#include <mutex>
#include <stdexcept>
#include <string>
#include <vector>

#include "core/base/pages.h"

// States what the code relies on. Only the sanitizer builds evaluate the condition.
#ifdef BARMATCH_CHECKED
#define BARMATCH_INVARIANT(...) \
  if (!(__VA_ARGS__)) throw std::logic_error("broken invariant: " #__VA_ARGS__)
#else
#define BARMATCH_INVARIANT(...) static_cast<void>(0)
#endif

namespace barmatch {

struct Cancelled : std::exception {};

// The input is wrong; the message names the place.
struct BadInput : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// The input is right but exceeds a limit; the message says what would fit.
struct TooLarge : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct Limits {
  int threads = 1;
  double bytes = std::numeric_limits<double>::infinity();
  // Estimated row operations; one takes some tens of nanoseconds.
  double steps = std::numeric_limits<double>::infinity();
  bool simd = true;
};

class Team;

class Context {
 public:
  explicit Context(const Limits& limits)
      : limits_(limits), idle_threads_(limits.threads - 1) {}

  // Binds the calling thread to a context for as long as it lives.
  class Scope {
   public:
    explicit Scope(Context& context, const char* side = "");
    ~Scope();
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;

   private:
    Context* outer_;
    const char* outer_side_;
  };

  // The calling thread's context. Throws if it has none.
  static Context& current();

  const Limits& limits() const { return limits_; }
  void cancel() { cancelled_ = true; }
  bool cancelled() const { return cancelled_.load(std::memory_order_relaxed); }
  void charge(std::int64_t bytes);
  void refund(std::int64_t bytes) { bytes_ -= bytes; }
  SparePages& spare_pages() { return spare_pages_; }

  std::string stage() const;
  double fraction() const { return fraction_; }
  std::map<std::string, double> seconds_by_stage() const;

 private:
  friend class Stage;
  friend class Team;
  Limits limits_;
  std::atomic<bool> cancelled_{false};
  std::atomic<std::int64_t> bytes_{0};
  std::atomic<double> fraction_{0};
  SparePages spare_pages_;
  mutable std::mutex mutex_;  // Guards all below.
  int idle_threads_;
  std::vector<Team*> open_teams_;
  std::string stage_;
  std::map<std::string, double> seconds_;
};

// Names and times a stretch of work.
class Stage {
 public:
  explicit Stage(const std::string& name);
  ~Stage();
  Stage(const Stage&) = delete;
  Stage& operator=(const Stage&) = delete;

  // Publishes this stage and how far it has come. Also a checkpoint.
  void report(std::size_t done, std::size_t total) const;

 private:
  Context& context_;
  std::string name_;
  double* seconds_ = nullptr;
  std::chrono::steady_clock::time_point start_;
};

// Throws Cancelled once the host has asked to stop. Every long loop calls it.
void checkpoint();

// The same on one step in a few thousand, for loops with tiny bodies.
inline void checkpoint(std::size_t step) {
  if (step % 4096 == 0) checkpoint();
}

// Memory that counts against the budget of the calling thread's context, if it has one.
void* allocate_bytes(std::size_t bytes);
void release_bytes(void* block, std::size_t bytes) noexcept;

// A number as a message shows it, rounded, and in a form that R reads.
std::string brief(double value, int digits = 2);
// A large one as people say it: "1,200" or "4.2 million".
std::string spoken(double value);
// One that is over a limit, and must still look so when both are rounded.
std::string spoken_above(double value, double limit);

}  // namespace barmatch

#endif
