// Runs the core on a thread of its own, while R's thread watches for interrupts.
#ifndef BARMATCH_RUN_H
#define BARMATCH_RUN_H

#include <Rcpp/Lightest>
#include <functional>

namespace barmatch {

// `control` comes from run_control() in R. `job` must not touch R. When this returns
// or throws, every thread of the job has ended.
void run(const Rcpp::List& control, const std::function<void()>& job);

}  // namespace barmatch

#endif
