// Prints what each stage has decided, so that anyone can see why a formula failed.
#pragma once

#include <ostream>
#include <span>

#include "approx/audit/audit.hpp"
#include "approx/driver.hpp"
#include "approx/refine/refine.hpp"
#include "approx/scan/scan.hpp"

namespace trigquad::detail::approx {

// Without a stream it does nothing.
class Trace {
 public:
  explicit Trace(std::ostream* stream) : stream_(stream) {}

  void validity(std::span<const Side> sides) const;
  void scan(const Scan& scan, const PerComponent& budget) const;
  // There is no assembly if an end has failed.
  void ends(std::span<const End> ends, const Assembly* assembly) const;
  void mesh(const Mesh& mesh, Refined refined) const;
  void audit(std::span<const Disagreement> disagreements) const;
  void lost_as_typed(const PerComponent& errors) const;
  void new_breakpoints(std::span<const double> places) const;
  void another_pass(const char* reason) const;
  void verdict(const Problem& problem, const Outcome& outcome) const;

 private:
  template <class... Parts>
  void line(const char* stage, const Parts&... parts) const;

  std::ostream* stream_;
};

}  // namespace trigquad::detail::approx
