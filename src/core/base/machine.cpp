#include "core/base/machine.h"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <limits>

#ifdef _WIN32
#ifndef NOMINMAX
#define NOMINMAX
#endif
#include <windows.h>
#else
#include <pthread.h>
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>
#endif

namespace barmatch {
namespace {

constexpr double kUnlimited = std::numeric_limits<double>::infinity();

double physical_memory() {
#ifdef _WIN32
  MEMORYSTATUSEX status{};
  status.dwLength = sizeof status;
  if (GlobalMemoryStatusEx(&status) != 0) return static_cast<double>(status.ullTotalPhys);
#elif defined(_SC_PHYS_PAGES)
  const double bytes = static_cast<double>(sysconf(_SC_PHYS_PAGES)) *
                       static_cast<double>(sysconf(_SC_PAGESIZE));
  if (bytes > 1) return bytes;
#endif
  return 8e9;  // The system does not say.
}

// The number at this place in a file, or no limit if that is not a positive one.
double number_in(const std::string& path, int place) {
  std::ifstream file(path);
  double number = 0;
  for (int k = 0; k <= place; ++k) file >> number;
  return file && number > 0 ? number : kUnlimited;
}

// The least that `read` finds in the folders of this process's control group and its
// parents. A line is "number:controllers:path", with no controllers in version 2.
template <class Read>
double least_limit(const std::string& membership, const std::string& root,
                   const std::string& controller, const Read& read) {
  double limit = kUnlimited;
  std::ifstream groups(membership);
  for (std::string line; std::getline(groups, line);) {
    const std::size_t first = line.find(':');
    const std::size_t second = line.find(':', first + 1);
    if (second == std::string::npos) continue;
    const bool unified = second == first + 1;
    if (!unified && line.find(controller, first) > second) continue;
    std::string folder = root;
    if (!unified) folder.append("/").append(controller);
    for (std::string path = line.substr(second + 1);; path.resize(path.rfind('/'))) {
      limit = std::min(limit, read(folder + path, unified));
      if (path.find('/') == std::string::npos) break;
    }
  }
  return limit;
}

}  // namespace

int usable_processors() {
  static const double quota =
      std::ceil(control_group_processors("/proc/self/cgroup", "/sys/fs/cgroup"));
  double count = std::thread::hardware_concurrency();
#ifdef __linux__
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) count = CPU_COUNT(&allowed);
#endif
  return std::max(1, static_cast<int>(std::min(count, quota)));
}

void start_elsewhere([[maybe_unused]] std::thread& thread) {
#if defined(__linux__) && defined(__GLIBC__)
  cpu_set_t allowed;
  const int own = sched_getcpu();
  if (own < 0 || sched_getaffinity(0, sizeof allowed, &allowed) != 0) return;
  cpu_set_t others = allowed;
  CPU_CLR(own, &others);
  if (pthread_setaffinity_np(thread.native_handle(), sizeof others, &others) == 0)
    pthread_setaffinity_np(thread.native_handle(), sizeof allowed, &allowed);
#endif
}

double address_space() {
#ifdef __linux__
  rlimit cap{};
  if (getrlimit(RLIMIT_AS, &cap) == 0 && cap.rlim_cur != RLIM_INFINITY)
    return static_cast<double>(cap.rlim_cur);
#endif
  return sizeof(void*) == 4 ? 2e9 : kUnlimited;
}

double control_group_limit(const std::string& membership, const std::string& root) {
  return least_limit(
      membership, root, "memory", [](const std::string& folder, bool unified) {
        return number_in(folder + (unified ? "/memory.max" : "/memory.limit_in_bytes"),
                         0);
      });
}

// A quota is so many microseconds of work in each period.
double control_group_processors(const std::string& membership, const std::string& root) {
  return least_limit(
      membership, root, "cpu", [](const std::string& folder, bool unified) {
        const double quota =
            number_in(folder + (unified ? "/cpu.max" : "/cpu.cfs_quota_us"), 0);
        const double period = unified ? number_in(folder + "/cpu.max", 1)
                                      : number_in(folder + "/cpu.cfs_period_us", 0);
        return period < kUnlimited ? quota / period : kUnlimited;
      });
}

double usable_memory() {
  static const double fixed = std::min(
      physical_memory(), control_group_limit("/proc/self/cgroup", "/sys/fs/cgroup"));
  return std::min(fixed, address_space());
}

}  // namespace barmatch
