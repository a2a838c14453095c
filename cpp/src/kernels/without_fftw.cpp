// Stands in for fftw.cpp in a build that has no FFTW.

#include "kernels/fftw.hpp"

namespace trigquad::detail::fftw {

template <class Real>
Plan<Real>::Plan(Kind kind, std::size_t size, Effort) : kind_(kind), size_(size), plan_(nullptr) {
  require();
}

template <class Real>
Plan<Real>::~Plan() = default;

template <class Real>
void Plan<Real>::execute(Real*, Real*) const {}

template <class Real>
std::size_t Plan<Real>::bytes() const {
  return 0;
}

template <class Real>
std::string export_wisdom() {
  return "";
}

template <class Real>
bool import_wisdom(const std::string&) {
  return false;
}

std::string version() { return ""; }
bool is_present() { return false; }
bool is_bundled() { return false; }
void set_host_lock(HostLock) {}

template class Plan<float>;
template class Plan<double>;
template std::string export_wisdom<float>();
template std::string export_wisdom<double>();
template bool import_wisdom<float>(const std::string&);
template bool import_wisdom<double>(const std::string&);

}  // namespace trigquad::detail::fftw
