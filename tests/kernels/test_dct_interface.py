import inspect
import pickle

import numpy as np
import pytest
import scipy.fft
from hypothesis import given
from hypothesis import strategies as st

import trigquad as tq
from layouts import arrays_in_any_layout
from references import FFTW_METHODS
from wide import exact_sums

PAIRS = [
    (tq.dct1, scipy.fft.dct),
    (tq.dst1, scipy.fft.dst),
    (tq.idct1, scipy.fft.idct),
    (tq.idst1, scipy.fft.idst),
]


@given(
    st.sampled_from(PAIRS),
    arrays_in_any_layout(min_side=2),
    st.sampled_from([None, "backward", "ortho", "forward"]),
    st.integers(-3, 2),
)
def test_equals_scipy_for_any_layout(pair, x, norm, axis):
    ours, theirs = pair
    axis %= x.ndim
    before = x.copy()
    wanted = theirs(x, 1, axis=axis, norm=norm)
    result = ours(x, axis, norm)
    assert result.dtype == wanted.dtype
    assert np.abs(result - wanted).max() <= 20 * np.finfo(wanted.dtype).eps * np.abs(wanted).max()
    assert np.array_equal(x, before)
    assert not np.shares_memory(result, x)


@pytest.mark.parametrize("method", ["auto", *FFTW_METHODS])
@pytest.mark.parametrize("effort", ["estimate", "measure"])
def test_the_input_is_intact_at_every_effort(method, effort):
    x = np.array([1.0, 2.0, 3.0])
    assert tq.dct1(x, method=method, effort=effort).tolist() == [8, -2, 0]
    assert x.tolist() == [1, 2, 3]


@pytest.mark.parametrize("transform", [tq.dct1, tq.dst1])
@pytest.mark.parametrize("n", [2, 9, 200])
def test_ortho_is_an_orthogonal_matrix(transform, n):
    matrix = transform(np.eye(n), norm="ortho")
    assert np.abs(exact_sums(matrix, matrix.T) - np.eye(n)).max() < 2e-15


@pytest.mark.parametrize(("ours", "theirs"), PAIRS)
@pytest.mark.parametrize("n", [17, 129, 1025, 1010, 20_001])
def test_out_may_be_anything_that_fits(ours, theirs, n, rng):
    x = rng.normal(size=n)
    wanted = theirs(x, 1)
    shared = np.concatenate([x, [0, 0]])
    same = x.copy()
    for source, out in [
        (x, np.empty(n)),
        (x, np.empty(2 * n)[::2]),
        (shared[:n], shared[2:]),
        (same, same),
    ]:
        assert ours(source, out=out) is out
        assert np.allclose(out, wanted, rtol=0, atol=1e-14 * np.abs(wanted).max())


def test_out_that_overlaps_a_batch(rng):
    rows = rng.normal(size=(41, 300))
    wanted = scipy.fft.dct(rows[:-1], 1)
    assert np.allclose(tq.dct1(rows[:-1], out=rows[1:]), wanted, rtol=0, atol=1e-12)


def test_overwrite_x_reuses_only_a_writeable_input():
    x = np.array([1.0, 2.0, 3.0])
    assert np.shares_memory(tq.dct1(x, overwrite_x=True), x)
    x.flags.writeable = False
    assert tq.idct1(x, overwrite_x=True).tolist() == [1, 2, 3]
    assert x.tolist() == [8, -2, 0]


def test_an_empty_batch_gives_an_empty_result():
    assert tq.dct1(np.empty((0, 5))).shape == (0, 5)
    assert tq.dst1(np.empty((5, 0), complex), axis=0).shape == (5, 0)


@pytest.mark.parametrize(
    ("x", "options", "error", "message"),
    [
        (np.ones(1), {}, ValueError, "x has length 1.*at least 2"),
        ([], {}, ValueError, "x has length 0"),
        (3.0, {}, ValueError, "x must have at least one dimension"),
        (["a", "b"], {}, TypeError, "x must hold numbers"),
        ([[1, 2], [3]], {}, ValueError, "x is not a rectangular array"),
        (np.ma.array([1, 2, 3], mask=[0, 1, 0]), {}, ValueError, "masked value, at index 1"),
        (np.ones(3), {"axis": 1}, ValueError, "axis 1 is out of bounds"),
        (np.ones(3), {"axis": 0.0}, TypeError, "axis must be an integer"),
        (np.ones(3), {"norm": "unit"}, ValueError, "norm must be one of"),
        (np.ones(3), {"method": "fast"}, ValueError, "method must be one of"),
        (np.ones(3), {"effort": 2}, ValueError, "effort must be one of"),
        (np.ones(3), {"workers": 0}, ValueError, "workers must be positive"),
        (np.ones(3), {"out": np.ones(4)}, ValueError, "out has shape"),
        (np.ones(3), {"out": np.ones(3, "f4")}, TypeError, "out must be an array of dtype float64"),
        (np.ones(3), {"out": np.broadcast_to(1.0, 3)}, ValueError, "out is read-only"),
        (np.ones(264), {"method": "blocked"}, ValueError, "no prime factor above 127"),
        (np.broadcast_to(1.0, 2**40), {}, ValueError, "the limit is"),
        (np.broadcast_to(1.0, (2**20, 2**20)), {}, MemoryError, "needs .* GB"),
    ],
)
def test_bad_input(x, options, error, message):
    with pytest.raises(error, match=message):
        tq.dct1(x, **options)


def test_the_transforms_behave_as_functions():
    from trigquad._kernels.dct import _transform

    for ours, _ in PAIRS:
        assert pickle.loads(pickle.dumps(ours)) is ours
        assert (
            list(inspect.signature(ours).parameters)
            == list(inspect.signature(_transform).parameters)[2:]
        )


def test_next_fast_len_is_the_least_smooth_length():
    smooth = sorted(2**a * 3**b * 5**c for a in range(12) for b in range(8) for c in range(6))
    for n in range(1, 1500):
        assert tq.next_fast_len(n, "dct1") == next(N + 1 for N in smooth if n <= N + 1)
        assert tq.next_fast_len(n, "dst1") == next(N - 1 for N in smooth if n <= N - 1)
    assert tq.next_fast_len(2**17, "dct1") == 2**17 + 1
    assert tq.next_fast_len(2**17 - 1, "dst1") == 2**17 - 1


@pytest.mark.parametrize(
    ("n", "kind", "error"),
    [
        (0, "dct1", ValueError),
        (2**70, "dct1", ValueError),
        (2.0, "dct1", TypeError),
        (2, "dct5", ValueError),
    ],
)
def test_next_fast_len_refuses(n, kind, error):
    with pytest.raises(error, match=r"^(n|kind) must"):
        tq.next_fast_len(n, kind)
