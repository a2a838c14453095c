#include "transform/interface.hpp"

#include <sstream>

#include "approx/diagnosis.hpp"

namespace trigquad {
namespace {

std::string message(Status status, std::optional<Miss> miss) {
  std::ostringstream text;
  text << detail::approx::describe(status.cause);
  if (detail::approx::has_place(status.cause)) text << " (at x = " << status.place << ")";
  if (miss) {
    text << "; at the frequency with the index " << miss->index << " the error is " << miss->error
         << ", above the tolerance " << miss->tolerance;
  }
  return text.str();
}

}  // namespace

MissedTolerance::MissedTolerance(Status status, std::optional<Miss> miss)
    : std::runtime_error(message(status, miss)), status_(status), miss_(miss) {}

}  // namespace trigquad
