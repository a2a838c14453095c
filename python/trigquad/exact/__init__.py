"""The paper's closed forms: functions with known transforms or coefficients, and sharp bounds."""

from trigquad.exact._chebyshev import Abs, Exp, Expansion, Poles
from trigquad.exact._elementary import Hat, Sech, TanhSech
from trigquad.exact._pair import Pair
from trigquad.exact._rational import Rational
from trigquad.exact._sharp_bounds import ErrorBounds, rational_bounds, sech_bounds, tanh_sech_bounds

__all__ = [
    "Abs",
    "ErrorBounds",
    "Exp",
    "Expansion",
    "Hat",
    "Pair",
    "Poles",
    "Rational",
    "Sech",
    "TanhSech",
    "rational_bounds",
    "sech_bounds",
    "tanh_sech_bounds",
]
