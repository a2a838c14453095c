// What lies beyond the panels, towards infinity. Seen from any y of interest it adds a constant.
#pragma once

#include <vector>

#include "model/model.hpp"
#include "transform/hilbert/points.hpp"

namespace trigquad::detail::hilbert {

class FarEnds {
 public:
  FarEnds(const model::Model& model, Symmetry symmetry);

  // The model's pieces with their waves faded out at open ends, and its tails on panels.
  std::vector<model::Pieces> take_pieces() { return std::move(pieces_); }
  // The cause, if the integral diverges at infinity or ends in a chirp.
  Status failure() const { return failure_; }

  void add_values(Points points) const;
  void add_errors(Points points) const;

 private:
  // f goes on from `edge`, with about this height. Short of that, it adds an error like
  // `slope`·|y|/|edge|.
  struct Rest {
    std::size_t component;
    double edge, height, slope;
  };

  void add_tails(const model::Model& model, int sign);
  void add_open_end(const model::Model& model, const model::OpenEnd& end);
  // A term's own integral, from this distance on.
  void add_term(std::size_t component, int sign, const model::Expansion& expansion,
                const model::Term& term, double distance);

  std::size_t parts_;
  Symmetry symmetry_;
  std::vector<model::Pieces> pieces_;
  std::vector<Rest> rests_;
  // For each component. The limits of f at the two ends must cancel in the last.
  std::vector<model::Complex> constants_, limits_;
  model::PerComponent errors_;
  Status failure_;
};

}  // namespace trigquad::detail::hilbert
