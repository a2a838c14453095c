"""`omega=` and `pointwise=True`: the tolerance at the frequencies that are asked for."""

import pickle

import mpmath as mp
import numpy as np
import pytest
from scipy.special import j0

import trigquad as tq
from adaptive import at_frequencies, half_space

TIMES = half_space.TIMES


class Watched:
    def __init__(self, f):
        self.f, self.calls = f, []

    def __call__(self, x):
        self.calls.append(np.array(x))
        return self.f(x)

    @property
    def farthest(self):
        return np.abs(np.concatenate(self.calls)).max()


def assert_relative(F, omega, exact, rtol):
    errors = F.error_at(omega=omega)
    assert (np.abs(F(omega=omega) - exact) <= errors).all()
    assert (errors <= rtol * np.abs(exact) * (1 + 3 * rtol)).all()


@pytest.mark.parametrize("resolution", [None, 0.01])
@pytest.mark.parametrize("solver", [half_space.as_typed, half_space.by_empymod])
def test_a_half_space_to_five_digits_of_each_value(solver, resolution):
    if solver is half_space.by_empymod:
        pytest.importorskip("empymod", reason="empymod is not installed")
    f = Watched(solver)
    F = tq.sine_transform(f, rtol=1e-5, omega=TIMES, pointwise=True, resolution=resolution)
    assert_relative(F, TIMES, np.sign(F(omega=TIMES)) * half_space.sine_transform(TIMES), 1e-5)
    if resolution is None:
        assert F.evaluations <= 600
        assert len(f.calls) <= 6
        assert f.farthest <= 1000 / TIMES[0]


@pytest.mark.parametrize("resolution", [None, 0.01])
def test_values_that_span_thirteen_decades(resolution):
    omega, term = np.geomspace(1e-2, 1e8, 41), at_frequencies.stretched(None)
    F = tq.cosine_transform(term.f, rtol=1e-7, omega=omega, pointwise=True, resolution=resolution)
    assert_relative(F, omega, at_frequencies.exact_values("cosine", [(term, 1, 1)], omega), 1e-7)
    assert F(omega=1e8) == pytest.approx(6.26607070e-13, rel=1e-7, abs=0)


@pytest.mark.parametrize("omega", [None, np.geomspace(1e-2, 1e2, 9)])
def test_the_unit_hardly_changes_the_number_of_values(omega):
    counts = [
        tq.sine_transform(
            lambda x, k=k: np.exp(-np.sqrt(1j * k * x)).imag,
            rtol=1e-4,
            omega=omega,
            resolution=None,
        ).evaluations
        for k in (1, 1.5, 2, 3, 5, 7)
    ]
    assert max(counts) <= 1.6 * min(counts) < 400


@pytest.mark.parametrize("seed", range(150))
def test_generated_sums_at_random_frequencies(seed):
    outcome = at_frequencies.one_case(seed)
    assert outcome.worst <= 1, outcome
    assert outcome.missed <= 1, outcome
    assert not (outcome.is_allowed and outcome.failure), outcome


def test_a_sine_keeps_its_digits_toward_frequency_zero():
    omega = np.r_[0, np.geomspace(1e-12, 1e6, 19)]
    F = tq.sine_transform(lambda x: np.exp(-x), rtol=1e-10, omega=omega, pointwise=True)
    assert_relative(F, omega, omega / (1 + omega**2), 1e-10)
    assert tq.sine_transform(lambda x: np.exp(-x), omega=0, pointwise=True)(0.0) == 0


@pytest.mark.parametrize("resolution", [None, 0.01])
def test_components_signs_and_shapes_on_the_whole_line(resolution):
    rates, v = np.array([[1.0], [1e-3]]), np.array([[-1e3, 0.02], [30, -2]])
    F = tq.fourier_transform(
        lambda x: np.exp(-rates * np.abs(x) + 0.5j * rates * x),
        v=v,
        rtol=1e-3,
        pointwise=True,
        resolution=resolution,
    )
    a = rates[..., None]
    assert_relative(F, 2 * np.pi * v, 2 * a / (a**2 + (2 * np.pi * v - a / 2) ** 2), 1e-3)


def test_an_absolute_tolerance_below_the_rounding_of_the_whole():
    omega = np.array([1e7, 1e8])
    F = tq.cosine_transform(lambda x: np.exp(-x), tol=1e-19, omega=omega)
    assert (np.abs(F(omega=omega) - 1 / (1 + omega**2)) <= F.error_at(omega=omega)).all()
    assert F.error_at(omega=omega).max() <= 1e-19
    with pytest.raises(tq.ConvergenceError, match=r"below rounding.*give them as omega="):
        tq.cosine_transform(lambda x: np.exp(-x), tol=1e-19)


def test_other_frequencies_have_an_honest_error_and_a_warning():
    F = tq.cosine_transform(lambda x: 1 / (1 + x**2), tol=1e-10, omega=[5, 9], resolution=None)
    omega = np.geomspace(1e-3, 1e3, 60)
    with pytest.warns(tq.AccuracyWarning, match="made for other frequencies"):
        errors = np.abs(F(omega=omega) - np.pi / 2 * np.exp(-omega))
    assert (errors <= F.error_at(omega=omega)).all()
    assert F.error == np.inf > 1e-10 > F.error_at(omega=[5, 7, 9]).max()


@pytest.mark.parametrize("beyond", [np.nan, np.inf])
@pytest.mark.parametrize("resolution", [None, 0.01])
def test_a_breakdown_that_the_frequencies_do_not_feel(beyond, resolution):
    def f(x):
        return np.where(x < 3e3, 1 / np.sqrt(1 + x) / np.log(3 + x), beyond)

    with pytest.raises((ValueError, tq.ConvergenceError), match="give them as omega="):
        tq.cosine_transform(f, tol=1e-10, resolution=resolution)
    F = tq.cosine_transform(f, tol=1e-10, omega=[1, 3], resolution=resolution)
    # Along the imaginary axis, where the wave is a decay.
    exact = mp.quad(
        lambda y: 1j * mp.exp(-y) / mp.sqrt(1 + 1j * y) / mp.log(3 + 1j * y), [0, 1, 10, mp.inf]
    ).real
    assert abs(F(omega=1) - float(exact)) <= F.error_at(omega=1) <= 1e-10


@pytest.mark.parametrize("height", [1, 1e-6])
@pytest.mark.parametrize("place", [37.3, 1.234e5])
def test_a_far_jump_that_they_feel_is_found(place, height):
    omega = np.array([3.0, 100])
    F = tq.cosine_transform(
        lambda x: np.exp(-x) + height * (x < place), rtol=1e-6, omega=omega, pointwise=True
    )
    assert_relative(F, omega, 1 / (1 + omega**2) + height * np.sin(omega * place) / omega, 1e-6)


@pytest.mark.parametrize(
    ("f", "exact"),
    [
        (lambda x: 1 / (1 + (x - 2000) ** 2), np.pi * np.exp(-1 - 2000j)),
        (lambda x: np.exp(-((x - 700) ** 2) / 1e4 + 1j * x), 100 * np.sqrt(np.pi)),
        (lambda x: np.sinc(1.5 * x / np.pi), np.pi / 1.5),
    ],
    ids=["rising", "a carrier", "a wave"],
)
def test_what_shows_at_the_horizon_is_followed_past_it(f, exact):
    watched = Watched(f)
    F = tq.fourier_transform(watched, tol=1e-6, omega=1, resolution=None)
    assert abs(F(omega=1) - exact) <= F.error_at(omega=1) <= 1e-6
    assert watched.farthest > 1000


def test_a_narrow_line_does_not_send_a_solver_past_the_horizon():
    f = Watched(lambda x: 1 / (1 + ((x - 3) / 0.01) ** 2) + 1 / (1 + ((x + 3) / 0.01) ** 2))
    omega = np.geomspace(1, 100, 5)
    F = tq.cosine_transform(f, rtol=1e-6, omega=omega, pointwise=True, resolution=None)
    assert_relative(F, omega, 0.01 * np.pi * np.exp(-0.01 * omega) * np.cos(3 * omega), 1e-6)
    assert f.farthest <= 1000


def test_a_faint_resonant_wave_is_not_taken_for_a_smooth_error():
    def f(x):
        return np.exp(-x / 100) * (1 + 1e-9 * np.cos(50 * x))

    F = tq.cosine_transform(f, tol=1e-10, omega=50)
    exact = (1 / (0.01 + 50j) + 5e-10 * (100 + 1 / (0.01 + 100j))).real
    assert abs(F(omega=50) - exact) <= F.error_at(omega=50) <= 1e-10


def test_only_the_resonances_that_are_asked_for_fail():
    omega = np.array([0.3, 0.999])
    assert_relative(
        tq.cosine_transform(j0, rtol=1e-7, omega=omega, pointwise=True),
        omega,
        (1 - omega**2) ** -0.5,
        1e-7,
    )
    with pytest.raises(tq.ConvergenceError, match=r"at omega = 1 .* resonates there") as caught:
        tq.cosine_transform(j0, tol=1e-8, omega=[0.5, 1])
    assert caught.value.result(omega=0.6) == pytest.approx(1.25, abs=1e-7)
    with pytest.raises(tq.ConvergenceError, match=r"at omega = 0 .* falls too slowly"):
        tq.cosine_transform(lambda x: 1 / (1 + x), v=[1, 0])


def test_where_rounding_forbids_it_the_first_such_frequency_is_named():
    def gaussian(x):
        return np.exp(-(x**2))

    omega = np.array([1, 5, 20, 30])
    with pytest.raises(
        tq.ConvergenceError, match=r"at omega = 20 .*rounding.*give tol= as a floor"
    ):
        tq.cosine_transform(gaussian, rtol=1e-6, omega=omega, pointwise=True)
    F = tq.cosine_transform(gaussian, 1e-13, rtol=1e-6, omega=omega, pointwise=True)
    exact = np.sqrt(np.pi) / 2 * np.exp(-(omega**2) / 4)
    assert (np.abs(F(omega=omega) - exact) <= np.maximum(1e-13, 1e-6 * exact)).all()


def test_a_proof_and_a_series_meet_a_pointwise_tolerance_too():
    omega = np.array([0.5, 100])
    options = {"rtol": 1e-6, "omega": omega, "pointwise": True}
    proved = tq.cosine_transform(lambda x: np.exp(-x), certify=True, **options)
    assert proved.certified
    series = tq.chebyshev.piecewise(lambda x: np.exp(-x), (0, np.inf), 1e-13)
    for F in proved, tq.cosine_transform(series, **options):
        assert_relative(F, omega, 1 / (1 + omega**2), 1e-6)


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"pointwise": True}, ValueError, "needs the frequencies"),
        ({"omega": []}, ValueError, "omega is empty"),
        ({"v": [1, np.nan]}, ValueError, "NaN"),
        ({"v": 1, "omega": 1}, TypeError, "exactly one"),
        ({"v": 1j}, TypeError, "must be real"),
        ({"v": 1, "pointwise": "yes"}, TypeError, "pointwise"),
    ],
)
def test_bad_frequencies(options, error, words):
    with pytest.raises(error, match=words):
        tq.cosine_transform(lambda x: np.exp(-x), **options)


@pytest.mark.parametrize("omega", [5e-324, 1e-200, 1e-30, 1e30, 1e200, 1e308])
@pytest.mark.parametrize("resolution", [None, 0.01])
def test_extreme_frequencies(omega, resolution):
    F = tq.fourier_transform(
        lambda x: np.exp(-x), 1e-8, omega=omega, interval=(0, np.inf), resolution=resolution
    )
    assert abs(F(omega=omega) - 1 / (1 + 1j * omega)) <= F.error_at(omega=omega) <= 1e-8


@pytest.fixture(scope="module")
def response():
    return tq.sine_transform(
        half_space.as_typed, rtol=1e-5, omega=TIMES, pointwise=True, resolution=None
    )


@pytest.mark.parametrize("sigma", [0.008, 0.01, 0.013])
def test_a_plan_keeps_the_economy_and_the_relative_errors(response, sigma):
    plan = pickle.loads(pickle.dumps(response.plan(omega=TIMES)))
    assert plan.x.size <= 600
    assert plan.x.max() <= 1000 / TIMES[0]
    g, exact = half_space.as_typed(plan.x, sigma), half_space.sine_transform(TIMES, sigma)
    values, errors = plan(g)
    assert (np.abs(np.abs(values) - exact) <= errors).all()
    assert (errors <= 2e-5 * exact).all()
    assert (np.abs(np.abs(plan.matrix() @ g) - exact) <= errors).all()


def test_a_plan_says_when_its_nodes_do_not_suit_and_is_refined_at_its_frequencies(response):
    def g(x):
        return half_space.as_typed(x, 1.0)

    plan, exact = response.plan(omega=TIMES), half_space.sine_transform(TIMES, 1.0)
    values, errors = plan(g)
    assert (np.abs(np.abs(values) - exact) <= errors).all()
    assert (errors > 1e-5 * exact).any()
    finer = plan.refined(g)
    assert finer.x.max() <= 1000 / TIMES[0]
    assert (finer(g)[1] <= 1e-5 * exact).all()
    assert (finer(half_space.as_typed)[1] <= 2e-5 * half_space.sine_transform(TIMES)).all()


def test_a_pickle_keeps_the_errors(response):
    again, omega = pickle.loads(pickle.dumps(response)), np.geomspace(1e-7, 10, 30)
    assert (again.error_at(omega=omega) == response.error_at(omega=omega)).all()
    assert (again(omega=TIMES) == response(omega=TIMES)).all()


def test_the_trace_has_the_verdict_of_the_kernel(capsys):
    tq.cosine_transform(lambda x: np.exp(-x), rtol=1e-6, omega=1e5, pointwise=True, trace=True)
    assert "verdict   met at every frequency" in capsys.readouterr().out


@pytest.mark.parametrize("options", [{}, {"omega": 1}, {"omega": 1, "pointwise": True}])
def test_a_plan_with_a_singular_head_is_refined_for_a_smooth_function(options):
    plan = tq.cosine_transform(lambda x: x**-0.5, rtol=1e-4, resolution=None, **options).plan(
        omega=1
    )
    finer = plan.refined(lambda x: np.exp(-x))
    for g, exact in (lambda x: np.exp(-x), 0.5), (lambda x: x**-0.5, np.sqrt(np.pi / 2)):
        value, error = finer(g)
        assert abs(value - exact) <= error < 3e-4


@pytest.mark.parametrize("height", [1e-4, 1e-6])
def test_a_faint_wave_at_the_horizon_is_followed(height):
    w, k = 0.9280928, 0.928
    F = tq.sine_transform(
        lambda x: np.exp(-0.006 * x) + height * j0(k * x), rtol=1e-6, omega=w, resolution=None
    )
    assert abs(F(omega=w) - w / (w**2 + 0.006**2) - height / np.sqrt(w**2 - k**2)) <= F.error_at(
        omega=w
    )


@pytest.mark.parametrize("rtol", [1e-4, 1e-7, 1e-10])
@pytest.mark.parametrize("f", [lambda x: 1 / (1 + x * x), lambda x: np.log(x) / (1 + x) ** 2])
def test_a_smooth_function_is_never_called_past_the_horizon(f, rtol):
    for omega in np.geomspace(1e-6, 1e3, 46):
        watched = Watched(f)
        tq.sine_transform(watched, omega=omega, rtol=rtol, resolution=None)
        assert watched.farthest <= 1000 / omega


def test_noise_that_sets_in_past_the_horizon(rng):
    def f(x):
        return (1 + 0.01 * (x > 1e6) * rng.normal(size=x.shape)) / (1 + x)

    F = tq.sine_transform(f, omega=1, rtol=1e-6)
    assert abs(F(omega=1) - 0.6214496242358134) <= F.error_at(omega=1)


@pytest.mark.parametrize(
    ("make", "f", "options", "exact"),
    [
        (
            tq.sine_transform,
            lambda x: 1 / (np.exp(x) - 1),
            {"rtol": 1e-7, "omega": 1e5, "resolution": None},
            np.pi / 2 - 5e-6,
        ),
        (
            tq.cosine_transform,
            lambda x: np.log(1 + 1 / x**2),
            {"rtol": 1e-11, "omega": 2},
            -np.pi / 2 * np.expm1(-2),
        ),
    ],
)
def test_formulas_that_cancel_at_an_end(make, f, options, exact):
    F, omega = make(f, **options), options["omega"]
    assert abs(F(omega=omega) - exact) <= F.error_at(omega=omega)


def test_a_round_follows_where_the_driver_has_underrated_an_error():
    def f(x):
        return (1 + x / 1.93) ** -0.307 + 5.71e-6 * np.sin(0.83 * x) / (0.83 * x)

    F = tq.cosine_transform(f, rtol=1e-8, omega=0.145, resolution=None)
    s = mp.mpc(0, 0.145 * 1.93)
    exact = 1.93 * (mp.exp(s) * mp.expint(0.307, s)).real + 5.71e-6 * np.pi / 2 / 0.83
    assert abs(F(omega=0.145) - float(exact)) <= F.error_at(omega=0.145)
