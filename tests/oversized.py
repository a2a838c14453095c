"""Under a 2 GB memory cap, asks too much of each public function: `oversized.py`.

It prints, as JSON, the seconds that each refusal took and the peak of resident memory; or null if
the system holds to no cap.
"""

import itertools
import json
import time

import numpy as np

import process_memory
import trigquad as tq

# Past the cap, though within the size limits; and past both.
SIZES = (2**28, 2**40)


def never(x):
    raise AssertionError("the function was sampled before the size was checked")


def requests(n):
    """Calls by the public name that they test. No input takes any memory."""
    many = np.broadcast_to(0.5, n)
    # These fit, but not the result of one at the other.
    rows, nodes = np.ones((2**14, 9)), np.linspace(0, 1, 2**15)
    P = 2 * round((n / 2) ** 0.5)
    sech, runge, chebyshev = tq.exact.Sech(), tq.exact.Poles([1j, -1j]), tq.chebyshev
    plan, rule = tq.NdctPlan(9, nodes), tq.cosine_rule(rows, 4, 4)
    transform = tq.cosine_transform(lambda x: np.exp(-x))
    sampled = tq.sine_from_samples(rows, dx=0.1, sigma=1)
    series, long_series = chebyshev.Series(rows), chebyshev.Series(many[: 2**23])
    models = {"decay": sech.decay, "spectrum": sech.spectrum}
    slow = {"decay": tq.decay.Polynomial(1, 2), "spectrum": tq.decay.Polynomial(1, 2)}

    def wide(x):
        return np.broadcast_to(1.0, (n // 16, x.size))

    for name in map("".join, itertools.product(["dct", "dst", "idct", "idst"], ["", "1", "n"])):
        yield name, lambda name=name: getattr(tq, name)(many)
    for name in "ndct", "ndst":
        for arguments in (many, nodes), ([1], many), (rows, nodes):
            yield name, lambda name=name, a=arguments: getattr(tq, name)(*a)
    yield "NdctPlan", lambda: tq.NdctPlan(9, many)
    yield "NdctPlan", lambda: tq.NdctPlan(n, nodes)
    yield "NdctPlan", lambda: plan.cos(rows)
    yield "NdctPlan", lambda: plan.sin_adjoint(np.broadcast_to(1.0, (n // 2**15, 2**15)))
    for parity in "cosine", "sine":
        make_rule, make, from_samples = (
            getattr(tq, f"{parity}_{name}") for name in ("rule", "transform", "from_samples")
        )
        yield make_rule.__name__, lambda f=make_rule: f(never, P, P)
        yield make_rule.__name__, lambda f=make_rule: f(many[: n // 2 + 1], 2, n // 2, **models)
        yield make_rule.__name__, lambda f=make_rule: f(wide, 8, 8)
        yield make.__name__, lambda f=make: f(wide)
        yield make.__name__, lambda f=make: f(never, breakpoints=many)
        yield make.__name__, lambda f=make: f(never, 3e-5, max_evaluations=n, **slow)
        yield from_samples.__name__, lambda f=from_samples: f(many, dx=1)
    for result in rule, transform, sampled, series:
        yield type(result).__name__, lambda result=result: result(many)
    for result in rule, sampled, series:
        yield type(result).__name__, lambda result=result: result(nodes)
    yield "Rule", lambda: rule.reconstruct(nodes)
    yield "Transform", lambda: transform.error_at(many)
    yield "fourier_transform", lambda: tq.fourier_transform(wide)
    yield "Transform", lambda: transform.plan(many)
    for make in tq.hankel_transform, tq.spherical_bessel_transform:
        yield make.__name__, lambda make=make: make(never, k=many)
    yield "hilbert_transform", lambda: tq.hilbert_transform(never, breakpoints=many)
    for make in tq.hankel_from_samples, tq.spherical_bessel_from_samples, tq.hilbert_from_samples:
        yield make.__name__, lambda make=make: make(many, dx=1)
        table = make(rows, dx=1, sigma=1)
        for call, at in (table, many), (table.error_at, nodes), (table.std, nodes):
            yield type(table).__name__, lambda call=call, at=at: call(at)
        yield type(table).__name__, lambda table=table: table.cov(nodes[:256])
    yield "inverse_laplace", lambda: tq.inverse_laplace(never, t=many)
    yield "InverseLaplace", lambda: tq.inverse_laplace(np.reciprocal, t=0.5)(many)
    law = tq.distribution(lambda t: np.exp(-(t**2)))
    for call in law.cdf, law.ppf:
        yield "Distribution", lambda call=call: call(many)
    yield "distribution", lambda: law.rvs(n)
    yield "BesselTransform", lambda: tq.hankel_transform(lambda x: np.exp(-x))(many)
    yield "HilbertTransform", lambda: tq.hilbert_transform(np.cos, interval=(0, 1))(many)
    fitting = transform.plan(np.linspace(0, 1, 2**20))
    yield "Plan", lambda: fitting(np.broadcast_to(1.0, (n // 64, fitting.x.size)))
    yield "Plan", lambda: fitting(np.ones((2**10, fitting.x.size)))
    yield "Plan", lambda: fitting.adjoint(np.broadcast_to(1.0, (n // 2**20, 2**20)))
    yield "Plan", lambda: transform.plan(np.linspace(0, 1, 2**21)).matrix()
    yield "SampledTransform", lambda: sampled.grid(n // 8)
    yield "fourier_from_samples", lambda: tq.fourier_from_samples(many, dx=1)
    yield "SampledTransform", lambda: tq.fourier_from_samples(rows[0], dx=1).grid(n // 8)
    yield "SampledTransform", lambda: sampled.polar_std(nodes)
    yield "SampledTransform", lambda: sampled.std(nodes)
    yield "SampledTransform", lambda: sampled.cov(nodes)
    yield "SampledTransform", lambda: sampled.error_at(nodes)
    yield "Series", lambda: chebyshev.Series(many)
    yield "Series", lambda: series.grid(n)
    yield "Series", lambda: long_series.roots()
    yield "Series", lambda: series * np.ones((2**12, 1))
    yield "choose_parameters", lambda: tq.choose_parameters(*slow.values(), 1e-9)
    yield "choose_parameters", lambda: chebyshev.choose_parameters(chebyshev.Smooth(1, 1), 1e-12)
    yield "next_fast_len", lambda: tq.next_fast_len(n**3)

    yield "points", lambda: chebyshev.points(n)
    yield "discrete_coefficients", lambda: chebyshev.discrete_coefficients(never, n)
    yield "sampling_polynomial", lambda: chebyshev.sampling_polynomial(many, n - 1)
    yield "contour_coefficients", lambda: chebyshev.contour_coefficients(never, n, 2)
    yield "approximate", lambda: chebyshev.approximate(never, min_samples=n, max_samples=n)
    yield "approximate", lambda: chebyshev.approximate(wide)
    yield "piecewise", lambda: chebyshev.piecewise(never, min_samples=n, max_samples=n)
    yield "piecewise", lambda: chebyshev.piecewise(never, breakpoints=many)
    yield "piecewise", lambda: chebyshev.piecewise(wide)
    yield "PiecewiseSeries", lambda: chebyshev.piecewise(np.abs)(many)
    yield "PiecewiseSeries", lambda: chebyshev.piecewise(np.abs).grid(n)
    yield "aliased_coefficients", lambda: chebyshev.aliased_coefficients([1], n)
    yield "decay_rate", lambda: chebyshev.decay_rate(many, 3)

    analysis, long_rule = tq.analysis, tq.cosine_rule(np.ones(2**23 + 1), 2**12, 2**12)
    yield "decay_rate", lambda: analysis.decay_rate(never, 2, points=n)
    yield "convergence", lambda: analysis.convergence(never, never, [2, P])
    yield "true_error", lambda: analysis.true_error(long_rule, never)
    yield "cancellation_free_error", lambda: analysis.cancellation_free_error(never, never, P, P)
    yield "chebyshev_convergence", lambda: analysis.chebyshev_convergence(never, never, [2, n])
    yield "chebyshev_error", lambda: analysis.chebyshev_error(long_series, never)
    for pair in sech, tq.exact.Hat(), tq.exact.TanhSech(), tq.exact.Rational(1j):
        yield type(pair).__name__, lambda pair=pair: pair.f(many)
        yield type(pair).__name__, lambda pair=pair: pair.transform(many)
        yield type(pair).__name__, lambda pair=pair: pair.rule(P, P)
    for expansion in tq.exact.Abs(), tq.exact.Exp(), runge:
        yield type(expansion).__name__, lambda e=expansion: e.h(many)
        yield type(expansion).__name__, lambda e=expansion: e.coefficients(np.broadcast_to(1, n))
    yield "Rational", lambda: tq.exact.Rational(np.broadcast_to(1j, n))
    yield "Poles", lambda: tq.exact.Poles(np.broadcast_to(1j, n))
    for model in sech.decay, slow["decay"], tq.decay.Mixed(1, 1, 1), tq.decay.Compact(1):
        yield type(model).__name__, lambda model=model: model.envelope(many)


def main():
    if not process_memory.cap():
        return print("null")
    seconds = {}
    for name, request in (pair for n in SIZES for pair in requests(n)):
        start = time.perf_counter()
        try:
            request()
            outcome = "no error"
        except (MemoryError, ValueError, tq.ConvergenceError) as error:
            outcome = f"{type(error).__name__}: {error}"
        seconds[name] = max(seconds.get(name, 0), time.perf_counter() - start)
        # Our own refusals name a limit; NumPy's MemoryError would mean that none came in time.
        words = ("smaller", "limit", "at most", "needs", "must be from", "must give")
        line = request.__code__.co_firstlineno
        assert any(word in outcome for word in words), f"{name}, line {line}: {outcome}"
        assert tq.dct1([1, 2, 3])[0] == 8
    return print(json.dumps({"seconds": seconds, "peak": process_memory.peak_bytes()}))


if __name__ == "__main__":
    main()
