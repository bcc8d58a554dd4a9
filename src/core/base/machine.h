// What the operating system lets this process have.
#ifndef BARMATCH_CORE_BASE_MACHINE_H
#define BARMATCH_CORE_BASE_MACHINE_H

#include <string>
#include <thread>

namespace barmatch {

int usable_processors();

// Linux may queue a new thread behind the one that made it for some 10 ms, although
// another processor is idle. This moves it off the caller's, and then leaves it free.
void start_elsewhere(std::thread& thread);

// The cap on the address space, in bytes, or infinity.
double address_space();

// The lowest memory limit of the control groups that a file like /proc/self/cgroup names
// and of their ancestors, which are mounted under `root`; or infinity.
double control_group_limit(const std::string& membership, const std::string& root);

// Likewise the lowest quota of processors, which need not be a whole number.
double control_group_processors(const std::string& membership, const std::string& root);

// The least of the address space, the groups' limit and the physical memory.
double usable_memory();

}  // namespace barmatch

#endif
