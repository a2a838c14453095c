// The stored form of a transform: dicts, lists, strings, numbers and arrays, which is what its
// pickle holds.
//
// The strings in this file are that format, and no name in the core is. To change one, raise the
// versions of the Transform and the Plan in Python, and extend _functions/older_formats.py.
#pragma once

#include <pybind11/complex.h>

#include <optional>
#include <string>
#include <type_traits>
#include <vector>

#include "common.hpp"
#include "model/check.hpp"
#include "transform/fourier/function/state_check.hpp"
#include "transform/model/transform.hpp"

namespace trigquad::bindings::stored {

using namespace detail;
using namespace detail::approx;

// Each calls field(name, member) for all that is stored of its type.

// What the transform is the sum of.
void fields(Piecewise& s, auto field) {
  field("origin", s.origin), field("signals", s.signals), field("terms", s.terms);
  field("lower", s.lower), field("upper", s.upper), field("coefficients", s.coefficients);
}
void fields(WavePieces& s, auto field) {
  fields(s.series, field), field("wavenumber", s.wavenumber);
}
void fields(PointMass& s, auto field) {
  field("x", s.x), field("monopoles", s.monopoles), field("dipoles", s.dipoles);
}
void fields(Term& s, auto field) {
  field("wavenumber", s.wavenumber), field("damping", s.damping), field("exponent", s.exponent);
  field("logs", s.logs), field("coefficients", s.coefficients);
}
void fields(Expansion& s, auto field) {
  field("outward", s.outward), field("is_real", s.is_real), field("unit", s.unit);
  field("terms", s.terms);
}
void fields(Tail& s, auto field) {
  field("breakpoint", s.breakpoint), field("sign", s.sign), field("edge", s.edge);
  field("component", s.component), field("expansion", s.expansion);
}
void fields(ScaledRule& s, auto field) {
  field("parity", s.parity), field("P", s.P), field("L", s.L), field("scale", s.scale);
  field("eps", s.eps), field("samples", s.samples);
}

// Its error at each frequency.
void fields(WindowChanges& s, auto field) {
  field("last_change", s.last_change), field("earlier_change", s.earlier_change);
  field("rest", s.rest), field("noise", s.noise), field("is_slow", s.is_slow);
}
void fields(detail::Band& s, auto field) {
  field("from", s.from), field("to", s.to), field("order", s.order), field("within", s.within);
  field("engine_share", s.engine_share), field("corners", s.corners), field("sizes", s.sizes);
  field("onsets", s.onsets), field("adds_squares", s.adds_squares);
}
void fields(ErrorCurve& s, auto field) {
  field("level", s.level), field("allowance", s.allowance), field("bands", s.bands);
}
void fields(Summands& s, auto field) {
  field("components", s.components), field("parts", s.parts), field("pieces", s.pieces);
  field("point_masses", s.points), field("tails", s.tails), field("windows", s.windows);
  field("errors", s.errors), field("diverges_at_zero", s.diverges_at_zero);
  field("highest_omega", s.highest_omega);
}

// What was asked for, and where a plan samples other functions.
void fields(Range& s, auto field) { field("lower", s.lower), field("upper", s.upper); }
void fields(Problem& s, auto field) {
  field("order_at_zero", s.weight.order_at_zero), field("tol", s.tol), field("rtol", s.rtol);
  field("breakpoints", s.breakpoints), field("resolution", s.resolution);
  field("trusted", s.trusted), field("regularize", s.regularize);
  field("max_evaluations", s.max_evaluations), field("pointwise", s.pointwise);
  // Empty if the tolerance was asked at all frequencies.
  std::vector<double> omega;
  if (auto& targets = s.weight.targets)
    omega.assign(targets->wavenumbers().begin(), targets->wavenumbers().end());
  field("omega", omega);
  if (!omega.empty()) s.weight.targets.emplace(std::move(omega), s.weight.order_at_zero);
}
// The relative noise at the distance d is floor + eps·(wavenumber·|x| + |breakpoint|/d) + growth.
void fields(NoiseProfile& s, auto field) {
  field("distances", s.distances), field("levels", s.levels);
}
void fields(Noise& s, auto field) {
  field("floor", s.floor), field("growth", s.growth), field("wavenumber", s.wavenumber);
  field("breakpoint", s.breakpoint);
}
void fields(FittedExpansion& s, auto field) {
  field("expansion", s.expansion), field("limit", s.limit), field("noise", s.noise);
  field("extrapolates", s.extrapolates);
}
void fields(Wave& s, auto field) {
  field("wavenumber", s.wavenumber), field("from", s.from), field("until", s.until);
}
void fields(End& s, auto field) {
  field("outward", s.outward), field("breakpoint", s.breakpoint), field("sign", s.sign);
  field("beyond", s.beyond), field("divergence", s.divergence), field("edge", s.edge);
  field("stop", s.stop), field("limit", s.limit), field("scale", s.scale);
  field("is_nonintegrable", s.is_nonintegrable), field("expansions", s.expansions);
  field("chirp", s.chirp), field("wavenumbers", s.wavenumbers), field("waves", s.waves);
}
void fields(Layout& s, auto field) {
  field("breakpoints", s.breakpoints), field("lower", s.lower), field("upper", s.upper);
  field("ends", s.ends);
}

void fields(TransformState& s, auto field) {
  field("summands", s.summands), field("rule", s.rule), field("error", s.error);
  field("tolerances", s.tolerances), field("options", s.problem), field("nodes", s.layout);
}

// A whole model, for the kernels that keep it.
void fields(model::Pieces& s, auto field) {
  fields(s.series, field), field("wavenumber", s.wavenumber), field("errors", s.errors);
}
void fields(PieceError& s, auto field) {
  field("l1", s.l1), field("largest", s.largest), field("shape", s.shape);
  field("is_random", s.is_random), field("of_rounding", s.of_rounding);
}
void fields(OpenEnd& s, auto field) {
  field("outward", s.outward), field("breakpoint", s.breakpoint), field("sign", s.sign);
  field("edge", s.edge), field("is_chirp", s.is_chirp), field("chirp", s.chirp);
  field("wavenumbers", s.wavenumbers), field("rest", s.rest);
}
void fields(Stretch& s, auto field) { field("length", s.length), field("l1", s.l1); }
void fields(Spot& s, auto field) {
  fields(s.x, field), field("l1", s.l1), field("goes_on", s.goes_on);
}
void fields(Envelope& s, auto field) {
  field("wavenumbers", s.wavenumbers), field("smoothness", s.smoothness);
  field("remainder", s.remainder), field("stretches", s.stretches);
  field("breakpoint", s.breakpoint), field("sign", s.sign);
}
void fields(EndErrors& s, auto field) {
  field("l1", s.l1), field("envelopes", s.envelopes), field("near_zero", s.near_zero);
  field("spots", s.spots);
}
void fields(Model& s, auto field) {
  field("components", s.components), field("parts", s.parts), field("pieces", s.pieces);
  field("point_masses", s.points), field("point_width", s.point_width);
  field("order_at_zero", s.order_at_zero), field("tails", s.tails);
  field("open_ends", s.open_ends), field("has_integral", s.has_integral);
  field("errors", s.errors), field("allowance", s.allowance), field("norm", s.norm);
}
void fields(ModelState& s, auto field) {
  field("model", s.model), field("tol", s.tol), field("rtol", s.rtol), field("sizes", s.sizes);
  field("has_met", s.has_met), field("options", s.problem), field("nodes", s.layout);
}

// An inverse Laplace transform.
struct InverseLine {
  double c = 0, last_time = 0;
  bool is_faded = false;
  Summands summands = {};
};
struct Inverse {
  std::size_t parts = 1;
  double tol = 0, rtol = 0;
  std::vector<double> sizes = {};
  bool has_met = false;
  double first_time = 0;
  std::vector<InverseLine> lines = {};
};
void fields(InverseLine& s, auto field) {
  field("c", s.c), field("last_time", s.last_time), field("is_faded", s.is_faded);
  field("summands", s.summands);
}
void fields(Inverse& s, auto field) {
  field("parts", s.parts), field("tol", s.tol), field("rtol", s.rtol), field("sizes", s.sizes);
  field("has_met", s.has_met), field("first_time", s.first_time), field("lines", s.lines);
}

template <class Enum>
using Words = std::vector<std::pair<Enum, std::string>>;

inline Words<Parity> words(Parity) { return {{Parity::cosine, "cosine"}, {Parity::sine, "sine"}}; }
inline Words<End::Beyond> words(End::Beyond) {
  using enum End::Beyond;
  return {{nothing, "nothing"},
          {negligible, "negligible"},
          {smooth, "smooth"},
          {chirp, "chirp"},
          {End::Beyond::expansion, "expansion"},
          {drifting, "drifting power"}};
}
inline Words<PieceError::Shape> words(PieceError::Shape) {
  using enum PieceError::Shape;
  return {{rough, "rough"}, {smooth, "smooth"}, {near_zero, "near zero"}};
}
inline Words<End::Divergence> words(End::Divergence) {
  using enum End::Divergence;
  return {{none, "none"}, {weighted, "weighted"}, {cancelled, "principal value"}};
}

template <class T>
constexpr bool is_number = std::is_arithmetic_v<T> || std::is_same_v<T, approx::Complex>;
template <class T>
concept Optional = requires(T value) { value.has_value(); };
template <class T>
concept Sequence = requires(T value) { value.push_back({}); };
template <class T>
concept NumberArray =
    std::is_same_v<T, std::vector<double>> || std::is_same_v<T, std::vector<approx::Complex>>;

template <class T>
py::object save(T value) {
  if constexpr (is_number<T>) {
    return py::cast(value);
  } else if constexpr (std::is_enum_v<T>) {
    const Words<T> all = words(value);
    return py::str(std::ranges::find(all, value, &Words<T>::value_type::first)->second);
  } else if constexpr (Optional<T>) {
    return value ? save(std::move(*value)) : py::none();
  } else if constexpr (NumberArray<T>) {
    return Array<typename T::value_type>(py::ssize_t(value.size()), value.data());
  } else if constexpr (Sequence<T>) {
    py::list items;
    for (auto&& item : value) items.append(save<typename T::value_type>(std::move(item)));
    return items;
  } else {
    py::dict members;
    fields(value, [&](const char* name, auto& member) { members[name] = save(std::move(member)); });
    return members;
  }
}

// `name` is the path to the field, as in nodes.ends.sign.
template <class T>
T load(py::handle saved, const std::string& name) {
  const auto check_type = [&](bool is_right) { require_field(is_right, name, "has a wrong type"); };
  T value{};
  if constexpr (is_number<T>) {
    py::detail::make_caster<T> number{};
    check_type(number.load(saved, /*convert=*/!std::is_same_v<T, bool>));
    value = py::detail::cast_op<T>(number);
  } else if constexpr (std::is_enum_v<T>) {
    check_type(py::isinstance<py::str>(saved));
    const Words<T> all = words(value);
    const auto found = std::ranges::find_if(
        all, [&](const auto& word) { return saved.equal(py::str(word.second)); });
    require_field(found != all.end(), name, "is out of range");
    value = found->first;
  } else if constexpr (Optional<T>) {
    if (!saved.is_none()) value = load<typename T::value_type>(saved, name);
  } else if constexpr (NumberArray<T>) {
    check_type(py::isinstance<py::array_t<typename T::value_type>>(saved));
    const auto array = saved.cast<Array<typename T::value_type>>();
    value.assign(array.data(), array.data() + array.size());
  } else if constexpr (Sequence<T>) {
    check_type(py::isinstance<py::list>(saved));
    for (const py::handle item : saved) value.push_back(load<typename T::value_type>(item, name));
  } else {
    check_type(py::isinstance<py::dict>(saved));
    const std::string prefix = name.empty() ? name : name + ".";
    py::set known;
    fields(value, [&](const char* own, auto&) { known.add(own); });
    for (const py::handle key : saved) {
      if (known.contains(key)) continue;
      // A damaged name may not be valid UTF-8.
      const py::bytes text = py::str(key).attr("encode")("ascii", "backslashreplace");
      require_field(false, prefix + std::string(text), "is unknown");
    }
    fields(value, [&]<class Member>(const char* own, Member& member) {
      require_field(saved.contains(own), prefix + own, "is missing");
      member = load<Member>(saved[own], prefix + own);
    });
  }
  return value;
}

// Throws std::invalid_argument, with the name of a field, unless the state is safe to use.
inline TransformState load_state(const py::dict& saved) {
  TransformState state = load<TransformState>(saved, "");
  check_state(state);
  return state;
}

inline ModelState load_model_state(const py::dict& saved) {
  ModelState state = load<ModelState>(saved, "");
  check_model(state.model);
  require_field(state.sizes.size() == state.model.components, "sizes", "has a wrong size");
  return state;
}

}  // namespace trigquad::bindings::stored
