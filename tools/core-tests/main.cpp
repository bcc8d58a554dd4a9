// Seeded property tests of the core alone, meant to run under sanitizers.
// Usage: core-tests [rounds [first seed]]
#include <iostream>

#include "check.h"

using namespace checks;

int main(int argc, char** argv) {
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  const std::uint64_t rounds = arguments.empty() ? 20 : std::stoull(arguments[0]);
  const std::uint64_t first = arguments.size() < 2 ? 0 : std::stoull(arguments[1]);
  Tests tests;
  for (const Tests& folder :
       {base_tests(), algebra_tests(), map_tests(), geometry_tests(), flag_tests(),
        simplicial_tests(), cubical_tests(), alpha_tests(), masks_tests(),
        populations_tests(), tracks_tests()})
    tests.insert(tests.end(), folder.begin(), folder.end());
  std::size_t failed = 0;
  for (const auto& [name, test] : tests) {
    for (std::uint64_t seed = first; seed < first + rounds; ++seed) {
      Limits limits;
      limits.threads = 1 + static_cast<int>(seed % 3);
      limits.simd = seed % 2 == 0;
      Context context(limits);
      const Context::Scope scope(context);
      try {
        Random random(seed);
        test(random);
      } catch (const std::exception& error) {
        std::cout << "FAILED " << name << ", seed " << seed << ": " << error.what()
                  << "\n";
        ++failed;
        break;
      }
    }
  }
  std::cout << "core: " << tests.size() - failed << " passed, " << failed << " failed\n";
  return failed == 0 ? 0 : 1;
}
