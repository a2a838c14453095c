import numpy as np
import pytest
import scipy.fft
from scipy._lib.uarray import BackendNotImplementedError

import trigquad as tq

X = np.random.default_rng(0).normal(size=(5, 6, 7))


def check_served(function, *args, **options):
    wanted = function(*args, **options)
    with scipy.fft.set_backend(tq.scipy_backend, only=True):
        found = function(*args, **options)
    assert (found.dtype, found.shape) == (wanted.dtype, wanted.shape)
    assert np.abs(found - wanted).max() <= 20 * np.finfo(found.dtype).eps * np.abs(wanted).max()


@pytest.mark.parametrize("name", ["dct", "dst", "idct", "idst"])
def test_serves_type_1(name):
    before = X.copy()
    along_axis, along_axes = getattr(scipy.fft, name), getattr(scipy.fft, name + "n")
    check_served(along_axis, [1, 2, 3], 1)
    check_served(along_axis, X, 1, 9, 0, "ortho", False, 2)
    check_served(along_axis, x=X.astype(np.complex64), type=1, n=4, norm="forward")
    check_served(along_axes, X, type=1)
    check_served(along_axes, X, type=1, s=(3, 9))
    check_served(along_axes, X, type=1, s=(-1, 8), axes=(2, 0), norm="ortho", orthogonalize=True)
    check_served(along_axes, X, type=1, axes=1)
    assert np.array_equal(X, before)


@pytest.mark.parametrize(
    "call",
    [
        lambda: scipy.fft.dct(X),
        lambda: scipy.fft.dstn(X, type=4),
        lambda: scipy.fft.fft(X),
        lambda: scipy.fft.dct(X.astype(np.longdouble), type=1),
        lambda: scipy.fft.dct(X, type=1, norm="ortho", orthogonalize=False),
        lambda: scipy.fft.dct(X, type=1, orthogonalize=True),
    ],
)
def test_declines_the_rest(call):
    wanted = call()
    with scipy.fft.set_backend(tq.scipy_backend):
        assert np.array_equal(call(), wanted)
    with (
        scipy.fft.set_backend(tq.scipy_backend, only=True),
        pytest.raises(BackendNotImplementedError),
    ):
        call()


@pytest.mark.parametrize("options", [{"n": 0}, {"n": -1}, {"axis": 5}, {"norm": "unit"}])
def test_errors_stay_scipys(options):
    with pytest.raises((ValueError, IndexError)) as plain:
        scipy.fft.dct(X, type=1, **options)
    with scipy.fft.set_backend(tq.scipy_backend), pytest.raises(plain.type) as served:
        scipy.fft.dct(X, type=1, **options)
    assert str(served.value) == str(plain.value)
