#include <filesystem>
#include <random>

#include "tests/fuzz/targets.h"
#include "tests/support/local_core.h"
#include "tests/support/matchers.h"
#include "tests/support/meshes.h"
#include "tests/support/samples.h"

namespace smoothmap::test {
namespace {

std::string Mutated(std::string bytes, std::mt19937& random) {
  constexpr std::array kInsertions = {"-1", "0", "99999999999", "1e308", "nan", "\n",
                                      " ",  ",", "/",           "\\",    "#"};
  for (size_t edits = 1 + random() % 3; edits > 0 && !bytes.empty(); --edits) {
    const size_t at = random() % bytes.size();
    switch (random() % 5) {
      case 0:
        bytes[at] = static_cast<char>(random());
        break;
      case 1:
        bytes[at] = static_cast<char>('0' + random() % 10);
        break;
      case 2:
        bytes.erase(at, random() % 20);
        break;
      case 3:
        bytes.insert(at, bytes.substr(random() % bytes.size(), random() % 40));
        break;
      default:
        bytes.insert(at, kInsertions[random() % kInsertions.size()]);
    }
  }
  return bytes;
}

// A target aborts on a broken promise; this checks that it also saw both outcomes.
TEST(Mutation, EveryParserAndTheRepairKeepTheirPromises) {
  for (const FuzzTarget& target : FuzzTargets()) {
    std::map<bool, size_t> outcomes;
    for (const auto& file : std::filesystem::directory_iterator(SamplePath(""))) {
      if (target.sample_extensions.find(file.path().extension().string()) == std::string_view::npos)
        continue;
      std::mt19937 random(1);
      const std::string sample = Sample(file.path().filename());
      for (int trial = 0; trial < target.quick_trials; ++trial)
        ++outcomes[target.run(Mutated(sample, random))];
    }
    EXPECT_GT(outcomes[true], 0) << target.name;
    EXPECT_GT(outcomes[false], 0) << target.name;
  }
}

}  // namespace
}  // namespace smoothmap::test
