// Just enough of a test harness: `trigquad_tests TOPIC` runs the tests of a topic.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

struct Test {
  Test(const char* topic, const char* name, void (*body)());
};

#define TEST(topic, name)                                   \
  static void name();                                       \
  static const Test registered_##name{#topic, #name, name}; \
  static void name()

#define CHECK(...) \
  ((__VA_ARGS__) ? void() : throw std::logic_error(std::to_string(__LINE__) + ": " #__VA_ARGS__))

inline constexpr long double pi = std::numbers::pi_v<long double>;

template <class Exception, class Call>
bool throws(const Call& call) {
  try {
    call();
  } catch (const Exception&) {
    return true;
  }
  return false;
}

template <class Exception = std::invalid_argument, class Call>
bool says(std::string_view words, const Call& call) {
  try {
    call();
  } catch (const Exception& failure) {
    return std::string_view(failure.what()).find(words) != std::string_view::npos;
  }
  return false;
}

template <class Real = double>
std::vector<Real> random_vector(std::size_t size, double low = -1, double high = 1) {
  std::mt19937 generator{unsigned(size)};
  std::uniform_real_distribution<double> uniform(low, high);
  std::vector<Real> values(size);
  std::ranges::generate(values, [&] { return Real(uniform(generator)); });
  return values;
}
