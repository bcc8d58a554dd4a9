#include "core/base/parallel.h"

#include <thread>

#include "core/base/machine.h"

namespace barmatch {

// A team is open while its first thread works, and then takes any place that falls idle.
class Team {
 public:
  Team(std::size_t count, const std::function<void(std::size_t, std::size_t)>& task)
      : context_(Context::current()), count_(count), task_(task) {
    helpers_.reserve(static_cast<std::size_t>(context_.limits().threads));
  }

  void run() {
    std::vector<Team*>& open = context_.open_teams_;
    {
      const std::lock_guard<std::mutex> lock(context_.mutex_);
      open.push_back(this);
      recruit();
      for (std::thread& helper : helpers_) start_elsewhere(helper);
    }
    work(0);
    {
      const std::lock_guard<std::mutex> lock(context_.mutex_);
      open.erase(std::find(open.begin(), open.end(), this));
    }
    if (!helpers_.empty()) {
      // A helper with a long task may borrow this thread's place meanwhile; the
      // last helper to finish hands its own place back to this thread.
      leave();
      for (std::thread& helper : helpers_) helper.join();
    }
    if (failure_) std::rethrow_exception(failure_);
    checkpoint();
  }

 private:
  void work(std::size_t worker) {
    try {
      for (std::size_t i = worker == 0 ? 0 : next_++; i < count_; i = next_++) {
        checkpoint();
        task_(i, worker);
      }
    } catch (const Cancelled&) {
      context_.cancel();
    } catch (...) {
      const std::lock_guard<std::mutex> lock(context_.mutex_);
      if (!failure_) failure_ = std::current_exception();
      context_.cancel();
    }
  }

  // The caller holds the context's lock.
  void recruit() {
    while (context_.idle_threads_ > 0 && next_ + helpers_.size() < count_ &&
           helpers_.size() + 1 < static_cast<std::size_t>(context_.limits().threads)) {
      try {
        helpers_.emplace_back([this, worker = helpers_.size() + 1] {
          const Context::Scope scope(context_);
          work(worker);
          leave();
        });
      } catch (const std::exception&) {
        return;  // The system has no thread to give: go on without.
      }
      --context_.idle_threads_;
      ++working_;
    }
  }

  void leave() {
    const std::lock_guard<std::mutex> lock(context_.mutex_);
    if (--working_ == 0) return;
    ++context_.idle_threads_;
    for (Team* const team : context_.open_teams_) team->recruit();
  }

  Context& context_;
  std::size_t count_;
  const std::function<void(std::size_t, std::size_t)>& task_;
  std::vector<std::thread> helpers_;
  std::atomic<std::size_t> next_{1};  // The first thread has task 0.
  int working_ = 1;
  std::exception_ptr failure_;
};

void run_tasks(std::size_t count,
               const std::function<void(std::size_t, std::size_t)>& task) {
  if (count == 1) {
    checkpoint();
    task(0, 0);
  } else if (count > 1) {
    Team(count, task).run();
  }
}

void sort_by_upper_half(Vec<std::uint64_t>& words) {
  constexpr std::size_t kBits = 11;
  constexpr std::size_t kDigits = 1 << kBits;
  if (std::is_sorted(words.begin(), words.end())) return;
  const auto digit = [](std::uint64_t word, std::size_t pass) {
    return (word >> (32 + kBits * pass)) % kDigits;
  };
  std::vector<std::array<Index, kDigits>> counts(3);
  for (const std::uint64_t word : words) {
    for (std::size_t pass = 0; pass < 3; ++pass) ++counts[pass][digit(word, pass)];
  }
  Vec<std::uint64_t> moved(words.size());
  for (std::size_t pass = 0; pass < 3; ++pass) {
    checkpoint();
    std::array<Index, kDigits>& next = counts[pass];
    if (next[digit(words[0], pass)] == words.size()) continue;
    Index before = 0;
    for (Index& count : next) before += std::exchange(count, before);
    for (const std::uint64_t word : words) moved[next[digit(word, pass)]++] = word;
    words.swap(moved);
  }
}

}  // namespace barmatch
