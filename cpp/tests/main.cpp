#include <cstdio>
#include <exception>
#include <string_view>

#include "check.hpp"
#include "trigquad/runtime.hpp"

namespace {

struct Entry {
  std::string_view topic;
  const char* name;
  void (*body)();
};

std::vector<Entry>& entries() {
  static std::vector<Entry> all;
  return all;
}

}  // namespace

Test::Test(const char* topic, const char* name, void (*body)()) {
  entries().push_back({topic, name, body});
}

int main(int count, char** arguments) {
  int passed = 0, failed = 0;
  for (const auto& [topic, name, body] : entries()) {
    if (count > 1 && topic != arguments[1]) continue;
    try {
      body();
      ++passed;
    } catch (const std::exception& failure) {
      std::printf("FAILED %s: %s\n", name, failure.what());
      ++failed;
    }
  }
  std::printf("%s: %d passed, %d failed\n", trigquad::build_info().simd.c_str(), passed, failed);
  return failed > 0 || passed == 0;
}
