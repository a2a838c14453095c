"""References with more digits than a double has, on every platform. They share no library code.

NumPy's long double is a plain double on Windows and on Apple's processors. So these take a number
as the unevaluated sum of two doubles, after Dekker (1971), or else as mpmath's.
"""

import functools
import math
import operator
from fractions import Fraction

import mpmath
import numpy as np
import scipy.fft

mp = mpmath.mp.clone()
mp.prec = 110


def exact_product(a, b):
    """The rounded product of two reals, and what the rounding took."""

    def halves(x):
        fraction, exponent = np.frexp(x)
        head = np.ldexp(np.rint(fraction * 2.0**26), exponent - 26)
        return head, x - head

    a, b = np.asarray(a, float), np.asarray(b, float)
    (p, q), (r, s), product = halves(a), halves(b), a * b
    return product, ((p * r - product) + p * s + q * r) + q * s


def exact_phase(a, b):
    """exp(iab), without the rounding of the product."""
    angle, rest = exact_product(a, b)
    phase = np.exp(1j * angle)
    return phase + phase * np.expm1(1j * rest)


def exact_turns(count, turns):
    """exp(2πi·j·t), down for j < count, and across for some fractions t."""
    turns = [t % 1 for t in turns]
    heads, rests = np.reshape([(float(t), float(t - Fraction(float(t)))) for t in turns], (-1, 2)).T
    j = np.arange(count)[:, None]
    product, rounding = exact_product(j, heads)
    product -= np.round(product)
    missing = 2 * np.pi * (rounding + j * rests) + 2 * np.sin(np.pi) * product  # sin π is π's rest
    return exact_phase(2 * np.pi, product) * (1 + 1j * missing)


def _cut(x, axis, bits):
    """The leading bits of x, in units that are the same along the axis; those units; the rest."""
    unit = np.ldexp(1.0, np.frexp(np.abs(x).max(axis, keepdims=True, initial=0))[1] - bits)
    whole = np.round(x / unit)
    return whole, unit, x - whole * unit


def exact_sums(a, b):
    """a @ b for a matrix b, to one rounding: products of the leading bits are summed exactly."""
    a, b = (np.asarray(x, np.result_type(x, float)) for x in (a, b))
    (p, of_a, q), (r, of_b, s) = _cut(a, -1, 16), _cut(b, 0, 16)
    return (p @ r) * of_a * of_b[0] + (q @ b + (p * of_a) @ s)


def _times(a, b):
    """Of two complex numbers, each given as a short head and a rest. The head stays exact."""
    return a[0] * b[0], a[0] * b[1] + a[1] * (b[0] + b[1])


def _shortened(z, bits=24):
    whole, unit, rest = _cut(z[0], -1, bits)
    return whole * unit, rest + z[1]


@functools.lru_cache(4)
def _root_tables(period):
    step = math.isqrt(period) + 1
    tables = []
    for stride in step, 1:
        turn = mp.expjpi(mp.mpf(-2 * stride) / period)
        roots = [mp.mpc(1), *np.multiply.accumulate([turn] * (step - 1))]
        heads = np.round(np.array(roots, complex) * 2**24) / 2**24
        tables.append(np.array([heads, np.array(roots - heads.astype(object), complex)]))
    return step, *tables


def _roots(steps, period):
    """exp(−2πi·steps/period), as a head and a rest."""
    step, coarse, fine = _root_tables(period)
    high, low = np.divmod(steps % period, step)
    return _shortened(_times(coarse[:, high], fine[:, low]))


def _convolved(a, b, length):
    """Cyclically. With ten leading bits of each, the result is whole and can be rounded to it."""
    (p, of_a, q), (r, of_b, s) = _cut(a[0], -1, 10), _cut(b[0], -1, 10)
    p, q, r, s = (scipy.fft.fft(x, length) for x in (p, q + a[1], r, s + b[1]))
    leading = np.round(scipy.fft.ifft(p * r)) * of_a * of_b
    return leading, scipy.fft.ifft(p * of_a * s + q * (r * of_b + s))


def exact_dct(name, x, type, axis=-1):
    """As scipy.fft's "dct" or "dst" with no norm, to one rounding, by Bluestein's algorithm.

    With J and K for twice the positions, 2JK = J² + K² − (K − J)² turns the sum into a convolution.
    """
    x = np.moveaxis(np.asarray(x, float), axis, -1)
    n, sine = x.shape[-1], name == "dst"
    N = n + (2 * sine - 1) * (type == 1)
    J = 2 * np.arange(n) + (1 if type in (2, 4) else 2 * sine)
    K = 2 * np.arange(n) + (1 if type in (3, 4) else 2 * sine)
    x = x * np.where(J % (2 * N) == 0, 1, 2)
    terms = _times(_shortened((x, 0)), _roots(J**2, 16 * N))
    gaps = K[0] - J[0] + 2 * np.arange(1 - n, n)
    sums = _convolved(terms, _roots(-(gaps**2), 16 * N), scipy.fft.next_fast_len(2 * n - 1))
    sums = [part[..., n - 1 : 2 * n - 1] for part in sums]
    result = sum(_times(_shortened(sums), _roots(K**2, 16 * N)))
    return np.moveaxis(-result.imag if sine else result.real, -1, axis)


def exact_ortho_dctn(name, x, type):
    """Along all axes. The norm weighs up each element that a period holds only once."""
    first, last = ([0, -1], []) if name == "dct" else ([], [-1])
    single = first if type == 1 else first[:1] + last
    for _ in range(x.ndim):
        x = np.moveaxis(x, 0, -1).copy()
        N = x.shape[-1] + (type == 1) * (1 if name == "dst" else -1)
        x[..., single if type in (1, 3) else []] *= np.sqrt(2)
        x = exact_dct(name, x, type) / np.sqrt(2 * N)
        x[..., single if type in (1, 2) else []] /= np.sqrt(2)
    return x


_BY_NUMPY_NAME = {
    **{f"arc{name}": getattr(mp, f"a{name}") for name in ("sin", "cos", "tan")},
    "absolute": abs,
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": lambda a, b: a / b if b else a * mp.inf,
    "remainder": operator.mod,
    "negative": operator.neg,
    "square": lambda x: x * x,
    "cbrt": lambda x: mp.sign(x) * mp.cbrt(abs(x)),
    "maximum": max,
    "minimum": min,
    "clip": lambda x, least, most: min(max(x, least), most),
}
_COMPARISONS = (np.less, np.less_equal, np.greater, np.greater_equal, np.equal, np.not_equal)


def _plain(x):
    return x.view(np.ndarray) if isinstance(x, Wide) else x


class Wide(np.ndarray):
    """An array of mpmath's numbers, on which NumPy's functions call mpmath's."""

    def __array_ufunc__(self, ufunc, method, *operands, **options):
        operands = map(_plain, operands)
        if method != "__call__" or ufunc in _COMPARISONS:
            return getattr(ufunc, method)(*operands, **options)
        function = _BY_NUMPY_NAME.get(ufunc.__name__) or getattr(mp, ufunc.__name__)
        each = np.frompyfunc(lambda *x: function(*map(mp.convert, x)), ufunc.nin, 1)
        return np.asarray(each(*operands), object).view(Wide)

    def __array_function__(self, function, types, operands, options):
        if function is np.angle:
            return np.frompyfunc(mp.arg, 1, 1)(_plain(self)).view(Wide)
        result = super().__array_function__(function, types, operands, options)
        return result.view(Wide) if getattr(result, "dtype", None) is self.dtype else result

    def astype(self, dtype):
        return _plain(self).astype(dtype)


HAS_LONG_DOUBLE = np.finfo(np.longdouble).eps < np.finfo(float).eps


def widen(x):
    """An array for NumPy's functions: of long doubles, which are far faster, or else `Wide`."""
    return x.astype(np.longdouble) if HAS_LONG_DOUBLE else x.astype(object).view(Wide)


def narrow(x):
    return x.astype(complex)
