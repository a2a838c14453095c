#include "kernels/fftw.hpp"

#include <stdexcept>
#include <type_traits>

#include "base/fork_safe_lock.hpp"
#include "base/memory.hpp"
#include "kernels/dct/form.hpp"
#include "kernels/dct/sizes.hpp"

#ifdef TRIGQUAD_RENAMED_FFTW
#define FFTW_SYMBOL(prefix, name) trigquad_##prefix##_##name
#else
#define FFTW_SYMBOL(prefix, name) prefix##_##name
#endif

namespace trigquad::detail::fftw {

struct Dimension {
  std::ptrdiff_t size, input_stride, output_stride;
};

template <class Real>
struct Api;

// pyFFTW's wheel has no header, so the few functions that we call are declared here.
#define DECLARE_FFTW(X, Real)                                                                \
  extern "C" {                                                                               \
  void* FFTW_SYMBOL(X, plan_guru64_r2r)(int, const Dimension*, int, const Dimension*, Real*, \
                                        Real*, const int*, unsigned);                        \
  void* FFTW_SYMBOL(X, plan_guru64_dft)(int, const Dimension*, int, const Dimension*, Real*, \
                                        Real*, int, unsigned);                               \
  void FFTW_SYMBOL(X, execute_r2r)(void*, Real*, Real*);                                     \
  void FFTW_SYMBOL(X, execute_dft)(void*, Real*, Real*);                                     \
  void FFTW_SYMBOL(X, destroy_plan)(void*);                                                  \
  void FFTW_SYMBOL(X, export_wisdom)(void (*)(char, void*), void*);                          \
  int FFTW_SYMBOL(X, import_wisdom_from_string)(const char*);                                \
  }                                                                                          \
  template <>                                                                                \
  struct Api<Real> {                                                                         \
    static constexpr auto plan_real = FFTW_SYMBOL(X, plan_guru64_r2r);                       \
    static constexpr auto plan_complex = FFTW_SYMBOL(X, plan_guru64_dft);                    \
    static constexpr auto execute_real = FFTW_SYMBOL(X, execute_r2r);                        \
    static constexpr auto execute_complex = FFTW_SYMBOL(X, execute_dft);                     \
    static constexpr auto destroy = FFTW_SYMBOL(X, destroy_plan);                            \
    static constexpr auto export_wisdom = FFTW_SYMBOL(X, export_wisdom);                     \
    static constexpr auto import_wisdom = FFTW_SYMBOL(X, import_wisdom_from_string);         \
  };

DECLARE_FFTW(fftw, double)
DECLARE_FFTW(fftwf, float)
extern "C" const char FFTW_SYMBOL(fftw, version)[];

namespace {

// By Form::code(): REDFT00, RODFT00, REDFT10, RODFT10, REDFT01, RODFT01, REDFT11 and RODFT11.
constexpr int real_kinds[] = {3, 7, 5, 9, 4, 8, 6, 10};
constexpr int forward = -1;
constexpr unsigned measure = 0, destroy_input = 1u << 0, estimate = 1u << 6;

constinit HostLock host_lock;

class HostGuard {
 public:
  HostGuard() {
    if (held_.lock) held_.lock(held_.context);
  }
  ~HostGuard() {
    if (held_.unlock) held_.unlock(held_.context);
  }

 private:
  const HostLock held_ = host_lock;
};

// The host's lock comes first, so that a host may fork while it holds it.
struct PlannerLock {
  HostGuard host;
  ForkSafeLock<HostLock> own;
};

// Generous multiples of the array: FFTW pads a large prime factor into a far longer convolution.
template <class Real>
double inner_bytes(Kind kind, std::size_t size) {
  const std::size_t period = kind ? Form::with_size(*kind, size).N : size;
  return double(size) * sizeof(Real) * (is_smooth(period, 13) ? 6 : 40);
}

}  // namespace

template <class Real>
Plan<Real>::Plan(Kind kind, std::size_t size, Effort effort) : kind_(kind), size_(size) {
  const std::size_t reals = kind ? size : 2 * size;
  Buffer<Real> input(reals), output(reals);
  require_memory(inner_bytes<Real>(kind, size), "an FFTW plan of this size");
  const Dimension dimension{std::ptrdiff_t(size), 1, 1};
  const unsigned flags = destroy_input | (effort == Effort::measure ? measure : estimate);
  const PlannerLock lock;
  if (!kind) {
    plan_ = Api<Real>::plan_complex(1, &dimension, 0, nullptr, input.data(), output.data(), forward,
                                    flags);
  } else {
    plan_ = Api<Real>::plan_real(1, &dimension, 0, nullptr, input.data(), output.data(),
                                 &real_kinds[Form::with_size(*kind, size).code()], flags);
  }
  if (!plan_) throw std::runtime_error("FFTW has no plan for " + std::to_string(size) + " points");
}

template <class Real>
Plan<Real>::~Plan() {
  const PlannerLock lock;
  Api<Real>::destroy(plan_);
}

template <class Real>
void Plan<Real>::execute(Real* input, Real* output) const {
  // FFTW allocates on each call. Small sizes skip the check, which factors the size.
  if (size_ > 1 << 16) require_memory(inner_bytes<Real>(kind_, size_), "FFTW, at this size,");
  (kind_ ? Api<Real>::execute_real : Api<Real>::execute_complex)(plan_, input, output);
}

template <class Real>
std::size_t Plan<Real>::bytes() const {
  return 1024 + std::size_t(inner_bytes<Real>(kind_, size_) / 3);
}

template <class Real>
std::string export_wisdom() {
  const PlannerLock lock;
  // Not as a string of FFTW's: on Windows, that comes from another heap than ours.
  std::string text;
  Api<Real>::export_wisdom([](char c, void* to) { static_cast<std::string*>(to)->push_back(c); },
                           &text);
  return text;
}

template <class Real>
bool import_wisdom(const std::string& text) {
  const PlannerLock lock;
  return Api<Real>::import_wisdom(text.c_str()) != 0;
}

std::string version() { return FFTW_SYMBOL(fftw, version); }

bool is_present() { return true; }
void set_host_lock(HostLock lock) { host_lock = lock; }

bool is_bundled() {
#ifdef TRIGQUAD_BUNDLED_FFTW
  return true;
#else
  return false;
#endif
}

template class Plan<float>;
template class Plan<double>;
template std::string export_wisdom<float>();
template std::string export_wisdom<double>();
template bool import_wisdom<float>(const std::string&);
template bool import_wisdom<double>(const std::string&);

}  // namespace trigquad::detail::fftw
