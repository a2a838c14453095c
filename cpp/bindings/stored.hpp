// The state of a transform as dicts, lists, numbers and arrays, which is what its pickle holds.
//
// The names here, and the order of each enum's values, are part of that format: to change one,
// raise the version of trigquad._adaptive.result.Transform and extend its migration. A dict must
// have every name but those marked OPTIONAL_FIELD, which keep their defaults: earlier pickles of
// the same version lack them.
#pragma once

#include <pybind11/complex.h>

#include <optional>
#include <string>
#include <type_traits>
#include <vector>

#include "common.hpp"
#include "transform/function/state_check.hpp"

namespace trigquad::bindings::stored {

using namespace detail;
using namespace detail::approx;

// Calls visit(name, member, is_required) for each member.
#define FIELD(name) visit(#name, s.name, true)
#define OPTIONAL_FIELD(name) visit(#name, s.name, false)
void fields(Range& s, auto visit) { FIELD(lower), FIELD(upper); }
void fields(Ramp& s, auto visit) { FIELD(collapse), FIELD(power), OPTIONAL_FIELD(bend); }
void fields(Noise& s, auto visit) { FIELD(floor), FIELD(ramp), FIELD(wavenumber), FIELD(knot); }
void fields(Term& s, auto visit) {
  FIELD(wavenumber), FIELD(damping), FIELD(exponent), FIELD(logs), FIELD(coefficients);
}
void fields(Law& s, auto visit) { FIELD(outward), FIELD(is_real), FIELD(unit), FIELD(terms); }
void fields(FittedLaw& s, auto visit) {
  FIELD(law), FIELD(limit), FIELD(noise), FIELD(extrapolates);
}
void fields(End& s, auto visit) {
  FIELD(outward), FIELD(knot), FIELD(sign), FIELD(closure), FIELD(divergence), FIELD(edge),
      FIELD(stop);
  FIELD(limit), FIELD(scale), FIELD(lingers), FIELD(laws), FIELD(wave_width), OPTIONAL_FIELD(chirp),
      FIELD(resonances);
}
void fields(Layout& s, auto visit) { FIELD(knots), FIELD(lower), FIELD(upper), FIELD(ends); }
void fields(Problem& s, auto visit) {
  FIELD(kind), FIELD(tol), FIELD(rtol), FIELD(knots), FIELD(resolution), FIELD(trusted),
      FIELD(regularize), FIELD(max_evaluations);
}
void fields(Piecewise& s, auto visit) {
  FIELD(origin), FIELD(signals), FIELD(terms), FIELD(lower), FIELD(upper), FIELD(coefficients);
}
void fields(PointMass& s, auto visit) { FIELD(x), FIELD(monopoles), FIELD(dipoles); }
void fields(TailLaw& s, auto visit) {
  FIELD(knot), FIELD(sign), FIELD(edge), FIELD(component), FIELD(law);
}
void fields(CutOff& s, auto visit) {
  FIELD(last_change), FIELD(earlier_change), FIELD(rest), FIELD(noise), OPTIONAL_FIELD(is_slow);
}
void fields(approx::Band& s, auto visit) {
  FIELD(from), FIELD(to), FIELD(order), FIELD(within), FIELD(engine_share), FIELD(corners),
      FIELD(masses);
}
void fields(ErrorCurve& s, auto visit) { FIELD(level), FIELD(allowance), FIELD(bands); }
void fields(Approximant& s, auto visit) {
  FIELD(components), FIELD(parts), FIELD(pieces), FIELD(points), FIELD(tails), FIELD(cut_offs),
      FIELD(errors);
  FIELD(diverges_at_zero), FIELD(highest_omega);
}
void fields(ScaledRule& s, auto visit) {
  FIELD(parity), FIELD(P), FIELD(L), FIELD(scale), FIELD(eps), FIELD(samples);
}
void fields(TransformState& s, auto visit) {
  FIELD(approximant), FIELD(rule), FIELD(problem), FIELD(layout), FIELD(error),
      OPTIONAL_FIELD(tolerances);
}
#undef FIELD
#undef OPTIONAL_FIELD

constexpr Kind last_of(Kind) { return Kind::fourier; }
constexpr Parity last_of(Parity) { return Parity::sine; }
constexpr End::Closure last_of(End::Closure) { return End::Closure::drifting; }
constexpr End::Divergence last_of(End::Divergence) { return End::Divergence::cancelled; }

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
    return py::cast(int(value));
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
    fields(value,
           [&](const char* name, auto& member, bool) { members[name] = save(std::move(member)); });
    return members;
  }
}

// `name` is the path to the field, as in layout.ends.sign.
template <class T>
T load(py::handle saved, const std::string& name) {
  const auto check_type = [&](bool is_right) { require_field(is_right, name, "has a wrong type"); };
  T value{};
  if constexpr (is_number<T>) {
    py::detail::make_caster<T> number{};
    check_type(number.load(saved, /*convert=*/!std::is_same_v<T, bool>));
    value = py::detail::cast_op<T>(number);
  } else if constexpr (std::is_enum_v<T>) {
    const int index = load<int>(saved, name);
    require_field(0 <= index && index <= int(last_of(value)), name, "is out of range");
    value = T(index);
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
    fields(value, [&](const char* own, auto&, bool) { known.add(own); });
    for (const py::handle key : saved) {
      if (known.contains(key)) continue;
      // A damaged name may not be valid UTF-8.
      const py::bytes text = py::str(key).attr("encode")("ascii", "backslashreplace");
      require_field(false, prefix + std::string(text), "is unknown");
    }
    fields(value, [&]<class Member>(const char* own, Member& member, bool is_required) {
      const bool is_there = saved.contains(own);
      require_field(is_there || !is_required, prefix + own, "is missing");
      if (is_there) member = load<Member>(saved[own], prefix + own);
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

}  // namespace trigquad::bindings::stored
