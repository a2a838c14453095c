#include "dct/algorithm.hpp"
#include "runtime/plan_cache.hpp"

namespace trigquad::detail {

template <class Real>
AlgorithmPtr<Real> find_algorithm(Parity parity, std::size_t N, DctMethod method, Effort effort) {
  return cached<Algorithm<Real>>(
      {N, std::size_t(parity), std::size_t(method), std::size_t(effort)}, [&] {
        return (method == DctMethod::fftw ? make_reference<Real> : make_split<Real>)(parity, N,
                                                                                     effort);
      });
}

template AlgorithmPtr<float> find_algorithm(Parity, std::size_t, DctMethod, Effort);
template AlgorithmPtr<double> find_algorithm(Parity, std::size_t, DctMethod, Effort);

}  // namespace trigquad::detail
