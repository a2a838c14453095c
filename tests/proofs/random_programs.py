"""Seeded small NumPy programs, and what the tracer and a whole proof make of them.

A statement is kept if NumPy runs it. Nothing here knows what the tracer accepts.
"""

import copy
import random
import re
import textwrap
import warnings
from typing import NamedTuple

import numpy as np

import trigquad as tq
from proofs.reference import cosine_integral
from trigquad._proofs.enclose.balls import flint_settings, float_above, radius
from trigquad._proofs.enclose.points import values_at
from trigquad._proofs.trace.formula import trace

# @ is a variable, and $ is one that stays the same within the statement. # is a number, ? a mask,
# and ¿ a mask that stays the same. § is a variable with an axis of parameters, if there is one.
# Numbers have few bits, so that doubles seldom round.
VALUES = """
    @ + @; @ - @; @ * @; # * @; @ + #; # - @; @ / 2; @ / (1 + abs(@)); @**2; -@; +@; abs(@)
    np.exp(-abs(@)); np.sin(@); np.cos(@); np.tanh(@.real); np.sqrt(abs(@)); np.sqrt(@.real); 0 * @
    np.floor(@); @ // 2; @ % 2; np.sign(@); np.maximum(@, #); np.minimum(@, @); np.fmax(@, #)
    np.clip(@, 0, 1); np.clip(@, None, None); np.clip(@, -np.inf, np.inf); np.nan_to_num(@)
    np.nan_to_num(@, copy=False); np.polyval([1, #], @); np.heaviside(@, 0.5); np.reciprocal(@)
"""
MASKS = """
    ?; ?; ~?; ? & ?; ? | ?; ? ^ ?; ? + ?; ? * ?; ? * @; @ * ?; ? + 1; np.logical_not(@); $ != $
    np.where(?, @, @); np.where(?, 1, 0); np.where(?, #, @); np.select([?, ?], [@, #], #)
    np.piecewise(@, [?], [shifted, #]); np.piecewise($, [?, ?], [np.cos, shifted, np.negative])
    $[¿]; abs($) == $; np.maximum($, #) == $; np.floor(@) == #
"""
TYPES = """
    1j * @; @ + 0j; np.exp(1j * @.real); @.real; @.imag; np.real(@); np.imag(@); @.conj()
    np.conj(@); ?.astype(int); @.astype(float); @.astype(complex)
    @.astype(bool); @.astype(float, copy=False); np.zeros_like(@)
    np.ones_like(@); np.full_like(@, #); np.zeros_like(@, dtype=complex)
    np.sign(np.where(?, 2**32, 3)**2 - 1)
    np.ones_like(@, dtype=int); np.add(@, @, dtype=complex); 2**np.where(?, 3, 1)
"""
VIEWS = """
    @; @[:]; @[...]; @.T; @.copy(); copy.copy(@); copy.deepcopy(@); np.copy(@); @.ravel()
    @.flatten(); $.reshape($.shape); np.atleast_1d(@); np.squeeze(@); @[None][0]; @.reshape(-1, 1).T
"""
PARAMETERS = """
    RATES[:, None] * @; @[..., None] * RATES; np.multiply.outer(RATES, @); np.outer(@, RATES).T
    np.stack([@, @]); np.stack([@, @], axis=-1); np.vstack([@, @, @]); §[0]; §[-1]; §[1:]; §[::-1]
    §[[1, 0]]; §.T[..., 0]; §.sum(axis=0); §.T.sum(axis=-1); §.prod(0); §.max(0); §.mean(axis=0)
    RATES @@ §; §.T @@ RATES; sum(§); RATES * §.T; np.concatenate([§, §]); np.moveaxis(§, 0, -1)
"""
OBJECTS = """
    np.asarray(@); np.array(@); np.asanyarray(@); np.array([@, @]); np.array([@, @])[1]
    np.vectorize(doubled)(@); np.vectorize(shifted)(@); np.polynomial.Polynomial([#, 1, #])(@)
    np.polynomial.chebyshev.chebval(@, [1, #, 2]); np.vectorize(lambda t: (t < 1) + (t < 2))(@)
"""
SUSPECT = """
    @ / len(@); @ * np.size(@); $ - $.mean(); np.cumsum(@); np.roll(@, 1); @ + np.ones(x.shape)
    np.asarray(@)[::-1]; $ * np.asarray($).size; np.asarray(@).cumsum(); x[:100]; @[0]; @[::-1]
    @.sum(axis=0); sum(@); RATES * @; np.sum($[¿]); @.astype(np.int8); @.astype(int)
"""
WRITES = """
    @ += @; @ -= #; @ *= @; @ *= #; @ /= 2; @ **= 2; @ //= 2; @ &= ?; @ *= ?; @ += 1j; @[...] = @
    @[:] = #; @[?] = #; @[¿] = @[¿]; @[¿] = # * @[¿] + @[¿]; @[¿] *= @[¿]; @[?] += #
    @[..., ?] = #; §[0, ?] = #; §[0] = @; §[-1] *= 2; §[1:] = #; @.real[...] = @; @.imag[...] = @
    np.add(@, #, out=@); np.multiply(@, @, out=@, where=?); np.cos($, out=$)
    $[¿] = np.polynomial.Polynomial([#, 1])($[¿]); @.fill(#)
"""
SUSPECT_WRITES = "@[0] = #; @[1:] = #; x[5:] = 0; @[-1] *= 2; @.real = @; @[?] = @[?]"
CUTS = """
    np.sqrt(@); np.sqrt(@ + 0j); np.log(@ - 4 + 0j); -(@ + 0j); (@ + 0j) * @; (@ + 0j)**2 - 4
    (@ - 4 + 0j) / #; # / (@ + 0j); np.sqrt(# * (@ + 0j)); (-(@ + 0j))**0.25; np.angle(@)
    np.arctan2(@, @); np.copysign(1, @); np.sqrt((@ + 0j).conj() - 4); np.sqrt(@ * (@ - 2 + 0j))
"""
# The tracer cannot see a slice of an array of objects that reaches beyond the trace's few points.
# Only the comparison with f's values can, so this is for whole proofs alone.
UNSEEN = "cut_short(@)"
COMPARISONS = (
    "x < #; x > #; x >= #; @ < #; @ > #; @ <= @; @ == #; @ != #; @ == @; (x > 1) & (x < 2)"
)
NUMBERS = "1; 2; 3; 0; -1; 0.5; 1.5; 0.75; 2.25; 1.0; -0.5; True"
KINDS = {VALUES: 5, MASKS: 4, TYPES: 3, VIEWS: 3, PARAMETERS: 3, OBJECTS: 1.2, SUSPECT: 0.4}
KINDS |= {CUTS: 2, WRITES: 8, SUSPECT_WRITES: 0.3}
# Near 0, NumPy's values are no reference: cos(x²) == 1 holds in doubles up to x = 1e-4.
INTERVAL, OMEGA, TOL = (0.0625, 3.0), 0.7, 1e-6


def shifted(t):
    t -= 1
    return t


def doubled(t):
    first = t
    t += t
    return t * first


def cut_short(t):
    t = np.array(t)
    t[..., 9:] = 0
    return t


SCOPE = {"np": np, "copy": copy, "RATES": np.array([0.5, 1, 2])}
SCOPE |= {"shifted": shifted, "doubled": doubled, "cut_short": cut_short}


class Program(NamedTuple):
    text: str
    takes_arrays: bool

    @property
    def f(self):
        scope = SCOPE.copy()
        exec(self.text, scope)
        return scope["f"]

    def values(self, points):
        """As an estimate would get them, with the points along the last axis."""
        f = self.f
        with np.errstate(all="ignore"):
            if self.takes_arrays:
                return np.asarray(f(points.copy())) * 1.0
            return np.moveaxis(np.array([f(point) for point in points.tolist()]), 0, -1) * 1.0


def _program(lines, result, takes_arrays):
    # NumPy refuses to pair the points with the first line's parameters, so x must be a scalar.
    first = [] if takes_arrays else ["x * np.ones(11)"]
    body = textwrap.indent("\n".join([*first, *lines, f"return {result}"]), "    ")
    return Program(f"def f(x):\n{body}", takes_arrays)


def _runs(program, *, is_whole):
    try:
        with warnings.catch_warnings(action="error"):
            points = [np.linspace(0.1, 2.9, count) for count in (2, 3, 7)]
            shapes = [(program.values(x).shape, x.shape) for x in points]
    except Exception:
        return False
    is_along = all(shape[-1:] == own for shape, own in shapes)
    is_full = all(0 not in shape for shape, _ in shapes)
    return not is_whole or (is_along and is_full and len({shape[:-1] for shape, _ in shapes}) == 1)


def random_program(seed, *, unseen=False):
    rng, kinds = random.Random(seed), KINDS | {UNSEEN: 0.1 * unseen}
    takes_arrays, names, tables, lines = rng.random() < 0.85, ["x"], [], []

    def pick(choices):
        return rng.choice(re.split(r"[;\n]", choices.strip())).strip()

    def filled(text):
        kept = {"$": rng.choice(names)}
        if "¿" in text:
            kept["¿"] = f"({filled(pick(COMPARISONS))})"
        fresh = {
            "@@": lambda: "@",
            "@": lambda: rng.choice(names + names[-2:]),
            "§": lambda: rng.choice(tables or ["missing"]),
            "#": lambda: pick(NUMBERS),
            "?": lambda: f"({filled(pick(COMPARISONS))})",
        }
        return re.sub(r"@@|[@#?$¿§]", lambda m: kept.get(m[0]) or fresh[m[0]](), text)

    count = rng.randint(2, 7)
    while len(lines) < count:
        (kind,), name = rng.choices(list(kinds), kinds.values()), f"v{len(names)}"
        is_write = kind in (WRITES, SUSPECT_WRITES)
        line = filled(pick(kind)) if is_write else f"{name} = {filled(pick(kind))}"
        if _runs(_program([*lines, line], "x", takes_arrays), is_whole=False):
            lines.append(line)
            if not is_write:
                names.append(name)
                probe = _program(lines, f"np.ndim({name})", takes_arrays).values(
                    np.linspace(0.1, 2.9, 2)
                )
                tables += [name] * int(probe.max() > takes_arrays)
    # Every variable that can enters the result, so that a write which went astray shows.
    result = "1.0 * x"
    for weight, name in enumerate(names[1:], 2):
        if _runs(_program(lines, f"{result} + {weight} * {name}", takes_arrays), is_whole=True):
            result += f" + {weight} * {name}"
    return _program(lines, result, takes_arrays)


def _refusal(error):
    """A program whose shapes depend on x may fail in NumPy at other points than were tried."""
    if "cannot trace" not in str(error):
        return "failed in NumPy"
    return "contradicted by its values" if "its traced formula is" in str(error) else "refused"


def check_tracer(program):
    """Asserts that the formula, if there is one, has NumPy's values. It tells which it was."""
    try:
        formula = trace("f", program.f, INTERVAL)
    except (TypeError, ValueError, AttributeError) as error:
        return _refusal(error)
    for count in (3, 29, 200):
        points = (2 * np.random.default_rng(count).integers(0, 3 * 2**11, count) + 1) / 2**12
        expected = program.values(points)
        assert expected.shape == (*formula.shape, count), program.text
        with flint_settings():
            rows = values_at(formula.components, points[-29:].tolist())
        for row, numbers in zip(rows, expected.reshape(-1, count)[:, -29:], strict=True):
            for ball, number in zip(row, numbers.tolist(), strict=True):
                # A stretch with no value ends a proof, and a mask may hide a NaN.
                if ball.is_finite() and np.isfinite(number):
                    allowed = float_above(radius(ball)) + 1e-9 * (1 + abs(number))
                    assert abs(complex(ball) - number) <= allowed, program.text
    return "traced"


def check_certificate(program):
    """Asserts that a certificate, if there is one, holds for NumPy's values."""
    options = {"interval": INTERVAL, "certify": True, "max_evaluations": 10_000}
    try:
        F = tq.cosine_transform(program.f, TOL, rtol=TOL, **options)
    except tq.ConvergenceError as error:
        F = error.result
    except (TypeError, ValueError, AttributeError) as error:
        return _refusal(error)
    if not F.certified:
        return "not proved"
    truth, accuracy = cosine_integral(program.values, INTERVAL, OMEGA)
    if not np.isfinite(truth).all():
        return "certified, with no reference"
    assert np.abs(F(omega=OMEGA) - truth).max() <= F.error + accuracy, program.text
    return "certified"
