"""What every method offers inside the package: both parities at once, and its transpose."""

import numpy as np
import pytest

import trigquad as tq
from trigquad._core.samples import Engine
from trigquad._tables.waves import Waves

COUNT = 150
TABLES = {
    "log-spaced": {"x": np.geomspace(1e-3, 9, COUNT)},
    "far from 0": {"x": 100 + np.linspace(0, 2, COUNT) ** 2, "interval": (100.5, 104.01)},
    "even": {"x": np.linspace(-1, 5, COUNT)},
    "descending steps": {"x0": 7.3, "dx": -0.1},
}
every_method = pytest.mark.parametrize("method", ["trapezoid", "linear", "spline"])
every_table = pytest.mark.parametrize("table", TABLES)


@every_method
@every_table
@pytest.mark.filterwarnings("ignore::trigquad.NyquistWarning")
def test_both_parities_at_once(rng, method, table):
    y, omega = rng.normal(size=(2, COUNT)), rng.uniform(-300, 300, 200)
    C = tq.cosine_from_samples(y, method=method, **TABLES[table])
    S = tq.sine_from_samples(y, method=method, **TABLES[table])
    waves, expected = Waves("both", omega, True, 1), C(omega=omega) + 1j * S(omega=omega)
    assert np.abs(C._integral.method.integrator(C.y)(waves) - expected).max() < 1e-12
    assert np.abs(C.y @ C._integral.method.sensitivities(waves) - expected).max() < 1e-12


@every_method
@every_table
@pytest.mark.parametrize("parity", ["cosine", "sine", "both"])
@pytest.mark.parametrize("count", [3, 500])
def test_the_adjoint_is_the_transpose(rng, method, table, parity, count):
    F = tq.cosine_from_samples(np.zeros(COUNT), method=method, **TABLES[table])
    v = np.append(0, rng.choice([-1, 1], count) * 10 ** rng.uniform(-2, 2, count))
    waves, values = Waves(parity, v, False, 2), rng.normal(size=(2, v.size))
    if parity == "both":
        values = values + 1j * rng.normal(size=values.shape)
    matrix = F._integral.method.integrator(np.eye(COUNT))(waves)
    assert (
        np.abs(F._integral.method.adjoint(waves, values) - (values @ matrix.conj().T).real).max()
        < 1e-11
    )


def test_an_engine_of_any_series():
    """The line x − 1 on [1, 4], in two panels."""
    series = np.zeros((2, 1, 8))
    series[:, 0, :2] = [0.5, 0.5], [2, 1]
    engine, w = Engine.of_series(1.0, np.array([0.0, 1, 3]), series, [1e-13]), np.arange(1.0, 99)
    exact = np.exp(4j * w) * (3 / (1j * w) + 1 / w**2) - np.exp(1j * w) / w**2
    assert np.abs(Waves("both", w, True, 1).from_core(engine.evaluate, 1) - exact).max() < 2e-13
