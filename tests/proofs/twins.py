"""One formula, as text, computed twice: by NumPy and SciPy for the tracer, and by mpmath."""

import mpmath
import numpy as np
import scipy.special
from flint import acb, arb

mp = mpmath.mp.clone()
mp.prec = 200


def _truth(test):
    return lambda *args: mp.mpf(bool(test(*args)))


def _erfcx(z):
    return mp.exp(z * z) * mp.erfc(z)


def _voigt(x, sigma, gamma):
    z = (x + 1j * gamma) / (sigma * mp.sqrt(2))
    return _erfcx(-1j * z).real / (sigma * mp.sqrt(2 * mp.pi))


def _scaled_i(order, z):
    return mp.besseli(order, z) * mp.exp(-abs(mp.re(z)))


_BESSELS = {"j": mp.besselj, "y": mp.bessely, "i": mp.besseli, "k": mp.besselk}
_SAME = "exp expm1 log log10 log1p sin cos tan sinh cosh tanh sqrt floor ceil sign hypot erf erfc"
_SAME += " erfi gamma rgamma loggamma beta hankel1 hankel2"
EXACT = {
    **{name: getattr(mp, name) for name in _SAME.split()},
    **{f"arc{name}": getattr(mp, f"a{name}") for name in ("sin", "cos", "tan", "tan2")},
    **{f"arc{name}": getattr(mp, f"a{name}") for name in ("sinh", "cosh", "tanh")},
    **{name: _BESSELS[name[0]] for name in ("jv", "yv", "iv", "kv", "yn", "kn")},
    **{f"{k}{n}": lambda z, f=f, n=n: f(n, z) for k, f in _BESSELS.items() for n in (0, 1)},
    **dict.fromkeys(("absolute", "fabs"), abs),
    # A constant that is chosen must not stay a double, or sums with it would be rounded.
    **dict.fromkeys(("maximum", "fmax"), lambda a, b: mp.mpf(max(a, b))),
    **dict.fromkeys(("minimum", "fmin"), lambda a, b: mp.mpf(min(a, b))),
    **dict.fromkeys(("power", "float_power"), mp.power),
    **dict.fromkeys(("deg2rad", "radians"), mp.radians),
    **dict.fromkeys(("rad2deg", "degrees"), mp.degrees),
    "add": lambda a, b: a + b,
    "subtract": lambda a, b: a - b,
    "multiply": lambda a, b: a * b,
    "divide": lambda a, b: a / b,
    "negative": lambda a: -a,
    "positive": lambda a: a,
    "reciprocal": lambda a: 1 / a,
    "square": lambda a: a * a,
    "conjugate": mp.conj,
    "real": mp.re,
    "imag": mp.im,
    "angle": mp.arg,
    "sinc": mp.sincpi,
    "exp2": lambda a: 2**a,
    "exp10": lambda a: 10**a,
    "log2": lambda a: mp.log(a, 2),
    "cbrt": lambda a: mp.sign(a) * mp.cbrt(abs(a)),
    "logaddexp": lambda a, b: mp.log(mp.exp(a) + mp.exp(b)),
    "trunc": lambda a: mp.mpf(int(a)),
    "floor_divide": lambda a, b: mp.floor(a / b),
    "remainder": lambda a, b: a - b * mp.floor(a / b),
    "fmod": lambda a, b: a - b * int(a / b),
    "heaviside": lambda a, b: mp.mpf(a > 0) if a else b,
    "copysign": lambda a, b: abs(a) * mp.sign(b),
    "where": lambda c, a, b: mp.mpmathify(a if c else b),
    "less": _truth(lambda a, b: a < b),
    "less_equal": _truth(lambda a, b: a <= b),
    "greater": _truth(lambda a, b: a > b),
    "greater_equal": _truth(lambda a, b: a >= b),
    "equal": _truth(lambda a, b: a == b),
    "not_equal": _truth(lambda a, b: a != b),
    "logical_and": _truth(lambda a, b: a and b),
    "logical_or": _truth(lambda a, b: a or b),
    "logical_xor": _truth(lambda a, b: bool(a) != bool(b)),
    "logical_not": _truth(lambda a: not a),
    "erfcx": _erfcx,
    "wofz": lambda z: _erfcx(-1j * z),
    "dawsn": lambda z: mp.sqrt(mp.pi) / 2 * mp.exp(-z * z) * mp.erfi(z),
    "voigt_profile": _voigt,
    "ndtr": lambda z: mp.erfc(-z / mp.sqrt(2)) / 2,
    "log_ndtr": lambda z: mp.log(mp.erfc(-z / mp.sqrt(2)) / 2),
    "gammaln": lambda a: mp.log(abs(mp.gamma(a))),
    "psi": mp.digamma,
    "gammainc": lambda a, z: mp.gammainc(a, 0, z, regularized=True),
    "gammaincc": lambda a, z: mp.gammainc(a, z, mp.inf, regularized=True),
    "exp1": mp.e1,
    "expn": mp.expint,
    "expi": mp.ei,
    "sici": lambda z: (mp.si(z), mp.ci(z if mp.im(z) else abs(z))),
    "airy": lambda z: [f(z, derivative=n) for f in (mp.airyai, mp.airybi) for n in (0, 1)],
    "ive": _scaled_i,
    "i0e": lambda z: _scaled_i(0, z),
    "i1e": lambda z: _scaled_i(1, z),
    "kve": lambda order, z: mp.besselk(order, z) * mp.exp(z),
    "k0e": lambda z: mp.besselk(0, z) * mp.exp(z),
    "k1e": lambda z: mp.besselk(1, z) * mp.exp(z),
    "expit": lambda a: 1 / (1 + mp.exp(-a)),
    "logit": lambda a: mp.log(a / (1 - a)),
    "exprel": lambda a: mp.expm1(a) / a,
    "cosm1": lambda a: mp.cos(a) - 1,
    "xlogy": lambda a, b: a * mp.log(b),
    "xlog1py": lambda a, b: a * mp.log1p(b),
}
NUMPY = {name: getattr(np if hasattr(np, name) else scipy.special, name) for name in EXACT}


def twins(text):
    return eval(f"lambda x: {text}", NUMPY.copy()), eval(f"lambda x: {text}", EXACT.copy())


def as_ball(value):
    """A ball around a value from mpmath, whose last 40 bits may be wrong."""
    value = mp.mpmathify(value)
    parts = (arb((int(mp.sign(p)) * int(p.man), int(p.exp))) for p in (value.real, value.imag))
    ball = acb(*parts)
    slack = arb(0, 1) * ball.abs_upper() * arb((1, 40 - mp.prec))
    return ball + acb(slack, slack)


def holds(ball, value):
    return acb(ball).overlaps(as_ball(value))
