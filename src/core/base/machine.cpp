#include "core/base/machine.h"

#include <algorithm>
#include <fstream>
#include <limits>
#include <thread>

#ifdef _WIN32
#ifndef NOMINMAX
#define NOMINMAX
#endif
#include <windows.h>
#else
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

}  // namespace

int usable_processors() {
#ifdef __linux__
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
#endif
  return std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
}

double address_space() {
#ifdef __linux__
  rlimit cap{};
  if (getrlimit(RLIMIT_AS, &cap) == 0 && cap.rlim_cur != RLIM_INFINITY)
    return static_cast<double>(cap.rlim_cur);
#endif
  return sizeof(void*) == 4 ? 2e9 : kUnlimited;
}

// A line is "number:controllers:path", with no controllers in version 2.
double control_group_limit(const std::string& membership, const std::string& root) {
  double limit = kUnlimited;
  std::ifstream groups(membership);
  for (std::string line; std::getline(groups, line);) {
    const std::size_t first = line.find(':');
    const std::size_t second = line.find(':', first + 1);
    if (second == std::string::npos) continue;
    const bool unified = second == first + 1;
    if (!unified && line.find("memory", first) > second) continue;
    const std::string folder = unified ? root : root + "/memory";
    for (std::string path = line.substr(second + 1);; path.resize(path.rfind('/'))) {
      std::ifstream file(folder + path +
                         (unified ? "/memory.max" : "/memory.limit_in_bytes"));
      double bytes = 0;
      if (file >> bytes && bytes > 0) limit = std::min(limit, bytes);
      if (path.find('/') == std::string::npos) break;
    }
  }
  return limit;
}

double usable_memory() {
  static const double fixed = std::min(
      physical_memory(), control_group_limit("/proc/self/cgroup", "/sys/fs/cgroup"));
  return std::min(fixed, address_space());
}

}  // namespace barmatch
