// The text format is described in docs/kernels.md. It holds no version of trigquad, so that a file
// outlives an upgrade.

#include "kernels/dct/wisdom.hpp"

#include <atomic>
#include <cstdint>
#include <iomanip>
#include <locale>
#include <map>
#include <sstream>

#include "base/checks.hpp"
#include "base/fork_safe_lock.hpp"
#include "base/simd/dispatch.hpp"
#include "kernels/fftw.hpp"
#include "platform/platform.hpp"
#include "trigquad/runtime.hpp"

namespace trigquad {
namespace detail {
namespace {

using Wisdom = std::map<Problem, Recipe>;

// Format 1 is the same, but knows only type I.
constexpr std::string_view format_line = "trigquad wisdom 2",
                           first_format_line = "trigquad wisdom 1";

std::atomic<std::size_t> revision{0};

// Called under the lock.
Wisdom& wisdom() {
  static Wisdom* const instance = new Wisdom;
  return *instance;
}

std::string machine() {
  const std::string name = platform::processor_name();
  return simd::level_name(simd::active_level()) + (name.empty() ? "" : ": " + name);
}

// FNV-1a, as the last line.
std::string checksum_line(std::string_view text) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const unsigned char byte : text) hash = (hash ^ byte) * 0x100000001b3;
  return "checksum " + std::to_string(hash) + "\n";
}

Wisdom read_recipes(std::istream& in) {
  Wisdom found;
  std::size_t count = 0;
  for (in >> count; in && count > 0; --count) {
    Problem problem{};
    MatrixShape shape;
    int kind = 0;
    in >> problem.real_bytes >> problem.code >> problem.N >> kind >> shape.rows >> shape.columns >>
        shape.blocks_at_once;
    const DctKind transform{problem.code % 2 ? Parity::sine : Parity::cosine,
                            int(problem.code / 2 % 4) + 1};
    const Recipe recipe{Recipe::Kind(kind), shape};
    const auto valid = problem.real_bytes == sizeof(float) ? is_valid<float> : is_valid<double>;
    if (problem.code >= 8 || !valid(recipe, Form::with_half_period(transform, problem.N)))
      in.setstate(std::ios::failbit);
    found[problem] = recipe;
  }
  return found;
}

}  // namespace

std::optional<Recipe> recall(const Problem& problem) {
  const ForkSafeLock<Wisdom> lock;
  const auto found = wisdom().find(problem);
  return found == wisdom().end() ? std::nullopt : std::optional(found->second);
}

void remember(const Problem& problem, const Recipe& recipe) {
  const ForkSafeLock<Wisdom> lock;
  wisdom()[problem] = recipe;
  ++revision;
}

std::size_t wisdom_revision() { return revision; }

}  // namespace detail

std::string export_wisdom() {
  using namespace detail;
  std::ostringstream out;
  out.imbue(std::locale::classic());
  out << format_line << '\n' << machine() << '\n';
  {
    const ForkSafeLock<Wisdom> lock;
    out << wisdom().size() << '\n';
    for (const auto& [problem, recipe] : wisdom()) {
      out << problem.real_bytes << ' ' << problem.code << ' ' << problem.N << ' '
          << int(recipe.kind) << ' ' << recipe.shape.rows << ' ' << recipe.shape.columns << ' '
          << recipe.shape.blocks_at_once << '\n';
    }
  }
  out << std::quoted(fftw::version()) << '\n';
  out << std::quoted(fftw::export_wisdom<double>()) << '\n';
  out << std::quoted(fftw::export_wisdom<float>()) << '\n';
  return out.str() + checksum_line(out.str());
}

void import_wisdom(std::string_view text) {
  using namespace detail;
  const std::string_view body = text.substr(0, text.rfind("checksum "));
  if (text.substr(body.size()) != checksum_line(body)) reject("it is damaged, or is no wisdom");
  std::istringstream in{std::string(body)};
  in.imbue(std::locale::classic());
  std::string format, made_on, fftw_version, for_double, for_float;
  std::getline(std::getline(in, format), made_on);
  if (format != format_line && format != first_format_line)
    reject("it has a newer format, '", format, "'");
  if (made_on != machine()) reject("it was measured on '", made_on, "', not on '", machine(), "'");
  const Wisdom found = read_recipes(in);
  in >> std::quoted(fftw_version) >> std::quoted(for_double) >> std::quoted(for_float);
  if (!in) reject("it is damaged");
  // Our recipes do not depend on FFTW's version. Its own plans do, and it may refuse them.
  if (fftw_version == fftw::version()) {
    fftw::import_wisdom<double>(for_double);
    fftw::import_wisdom<float>(for_float);
  }
  for (const auto& [problem, recipe] : found) remember(problem, recipe);
}

}  // namespace trigquad
