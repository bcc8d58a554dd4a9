#include "run.h"

#include <future>

#include "core/base/context.h"
#include "core/base/machine.h"

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace barmatch {
namespace {

Limits read_limits(const Rcpp::List& control) {
  Limits limits{Rcpp::as<int>(control["threads"]), Rcpp::as<double>(control["bytes"]),
                Rcpp::as<double>(control["steps"]), Rcpp::as<bool>(control["simd"])};
  // R, its libraries and the threads' stacks share a capped address space.
  limits.bytes = std::min(limits.bytes, address_space() / 2);
  return limits;
}

class Job {
 public:
  Job(Context& context, const std::function<void()>& job) : context_(context) {
    try {
      done_ = std::async(std::launch::async, [&context, &job] {
        const Context::Scope scope(context);
        job();
      });
    } catch (const std::system_error&) {
      throw std::bad_alloc();  // No room for the thread's stack.
    }
  }
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;

  ~Job() {
    context_.cancel();
    if (done_.valid()) done_.wait();
#ifdef __GLIBC__
    // glibc would keep what the threads freed; give it back after a sizeable job.
    if (waits_ > 10) malloc_trim(0);
#endif
  }

  bool finishes_soon() {
    ++waits_;
    return done_.wait_for(std::chrono::milliseconds(50)) == std::future_status::ready;
  }
  void rethrow_failure() { done_.get(); }

 private:
  Context& context_;
  std::future<void> done_;
  std::size_t waits_ = 0;
};

}  // namespace

void run(const Rcpp::List& control, const std::function<void()>& job) {
  Context context(read_limits(control));
  SEXP on_progress = control["on_progress"];
  SEXP on_timings = control["on_timings"];
  Job running(context, job);
  while (!running.finishes_soon()) {
    Rcpp::unwindProtect([] {
      R_CheckUserInterrupt();
      return R_NilValue;
    });
    if (on_progress != R_NilValue)
      Rcpp::Function{on_progress}(context.stage(), context.fraction());
  }
  running.rethrow_failure();
  if (on_timings != R_NilValue) Rcpp::Function{on_timings}(context.seconds_by_stage());
}

}  // namespace barmatch

// [[Rcpp::export(rng = false)]]
int cpp_processors() { return barmatch::usable_processors(); }

// [[Rcpp::export(rng = false)]]
double cpp_memory() { return barmatch::usable_memory(); }
