"""Random families whose ends need a law, with traps for its extrapolation. See families.py."""

import mpmath as mp
import numpy as np
from scipy.special import erf, gamma, i0, iv, jv, kv, modstruve

from adaptive.families import Case, gamma_pair, log_uniform

FAMILIES = {}
CLEAR = np.array([0.05, 0.37, 1.3, 4.1, 17.3, 50])
GAPS = np.array([1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-8, 1e-10])
TOLERANCES = (1e-4, 1e-6, 1e-8, 1e-10)


def family(draw):
    FAMILIES[draw.__name__] = draw
    return draw


def around(*wavenumbers):
    return np.concatenate([CLEAR, *(abs(k) * (1 + s * GAPS) for k in wavenumbers for s in (-1, 1))])


def tail_pair(power, start=1.0):
    """Of (start + x)^−power, by the exponential integral."""

    def one(w):
        return complex(
            start ** (1 - power) * mp.expj(-w * start) * mp.expint(power, -1j * w * start)
        )

    return lambda w: np.array([one(each) for each in w])


def rounded_power(power, rate):
    """x^power·(1 − exp(−rate·x)), which is integrable at 0 for powers above −2, and its pair."""
    whole, head = gamma_pair(power, 0), gamma_pair(power, rate)
    return lambda x: -(x**power) * np.expm1(-rate * x), lambda w: whole(w) - head(w)


def of_waves(amplitudes, wavenumbers, powers, rate=1.0, **fields):
    """Σ Re(a·exp(ikx))·rounded_power."""
    terms = [
        (a, k, *rounded_power(p, rate))
        for a, k, p in zip(amplitudes, wavenumbers, powers, strict=True)
    ]
    return Case(
        lambda x: sum((a * np.exp(1j * k * x)).real * f(x) for a, k, f, _ in terms),
        lambda w: sum(a * pair(w + k) + np.conj(a) * pair(w - k) for a, k, _, pair in terms) / 2,
        10.0,
        **({"omegas": around(*wavenumbers), "tolerances": TOLERANCES} | fields),
    )


def amplitude(rng, size=1.0):
    return size * np.exp(2j * np.pi * rng.random())


def slow_power(rng):
    return -rng.choice([0.5, 1.5, rng.uniform(0.1, 0.95), rng.uniform(1.05, 1.7)])


@family
def waves(rng):
    count = rng.integers(1, 4)
    return of_waves(
        [amplitude(rng) for _ in range(count)],
        [log_uniform(rng, 0.2, 8) for _ in range(count)],
        [slow_power(rng) for _ in range(count)],
        log_uniform(rng, 0.2, 5),
    )


@family
def faint_second_wave(rng):
    wavenumbers = [log_uniform(rng, 0.3, 5) for _ in range(2)]
    return of_waves([amplitude(rng), amplitude(rng, 1e-6)], wavenumbers, [slow_power(rng)] * 2)


@family
def close_waves(rng):
    k = log_uniform(rng, 0.3, 5)
    return of_waves([amplitude(rng), amplitude(rng)], [k, k + 1e-4], [slow_power(rng)] * 2)


@family
def harmonics(rng):
    """exp(a·cos kx) − I₀(a), which has up to 20 of them, on a slow envelope."""
    a, k = rng.uniform(0.3, 3), log_uniform(rng, 0.3, 3)
    f, pair = rounded_power(slow_power(rng), 1.0)
    return Case(
        lambda x: (np.exp(a * np.cos(k * x)) - i0(a)) * f(x),
        lambda w: sum(iv(n, a) * (pair(w + n * k) + pair(w - n * k)) for n in range(1, 40)),
        10 * np.exp(a),
        around(k, 2 * k),
        {},
        TOLERANCES,
    )


@family
def racing_wave(rng):
    """exp(i·a·e^(bx)), whose transform is an exponential integral."""
    a, b = log_uniform(rng, 0.1, 5), log_uniform(rng, 0.5, 5)
    return Case(
        lambda x: np.exp(1j * a * np.exp(b * x)),
        lambda w: np.array([complex(mp.expint(1 - 1j * each / b, -1j * a)) / b for each in w]),
        10.0,
        np.append(CLEAR, [300, 2000]),
        {},
        TOLERANCES[:3],
    )


@family
def endless_oscillation(rng):
    """x^power·cos(k/x + phase) towards 0, at times about a smooth mean."""
    power, k, a = rng.uniform(-1.7, 1), log_uniform(rng, 0.01, 30), amplitude(rng)
    mean = rng.choice([0, rng.normal()])

    def pair(w, b):
        order, s = power + 1, 1 - 1j * w
        return 2 * (np.sqrt(b) / np.sqrt(s)) ** order * kv(order, 2 * np.sqrt(b) * np.sqrt(s))

    return Case(
        lambda x: (x**power * (a * np.exp(1j * k / x)).real + mean) * np.exp(-x),
        lambda w: (a * pair(w, -1j * k) + np.conj(a) * pair(w, 1j * k)) / 2 + mean / (1 - 1j * w),
        10 * max(1, k ** (power + 1)),
        np.append(CLEAR, [0, 1e3, 1e5, 1e7, 1e9]),
        {},
        TOLERANCES[:3],
    )


@family
def complex_wave(rng):
    k, power = rng.choice([-1, 1]) * log_uniform(rng, 0.1, 10), slow_power(rng)
    f, pair = rounded_power(power + 1j * rng.choice([0, rng.normal()]), 1.0)
    return Case(
        lambda x: np.exp(1j * k * x) * f(x), lambda w: pair(w + k), 10.0, around(k), {}, TOLERANCES
    )


@family
def law_changes_smoothly(rng):
    """Around x = 1e6 the power falls by one."""
    power, k = -rng.uniform(0.2, 0.9), rng.choice([0, log_uniform(rng, 0.3, 3)])
    f, pair = rounded_power(power, 1.0)
    damped, head = gamma_pair(power, 1e-6), gamma_pair(power, 1 + 1e-6)

    def own(w):
        return (pair(w) + damped(w) - head(w)) / 2

    return Case(
        lambda x: np.cos(k * x) * f(x) * (1 + np.exp(-1e-6 * x)) / 2,
        lambda w: (own(w + k) + own(w - k)) / 2,
        10.0,
        around(k) if k else np.append(CLEAR, GAPS),
        {},
        TOLERANCES,
    )


@family
def law_changes_abruptly(rng):
    """From x = 1e6 on, the tail is twice as large."""
    power, k = rng.uniform(0.3, 2.5), rng.choice([0, log_uniform(rng, 0.3, 3)])
    whole, far = tail_pair(power), tail_pair(power, 1e6 + 1)

    def own(w):
        return whole(w) + np.exp(1j * w * 1e6) * far(w)

    return Case(
        lambda x: np.cos(k * x) * (1 + x) ** -power * (1 + (x > 1e6)),
        lambda w: (own(w + k) + own(w - k)) / 2,
        1e3,  # for the rounding of the phase in `own`
        np.append(CLEAR, k + GAPS[[0, 3, 5]]),
        {},
        (1e-7, 1e-9, 1e-11),
    )


@family
def singular_sine(rng):
    power, rate = -rng.choice([1.5, rng.uniform(1.01, 1.99)]), log_uniform(rng, 0.1, 10)
    other = power + rng.uniform(0.1, 0.9) if rng.random() < 0.3 else power
    pairs = gamma_pair(power, rate), gamma_pair(other, rate)
    return Case(
        lambda x: (x**power + x**other) * np.exp(-rate * x),
        lambda w: pairs[0](w) + pairs[1](w),
        abs(gamma(power + 1)) + abs(gamma(other + 1)),
        np.append(CLEAR, [1e3, 1e6]),
        {},
        TOLERANCES,
        ("sine",),
    )


@family
def cancelling(rng):
    """A power, as the difference of two nearly equal numbers."""
    power, offset = rng.uniform(0.3, 3), log_uniform(rng, 0.1, 100)
    return Case(
        lambda x: (offset + (1 + x) ** -power) - offset,
        tail_pair(power),
        1.0,
        CLEAR,
        {},
        TOLERANCES[:3],
    )


@family
def cancelling_waves(rng):
    """cos(k·√(x² + a²)) − cos kx, which is exactly 0 from about 1e8·a on."""
    a, k = log_uniform(rng, 0.3, 3), log_uniform(rng, 0.3, 3)

    def cosine(w):
        root = np.sqrt(np.abs((k - w) * (k + w)))
        return -np.pi / 2 * a * k * jv(1, a * root) / root * (np.abs(w) < k)

    return Case(
        lambda x: np.cos(k * np.sqrt(x**2 + a**2)) - np.cos(k * x),
        cosine,
        10.0,
        around(k),
        {},
        TOLERANCES[:3],
        ("cosine",),
    )


@family
def exploding(rng):
    """A slow tail, as the difference of two terms that grow exponentially."""
    rate = log_uniform(rng, 0.01, 100)
    f, pair, parities = [
        (
            lambda x: np.exp(x) * (1 - erf(np.sqrt(x))),
            lambda w: 1 / (np.sqrt(-1j * w) * (np.sqrt(-1j * w) + 1)),
            ("cosine", "sine"),
        ),
        (lambda x: i0(x) - modstruve(0, x), lambda w: 1j * np.sign(w) / np.hypot(1, w), ("sine",)),
        (lambda x: np.cosh(x) - np.sinh(x), gamma_pair(0), ("cosine", "sine")),
        (
            lambda x: np.exp(0.9 * x) * (1 + np.exp(-x)) - np.exp(0.9 * x),
            gamma_pair(0, 0.1),
            ("cosine", "sine"),
        ),
    ][rng.integers(4)]
    return Case(
        lambda x: f(rate * x),
        lambda w: pair(w / rate) / rate,
        1 / rate,
        rate * CLEAR,
        {},
        (1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7),
        parities,
    )


@family
def overflowing(rng):
    power, rate = rng.uniform(0.3, 3), log_uniform(rng, 0.01, 5)
    return Case(
        lambda x: np.exp(rate * x) * (1 + x) ** -power / np.exp(rate * x),
        tail_pair(power),
        1.0,
        CLEAR,
        {},
        TOLERANCES[:3],
    )


def only_within(f, lo, hi):
    def checked(x):
        assert (lo <= x).all()
        assert (x <= hi).all()
        return f(x)

    return checked


@family
def trusted_tail(rng):
    """A second, slower power hides in the trusted range, at times."""
    power, faint = rng.uniform(0.6, 3), rng.choice([0, 0, log_uniform(rng, 1e-8, 1e-2)])
    slower, hi = power * rng.uniform(0.5, 0.95), log_uniform(rng, 50, 1e5)
    first, second = tail_pair(power), tail_pair(slower)
    return Case(
        only_within(lambda x: (1 + x) ** -power + faint * (1 + x) ** -slower, 0, hi),
        lambda w: first(w) + faint * second(w),
        1.0,
        np.append(CLEAR, [1e-3, 1e-5]),
        {"trusted": (0, hi)},
        TOLERANCES[:3],
    )


@family
def trusted_both_ends(rng):
    power, rate = rng.choice([0, 1, rng.uniform(-0.8, 2)]), log_uniform(rng, 0.3, 3)
    lo, hi = log_uniform(rng, 1e-6, 0.03) / rate, rng.uniform(12, 50) / rate
    return Case(
        only_within(lambda x: x**power * np.exp(-rate * x), lo, hi),
        gamma_pair(power, rate),
        gamma(power + 1) / rate ** (power + 1),
        np.append(CLEAR, [0, 1e4]),
        {"trusted": (lo, hi)},
        TOLERANCES[:3],
    )


@family
def trusted_bessel(rng):
    order, hi = rng.uniform(0, 3), log_uniform(rng, 100, 1e4)

    def pair(w):
        root = np.sqrt((1 - w) * (1 + w) - 1e-300j * np.sign(w))
        return (
            np.where(
                abs(w) < 1,
                (root + 1j * w) ** order,
                (-root + 1j * w) ** -order * np.exp(1j * np.pi * order * np.sign(w)),
            )
            / root
        )

    return Case(
        only_within(lambda x: jv(order, x), 0, hi),
        pair,
        10.0,
        around(1),
        {"trusted": (0, hi)},
        TOLERANCES[:3],
    )


@family
def abel(rng):
    """(1 + x²)^power, whose cosine transform is Basset's integral continued."""
    power = rng.uniform(0.05, 0.95)
    order = -power - 0.5
    return Case(
        lambda x: (1 + x**2) ** power,
        lambda w: np.sqrt(np.pi) * (abs(w) / 2) ** order * kv(order, abs(w)) / gamma(-power),
        100.0,
        CLEAR,
        {"regularize": True},
        TOLERANCES[:3],
        ("cosine",),
    )


@family
def principal_value(rng):
    pole = log_uniform(rng, 0.1, 10)
    return Case(
        lambda x: 1 / (pole**2 - x**2),
        lambda w: np.pi / (2 * pole) * np.sin(pole * abs(w)),
        10 / pole,
        np.append(CLEAR, 0),
        {"regularize": True, "breakpoints": [pole] if rng.random() < 0.5 else []},
        TOLERANCES,
        ("cosine",),
    )
