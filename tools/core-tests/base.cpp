// Sorting, and what the machine allows.
#include <filesystem>
#include <fstream>

#include "check.h"
#include "core/base/machine.h"
#include "core/base/parallel.h"

namespace checks {
namespace {

void sorting_matches_the_library(Random& random) {
  Vec<Vertex> values(100000);
  const std::size_t distinct = std::size_t{1} << random.below(20);
  for (Vertex& value : values) value = random.below(distinct);
  Vec<Vertex> expected = values;
  std::sort(expected.begin(), expected.end());
  parallel_sort(values);
  expect(values == expected, "sorted");
}

void keys_order_as_they_compare(Random& random) {
  Vec<double> keys(3000);
  for (double& key : keys)
    key = (random.below(41) - 20.0) * (1 + 1e-12 * random.below(3));
  Vec<Index> expected = identity_order(keys.size());
  std::stable_sort(expected.begin(), expected.end(),
                   [&](Index a, Index b) { return keys[a] < keys[b]; });
  expect(order_by(keys.size(), [&](Index k) { return keys[k]; }) == expected,
         "the order");
}

void control_groups_set_limits(Random& random) {
  namespace fs = std::filesystem;
  const fs::path root = "core-tests-groups";
  const auto write = [&](const std::string& name, const std::string& text) {
    fs::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text << "\n";
  };
  const auto limit = [&] {
    return control_group_limit((root / "self").string(), root.string());
  };
  const Vertex bytes = 1000 + random.below(1000);
  write("self", "0::/a/b");
  write("a/b/memory.max", "max");
  const double unlimited = limit();
  write("a/memory.max", std::to_string(bytes));
  const double inherited = limit();
  write("self", "5:cpu:/a\n4:memory:/c");
  write("memory/c/memory.limit_in_bytes", std::to_string(2 * bytes));
  const double older = limit();
  const auto processors = [&] {
    return control_group_processors((root / "self").string(), root.string());
  };
  write("cpu/a/cpu.cfs_quota_us", "-1");
  write("cpu/a/cpu.cfs_period_us", "100000");
  const double no_quota = processors();
  write("cpu/a/cpu.cfs_quota_us", "300000");
  const double older_quota = processors();
  write("self", "0::/a/b");
  write("a/b/cpu.max", "max 100000");
  write("a/cpu.max", "150000 100000");
  const double quota = processors();
  fs::remove_all(root);
  expect(no_quota == kNever && older_quota == 3 && quota == 1.5, "the lowest quota");
  expect(unlimited == kNever && inherited == bytes && older == 2 * bytes,
         "the lowest limit");
  expect(usable_memory() > 1e6 && usable_memory() < kNever, "some memory");
}

}  // namespace

Tests base_tests() {
  return {{"sorting matches the library", sorting_matches_the_library},
          {"keys order as they compare", keys_order_as_they_compare},
          {"control groups set limits", control_groups_set_limits}};
}

}  // namespace checks
